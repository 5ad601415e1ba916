"""Working a problem again by hand, as it were, with a term wrong or with printed values carried."""

from __future__ import annotations

import cmath
import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from kincheck.model.arrays import Array
from kincheck.model.dyads import split, ties_of_inputs
from kincheck.model.mechanism import Path, Vector
from kincheck.model.motion import Motion
from kincheck.model.problem import Problem
from kincheck.model.quantities import ORDERS, SUFFIXES, with_no_slack
from kincheck.model.ties import Tie, reduced

# Newton's method starts from the true pose, so it needs few steps if the loop can close at all.
MOST_STEPS = 12
# Gaps in a loop, as shares of the size: one that is only rounding, and one that is too small to
# show in a printed answer, which will do when the steps run out.
CLOSED, NEARLY_CLOSED = 1e-14, 1e-9
# Position through snap, for each coordinate.
State = dict[str, list[float]]


@dataclass(frozen=True)
class Carried:
    """A printed value of a coordinate or a component, to be used in place of the true one."""

    name: str
    value: float


@dataclass(frozen=True)
class Working:
    """How the working departs from the right one.

    `coriolis` multiplies that term, and the vectors `without_normal` lose their normal
    acceleration. `carried` values are used as they are. Where one of a loop's two unknowns is
    carried, the other comes from the projection on `axis`, if one is named: so books find a
    position or a slider's rates, whereas two links' rates are solved together.
    """

    coriolis: float = 1.0
    without_normal: frozenset[str] = frozenset()
    carried: tuple[Carried, ...] = ()
    axis: str = ""


@dataclass(frozen=True)
class _Block:
    """Loops that are solved together, by their x and y equations or by those on one `axis`.

    `ties` give the coordinates that couplings make follow from the `unknowns`.
    """

    loops: tuple[Path, ...]
    unknowns: tuple[str, ...]
    axis: str = ""
    ties: tuple[Tie, ...] = ()

    def miss(self, q: State, order: int, working: Working) -> Array:
        return self._equations([_sum(loop, q, order, working) for loop in self.loops])

    def correct(self, q: State, order: int, miss: Array) -> None:
        """One step of Newton's method, which is exact for rates, as they enter linearly."""
        slopes = self._equations([self._slopes(loop, q) for loop in self.loops])
        for name, step in zip(self.unknowns, np.linalg.solve(slopes, miss), strict=True):
            q[name][order] -= float(step)
        _follow(q, self.ties, order)

    def _slopes(self, loop: Path, q: State) -> list[complex]:
        def through_ties(name: str) -> complex:
            ratios = ((tie.coordinate, dict(tie.ratios).get(name, 0)) for tie in self.ties)
            return sum((float(x) * _slope(loop, q, tied) for tied, x in ratios), 0j)

        return [_slope(loop, q, name) + through_ties(name) for name in self.unknowns]

    def _equations(self, by_loop: ArrayLike) -> Array:
        z = np.asarray(by_loop)
        rows = ["xy".index(self.axis)] if self.axis else list(range(len(self.unknowns)))
        return np.asarray(np.concatenate([z.real, z.imag])[rows])


class Rework:
    def __init__(self, problem: Problem, true: Mapping[str, float]) -> None:
        self.mechanism = problem.mechanism.relaxed
        self.true = with_no_slack(problem.mechanism, true)
        self.ties = ties_of_inputs(self.mechanism, *problem.drivers)
        if (dyads := split(self.mechanism, *problem.drivers)) is not None:
            self.blocks = [_Block((own.loop,), own.unknowns, ties=own.ties) for own in dyads]
        else:
            unknowns, ties = reduced(self.mechanism, problem.drivers)
            self.blocks = [_Block(self.mechanism.loops, tuple(unknowns), ties=ties)]
        self._done: dict[Working, Mapping[str, float]] = {}

    def __call__(self, working: Working) -> Mapping[str, float]:
        """Every quantity at the pose; none if the pose has no rates or the working breaks down."""
        if working not in self._done:
            try:
                self._done[working] = self._values(working)
            except (KeyError, ArithmeticError, ValueError):
                self._done[working] = {}
        return self._done[working]

    def _values(self, working: Working) -> dict[str, float]:
        q = {name: self._true_rates(name) for name in self.mechanism.coordinates}
        carried = {printed.name: printed.value for printed in working.carried}
        values: dict[str, float] = {}
        for order, suffix in enumerate(SUFFIXES):
            printed = {k: carried[k + suffix] for k in q if k + suffix in carried}
            _follow(q, self.ties, order, printed)
            for block in self.blocks:
                fixed = {k: printed[k] for k in block.unknowns if k in printed}
                _follow(q, block.ties, order)
                self._solve(q, block, fixed, order, working)
                _follow(q, block.ties, order, printed)
            values |= {name + suffix: rates[order] for name, rates in q.items()}
            for name, path in self.mechanism.points.items():
                z = _sum(path, q, order, working)
                values[f"{name}_x{suffix}"], values[f"{name}_y{suffix}"] = z.real, z.imag
        return self._with_derived(values | carried, working)

    def _true_rates(self, name: str) -> list[float]:
        return [self.true[name + suffix] for suffix in SUFFIXES]

    def _with_derived(self, values: Mapping[str, float], working: Working) -> dict[str, float]:
        """Every quantity, from the coordinates and the components."""
        motion = Motion(self.mechanism, "", {k: np.asarray(x) for k, x in values.items()})
        with np.errstate(all="ignore"):
            found = {name: float(motion[name]) for name in motion}
        for name, quantity in motion.quantities.items():
            if quantity.kind == "coriolis":
                found[name] *= abs(working.coriolis)
        return found

    def _solve(
        self, q: State, block: _Block, fixed: Mapping[str, float], order: int, working: Working
    ) -> None:
        rest = tuple(name for name in block.unknowns if name not in fixed)
        alone = len(rest) == len(fixed) == 1 and (order == 0 or rest[0] in self.mechanism.lengths)
        if working.axis and alone:
            block = _Block(block.loops, rest, working.axis, block.ties)
            _put(q, fixed, order)
        if order == 0:
            self._close(q, block, working)
        else:
            block.correct(q, order, block.miss(q, order, working))
        _put(q, fixed, order)

    def _close(self, q: State, block: _Block, working: Working) -> None:
        for _ in range(MOST_STEPS):
            miss = block.miss(q, 0, working)
            if abs(miss).max() < CLOSED * self.mechanism.size:
                return
            block.correct(q, 0, miss)
        if abs(miss).max() > NEARLY_CLOSED * self.mechanism.size:
            raise ArithmeticError("the loop does not close with the carried values")


def _follow(
    q: State, ties: tuple[Tie, ...], order: int, printed: Mapping[str, float] | None = None
) -> None:
    """Each coupled coordinate from the others, unless a printed value of it is carried."""
    for tie in ties:
        value = sum(x * q[name][order] for name, x in tie.ratios) + (0 if order else tie.offset)
        q[tie.coordinate][order] = (printed or {}).get(tie.coordinate, value)


def _put(q: State, values: Mapping[str, float], order: int) -> None:
    for name, value in values.items():
        q[name][order] = value


def _direction(vector: Vector, q: State) -> complex:
    return cmath.rect(1, float(vector.offset) + _angles(vector, q)[0])


def _angles(vector: Vector, q: State) -> list[float]:
    return q[vector.angle] if vector.angle else [0.0 for _ in ORDERS]


def _lengths(vector: Vector, q: State) -> list[float]:
    if isinstance(vector.length, str):
        return q[vector.length]
    return [float(vector.length), 0, 0, 0, 0]


def _slope(loop: Path, q: State, name: str) -> complex:
    """The loop's derivative by one coordinate: e^(jθ) for a length, and j·r·e^(jθ) for an angle."""
    total = 0j
    for sign, vector in loop:
        if name in vector.coordinates:
            factor = 1 if vector.slide == name else 1j * _lengths(vector, q)[0]
            total += sign * _direction(vector, q) * factor
    return total


def _sum(path: Path, q: State, order: int, working: Working) -> complex:
    """A derivative of Σ r·e^(jθ). The second is written out, so that a term of it can be wrong."""
    total = 0j
    for sign, vector in path:
        r, theta = _lengths(vector, q), _angles(vector, q)
        if order == 2:
            normal = 0 if vector.name in working.without_normal else -r[0] * theta[1] ** 2
            coriolis = working.coriolis * 2 * r[1] * theta[1]
            factor = complex(r[2] + normal, r[0] * theta[2] + coriolis)
        else:
            factor = _leibniz(r, _turning(theta, order), order)
        total += sign * factor * _direction(vector, q)
    return total


def _turning(theta: list[float], order: int) -> list[complex]:
    """The derivatives of e^(jθ) up to this order, over e^(jθ): 1, jω, jα - ω², …"""
    turning = [1 + 0j]
    for k in range(order):
        turning.append(1j * _leibniz(theta[1:], turning, k))
    return turning


def _leibniz(f: list[float], g: list[complex], order: int) -> complex:
    """A derivative of the product f·g, from those of f and of g."""
    return sum(math.comb(order, i) * f[i] * g[order - i] for i in range(order + 1))
