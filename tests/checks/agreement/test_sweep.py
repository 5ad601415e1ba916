"""`kincheck sweep`."""

import csv
import math

import numpy as np
import pytest
from support import example, four_bar, named, saved

import kincheck
from kincheck.checks.status import Status


@pytest.mark.parametrize("type_name", ["four-bar", "slider-crank", "quick-return"])
def test_every_method_agrees_over_a_turn(type_name):
    result = kincheck.sweep(named(type_name), steps=24)
    assert (result.status, result.turns, result.undecided) == (Status.PASS, 1, 0)
    assert {method.status for method in result.methods.values()} == {"agrees"}


def test_the_assembly_holds_on_coarse_steps_and_the_csv_has_every_quantity(cli, tmp_path):
    ran = cli(
        "sweep", saved(tmp_path, four_bar("80/40/53/92", 0)), "--steps", 36, "--csv", "out.csv"
    )
    with open("out.csv") as stream:
        rows = list(csv.DictReader(stream))
    assert (ran.status, len(rows), len(rows[0])) == (0, 36, 16)
    assert [round(math.degrees(float(rows[1][k])), 2) for k in ("theta2", "theta4")] == [10, 156.20]
    assert all(math.sin(float(row["theta4"]) - float(row["theta3"])) > 0 for row in rows)


def test_a_rocking_input_goes_from_limit_to_limit(cli, tmp_path):
    problem = four_bar("90/30/60/45")
    result, limit = kincheck.sweep(problem, steps=8), math.acos(-0.375)
    assert result.positions == pytest.approx(np.linspace(-limit, limit, 9))
    assert np.isnan(result.reference["theta4_vel"]).tolist() == [True, *[False] * 7, True]
    assert np.isfinite(result.reference["theta4"]).all()
    assert (
        "Toggle at theta2 = 112.0243128°"
        in cli("sweep", saved(tmp_path, problem), "--steps", 2).text
    )


def test_a_parallelogram_follows_the_smooth_motion_and_says_that_another_exists(cli, tmp_path):
    problem = four_bar("90/30/90/30", 60)
    result = kincheck.sweep(problem, steps=12)
    assert result.status is Status.PASS
    assert (result.reference["theta3"] == 0).all()
    text = cli("sweep", saved(tmp_path, problem), "--steps", 12).text
    assert "Change point at theta2 = 180°" in text
    assert "another motion branches off" in text


def test_loops_that_do_not_split_are_swept_by_three_methods_and_the_oracle():
    result = kincheck.sweep(example("stephenson-unsplit"), steps=4)
    assert [name for name, found in result.methods.items() if found.status == "agrees"] == [
        "newton",
        "complex",
        "series",
    ]


def test_a_mechanism_that_assembles_nowhere_is_no_pass(cli, tmp_path):
    assert cli("sweep", saved(tmp_path, four_bar("90/10/10/10"))).status == 3
