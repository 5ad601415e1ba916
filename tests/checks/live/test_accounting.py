"""What a trial did not judge is named, and a given problem that was not judged is no pass."""

import pytest
import solvers
from release import frozen_solvers
from support import four_bar, named, saved

import kincheck
from kincheck.testing import assert_solves

REGULAR = four_bar("90/30/60/45")
# This crank rocks above the ground line, and can be put below it only by taking it apart.
NOT_REACHED = kincheck.build(
    "joints",
    joints={"A": [0, 0], "B": [0, 8], "C": [2, 8], "D": [7, 0]},
    ground=["A", "D"],
    links={"crank": ["A", "B"], "coupler": ["B", "C"], "rocker": ["D", "C"]},
    input={"crank": "-90 deg"},
)


def gives_an_angle(request):
    return {"coupler": 1.0} if "joints" in request else solvers.sound(request)


@pytest.mark.parametrize(
    ("problem", "why"),
    [
        (four_bar("90/30/60/45", None, rates={}), "has no position"),
        (four_bar("90/30/90/30", 0), "singular"),
        (named("scotch-yoke"), "does not support it: only four-bars"),
        (NOT_REACHED, "not reached"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_given_file_that_was_not_judged_is_no_pass(tmp_path, problem, why):
    file = saved(tmp_path, problem)
    result = kincheck.test(gives_an_angle, problems=[REGULAR, file])
    assert (result.status, result.findings) == ("undecided", ())
    (item,) = (item for item in result.not_judged if item.matters)
    assert item.where == str(file)
    assert why in item.why


def test_the_helper_neither_passes_nor_blames_a_pose_that_is_not_reached():
    with pytest.raises(AssertionError, match="not judged: The pose is not reached"):
        assert_solves(gives_an_angle, NOT_REACHED)


def test_unknown_names_and_unsupported_cases_are_listed_and_do_not_fail():
    def solver(request):
        if request["type"] == "scotch-yoke":
            raise NotImplementedError("no yokes")
        return frozen_solvers.sound(request) | {"colour": 3}

    result = kincheck.test(solver, types=["four-bar", "scotch-yoke"], regimes="ordinary", cases=9)
    cases, name = kincheck.to_json(result)["not_judged"]
    assert result.status == "pass"
    assert cases["where"] == f"{result.tally.outcomes['unsupported']} of 9 cases"
    assert (cases["why"], name["where"]) == ("unsupported (no yokes)", "colour")


@pytest.mark.parametrize(("declines", "outcome"), [(True, "unsupported"), (False, "empty")])
def test_a_given_sweep_with_one_step_unanswered_is_no_pass(tmp_path, declines, outcome):
    def solver(request):
        if request["sweep"]["step"] != 3:
            return solvers.sound(request)
        if declines:
            raise NotImplementedError
        return {}

    result = kincheck.test(solver, problems=[saved(tmp_path, four_bar("90/30/80/60"))], sweep=6)
    assert (result.status, result.tally.outcomes) == ("undecided", {outcome: 1})
    assert result.not_judged[0].why.startswith("at step 3 of its sweep")
