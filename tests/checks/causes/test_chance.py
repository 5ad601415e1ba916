"""No cause is named that chance would give, and a class's real slips are all named."""

from dataclasses import replace

import causes
import pytest
from support import PUBLISHED, four_bar

import kincheck
from kincheck.checks.causes.chance import Luck, chance
from kincheck.checks.causes.explaining import explain
from kincheck.checks.causes.replays import Replays
from kincheck.checks.causes.rework import Rework
from kincheck.checks.causes.scene import Observed, Scene
from kincheck.solving.poses import poses

KEYS = ("theta3", "theta4", "omega3", "omega4", "alpha4")


def quiz(printed):
    """The answers are 20.30, 57.32, -4.12, 7.00 and 470.13."""
    answers = dict(zip(KEYS, printed.split(), strict=True))
    return four_bar("100/40/120/80", 40, {"omega2": 25, "alpha2": 15}, answers=answers)


def causes_of(problem):
    answers = kincheck.to_json(kincheck.check(problem))["problems"][0]["answers"]
    return {own["name"]: own["cause"] for own in answers if own["cause"]}


@pytest.mark.parametrize(
    ("printed", "cause", "keys"),
    [
        ("-60.98 -98.00 -9.26 -20.38 423.58", "other-assembly", KEYS),
        ("20.30 57.32 -4.12 7.00 465.93", "input-acceleration-omitted", ["alpha4"]),
        ("20.30 57.32 -0.43 0.73 9.31", "speed-unit", KEYS[2:]),
        ("23.78 102.17 4.21 12.13 -94.66", "degrees-radians", KEYS),
        ("20.30 57.32 4.12 7.00 470.13", "sign", ["omega3"]),
        ("20.3 57.3 4.1 7.0 470.1", "sign", ["omega3"]),
        ("20.30 122.68 -4.12 7.00 470.13", "angle-convention", ["theta4"]),
        ("20 123 -4.1 7.0 470", "angle-convention", ["theta4"]),
        ("20.30 57.32 7.00 -4.12 470.13", "swapped", ["omega3", "omega4"]),
        ("20.30 57.32 -4.12 9.5 470.13", None, []),
        ("21 58 -5 6 474", None, []),
    ],
)
def test_a_class_answers_one_problem(printed, cause, keys):
    assert causes_of(quiz(printed)) == dict.fromkeys(keys, cause)


@pytest.mark.parametrize("printed", ["20.30 57.32 -4.12 7.00 482.1", "20 57 -4.3 6.8 482"])
def test_rounding_does_not_excuse_a_miss_of_a_few_percent(printed):
    assert causes_of(quiz(printed)) == {}


def test_rounding_does_not_excuse_one_miss_among_answers_with_many_right_digits():
    assert causes_of(quiz("20.2979 57.3249 -4.131 6.9980 470.1335")) == {}


@pytest.mark.long
@pytest.mark.parametrize("figures", causes.SPOILED_FIGURES)
def test_answers_spoiled_at_random_are_seldom_given_a_cause(figures):
    claimed, spoiled = causes.by_chance(40, figures)
    assert claimed < 0.02 * spoiled


def test_a_few_answers_spoiled_at_random_are_seldom_given_a_cause():
    claimed, spoiled = causes.by_chance(8, 3)
    assert claimed < 0.02 * spoiled


def test_tries_raise_the_chance_and_further_answers_lower_it():
    assert chance([Luck(0.001, 50)], misses=4) == pytest.approx(0.05)
    # The second answer could have been any of the other three.
    assert chance([Luck(0.001, 50), Luck(0.01, 50)], misses=4) == pytest.approx(0.05 * 3 * 0.01)


def test_one_set_of_replays_serves_many_scenes(monkeypatch):
    problem = quiz("20.30 57.32 -4.12 7.00 470.13")
    pose = poses(problem)[0]
    shared = Replays(replace(problem, answers=()), pose)

    def cause(value):
        true, alpha4 = float(pose.values["theta4_acc"]), problem.answers[-1].expression
        seen = Observed("alpha4", alpha4, value, true, 0.01, False, str(value), figures=5)
        found = explain(Scene(problem, pose, (seen,), shared=shared)).get("alpha4")
        return found and found.name

    assert cause(512.34) is None
    monkeypatch.delattr(Rework, "__call__")
    assert [cause(465.93), cause(301.77)] == ["input-acceleration-omitted", None]


def test_every_wrong_answer_of_the_demo_is_explained():
    assert causes.explained(PUBLISHED["complex_four_bar"].parent) == (9, 9)
