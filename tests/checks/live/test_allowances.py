"""What a solver is allowed where couplings magnify, and where nothing moves."""

import math

import pytest
from support import TESTS, geared_engine, named, saved

import kincheck


def engine(slip):
    """The piston of `geared_engine` at 40°, by the textbook's formula."""
    theta2 = math.radians(40)
    s = 30 * math.cos(theta2) + math.sqrt(100**2 - (30 * math.sin(theta2)) ** 2)
    return lambda _: {"s": s + slip}


@pytest.mark.parametrize(
    ("coupling", "drive"),
    [
        ("phi = 1e12*theta3", {"theta2": "40 deg"}),
        ("theta2 = 1e7*phi + psi", {"phi": 0, "psi": "40 deg"}),
        ("theta2 = 1e12*phi + psi", {"phi": 0, "psi": "40 deg"}),
    ],
)
@pytest.mark.parametrize(("slip", "status"), [(0, "pass"), (1e-5, "fail")])
def test_a_high_ratio_excuses_nothing_that_it_does_not_move(
    tmp_path, coupling, drive, slip, status
):
    file = saved(tmp_path, geared_engine(coupling, drive))
    assert kincheck.test(engine(slip), problems=[file]).status == status


@pytest.mark.parametrize(("value", "status"), [(1e-17, "pass"), (1e-7, "fail")])
def test_a_slide_that_never_moves_is_held_to_its_natural_size(value, status):
    file = TESTS / "stored" / "slide-that-never-moves.toml"
    assert kincheck.test(lambda _: {"s3_acc": value}, problems=[file]).status == status


def test_a_given_file_with_an_undecided_value_is_no_pass(tmp_path):
    # The crank's angle is a difference of two of 1e14 rad, which float64 holds to 0.02.
    drive = {"phi": 100, "psi": "40 deg"}
    file = saved(tmp_path, geared_engine("theta2 = 1e12*(phi - 100 rad) + psi", drive))
    result = kincheck.test(lambda request: engine(20)(request) | {"phi": 100.0}, problems=[file])
    assert result.tally.outcomes == {"undecided": 1}
    assert result.status == "undecided"


def test_an_angle_too_large_to_hold_a_direction_is_wrong(tmp_path):
    """It is a whole number of turns, and stays so when any direction is taken from it."""
    file = saved(tmp_path, named("slider-crank", assembly="open"))
    assert kincheck.test(lambda _: {"theta3": math.tau * 2**70}, problems=[file]).status == "fail"
