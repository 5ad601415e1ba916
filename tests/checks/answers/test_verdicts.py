"""The four verdicts, at their edges. A Scotch yoke at 60° has s = crank/2 exactly."""

import math
from functools import partial

import pytest
from support import four_bar, loops, named

import kincheck
from kincheck.checks.status import Status


def judge(problem):
    return kincheck.check(problem).problems[0]


def verdict(key, printed, theta2=60, **keys):
    problem = named("scotch-yoke", theta2, {"omega2": 2}, answers={key: printed}, **keys)
    return judge(problem).answers[0].verdict


@pytest.mark.parametrize(
    ("printed", "expected"),
    [
        ("1.25", "correct"),
        ("1.2", "correct"),
        ("1.3", "correct"),
        ("1", "correct"),
        ("1.2500000000000000000000000000000000000000000000000000", "correct"),
        ("1.2500000000000000000000000000000000000000000000000001", "close"),
        ("1.20", "wrong"),
        ("2", "wrong"),
        ("1.4", "wrong"),
        ("1.2625", "close"),
        ("1.2626", "wrong"),
        ("-1.25", "wrong"),
        ("0.00125 m", "correct"),
        ("12.5e-1", "correct"),
    ],
)
def test_the_digits_shown_count(printed, expected):
    assert verdict("s", printed, crank="2.5 mm") == expected


def test_a_hair_past_a_tie_rounds_one_way_only():
    crank = "2.5000000000000000000000001"
    assert [verdict("s", x, crank=crank) for x in ("1.2", "1.3")] == ["close", "correct"]


def test_the_tolerance_is_the_files():
    assert verdict("s", "15.70", tolerance="5%") == "close"
    assert verdict("s", "15.10", tolerance="0.1%") == "wrong"


@pytest.mark.parametrize(
    ("printed", "expected"),
    [("360.0", "correct"), ("-360.00", "correct"), ("0.570", "close"), ("0.580", "wrong")],
)
def test_an_angle_is_judged_in_any_turn_against_a_radian(printed, expected):
    (found,) = judge(four_bar("90/30/90/30", answers={"theta3": printed})).answers
    assert found.verdict == expected


def test_an_exact_zero():
    assert [verdict("s", x, 90) for x in ("0", "0.000", "0.001", "0.002")] == [
        *("correct", "correct", "wrong", "wrong")
    ]


@pytest.mark.parametrize(
    ("key", "printed"),
    [
        ("-s_vel", "51.96"),
        ("|s_vel|", "51.96"),
        ("s - slot + 1", "-9.98"),
        ("theta2 + 180 deg", "240"),
    ],
)
def test_sums_and_magnitudes(key, printed):
    assert verdict(key, printed) == "correct"


def test_a_rate_at_a_toggle_is_undefined_and_no_pass():
    result = kincheck.check(four_bar("4/3/2/3", 90, answers={"theta4": "143.13", "omega4": "0"}))
    assert [found.verdict for found in result.problems[0].answers] == ["correct", "undefined"]
    assert result.status is Status.UNDECIDED


def test_no_answers_is_no_pass():
    assert kincheck.check(four_bar("90/30/80/60")).status is Status.UNDECIDED


def test_strict_fails_a_close_answer():
    problem = four_bar("90/30/60/45", answers={"theta4": "114.9"})
    assert kincheck.check(problem).status is Status.PASS
    assert kincheck.check(problem, strict=True).status is Status.FAIL


def test_one_assembly_must_serve_for_all_the_answers():
    # With the crank at 90°, 4/3/4/3 is a rectangle, or its mirror image in the diagonal.
    crossed = 2 * math.degrees(math.atan2(-3, 4))
    answers = {"theta3": f"{crossed:.2f}", "theta4": f"{crossed - 90:.2f}", "|omega4|": "10.00"}
    found = judge(four_bar("4/3/4/3", 90, assembly=None, answers=answers))
    assert (found.assembly, found.fitted) == ("crossed", True)
    assert [j.verdict for j in found.answers] == ["correct", "correct", "wrong"]


@pytest.mark.parametrize(
    ("lengths", "word"),
    [
        ("90/30/80/60", "crank-rocker"),
        ("30/90/80/60", "double-crank"),
        ("90/80/30/60", "double-rocker"),
        ("90/60/80/30", "rocker-crank"),
        ("0.3/0.1/0.2/0.2", "change-point"),
        ("90/30/60/45", "triple-rocker"),
    ],
)
def test_grashof_classes(lengths, word):
    other = "double-crank" if word != "double-crank" else "crank-rocker"
    for printed, expected in ((word.upper(), "correct"), (other, "wrong")):
        (found,) = judge(four_bar(lengths, None, {}, answers={"grashof": printed})).answers
        assert found.verdict == expected


def test_only_a_pass_is_true():
    results = [
        kincheck.check(four_bar("90/30/60/45", answers=x))
        for x in ({"theta4": "115"}, {"theta4": "5"}, {})
    ]
    assert [bool(result) for result in results] == [True, False, False]
    assert repr(results[1]) == "<CheckResult: fail>"


def test_a_direction_that_is_far_off_is_shown_in_the_usual_turn():
    (found,) = judge(four_bar("90/30/60/45", answers={"theta3": "350"})).answers
    assert (round(float(found.reference), 2), round(found.miss, 2)) == (13.15, 23.15)


def test_minutes_of_arc_and_a_class_in_full():
    answers = {"theta4": "114°50′", "theta3": "13° 8'", "grashof": "Grashof double rocker"}
    found = judge(four_bar("90/30/60/45", answers=answers)).answers
    assert [j.verdict for j in found] == ["correct", "close", "close"]


def test_a_miss_over_a_rocking_input_says_what_it_covers():
    (found,) = judge(four_bar("90/30/60/45", answers={"theta4_range": "10"})).answers
    assert "one swing of theta2" in found.note


def test_where_the_output_is_not_evident_the_time_ratio_names_it():
    vectors = {"ground": (2, 90), "crank": (1, "theta2"), "lever": ("s", "theta3")}
    vectors |= {"ram": ("u", 0), "up": (4, 90), "long": ("v", "theta3")}
    shaper = partial(loops, ["ground + crank - lever", "up + ram - long"], vectors, {}, {"s": 2})
    assert judge(shaper(answers={"u_time_ratio": "2.0000"})).answers[0].verdict == "correct"
    with pytest.raises(kincheck.InputError, match="u_time_ratio"):
        shaper(answers={"time_ratio": "2"})


def test_the_miss_of_a_magnitude_is_not_taken_the_short_way_round():
    """The angle between the links is 114.83° - 13.15°."""
    (judged,) = judge(four_bar("90/30/60/45", answers={"|theta4 - theta3|": "-258.32"})).answers
    assert (judged.verdict, judged.miss) == ("wrong", pytest.approx(258.32 + 101.68, abs=0.01))
