"""Working a problem again by hand, as it were, with a term wrong or with printed values carried."""

from __future__ import annotations

import cmath
import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from kincheck.model.dyads import split
from kincheck.model.mechanism import Path, Vector
from kincheck.model.motion import Motion
from kincheck.model.problem import Problem
from kincheck.model.quantities import ORDERS, SUFFIXES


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
    carried: tuple[tuple[str, float], ...] = ()
    axis: str = ""


class Rework:
    def __init__(self, problem: Problem, true: Mapping[str, float]) -> None:
        self.mechanism, self.true = problem.mechanism, true
        driver = problem.input.coordinate
        dyads = split(self.mechanism, driver)
        unknowns = tuple(name for name in self.mechanism.coordinates if name != driver)
        self.blocks: list[tuple[tuple[Path, ...], tuple[str, ...]]] = (
            [((d.loop,), d.unknowns) for d in dyads]
            if dyads
            else [(self.mechanism.loops, unknowns)]
        )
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
        q = {k: [self.true[k + suffix] for suffix in SUFFIXES] for k in self.mechanism.coordinates}
        carried, values = dict(working.carried), dict[str, float]()
        for order, suffix in enumerate(SUFFIXES):
            for loops, unknowns in self.blocks:
                fixed = {k: carried[k + suffix] for k in unknowns if k + suffix in carried}
                self._solve(q, loops, unknowns, fixed, order, working)
            values |= {name + suffix: rates[order] for name, rates in q.items()}
            for name, path in self.mechanism.points.items():
                z = _sum(path, q, order, working)
                values[f"{name}_x{suffix}"], values[f"{name}_y{suffix}"] = z.real, z.imag
        motion = Motion(
            self.mechanism, "", {k: np.asarray(x) for k, x in (values | carried).items()}
        )
        with np.errstate(all="ignore"):
            found = {name: float(motion[name]) for name in motion}
        terms = (
            name for name, quantity in motion.quantities.items() if quantity.kind == "coriolis"
        )
        return found | {name: found[name] * abs(working.coriolis) for name in terms}

    def _solve(
        self,
        q: dict[str, list[float]],
        loops: tuple[Path, ...],
        unknowns: tuple[str, ...],
        fixed: Mapping[str, float],
        order: int,
        working: Working,
    ) -> None:
        free, rows = list(unknowns), list(range(len(unknowns)))
        rest = [name for name in unknowns if name not in fixed]
        alone = len(rest) == len(fixed) == 1 and (order == 0 or rest[0] in self.mechanism.lengths)
        if working.axis and alone:
            free, rows = rest, ["xy".index(working.axis)]
            for name, value in fixed.items():
                q[name][order] = value
        for _ in range(1 if order else 12):
            misses = np.array([_sum(loop, q, order, working) for loop in loops])
            slopes = np.array([[_slope(loop, q, name) for name in free] for loop in loops])
            matrix, right = (np.concatenate([z.real, z.imag])[rows] for z in (slopes, misses))
            if not order and abs(right).max() < 1e-14 * self.mechanism.size:
                break
            for name, step in zip(free, np.linalg.solve(matrix, right), strict=True):
                q[name][order] -= float(step)
        else:
            if not order and abs(right).max() > 1e-9 * self.mechanism.size:
                raise ArithmeticError("the loop does not close with the carried values")
        for name, value in fixed.items():
            q[name][order] = value


def _way(vector: Vector, q: Mapping[str, list[float]]) -> complex:
    return cmath.rect(1, float(vector.offset) + (q[vector.angle][0] if vector.angle else 0))


def _lengths(vector: Vector, q: Mapping[str, list[float]]) -> list[float]:
    return (
        q[vector.length] if isinstance(vector.length, str) else [float(vector.length), 0, 0, 0, 0]
    )


def _slope(loop: Path, q: Mapping[str, list[float]], name: str) -> complex:
    parts = (
        s * _way(v, q) * (1 if v.slide == name else 1j * _lengths(v, q)[0])
        for s, v in loop
        if name in v.coordinates
    )
    return sum(parts, 0j)


def _sum(path: Path, q: Mapping[str, list[float]], order: int, working: Working) -> complex:
    total = 0j
    for sign, vector in path:
        r, theta = _lengths(vector, q), q[vector.angle] if vector.angle else [0.0 for _ in ORDERS]
        if order == 2:
            normal = 0 if vector.name in working.without_normal else -r[0] * theta[1] ** 2
            factor = complex(
                r[2] + normal, r[0] * theta[2] + working.coriolis * 2 * r[1] * theta[1]
            )
        else:
            turning = [1 + 0j]
            for k in range(order):
                turning.append(
                    1j * sum(math.comb(k, i) * theta[i + 1] * turning[k - i] for i in range(k + 1))
                )
            factor = sum(math.comb(order, i) * r[i] * turning[order - i] for i in range(order + 1))
        total += sign * factor * _way(vector, q)
    return total
