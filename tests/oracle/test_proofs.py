"""The steps that make the oracle's word a proof, each tried where a slip in it would show."""

from fractions import Fraction

import numpy as np
import pytest
from chains import GENERAL
from support import four_bar, loops, named

from kincheck.model.pose import Outcome
from kincheck.oracle import ball, search
from kincheck.oracle.ball import Ball, Uncertain
from kincheck.oracle.digits import decimals
from kincheck.oracle.enclosure import prove_root
from kincheck.solving.assemblies import oracle_for
from kincheck.solving.poses import poses
from kincheck.solving.selection import chosen

BITS = 200
SOME = ["two bent links", "a slide on the crank", "a slanting offset", "a cylinder that drives"]


@pytest.mark.parametrize("off", [0, 1])
@pytest.mark.parametrize("by", [1e-40, 1e-3, 1.0])
def test_a_poor_guess_is_proved_only_in_a_box_that_holds_the_root(off, by):
    problem = named("scotch-yoke", crank=3)
    oracle, true = oracle_for(problem), poses(problem, 70)[0].values
    guess = {
        name: ball.rational(Fraction(true[name]) + Fraction(by) * (index == off), BITS)
        for index, name in enumerate(oracle.unknowns)
    }
    root = prove_root(oracle, oracle.enclose_input(problem.position, BITS), guess)
    for name in oracle.unknowns:
        box = root.coordinates[name]
        assert abs(box.middle - Fraction(true[name]) * 2**BITS) <= box.radius


def test_no_box_is_proved_about_a_pose_that_does_not_exist():
    problem = four_bar("90/30/60/45", "112.03")
    oracle = oracle_for(problem)
    guess = {
        "theta3": ball.rational(Fraction(-0.26), BITS),
        "theta4": ball.rational(Fraction(2.87), BITS),
    }
    with pytest.raises(Uncertain):
        prove_root(oracle, oracle.enclose_input(problem.position, BITS), guess)


@pytest.mark.parametrize(
    ("middle", "radius"),
    [(0, 2**100), (2**40, 2**10), (-(2**40), 2**10), (2**200, 2**101)],
)
def test_a_wide_ball_gives_neither_digits_nor_a_zero(middle, radius):
    oracle = oracle_for(named("scotch-yoke"))
    series = dict.fromkeys(("theta2", "s"), (Ball(middle, radius, BITS),))
    with pytest.raises(Uncertain):
        decimals(oracle, {"s": oracle.quantities["s"]}, series, 0, 30)


def test_more_digits_ask_more_of_a_zero():
    oracle = oracle_for(named("scotch-yoke"))
    series = dict.fromkeys(("theta2", "s"), (Ball(0, 2**40, BITS),))
    assert decimals(oracle, {"s": oracle.quantities["s"]}, series, 0, 30) == {"s": 0}
    with pytest.raises(Uncertain):
        decimals(oracle, {"s": oracle.quantities["s"]}, series, 0, 45)


def roots_of(problem):
    """The search's equations, and every root by the elimination, in the search's units."""
    oracle = oracle_for(problem)
    equations = search._Equations(oracle, float(problem.position))
    outlines = oracle.outlines(problem.position).values()
    return equations, np.array([[o[k] for k in oracle.unknowns] for o in outlines]) / equations.unit


@pytest.mark.parametrize("name", SOME)
def test_the_search_bounds_its_curvature_and_rules_out_no_box_with_a_root(name):
    equations, roots = roots_of(GENERAL[name])
    dice = np.random.default_rng(1)
    for radius in 10 ** dice.uniform(-3, 0.6, (40, 2)):
        steps = radius * np.clip(dice.uniform(-2, 2, (50, 2)), -1, 1)
        for root in roots:
            assert search._may_hold_root(equations, root + steps, radius).all()
            ahead, here, behind = (equations.at(root + steps * x)[0] for x in (1, 0.99, 0.98))
            bend = abs(ahead - 2 * here + behind) / 0.01**2
            assert (bend <= equations.curvature(root[None], radius) + 1e-10).all()


@pytest.mark.parametrize("degrees", [0, 100, 112, 112.0243])
def test_no_other_root_lies_within_the_lone_radius(degrees):
    equations, (first, second) = roots_of(four_bar("90/30/60/45", degrees))
    apart = equations.apart(first, second).max()
    assert apart / 100 < search._lone_radius(equations, first) < apart / 2


@pytest.mark.parametrize("starts", [1, search.STARTS])
@pytest.mark.parametrize("name", SOME)
def test_the_subdivision_finds_the_nearest_root_when_newtons_method_does_not(
    name, starts, monkeypatch
):
    monkeypatch.setattr(search, "STARTS", starts)
    problem, dice = GENERAL[name], np.random.default_rng(2)
    oracle = oracle_for(problem)
    outlines, decided = oracle.outlines(problem.position), 0
    for _ in range(8):
        near = {k: dice.uniform(-3, 3) * (1 if oracle.is_angle(k) else 50) for k in oracle.unknowns}
        pose = oracle.nearest(problem.position, (), near)
        if pose.values:
            decided += 1
            (signs,) = chosen(problem, outlines, near)
            assert chosen(problem, outlines, pose.floats()) == [signs]
    assert decided >= (8 if starts > 1 else 3)


def test_with_a_length_unknown_finding_no_root_proves_nothing():
    vectors = {"crank": (3, "theta2"), "a": (1, "theta3"), "b": ("s", 90), "c": ("s", 90)}
    problem = loops(["crank + a - b - c"], vectors, {"theta2": 0}, {"theta3": 1})
    assert not oracle_for(problem).splits
    assert poses(problem)[0].outcome is Outcome.UNDECIDED
