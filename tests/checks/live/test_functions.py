"""Solvers that are Python functions."""

import math
import shlex

import pytest
import solvers
from support import TESTS, four_bar

import kincheck

TYPES = ("four-bar", "slider-crank")


def run(solver, **keys):
    return kincheck.to_json(kincheck.test(solver, **{"types": TYPES, "cases": 30} | keys))


def kinds(found):
    return {(finding["kind"], finding["detail"]) for finding in found["findings"]}


@pytest.mark.parametrize("cases", [600, pytest.param(10_000, marks=pytest.mark.long)])
def test_a_sound_solver_passes_with_no_false_alarm(cases):
    found = run(solvers.sound, cases=cases)
    assert (found["status"], found["findings"]) == ("pass", [])
    assert found["outcomes"]["right"] > 0.7 * cases
    assert len(found["checked"]) == 9
    assert found["digits"]["ordinary"]["acceleration"]["median"] >= 14


@pytest.mark.long
@pytest.mark.parametrize(
    ("solver", "kind", "quantity", "cause"),
    [
        (solvers.flipped, ("wrong", "other assembly"), "theta3", "other-assembly"),
        (solvers.ignores_alpha, ("wrong", "acceleration"), "_acc", "input-acceleration-omitted"),
        (solvers.slightly_off, ("wrong", "velocity"), "theta3_vel", None),
        (solvers.nan, ("nan", "acceleration"), "theta3_acc", None),
        (solvers.invents, ("wrong", "no such pose"), None, None),
        (solvers.refuses, ("refused", None), None, None),
        (lambda request: request["size"], ("crashed", None), None, None),
        (lambda request: [1.0], ("malformed", "not a table of values"), None, None),
        (lambda request: {"theta3": "1"}, ("malformed", "a value is not a number"), None, None),
    ],
)
def test_each_fault_has_its_own_outcome(solver, kind, quantity, cause):
    found = run(solver, types="four-bar", regimes=["ordinary", "special angles"], cases=60)
    assert (found["status"], kinds(found)) == ("fail", {kind})
    (finding,) = found["findings"]
    assert finding["count"] == found["outcomes"][kind[0]]
    assert finding["cause"] == cause
    assert quantity is None or finding["quantity"].endswith((quantity, "theta4"))
    assert max(finding["request"]["sizes"].values()) < 10


@pytest.mark.parametrize("rates", [{}, {"alpha2": 2}])
@pytest.mark.parametrize(("residue", "status"), [(1e-15, "pass"), (1e-6, "fail")])
def test_an_iterations_residue_in_a_mechanism_at_rest_is_no_fault(rates, residue, status):
    problem = four_bar("90/30/80/60", rates=rates)
    assert kincheck.test(lambda _: {"omega4": residue}, problems=[problem]).status == status


def test_rtol_changes_the_tolerance():
    assert run(solvers.slightly_off, rtol=1e-5)["status"] == "pass"


@pytest.mark.parametrize("solver", [solvers.empty, solvers.echoes, lambda _: {"unsupported": "no"}])
def test_a_run_that_checked_nothing_is_no_pass(solver):
    found = run(solver)
    assert (found["status"], found["checked"]) == ("undecided", [])


def test_unsupported_cases_are_counted_and_not_failed():
    found = run(solvers.sound, types=None)
    assert found["status"] == "pass"
    assert found["outcomes"]["unsupported"] > 10


def test_only_a_sweep_catches_a_solver_that_steps_from_its_last_pose():
    assert run(solvers.steps_to_the_nearest)["status"] == "pass"
    assert run(solvers.sound, sweep=6, cases=10)["status"] == "pass"
    found = run(solvers.steps_to_the_nearest, sweep=6, types="four-bar")
    assert kinds(found) == {("wrong", "other assembly")}
    assert found["findings"][0]["request"]["sweep"]["step"] > 0


def test_the_request_is_that_of_the_protocol():
    seen = []
    kincheck.test(seen.append, problems=[four_bar("90/30/60/45")])
    assert seen[0] == {
        "id": 1,
        "type": "four-bar",
        "sizes": {"ground": 90, "crank": 30, "coupler": 60, "rocker": 45, "ground_angle": 0},
        "assembly": "open",
        "near": pytest.approx({"theta3": 0.23, "theta4": 2.0}, abs=0.01),
        "input": pytest.approx(
            {
                "theta2": 1.134464,
                "theta2_vel": -10,
                "theta2_acc": 2,
                "theta2_jerk": -0.5,
                "theta2_snap": 3,
            }
        ),
    }


def test_a_drawing_is_sent_as_its_joints_as_well_as_its_loops():
    seen = []
    kincheck.test(seen.append, problems=[TESTS / "release" / "stored" / "new" / "joints.toml"])
    expected = {
        "type": "loops",
        "joints": {"A": [0, 0], "B": [30, 40], "C": [150, -10], "P": [90, 50]},
        "ground": ["A"],
        "links": {"crank": ["A", "B"], "rod": ["B", "C", "P"]},
        "sliders": {"s": {"joint": "C", "on": "ground", "link": None, "angle": 0}},
        "drawn": pytest.approx({"crank": math.atan2(4, 3), "rod": math.atan2(-5, 12), "s": 0}),
    }
    assert {key: seen[0][key] for key in expected} == expected
    assert len(seen[0]["loops"]) == 1


def test_a_finding_is_saved_with_a_command_that_repeats_it(cli):
    solver = f"{TESTS / 'solvers.py'}:ignores_alpha"
    ran = cli("test", "--solver", solver, "--type", "slider-crank", "--cases", 10, "--json")
    (finding,) = ran.json["findings"]
    again = cli(*shlex.split(finding["command"])[1:])
    assert (ran.status, again.status) == (1, 1)
    assert "1 case: 1 wrong" in again.text


@pytest.mark.parametrize(
    ("arguments", "why"),
    [
        ((), "name one solver"),
        (("--solver", "solve"), "not MODULE:FUNCTION"),
        (("--solver", "no_such_module:solve"), "No module named"),
        (("--command", "./no-such-program"), "cannot be started"),
        (("--solver", "math:sin", "--type", "fourbar"), "Did you mean four-bar?"),
        (("--solver", "math:sin", "--rtol", "nan"), "out of range"),
        (("--solver", "math:sin", "--cases", "0"), "out of range"),
    ],
)
def test_a_solver_that_cannot_be_run_is_bad_input(cli, arguments, why):
    ran = cli("test", *arguments)
    assert ran.status == 2
    assert why in ran.text
