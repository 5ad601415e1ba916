"""A header's unit holds for every shape of cell that has none, in `mark` and in `check`."""

import pytest
from quiz import QUIZ, marked, outcomes

import kincheck

# The pin moves at 0.04 m * 25 rad/s = 1 m/s, at 40° + 90°. ω4 is 6.998 rad/s, or 66.83 rpm.
PIN = ["[-0.643, 0.766]", "[-643 mm/s, 0.766]", "-0.643i + 0.766j", "1.00 @ 130°", "1.00 ↖"]
PIN += ["v = 1.00, θ = 130°", "10.0 x 10^-1 @ 130°", "v = [-0.643, 0.766]", "[-643, 766] mm/s"]
ROCKER = ["w4 = 66.8", "w4 ≈ 66.8", "66.83 ≈ 67", "w4 = 66.83 = 66.8", "66.8 ↺", "66.8 (CCW)"]
ROCKER += ["66.8 = 7.00 rad/s", "66.8 (7.00 rad/s)", "6.998 ≈ 7.0 rad/s"]
CELLS = [
    *(("vel(crank_end) (m/s)", cell) for cell in PIN),
    ("vel(crank_end) (m s^-1)", "-0.643i + 0.766j"),
    ("x(vel(crank_end)) (m/s)", "0.643 ←"),
    *(("omega4 (rpm)", cell) for cell in ROCKER),
]


@pytest.mark.parametrize(("header", "cell"), CELLS)
def test_a_cell_is_read_in_the_unit_of_its_header(header, cell, write):
    assert outcomes(marked(write, f'Name,{header}\nAnn,"{cell}"\n')) == {"Ann": ["correct"]}
    sheet = f"ground (mm),crank,coupler,rocker,assembly,theta2,omega2,{header}\n"
    sheet += f'100,40,120,80,open,40,25,"{cell}"\n'
    assert kincheck.check(write("sheet.csv", sheet)).status == "pass"


def test_a_column_that_is_told_keeps_the_unit_in_its_words(write):
    text = 'Name,"Rocker speed (answer to 2 d.p., in rpm)"\nAnn,66.83\nBo,7.00\n'
    result = kincheck.mark(QUIZ, write("told.csv", text), columns={"B": "omega4"})
    assert outcomes(result) == {"Ann": ["correct"], "Bo": ["wrong"]}
