"""Later runs fail only on what is new or worse."""

import pytest
import solvers
from support import TESTS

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
        (solvers.sound, gives_less, ("fail", ["worse"])),
    ],
)
def test_what_has_changed(against, old, new, expected):
    assert against(old, new) == expected


def test_with_another_seed_only_a_new_kind_of_failure_counts(against):
    assert against(solvers.flipped, solvers.flipped, seed=5) == ("pass", [])
    assert against(solvers.flipped, solvers.refuses, seed=5) == ("fail", ["new"])


def test_a_baseline_of_format_1_still_opens():
    file = TESTS / "stored" / "baseline_format_1.json"
    result = kincheck.test(solvers.ignores_alpha, baseline=file, **SETTINGS)
    assert result.findings
    assert result.changes.new == ()


@pytest.mark.parametrize("text", ["", "[]", '{"format": 2}', '{"format": 1, "failures": 3}'])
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
