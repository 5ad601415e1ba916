"""Zeros that are written are digits."""

import numpy as np
import pytest
from exports import motion, problem, table
from openpyxl import Workbook

import kincheck

DEGREES = np.arange(5, 360, 10.0)
ROCKER = np.degrees(motion(DEGREES)["theta4"])
WHOLE = {"theta2 (deg)": DEGREES, "theta4 (deg)": ROCKER.round()}


@pytest.fixture
def status(write):
    return lambda file: kincheck.compare(write("p.toml", problem()), file).status


@pytest.mark.parametrize("repeats", [1, 400])
@pytest.mark.parametrize("style", [".8f", ".2f", ".6e", "#.6g"])
def test_padded_values_fail_and_rounded_ones_pass(status, write, style, repeats):
    for rocker, expected in ((ROCKER.round(), "fail"), (ROCKER, "pass")):
        header, rows = table(WHOLE | {"theta4 (deg)": rocker}, style=style).split("\n", 1)
        assert status(write("t.csv", f"{header}\n{rows * repeats}")) == expected


@pytest.mark.parametrize("style", [".0f", ".3g", ".2e", ".1f"])
def test_few_digits_are_still_allowed_for(status, write, style):
    assert status(write("t.csv", table(WHOLE | {"theta4 (deg)": ROCKER}, style=style))) == "pass"


def test_zeros_after_a_decimal_comma(status, write):
    assert status(write("t.csv", table(WHOLE, ";", ".4f").replace(".", ","))) == "fail"


def test_a_padded_input_was_not_rounded(status, write):
    degrees = np.random.default_rng(1).uniform(0, 6, 30)
    columns = {
        "theta2 (rad)": degrees.round(2),
        "theta4 (rad)": motion(np.degrees(degrees))["theta4"],
    }
    assert status(write("t.csv", table(columns))) == "pass"
    assert status(write("t.csv", table(columns, style=".8f"))) == "fail"


@pytest.mark.parametrize(
    ("code", "expected"), [("General", "pass"), ("0", "pass"), ("0.000", "fail")]
)
def test_a_number_format_shows_the_zeros(status, tmp_path, code, expected):
    book = Workbook()
    book.active.append(list(WHOLE))
    for row in zip(*WHOLE.values(), strict=True):
        book.active.append(row)
        book.active.cell(book.active.max_row, 2).number_format = code
    book.save(tmp_path / "t.xlsx")
    assert status(tmp_path / "t.xlsx") == expected
