"""Later runs fail only on what is new or worse."""

import json
import math
import shutil

import pytest
import solvers
from faults.solvers import swap
from release import frozen_solvers
from support import TESTS, four_bar, named, saved

import kincheck

SETTINGS = {"types": "four-bar", "regimes": "ordinary", "cases": 20}


@pytest.fixture
def against(tmp_path):
    """Records the first solver, and gives the changes that the second shows."""

    def against(old, new, **keys):
        file = tmp_path / "baseline.json"
        assert kincheck.test(old, baseline=file, update_baseline=True, **SETTINGS).status == "pass"
        recorded = file.read_bytes()
        found = kincheck.to_json(kincheck.test(new, baseline=file, **SETTINGS | keys))
        assert file.read_bytes() == recorded
        return found["status"], [name for name, lines in found["baseline"].items() if lines]

    return against


def less_accurate(request):
    return {name: value * (1 + 1e-11) for name, value in solvers.sound(request).items()}


def gives_less(request):
    return {"theta3": solvers.sound(request)["theta3"]}


def reversed_rate(request):
    values = solvers.sound(request)
    return values | {"theta4_vel": -values["theta4_vel"]}


def marker_for_a_rate(request):
    return solvers.sound(request) | {"theta4_vel": 1e30}


def always_flipped(request):
    return solvers.sound(
        request | {"assembly": {"open": "crossed"}.get(request["assembly"], "open")}
    )


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (solvers.flipped, solvers.flipped, ("pass", [])),
        (solvers.flipped, solvers.sound, ("pass", ["fixed"])),
        (solvers.flipped, always_flipped, ("fail", ["worse"])),
        (solvers.sound, solvers.nan, ("fail", ["new", "worse"])),
        (solvers.sound, less_accurate, ("fail", ["worse"])),
        (reversed_rate, marker_for_a_rate, ("fail", ["worse"])),
        (marker_for_a_rate, marker_for_a_rate, ("pass", [])),
        (solvers.sound, gives_less, ("fail", ["worse"])),
    ],
)
def test_what_has_changed(against, old, new, expected):
    assert against(old, new) == expected


def test_with_another_seed_a_new_kind_of_failure_fails_and_a_known_kind_is_no_pass(against):
    assert against(solvers.flipped, solvers.flipped, seed=5) == ("undecided", [])
    assert against(solvers.flipped, solvers.sound, seed=5) == ("pass", [])
    assert against(solvers.flipped, solvers.refuses, seed=5) == ("fail", ["new"])


def test_a_baseline_of_format_1_still_opens():
    file = TESTS / "stored" / "baseline_format_1.json"
    result = kincheck.test(solvers.ignores_alpha, baseline=file, **SETTINGS)
    assert result.findings
    assert result.changes.new == ()
    assert "Renew it with --update-baseline" in kincheck.to_json(result)["baseline_notes"][0]


def test_renewing_format_1_writes_format_2(tmp_path):
    file = shutil.copy(TESTS / "stored" / "baseline_format_1.json", tmp_path / "baseline.json")
    assert kincheck.test(solvers.ignores_alpha, baseline=file, update_baseline=True, **SETTINGS)
    assert json.loads(file.read_text())["format"] == 2
    assert kincheck.test(solvers.ignores_alpha, baseline=file, **SETTINGS).changes.notes == ()


def test_the_stored_baseline_of_format_2_still_names_its_cases():
    """It was made from frozen_solvers.flawed with these settings, and is never regenerated."""
    file = TESTS / "stored" / "baseline_format_2.json"
    keys = {"types": ["slider-crank", "scotch-yoke", "loops"], "inverse": True, "cases": 15}
    result = kincheck.test(frozen_solvers.flawed, baseline=file, **keys)
    assert (result.status, result.changes.same_cases, result.changes.fixed) == ("pass", True, ())
    assert len(result.findings) == 2


@pytest.mark.parametrize(
    "text", ["", "[]", '{"format": 2}', '{"format": 3}', '{"format": 1, "failures": 3}']
)
def test_a_file_that_is_no_baseline_is_neither_used_nor_written_over(write, text):
    file = write("baseline.json", text)
    with pytest.raises(kincheck.InputError, match=r"baseline\.json"):
        kincheck.test(solvers.sound, baseline=file, update_baseline=True, **SETTINGS)
    assert file.read_text() == text


def off_in(*names):
    return lambda request: {k: x + (k in names) for k, x in solvers.sound(request).items()}


@pytest.mark.parametrize("seed", [0, 5])
def test_a_known_failure_hides_no_new_one_in_the_same_cases(against, seed):
    assert against(off_in("theta4"), off_in("theta4", "theta3"), seed=seed) == ("fail", ["worse"])


def test_a_quantity_that_is_no_longer_given_is_missed_with_any_seed(against):
    assert against(solvers.sound, gives_less, seed=5) == ("fail", ["worse"])


def test_a_run_that_checked_nothing_is_not_recorded(tmp_path):
    file = tmp_path / "baseline.json"
    assert kincheck.test(solvers.empty, baseline=file, update_baseline=True, **SETTINGS).unrecorded
    assert not file.exists()


@pytest.mark.long
@pytest.mark.parametrize("keys", [{"cases": 12}, {"cases": 25, "rtol": 1e-8}], ids=str)
def test_a_new_bug_in_place_of_an_old_one_fails_whatever_the_count(against, keys):
    assert against(swap.crossed_wrong, swap.open_upper_wrong, **keys) == (
        "fail",
        ["worse", "fixed"],
    )


def test_the_cases_that_are_newly_wrong_are_counted_and_one_is_shown(tmp_path):
    keys = SETTINGS | {"baseline": tmp_path / "baseline.json"}
    kincheck.test(swap.crossed_wrong, update_baseline=True, **keys)
    result = kincheck.test(swap.open_upper_wrong, **keys)
    assert result.changes.newly_wrong == result.tally.outcomes["wrong"] > 0
    (finding,) = kincheck.to_json(result)["findings"]
    assert not finding["known"]
    assert 'assembly = "open"' in finding["newly_wrong"]["problem"]


def off_by(error, solver=solvers.sound):
    return lambda request: solver(request) | {"theta3": swap.good(request)["theta3"] + error}


@pytest.mark.parametrize(
    ("old", "new", "status"),
    [
        (off_by(1e-7), off_by(0.5), "fail"),
        (off_by(0.5), off_by(1e-7), "pass"),
        (off_by(0.5), off_by(math.nan), "fail"),
        (off_by(0.5), solvers.refuses, "fail"),
        (off_by(0.5), off_by(0.5, less_accurate), "fail"),
        (off_in("theta3", "theta4_acc"), off_in("theta4_acc"), "pass"),
        (off_in("theta3"), off_in("theta4"), "fail"),
        (swap.crossed_wrong, swap.open_only, "fail"),
        (swap.open_only, swap.good, "pass"),
    ],
)
def test_a_known_failure_covers_only_itself(tmp_path, old, new, status):
    problems = [four_bar("90/30/60/45", assembly=word) for word in ("open", "crossed")]
    keys = {"problems": problems, "baseline": tmp_path / "baseline.json"}
    assert kincheck.test(old, update_baseline=True, **keys)
    assert kincheck.test(new, **keys).status == status


def test_a_sweep_that_fails_or_declines_sooner_is_worse(tmp_path):
    def at(step, solver):
        return lambda x: (solver if x["sweep"]["step"] == step else solvers.sound)(x)

    keys = {"problems": [named("four-bar")], "sweep": 6, "baseline": tmp_path / "baseline.json"}
    kincheck.test(at(3, solvers.nan), update_baseline=True, **keys)
    found = [kincheck.test(at(step, solvers.nan), **keys).status for step in (2, 3, 4)]
    assert found == ["fail", "pass", "pass"]
    kincheck.test(solvers.sound, update_baseline=True, **keys)
    assert kincheck.test(at(3, solvers.empty), **keys).status == "fail"


def test_a_file_is_known_by_its_content_and_not_by_its_name(tmp_path):
    def status(name, lengths, **keys):
        files = [saved(tmp_path, four_bar(lengths), name), named("scotch-yoke")]
        file = tmp_path / "baseline.json"
        return kincheck.test(solvers.ignores_alpha, problems=files, baseline=file, **keys).status

    assert status("a.toml", "90/30/60/45", update_baseline=True) == "pass"
    assert status("b.toml", "90/30/60/45") == "pass"
    assert status("a.toml", "90/30/60/46") == "fail"


def test_more_cases_only_add_lines_to_the_cases(tmp_path):
    def lines(cases):
        file, keys = tmp_path / "baseline.json", SETTINGS | {"cases": cases}
        kincheck.test(solvers.flipped, baseline=file, update_baseline=True, **keys)
        return {x.rstrip(",") for x in file.read_text().partition('"quantities"')[2].splitlines()}

    few, more = lines(5), lines(8)
    assert (few - more, len(more - few)) == (set(), 3)


@pytest.mark.parametrize(
    ("old", "new", "why"),
    [
        ('"refused"', '"refuse"', "'refuse' is no kind of fault"),
        ('"refused"', "null", "None is no kind of fault"),
        ('"gave": "', '"gave": "x', "KeyError"),
        ('  "cases": {', '<<<<<<< HEAD\n  "cases": {', "line"),
    ],
)
def test_a_damaged_baseline_is_bad_input(write, old, new, why):
    text = (TESTS / "stored" / "baseline_format_2.json").read_text().replace(old, new)
    with pytest.raises(kincheck.InputError, match=why):
        kincheck.test(solvers.sound, baseline=write("baseline.json", text), **SETTINGS)


def test_nothing_is_fixed_by_asking_for_less(against):
    def without_theta4(request):
        return {k: x for k, x in solvers.sound(request).items() if k != "theta4"}

    assert against(off_by(1e-5), off_by(1e-5), rtol=1e-2) == ("pass", [])
    assert against(off_by(1e-5), solvers.sound, rtol=1e-2) == ("pass", ["fixed"])
    assert against(off_in("theta4"), without_theta4) == ("fail", ["worse"])
    assert against(solvers.flipped, solvers.flipped, either_assembly=True) == ("pass", [])
