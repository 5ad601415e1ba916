"""What a finding shows."""

import re

import pytest
from faults.solvers import swap
from support import four_bar

import kincheck


@pytest.fixture(scope="module")
def result():
    return kincheck.test(swap.rounding, types="four-bar", cases=10)


def test_a_finding_has_its_error_its_tolerance_and_the_worst_case(result):
    (finding,) = kincheck.to_json(result)["findings"]
    assert (finding["error"], finding["tolerance"]) == pytest.approx((2e-9, 1e-9), rel=1e-4, abs=0)
    assert finding["worst"]["error"] == pytest.approx(0.5)
    assert finding["worst"]["request"]["sizes"]["crank"] < 1e-4


@pytest.mark.parametrize("name", ["report.md", "report.xml"])
def test_reports_show_both_cases(result, tmp_path, name):
    kincheck.write_report(result, tmp_path / name)
    text = (tmp_path / name).read_text(encoding="utf-8")
    assert "the error is 2e-09, and the tolerance 1e-09" in text
    assert re.search(r"The worst case\. .* the error is 0\.5,", text)


def test_an_angle_is_corrected_in_the_solver_s_own_turn():
    problem = four_bar("90/30/60/45", assembly="crossed")
    (finding,) = kincheck.test(swap.rounding, problems=[problem]).findings
    given, true = map(
        float, re.search(r"is (\S+), but should be (\S+):", finding.mark.text).groups()
    )
    assert given < 0
    assert given == pytest.approx(true, abs=1e-8)
    assert finding.worst is None
