"""Faulty tables, and the patterns that their errors make."""

import numpy as np
import pytest
from exports import OMEGA, motion, problem, table

import kincheck

DEGREES = np.arange(0, 360, 3.0)
TRUE = motion(DEGREES)
STEP = np.radians(3) / OMEGA
FLIPPED = motion(DEGREES, assembly=np.where(DEGREES < 150, "open", "crossed"))
DRIFTING = motion(DEGREES, (90, 30, 80 + DEGREES / 500, 60))


@pytest.fixture
def findings(write):
    def findings(columns, degrees=DEGREES, lengths=(90, 30, 80, 60)):
        file = write("out.csv", table({"theta2 (deg)": degrees} | columns))
        found = kincheck.to_json(kincheck.compare(write("problem.toml", problem(lengths)), file))
        assert found["status"] == "fail"
        return found["findings"]

    return findings


@pytest.mark.parametrize(
    ("name", "values", "cause", "words"),
    [
        ("theta4 (rad)", FLIPPED["theta4"], "other-assembly", "at row 51, where theta2 = 150°"),
        ("C_x", TRUE["C_x"] + 2.5, "constant-offset", "offset of 2.5"),
        (
            "theta4 (rad)",
            TRUE["theta4"] - TRUE["theta4"][0],
            "constant-offset",
            "theta4 - 96.3794 deg",
        ),
        ("omega4", -TRUE["theta4_vel"], "sign", "omega4=-omega4"),
        ("omega4", np.degrees(TRUE["theta4_vel"]), "degrees-radians", "57.2958 times"),
        ("C_y", TRUE["C_y"] / 25.4, "length-unit", "inches as mm"),
        ("omega4", TRUE["theta4_vel"] * 1.7, "constant-factor", "1.7 times"),
        (
            "omega4",
            (motion(DEGREES + 3)["theta4"] - TRUE["theta4"]) / STEP,
            "finite-differences",
            "half a step later",
        ),
        ("alpha4", np.gradient(TRUE["theta4_vel"], STEP), "finite-differences", "central"),
        ("theta4 (rad)", DRIFTING["theta4"], "drifting-lengths", "coupler drifts from 80 to 80.7"),
        (
            "theta4 (rad)",
            motion(DEGREES, (90, 30, 80, 60.2))["theta4"],
            "link-length",
            "rocker were 60.2,",
        ),
        ("omega4", TRUE["theta4_vel"] + np.sin(DEGREES) / 10, None, "The worst is row"),
    ],
)
def test_each_pattern_is_recognised(findings, name, values, cause, words):
    (finding,) = findings({name: values})
    assert finding["cause"] == cause
    assert words in finding["text"]


def test_points_that_drift_apart(findings):
    growing = motion(DEGREES, (90, 30, 80 + DEGREES / 500, 60 + DEGREES / 300))
    pin = 30 * np.exp(1j * np.radians(DEGREES))
    found = findings(
        {"B_x": pin.real, "B_y": pin.imag, "C_x": growing["C_x"], "C_y": growing["C_y"]}
    )
    assert {finding["cause"] for finding in found} == {"drifting-lengths"}


def test_failing_rows_are_reported_as_ranges_with_the_worst_confirmed(findings):
    values = TRUE["theta4_vel"].copy()
    values[10:20] += 0.01
    values[77] += 0.5
    (finding,) = findings({"omega4": values})
    assert (finding["rows"], finding["count"]) == ([[11, 20], [78, 78]], 11)
    assert finding["worst"]["row"] == 78
    assert float(finding["worst"]["reference"]) == pytest.approx(TRUE["theta4_vel"][77])


def test_values_for_poses_that_do_not_exist_and_nan_for_those_that_do(findings):
    degrees, lengths = np.arange(0, 150, 10.0), (90, 30, 60, 45)
    values = motion(np.minimum(degrees, 110), lengths)["theta4"]
    values[3] = np.nan
    found = findings({"theta4 (rad)": values}, degrees, lengths)
    assert {f["kind"]: f["rows"] for f in found} == {"no such pose": [[13, 15]], "nan": [[4, 4]]}


@pytest.mark.parametrize("name", ["theta4", "theta4_vel", "C_x"])
def test_one_glitch_is_no_pattern(findings, name):
    (finding,) = findings({name: TRUE[name] + 0.02 * (DEGREES == 30)})
    assert (finding["rows"], finding["cause"]) == ([[11, 11]], None)
