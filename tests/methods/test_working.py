"""The steps that each method shows."""

import cmath
import math
from itertools import pairwise

import pytest
from chains import GENERAL
from support import METHODS, SUFFIXES, example, four_bar, loops, named, truth

import kincheck


def working(problem, method):
    assembly = kincheck.verify(problem).assemblies[0]
    return assembly.methods[method].working, assembly.pose.floats()


def figures(problem, method):
    """The first of each symbol and order."""
    steps = working(problem, method)[0].steps
    return {(f.symbol, f.order): f.value for step in steps[::-1] for f in step.figures}


def test_the_triangle_method_reproduces_the_published_table():
    found = figures(example("triangle_four_bar"), "triangle")
    table = {
        "e": ("81.9626", "-298.5547", "364.3867", "32987"),
        "α": ("19.3737", "-0.3588", "-38.9682", "-363.3719"),
        "β": ("45.7986", "5.7122", "-30.8000", "125.9668"),
        "γ": ("101.6763", "-9.2546", "62.7055", "-253.3073"),
    }
    for symbol, row in table.items():
        for order, printed in enumerate(row):
            value = found[symbol, order]
            value = math.degrees(value) if order == 0 and symbol != "e" else value
            assert f"{value:.{len(printed.partition('.')[2])}f}" == printed


def test_the_diagonals_angle_is_measured_from_a_tilted_ground():
    tilted = figures(four_bar("90/30/60/45", 265, ground_angle="200"), "triangle")
    assert round(math.degrees(tilted["α", 0]), 4) == 19.3737


def test_freudensteins_constants_satisfy_his_equations():
    problem = four_bar("90/30/80/60")
    k = {symbol: x for (symbol, order), x in figures(problem, "freudenstein").items() if not order}
    a, b, c = (k[f"theta{link}"] if link > 2 else math.radians(65) for link in (2, 3, 4))
    assert k["K1"] * math.cos(c) - k["K2"] * math.cos(a) + k["K3"] == pytest.approx(math.cos(a - c))
    assert k["K1"] * math.cos(b) + k["K4"] * math.cos(a) + k["K5"] == pytest.approx(math.cos(a - b))
    assert k["A"] * math.cos(c) + k["B"] * math.sin(c) == pytest.approx(-k["C"])
    assert k["t"] == pytest.approx(math.tan(c / 2))


@pytest.mark.parametrize("name", ["two bent links", "two slides, one turning"])
def test_only_a_four_bar_has_k_constants(name):
    assert ("K1", 0) not in figures(GENERAL[name], "freudenstein")


def test_newton_shows_each_iteration_closing_in_from_a_guess_of_its_own():
    found, true = working(example("triangle_four_bar"), "newton")
    gaps = [abs(s.figures[1].value - true["theta4"]) for s in found.steps if "Iteration" in s.text]
    assert 3 <= len(gaps) <= 7
    assert gaps[0] > 0.01
    assert gaps[-1] < 1e-14


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", list(GENERAL)[:4])
def test_the_working_ends_in_the_answer(method, name):
    found, true = working(GENERAL[name], method)
    step = found.steps[-2 if method == "series" else -1]
    assert len(step.figures) == 10
    for figure in step.figures:
        assert figure.value == pytest.approx(true[figure.symbol + SUFFIXES[figure.order]])
        assert figure.measure == ("angle" if "theta" in figure.symbol else "length")


@pytest.mark.parametrize(
    "problem", [example("polygon_six_bar"), named("watt-six-bar"), GENERAL["a slide on the crank"]]
)
def test_polygons_close_and_their_sides_have_the_oracles_lengths(problem):
    found, true = working(problem, "polygon")
    loops = range(1, len(problem.mechanism.loops) + 1)
    assert [(p.loop, p.order) for p in found.polygons] == [
        (n, k) for n in loops for k in (1, 2, 3, 4)
    ]
    for polygon in found.polygons:
        for side in (polygon.left, polygon.right):
            assert side[0].tail == (0, 0)
            assert all(a.head == b.tail for a, b in pairwise(side))
        assert polygon.left[-1].head == pytest.approx(polygon.right[-1].head)
        arrows = polygon.left + polygon.right
        unknowns = {
            getattr(problem.mechanism.vectors[a.vector], "slide" if a.part == "slip" else "angle")
            for a in arrows
            if a.found
        }
        assert len(unknowns) == 2
        for arrow in arrows if polygon.order <= 2 else ():
            vector = problem.mechanism.vectors[arrow.vector]
            r, slip, pull = (
                true[vector.slide + s] if vector.slide else float(vector.length) * (not s)
                for s in SUFFIXES[:3]
            )
            theta, omega, alpha = (true.get(f"{vector.angle}{s}", 0) for s in SUFFIXES[:3])
            parts = {"slip": slip, "tangential": 1j * r * omega}
            if polygon.order == 2:
                parts = {"slip": pull, "tangential": 1j * r * alpha}
                parts |= {"normal": -r * omega**2, "coriolis": 2j * slip * omega}
            expected = parts[arrow.part] * cmath.rect(1, theta + float(vector.offset))
            assert complex(*arrow.head) - complex(*arrow.tail) == pytest.approx(expected)


def test_the_complex_method_shows_the_known_parts_of_its_equations():
    found, pin = figures(four_bar("90/30/80/60"), "complex"), cmath.rect(30, math.radians(65))
    assert complex(found["Re D", 0], found["Im D", 0]) == pytest.approx(90 - pin)
    assert complex(found["Re R", 0], found["Im R", 0]) == pytest.approx(-10j * pin)


def test_a_diagonal_with_no_ground_is_measured_from_the_x_axis():
    vectors = {"crank": (3, "theta2"), "a": (4, "theta3"), "b": (5, "theta4")}
    assert figures(loops(["a - b - crank"], vectors, {"theta2": 1}), "triangle")[
        "α", 0
    ] == pytest.approx(-1)


def test_the_series_shows_the_pose_that_it_sets_out_from_and_the_terms_that_it_sums():
    problem = four_bar("90/30/80/60")
    found, true = figures(problem, "series"), truth(problem)
    start = truth(four_bar("90/30/80/60", math.degrees(found["theta2", 0])))
    assert found["theta4", 0] == pytest.approx(start["theta4"])
    assert sum(found[f"term {n}", 0] for n in range(6)) == pytest.approx(true["theta3"])
