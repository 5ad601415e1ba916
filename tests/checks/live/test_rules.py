"""Near a singular pose, whatever digits can be trusted are judged."""

import pytest
import solvers

import kincheck
from kincheck.checks.live.marking import mark
from kincheck.checks.live.questions import Question
from kincheck.checks.live.replies import call
from kincheck.checks.live.rules import Rule


def outcome(solver, hair, **rule):
    """On a rod that is longer than the height it must reach by 10 to the minus `hair`."""
    rod, drive = f"2.{'1'.zfill(hair)}", {"theta2": "30 deg", "omega2": 1}
    question = Question.of(kincheck.build("slider-crank", crank=4, rod=rod, input=drive))
    return mark(question, call(solver, question.request(1)), Rule(**rule)).result


def times(factor):
    return lambda request: {"omega3": factor * solvers.sound(request)["theta3_vel"]}


@pytest.mark.parametrize(
    ("solver", "expected"),
    [(solvers.sound, "right"), (times(-1), "wrong"), (times(1.2), "wrong")],
)
def test_a_rate_of_which_float64_holds_some_digits_is_judged(solver, expected):
    assert outcome(solver, 10) == expected
    assert outcome(solver, 10, format_1=True) == "undecided"


def test_a_rate_with_no_right_digit_is_not_right_however_wide_the_tolerance():
    found = [outcome(times(factor), 12) for factor in (1, 1.2, 100)]
    assert found == ["right", "undecided", "wrong"]


def test_a_refusal_is_fair_only_within_rounding_of_a_singular_pose():
    assert [outcome(solvers.refuses, hair) for hair in (10, 15)] == ["refused", "undecided"]


@pytest.mark.parametrize("cases", [150, pytest.param(5000, marks=pytest.mark.long)])
def test_arc_cosines_get_no_false_alarm(cases):
    hard = ["near a toggle", "near a change point", "unequal lengths"]
    assert kincheck.test(solvers.by_cosines, types="four-bar", regimes=hard, cases=cases)
