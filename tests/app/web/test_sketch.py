"""Gears on the page."""

import pytest
from support import example

from kincheck.solving.poses import poses
from kincheck.web.poses import travel, values_of
from kincheck.web.sketch import thumbnail


@pytest.mark.parametrize(
    ("name", "circles"), [("five-bar", 0), ("geared-five-bar", 2), ("rolling-wheel", 1)]
)
def test_pitch_circles_are_drawn(name, circles):
    problem = example(name)
    lines = thumbnail(problem, values_of(problem, poses(problem)[0])).lines
    assert sum(line.style == "rim" for line in lines) == circles


def test_the_slider_takes_a_wheel_round_and_round():
    problem = example("rolling-wheel")
    assert travel(problem, poses(problem)[0]).repeats
