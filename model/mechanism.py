"""A mechanism: vectors, the loops that they close, and points on its links."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from kincheck.model.exact import ZERO, Exact


@dataclass(frozen=True)
class Vector:
    """length∠(angle + offset). A string names a coordinate; no `angle` means a fixed direction."""

    name: str
    length: Exact | str
    angle: str | None = None
    offset: Exact = ZERO

    @property
    def slide(self) -> str | None:
        """The coordinate that is this vector's length, if it has one."""
        return self.length if isinstance(self.length, str) else None

    @property
    def coordinates(self) -> tuple[str, ...]:
        return tuple(name for name in (self.angle, self.slide) if name)


class Term(NamedTuple):
    """A vector as it stands in a sum."""

    sign: int
    vector: Vector


Path = tuple[Term, ...]


def backwards(path: Path) -> Path:
    return tuple(Term(-sign, vector) for sign, vector in reversed(path))


def net(path: Iterable[Term]) -> Path:
    """The same sum, less the vectors that cancel and those of no length."""
    terms = list(path)
    signs: Counter[str] = Counter()
    for sign, vector in terms:
        signs[vector.name] += sign
    vectors = {vector.name: vector for _, vector in terms if vector.length}
    return tuple(Term(signs[name], vector) for name, vector in vectors.items() if signs[name])


@dataclass(frozen=True)
class Slider:
    """In a drawing, a joint that slides along a straight guide.

    The guide is fixed to the link `on` and runs through the joint, either parallel to the two
    joints `along` or at `angle` as drawn. A `link` slides with the joint and cannot turn against
    the guide.
    """

    joint: str
    on: str
    along: tuple[str, str] | None = None
    angle: Exact = ZERO
    link: str | None = None


@dataclass(frozen=True)
class Drawing:
    """A mechanism as joint positions at one pose. Coordinates are rational `Exact` numbers."""

    joints: Mapping[str, tuple[Exact, Exact]]
    ground: tuple[str, ...]
    links: Mapping[str, tuple[str, ...]]
    sliders: Mapping[str, Slider] = field(default_factory=dict)


@dataclass(frozen=True)
class Slack:
    """A helper length, along a vector or across it, which relaxes one redundant constraint."""

    vector: Vector
    across: bool

    @property
    def name(self) -> str:
        """With a space in it, so that it is no name of a user's."""
        return f"{self.vector.name} {'shift' if self.across else 'stretch'}"

    @property
    def helper(self) -> Vector:
        offset = self.vector.offset + Exact.degrees(90 if self.across else 0)
        return Vector(self.name, self.name, self.vector.angle, offset)


Relaxation = tuple[Slack, ...]


@dataclass(frozen=True)
class OnLink:
    """A point `distance` from the tail of the vector `link`, at `angle` from that vector."""

    link: str
    distance: Exact
    angle: Exact = ZERO


@dataclass(frozen=True)
class Mechanism:
    """Vector loops with one degree of freedom.

    Each of `walks` is a closed loop in the order walked, and each point is a path from the origin.
    A named type keeps its `sizes`; the joints form keeps its `drawing`, and in `drawn` the value
    of each coordinate there. A point that was given by its place on a link keeps it in `on_links`.

    A drawing with redundant links has more equations than unknowns, and `relaxations` that would
    make them as many. Solvers take it `relaxed`, with `helpers` among its lengths: coordinates that
    are zero in every real pose, and are no quantities.
    """

    type: str
    walks: tuple[Path, ...]
    points: Mapping[str, Path] = field(default_factory=dict)
    sizes: Mapping[str, Exact] = field(default_factory=dict)
    drawing: Drawing | None = None
    drawn: Mapping[str, Exact] = field(default_factory=dict)
    on_links: Mapping[str, OnLink] = field(default_factory=dict)
    relaxations: tuple[Relaxation, ...] = field(default=(), compare=False, repr=False)
    helpers: tuple[str, ...] = field(default=(), repr=False)

    @property
    def relaxed(self) -> Mechanism:
        """Square loops: by the first relaxation, or as they are if none is needed."""
        return self._relaxed if self.relaxations else self

    @cached_property
    def _relaxed(self) -> Mechanism:
        return self.relaxing(self.relaxations[0])

    def relaxing(self, relaxation: Relaxation) -> Mechanism:
        helpers = tuple(slack.name for slack in relaxation)
        return replace(
            self,
            walks=tuple(_with_slack(walk, relaxation) for walk in self.walks),
            drawn={**self.drawn, **dict.fromkeys(helpers, ZERO)},
            relaxations=(),
            helpers=helpers,
        )

    @cached_property
    def loops(self) -> tuple[Path, ...]:
        """The loop equations: each of these sums is zero."""
        return tuple(net(walk) for walk in self.walks)

    @cached_property
    def vectors(self) -> dict[str, Vector]:
        paths = (*self.walks, *self.points.values())
        return {vector.name: vector for path in paths for _, vector in path}

    @cached_property
    def angles(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(v.angle for v in self.vectors.values() if v.angle))

    @cached_property
    def lengths(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(v.slide for v in self.vectors.values() if v.slide))

    @cached_property
    def coordinates(self) -> tuple[str, ...]:
        return self.angles + self.lengths

    @cached_property
    def size(self) -> float:
        """The longest fixed length in a loop: the natural scale of every length."""
        lengths = (vector.length for loop in self.loops for _, vector in loop)
        return max((abs(float(r)) for r in lengths if isinstance(r, Exact)), default=1.0)

    @cached_property
    def tails(self) -> dict[str, Path]:
        """For each vector of a loop, a path from the origin to its tail.

        A walk starts at the origin unless it shares a vector with an earlier one.
        """
        tails: dict[str, Path] = {}
        for walk in self.walks:
            local = _tails_along(walk)
            shared = next((name for name in local if name in tails), None)
            start = tails[shared] + backwards(local[shared]) if shared else ()
            for name, path in local.items():
                tails.setdefault(name, net(start + path))
        return tails


def _with_slack(walk: Path, relaxation: Relaxation) -> Path:
    terms: list[Term] = []
    for term in walk:
        helpers = [Term(term.sign, s.helper) for s in relaxation if s.vector == term.vector]
        terms += [term, *helpers] if term.sign > 0 else [*reversed(helpers), term]
    return tuple(terms)


def _tails_along(walk: Path) -> dict[str, Path]:
    """Paths from a walk's start: forwards to a vector that is added, else backwards."""
    tails: dict[str, Path] = {}
    for index, (sign, vector) in enumerate(walk):
        path = walk[:index] if sign > 0 else backwards(walk[index + 1 :])
        tails.setdefault(vector.name, path)
    return tails


def point_on(mechanism: Mechanism, name: str, place: OnLink) -> Path:
    carrier = mechanism.vectors[place.link]
    direction = carrier.offset + place.angle
    arm = Vector(f"{name} on {place.link}", place.distance, carrier.angle, direction)
    return (*mechanism.tails[place.link], Term(1, arm))


def with_points(mechanism: Mechanism, given: Mapping[str, OnLink | Path]) -> Mechanism:
    """The mechanism with more points, each given by its place on a link or by its path."""
    points, on_links = dict(mechanism.points), dict(mechanism.on_links)
    for name, place in given.items():
        if isinstance(place, OnLink):
            points[name], on_links[name] = point_on(mechanism, name, place), place
        else:
            points[name] = place
    return replace(mechanism, points=points, on_links=on_links)
