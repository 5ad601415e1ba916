"""Baselines as release d723ae2 wrote them, from frozen_solvers.py. They are never regenerated."""

import json
import shutil
from pathlib import Path

import pytest
from release.frozen_solvers import flawed, sound
from release.records import STORED, recorded

import kincheck

# The solver and the settings of each. Those left out were the defaults.
MADE_WITH = {
    "default": (sound, {"cases": 40}),
    "inverse": (sound, {"inverse": True, "cases": 30, "seed": 1}),
    "sweep": (sound, {"sweep": 12, "cases": 8}),
    "known-failures": (flawed, {"types": ["slider-crank", "scotch-yoke"], "cases": 12}),
    "files": (
        flawed,
        {"problems": ["inputs/points.toml", "inputs/steady.toml", "new/joints.toml"]},
    ),
}


@pytest.fixture(autouse=True)
def _in_a_copy(tmp_path, monkeypatch):
    """So that no fault can write over the originals."""
    monkeypatch.chdir(shutil.copytree(STORED, tmp_path / "stored"))


def against(name, solver, **other):
    return kincheck.test(solver, baseline=f"baselines/{name}.json", **MADE_WITH[name][1] | other)


@pytest.mark.parametrize("name", MADE_WITH)
def test_a_baseline_passes_the_solver_that_it_was_made_from(name):
    result = against(name, MADE_WITH[name][0])
    assert kincheck.to_json(result)["baseline"]["new"] == []
    assert kincheck.to_json(result)["baseline"]["worse"] == []
    assert result.changes.same_cases, "the baseline's counts and digits are no longer compared"
    assert result.status == "pass"
    assert bool(result.findings) == (MADE_WITH[name][0] is flawed)


@pytest.mark.parametrize("name", MADE_WITH)
def test_a_baseline_fails_a_solver_that_gives_less(name):
    def no_accelerations(request):
        return {k: x for k, x in MADE_WITH[name][0](request).items() if not k.endswith("_acc")}

    result = against(name, no_accelerations)
    assert result.status == "fail"
    assert any("s_acc" in line for line in result.changes.worse)


def test_a_baseline_fails_lost_digits():
    result = against("files", lambda x: {k: v * (1 + 1e-11) for k, v in flawed(x).items()})
    assert (result.status, result.changes.new) == ("fail", ())


def test_a_baseline_fails_more_of_a_known_failure():
    def more_often(request):
        return flawed(request) | ({"s_acc": 1e6} if request["type"] == "slider-crank" else {})

    result = against("files", more_often)
    assert (result.status, result.changes.new) == ("fail", ())
    assert any(line.startswith("wrong, acceleration / ") for line in result.changes.worse)


@pytest.mark.parametrize("other", [{}, {"rtol": 1e-8}], ids=["same settings", "other settings"])
def test_a_baseline_fails_a_new_kind_of_failure(other):
    assert against("files", flawed, **other).status == "pass"
    result = against("files", lambda request: flawed(request) | {"s_vel": 1e6}, **other)
    assert result.status == "fail"
    assert result.changes.new


def test_a_baseline_says_what_was_fixed():
    result = against("known-failures", sound)
    assert (result.status, len(result.changes.fixed)) == ("pass", 7)


def test_the_sweep_flag_still_gives_the_settings_of_its_baseline(cli):
    """Only on the same cases is a baseline's fixed failure reported, so one is put in the copy."""
    solver = f"{STORED.parent / 'frozen_solvers.py'}:sound"
    record = recorded("baselines/sweep.json") | {"failures": {"nan / four-bar / ordinary": 1}}
    Path("sweep.json").write_text(json.dumps(record), encoding="utf-8")
    ran = cli(
        "test", "--solver", solver, "--sweep", "--cases", 8, "--baseline", "sweep.json", "--json"
    )
    assert (ran.status, len(ran.json["baseline"]["fixed"])) == (0, 1)
