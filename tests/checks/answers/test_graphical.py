"""Answers that were measured off a drawing."""

import pytest
from support import PUBLISHED, four_bar, saved

import kincheck

# The published values are 3.9013 and -5.3533: these are 3% and 4% off.
MEASURED = {"omega3": "4.02", "omega4": "-5.14"}


def checked(problem):
    return kincheck.to_json(kincheck.check(problem))["problems"]


def verdicts(problem):
    return [answer["verdict"] for own in checked(problem) for answer in own["answers"]]


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, ["wrong", "wrong"]),
        ({"method": "graphical"}, ["close", "close"]),
        ({"method": "graphical", "tolerance": "3.5%"}, ["close", "wrong"]),
        ({"method": "graphical", "tolerance": "1%"}, ["wrong", "wrong"]),
    ],
)
def test_the_method_sets_the_tolerance_and_is_written_back(tmp_path, keys, expected):
    problem = four_bar("90/30/60/45", answers=MEASURED, **keys)
    again = kincheck.load(saved(tmp_path, problem))
    assert verdicts(problem) == verdicts(again) == expected
    assert again.method == keys.get("method", "analytical")


def test_an_unknown_method_is_refused():
    with pytest.raises(kincheck.InputError, match=r"check\.method.*graphical"):
        four_bar("90/30/60/45", method="grafical")


def test_a_sheet_has_a_column_for_it_and_may_use_that_for_its_own_ends(tmp_path):
    head = "ground,crank,coupler,rocker,assembly,theta2,omega2,omega3,method\n"
    rows = (f"90,30,60,45,open,65,-10,4.02,{x}\n" for x in ("Graphical", "", "vector loop"))
    sheet = tmp_path / "sheet.csv"
    sheet.write_text(head + "".join(rows))
    assert verdicts(sheet) == ["close", "wrong", "wrong"]
    assert [own.why for own in kincheck.check(sheet).not_judged] == ["it is not used"]


@pytest.mark.parametrize(
    ("problem", "is_suggested"),
    [
        (PUBLISHED["four_bar_by_drawing"], True),
        (PUBLISHED["engine_by_series"], False),
        (four_bar("90/30/60/45", answers=MEASURED), True),
        (four_bar("90/30/60/45", answers=MEASURED, method="graphical"), False),
        (four_bar("90/30/60/45", answers=MEASURED | {"omega4": "-8.14"}), False),
    ],
)
def test_it_is_suggested_for_several_slight_misses_with_no_cause(problem, is_suggested):
    assert any('method = "graphical"' in x for x in checked(problem)[0]["notes"]) == is_suggested
