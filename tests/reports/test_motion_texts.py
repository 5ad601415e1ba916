"""What `sweep` and `check` say of a whole motion, read as a user would."""

import math
import re

import pytest
from support import four_bar, loops, named

import kincheck
from kincheck.rendering import render
from kincheck.reports.document import Run


def said(result):
    return render(result, ".md", Run()).replace("\\", "")


def stock(cli, name):
    assert cli("new", name, "--out", "stock.toml").status == 0
    return kincheck.load("stock.toml")


def notes(problem):
    return " ".join(kincheck.check(problem).problems[0].notes)


def arm(drive):
    """An arm from the origin to a pin that slides along y = 1."""
    vectors = {"up": (1, 90), "along": ("s", 0), "arm": ("r", "theta")}
    return loops(["up + along - arm"], vectors, drive)


@pytest.mark.parametrize(("printed", "miss"), [("0.001", "100%"), ("5000", "5000 rad/s")])
def test_a_miss_has_no_needless_exponent(printed, miss):
    problem = four_bar("90/30/90/30", 60, {"omega2": 1}, answers={"omega4": printed})
    assert f"off by {miss}." in said(kincheck.check(problem))


@pytest.mark.parametrize("speed", ["1", "9.9", "95"])
def test_the_range_of_a_large_constant_rate_is_zero(speed):
    pin = {"A": {"on": "crank", "distance": 30, "angle": 0}}
    answers = {"A_snap_range": "0"}
    problem = four_bar("90/30/80/60", 60, {"omega2": speed}, points=pin, answers=answers)
    assert kincheck.check(problem).counts == {"correct": 1}


def test_a_limit_at_zero_is_zero():
    result = kincheck.sweep(arm({"theta": 60}), steps=4)
    assert result.positions[0] == result.circuits.circuits[0][0].low == 0
    assert "theta moves from 0° to 180°" in said(result)


def test_the_middle_of_a_symmetric_swing_is_zero():
    assert kincheck.sweep(four_bar("90/30/60/45", 10), steps=2).positions[1] == 0


def test_the_end_at_which_a_quantity_has_no_bound_is_named():
    # s = √(r² - 1), and the Coriolis term is 2/(r·s) in size.
    reasons = kincheck.to_json(kincheck.sweep(arm({"r": 2}), steps=2))["no_value"]
    assert reasons["coriolis_max"].endswith("at an end of the motion (r = 1)")
    assert reasons["r_max"].endswith("where the input has no limit (r → +∞)")


def test_both_ends_are_named_if_it_has_no_bound_at_either():
    reasons = kincheck.to_json(kincheck.sweep(arm({"theta": 60}), steps=2))["no_value"]
    assert reasons["r_max"].endswith("(theta = 0° and theta = 180°)")
    assert reasons["s_min"].endswith("(theta = 180°)")


def test_circuits_that_a_free_link_may_join_are_not_said_to_be_apart(cli):
    result = kincheck.sweep(stock(cli, "peaucellier"), steps=2)
    assert "taken apart" not in said(result)
    # A and B meet where OP = OA - PA, and OP = 2·5·cos(CP/2).
    limit = 2 * math.acos((math.sqrt(200) - math.sqrt(40)) / 10)
    assert kincheck.to_json(result)["circuits_may_join_at"] == pytest.approx([-limit, limit])


@pytest.mark.parametrize(
    ("lengths", "is_apart"), [("90/30/80/60", True), ("4/5/2/5", True), ("90/30/60/45", False)]
)
def test_only_a_second_circuit_needs_taking_apart(lengths, is_apart):
    assert ("taken apart" in said(kincheck.sweep(four_bar(lengths), steps=2))) == is_apart
