"""Compass and ruler: where circles and lines meet. A direction is a point one unit out."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from kincheck.methods.task import Value


class Point(NamedTuple):
    x: Value
    y: Value

    def plus(self, other: Point) -> Point:
        return Point(self.x + other.x, self.y + other.y)

    def minus(self, other: Point) -> Point:
        return Point(self.x - other.x, self.y - other.y)

    def scaled(self, factor: Value) -> Point:
        return Point(self.x * factor, self.y * factor)

    def distance(self) -> Value:
        return np.sqrt(self.x * self.x + self.y * self.y)

    def heading(self) -> Point:
        return self.scaled(1 / self.distance())

    def square(self) -> Point:
        """Turned a quarter counter-clockwise."""
        return Point(-self.y, self.x)

    def step(self, along: Value, across: Value) -> Point:
        """So far along this direction, then so far to its left."""
        return Point(along * self.x - across * self.y, along * self.y + across * self.x)

    def measure(self, other: Point) -> tuple[Value, Value]:
        """How far along this direction, and to its left, the other point lies."""
        return self.x * other.x + self.y * other.y, self.x * other.y - self.y * other.x


ORIGIN = Point(np.float64(0), np.float64(0))


def half_chord(radius: Value, off_centre: Value) -> Value:
    return np.sqrt((radius - off_centre) * (radius + off_centre))


def circles_meet(radius: Value, centre: Point, other_radius: Value, side: int) -> Point:
    """Where a circle about the origin meets one about `centre`: to its left if `side` is 1."""
    apart = centre.distance()
    shift = (radius - other_radius) * (radius + other_radius) / apart
    foot, other_foot = (apart + shift) / 2, (apart - shift) / 2
    # The common chord is measured in the smaller circle: in a much larger one it is lost.
    smaller = np.where(radius < other_radius, foot, other_foot)
    chord = half_chord(np.minimum(radius, other_radius), smaller)
    return centre.scaled(1 / apart).step(foot, side * chord)


def circle_meets_line(radius: Value, through: Point, direction: Point, side: int) -> Point:
    """Where a circle about the origin meets a line: ahead of its centre if `side` is 1."""
    _, off_centre = direction.measure(through)
    return direction.step(side * half_chord(radius, off_centre), off_centre)


def lines_meet(first: Point, second: Point, target: Point) -> tuple[Value, Value]:
    """How many of `first` from the origin, then of `second`, lead to the target."""
    crossing = first.x * second.y - first.y * second.x
    return (
        (target.x * second.y - target.y * second.x) / crossing,
        (first.x * target.y - first.y * target.x) / crossing,
    )
