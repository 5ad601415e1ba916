"""The loop system as the oracle sees it, with lengths scaled to the mechanism's own size."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from typing import Generic

from kincheck.model.exact import Exact
from kincheck.model.mechanism import Mechanism, Vector
from kincheck.oracle import ball, plane
from kincheck.oracle.ball import Ball
from kincheck.oracle.plane import N

Row = Mapping[str, int]  # a sum of vectors, by name


@dataclass(frozen=True)
class Stage:
    """A consequence of the loops in which only `u` and `v` are still unknown."""

    row: Row
    u: str
    v: str


@dataclass(frozen=True)
class State(Generic[N]):
    """Known coordinates: an angle as its cosine and sine, a length as itself."""

    units: Mapping[str, tuple[N, N]]
    lengths: Mapping[str, N]

    def __or__(self, other: State[N]) -> State[N]:
        return State({**self.units, **other.units}, {**self.lengths, **other.lengths})

    def __contains__(self, name: str) -> bool:
        return name in self.units or name in self.lengths


def bits_of(state: State[Ball]) -> int:
    return next(iter([*state.lengths.values(), *(x for x, _ in state.units.values())])).bits


@dataclass(frozen=True)
class Constants(Generic[N]):
    """The fixed part of each vector, in one kind of number, worked out when first needed."""

    zero: N
    of: Callable[[str], tuple[N, N]]
    _known: dict[str, tuple[N, N]] = field(default_factory=dict)

    def value(self, vector: Vector, state: State[N]) -> tuple[N, N]:
        """The vector, leaving out as a factor each coordinate that `state` lacks."""
        value = self.fixed_part(vector.name)
        if vector.angle and vector.angle in state.units:
            value = plane.product(value, state.units[vector.angle])
        if vector.slide and vector.slide in state.lengths:
            value = plane.stretch(value, state.lengths[vector.slide])
        return value

    def fixed_part(self, name: str) -> tuple[N, N]:
        if name not in self._known:
            self._known[name] = self.of(name)
        return self._known[name]


class System:
    """A mechanism with one coordinate driving. Lengths are in units of 10^decade."""

    def __init__(self, mechanism: Mechanism, driver: str) -> None:
        self.mechanism = mechanism
        self.driver = driver
        self.unknowns = tuple(name for name in mechanism.coordinates if name != driver)
        self.rows = [{v.name: sign for sign, v in loop} for loop in mechanism.loops]
        self.decade = math.floor(math.log10(mechanism.size))
        self._constants: dict[int, Constants[Ball]] = {}

    def scaled(self, length: Exact) -> Exact:
        return length * Fraction(10) ** -self.decade if self.decade else length

    def is_angle(self, coordinate: str) -> bool:
        return coordinate in self.mechanism.angles

    def constants(self, bits: int) -> Constants[Ball]:
        def fixed_part(name: str) -> tuple[Ball, Ball]:
            vector = self.mechanism.vectors[name]
            size = vector.length
            one, zero = ball.rational(1, bits), ball.rational(0, bits)
            length = ball.enclose(self.scaled(size), bits) if isinstance(size, Exact) else one
            if not vector.offset:
                return length, zero
            return plane.stretch(ball.cos_sin(ball.enclose(vector.offset, bits)), length)

        if bits not in self._constants:
            self._constants[bits] = Constants(ball.rational(0, bits), fixed_part)
        return self._constants[bits]

    def enclose_input(self, value: Exact, bits: int) -> Ball:
        return ball.enclose(value if self.is_angle(self.driver) else self.scaled(value), bits)

    def state(self, coordinates: Mapping[str, Ball]) -> State[Ball]:
        return State(
            {k: ball.cos_sin(x) for k, x in coordinates.items() if self.is_angle(k)},
            {k: x for k, x in coordinates.items() if not self.is_angle(k)},
        )

    @cached_property
    def stages(self) -> tuple[Stage, ...]:
        """As far as elimination can go, two unknowns at a time."""
        stages: list[Stage] = []
        left = list(self.unknowns)
        while stage := next(filter(self._is_quadratic, self._candidates(left)), None):
            stages.append(stage)
            left = [name for name in left if name not in (stage.u, stage.v)]
        return tuple(stages)

    @property
    def splits(self) -> bool:
        return 2 * len(self.stages) == len(self.unknowns)

    def outline(self, state: State[Ball]) -> dict[str, float]:
        """The known coordinates as floats, in radians and the problem's own length unit."""
        angles = {k: math.atan2(float(y), float(x)) for k, (x, y) in state.units.items()}
        return angles | {k: float(x) * 10.0**self.decade for k, x in state.lengths.items()}

    def _candidates(self, left: list[str]) -> Iterator[Stage]:
        vectors = self.mechanism.vectors

        def rows() -> Iterator[Row]:
            yield from self.rows
            for pair in combinations(left, 2):
                banned = set(left).difference(pair)
                columns = [k for k, v in vectors.items() if banned.intersection(v.coordinates)]
                yield from eliminate(self.rows, columns)

        for row in rows():
            present = [k for k in left if any(k in vectors[name].coordinates for name in row)]
            if len(present) == 2:
                yield Stage(row, *present)

    def _is_quadratic(self, stage: Stage) -> bool:
        """Whether each unknown length stands once, so that the stage has two roots at most."""
        slides = [self.mechanism.vectors[name].slide for name in stage.row]
        return all(slides.count(name) <= 1 for name in (stage.u, stage.v))


def eliminate(rows: Sequence[Row], columns: Sequence[str]) -> Sequence[Row]:
    """Gaussian elimination in integers: a basis of the rows' sums that lack `columns`."""
    for column in columns:
        pivot = next((row for row in rows if column in row), None)
        if pivot:
            rows = [_reduced(row, pivot, column) for row in rows if row is not pivot]
    return rows


def _reduced(row: Row, pivot: Row, column: str) -> Row:
    if column not in row:
        return row
    mixed = {
        k: row.get(k, 0) * pivot[column] - pivot.get(k, 0) * row[column] for k in {**row, **pivot}
    }
    return {name: count for name, count in mixed.items() if count}
