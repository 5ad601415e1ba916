"""A method's intermediate steps at one pose, as data to print or to draw."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

Part = Literal["normal", "tangential", "slip", "coriolis"]


@dataclass(frozen=True)
class Figure:
    """A named number: an angle in radians, a length or a pure number, per second^order."""

    symbol: str
    value: float
    measure: Literal["angle", "length", "ratio"] = "ratio"
    order: int = 0


@dataclass(frozen=True)
class Step:
    """One line of working: what is done, and the numbers that come of it."""

    text: str
    figures: tuple[Figure, ...] = ()


@dataclass(frozen=True)
class Arrow:
    """One part of one vector's rate. A `found` part had only its direction known beforehand."""

    vector: str
    part: Part
    tail: tuple[float, float]
    head: tuple[float, float]
    found: bool


@dataclass(frozen=True)
class Polygon:
    """The two sides of a loop's rate equation: chains that leave the pole (0, 0) and meet.

    `order` is 1 for velocity up to 4 for snap, and `loop` counts from 1 in the order solved.
    """

    loop: int
    order: int
    left: tuple[Arrow, ...]
    right: tuple[Arrow, ...]


@dataclass(frozen=True)
class Working:
    steps: tuple[Step, ...] = ()
    polygons: tuple[Polygon, ...] = ()
