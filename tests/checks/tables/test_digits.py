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


@pytest.mark.parametrize("marker", [1e12, 1e20, 1e30, 3.4028235e38, -1.7976931348623157e308])
@pytest.mark.parametrize("rows", [slice(7, 8), slice(None)])
def test_an_angle_too_large_to_hold_a_direction_is_wrong(cli, write, marker, rows):
    rocker = ROCKER.copy()
    rocker[rows] = marker
    file = write("t.csv", table(WHOLE | {"theta4 (deg)": rocker}, style=".17g"))
    ran = cli("compare", write("p.toml", problem()), file)
    assert ran.status == 1
    assert "offset" not in ran.text


def test_a_million_turns_on_is_still_the_same_direction(status, write):
    columns = WHOLE | {"theta4 (deg)": ROCKER + 360e6}
    assert status(write("t.csv", table(columns, style=".17g"))) == "pass"


@pytest.mark.parametrize("marker", [1e9, 1e20])
def test_a_row_whose_input_is_too_large_for_a_pose_is_no_pass(status, write, marker):
    columns = {"theta2 (deg)": DEGREES.copy(), "theta4 (deg)": ROCKER.copy()}
    columns["theta2 (deg)"][7], columns["theta4 (deg)"][7] = marker, 1
    assert status(write("t.csv", table(columns))) != "pass"
