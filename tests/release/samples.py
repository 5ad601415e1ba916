"""Real results of every kind, chosen so that each of their lists holds something."""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import numpy as np
from release import frozen_solvers
from release.records import INPUTS, NEW

import kincheck

HOMEWORK, SLIDER_CRANK = INPUTS / "homework.toml", NEW / "slider-crank.toml"


def _solver_results():
    with TemporaryDirectory() as folder:
        recording = {"baseline": Path(folder, "baseline.json"), "update_baseline": True}
        flawed = {"solver": frozen_solvers.flawed, "types": "scotch-yoke", "cases": 1}
        return [
            kincheck.test(frozen_solvers.flawed, problems=[HOMEWORK, INPUTS / "points.toml"]),
            kincheck.test(**flawed, save=folder),
            kincheck.test(frozen_solvers.sound, problems=[HOMEWORK], sweep=3, **recording),
            kincheck.test(
                lambda request: {"theta3": 0.0, "colour": 1.0},
                problems=[HOMEWORK],
                baseline=recording["baseline"],
            ),
        ]


def _with_a_fault():
    """Only a fault in the methods gives `sweep` and `fuzz` a finding, so NumPy is given one."""
    true = np.arctan2
    with patch.object(np, "arctan2", lambda *given, **keys: true(*given, **keys) + 1e-6):
        return (
            kincheck.sweep(SLIDER_CRANK, steps=3),
            kincheck.fuzz(types="slider-crank", regimes="ordinary", cases=1, seed=0),
        )


@cache
def results():
    """By the label of their shape."""
    faulty_sweep, faulty_fuzz = _with_a_fault()
    apart = kincheck.build("slider-crank", crank=5, rod=2, input={"theta2": "90 deg"})
    files = [HOMEWORK, INPUTS / "points.toml", NEW / "loops.toml", NEW / "joints.toml"]
    columns = {"Rocker angle": "theta4"}
    return {
        "Problem": [apart, *map(kincheck.load, files)],
        "Motion": [
            kincheck.solve(HOMEWORK, theta2=np.array([1.0, 3.0])),
            kincheck.solve(SLIDER_CRANK, series="two-harmonic"),
        ],
        "VerifyResult": [*map(kincheck.verify, (HOMEWORK, SLIDER_CRANK, apart))],
        "SweepResult": [kincheck.sweep(HOMEWORK, steps=4), faulty_sweep],
        "CheckResult": [kincheck.check(*files, INPUTS / "class.csv", INPUTS / "missing.toml")],
        "CompareResult": [kincheck.compare(HOMEWORK, INPUTS / "export.csv", columns=columns)],
        "SolverResult": _solver_results(),
        "FuzzResult": [kincheck.fuzz(cases=3, seed=0), faulty_fuzz],
        "AnswerKey": [kincheck.answer_key(INPUTS / "class.csv")],
    }
