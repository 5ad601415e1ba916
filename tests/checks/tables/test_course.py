"""Rows that are each a pose of the linkage, but not of one motion."""

import numpy as np
import pytest
from exports import problem, table

import kincheck

DRAWING = """
[mechanism]
type = "joints"
ground = ["O", "Q"]
{near}
joints = {{ O = [0, 0], Q = [{0}, 0], A = [3, 4], B = [{1}, 4] }}
links = {{ OA = ["O", "A"], AB = ["A", "B"], QB = ["Q", "B"] }}
[input]
OA_vel = 1
"""
# Chebyshev's crank moves from acos(0.8) = 36.87° to acos(-0.2) = 101.54°, or in the mirror image.
CHEBYSHEV, PARALLELOGRAM = (4, 5, 2, 5), (8, 5, 8, 5)
ABOVE, BELOW = np.arange(40, 101, 5.0), np.arange(-100, -39, 5.0)
BOTH, TURN = np.append(ABOVE, BELOW), np.arange(65, 426, 10.0)


def rocker(degrees, lengths, side):
    """By the law of cosines, on one side of the diagonal. 1 is open."""
    ground, crank, coupler, own = lengths
    diagonal = crank * np.exp(1j * np.radians(degrees)) - ground
    cosine = (own**2 + abs(diagonal) ** 2 - coupler**2) / (2 * own * abs(diagonal))
    return np.degrees(np.angle(diagonal) - side * np.arccos(cosine))


@pytest.fixture
def drawn(write):
    def drawn(places, degrees, values, near=""):
        rows = table({"OA (deg)": degrees, "QB (deg)": values}).replace("nan", "")
        file = write("p.toml", DRAWING.format(*places, near=near))
        return kincheck.compare(file, write("t.csv", rows))

    return drawn


@pytest.fixture
def named(write):
    def named(lengths, degrees, values):
        rows = table({"theta2 (deg)": degrees, "theta4 (deg)": values})
        text = problem(lengths).replace("theta2 = 0", "theta2 = 60")
        return kincheck.compare(write("p.toml", text), write("t.csv", rows))

    return named


@pytest.mark.parametrize("side", [1, -1])
def test_rows_that_a_drawing_does_not_reach(drawn, side):
    (finding,) = drawn((4, 1), BELOW, rocker(BELOW, CHEBYSHEV, side)).findings
    assert (finding.kind, finding.count) == ("not reached", len(BELOW))
    assert "36.87° to 101.54°" in finding.text


def test_a_jump_to_the_other_circuit(drawn):
    values = rocker(BOTH, CHEBYSHEV, -1)
    (finding,) = drawn((4, 1), BOTH, values).findings
    assert (finding.kind, finding.ranges) == ("not reached", ((14, 26),))
    assert drawn((4, 1), BOTH - 360, np.where(BOTH > 0, values, np.nan))
    assert drawn((4, 1), BOTH, values, near="near = { QB = 127 }")


def test_a_named_type_is_taken_apart_with_a_note(named):
    for degrees, is_apart in ((BOTH, True), (ABOVE, False), (BELOW, False)):
        result = named(CHEBYSHEV, degrees, rocker(degrees, CHEBYSHEV, 1))
        assert result
        assert any("taken apart" in note for note in result.notes) == is_apart


def test_a_drawn_parallelogram_does_not_fold(drawn):
    assert drawn((8, 11), TURN, TURN)
    assert drawn((8, 11), TURN[::-1] - 360, TURN[::-1])
    (finding,) = drawn((8, 11), TURN, rocker(TURN, PARALLELOGRAM, 1)).findings
    assert "leaves the smooth motion at OA = 180°" in finding.text
    folded = TURN[13:29]
    assert drawn((8, 11), folded, rocker(folded, PARALLELOGRAM, 1)).status == "fail"


def test_a_named_parallelogram_folds_with_a_note(named):
    result = named(PARALLELOGRAM, TURN, rocker(TURN, PARALLELOGRAM, 1))
    assert result
    assert "theta2 = 180° and theta2 = 360°, and so leaves the smooth" in result.notes[-1]
    for degrees in (TURN, TURN[:10]):
        result = named(PARALLELOGRAM, degrees, degrees)
        assert result
        assert not any("leaves" in note for note in result.notes)
