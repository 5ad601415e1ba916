"""For loops that do not split: find the root nearest to rough values, and rule out a nearer one.

Roots are found by Newton's method from many starts, which proves nothing. The proof is the
subdivision: every box within reach is shown by a Taylor bound to hold no root, or to lie where
the chosen root is the only one. It runs in float64, with a margin far above any rounding.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from kincheck.model.arrays import Array
from kincheck.oracle.ball import Uncertain
from kincheck.oracle.system import System

MARGIN = 1e-11
STARTS = 256
MOST_BOXES = 2_000_000
# A length that `near` does not name is sought within this many times the mechanism's size.
LENGTH_REACH = 16.0


class _Equations:
    """The loops in float64, on rows of unknowns, with lengths in units of the mechanism's size."""

    def __init__(self, system: System, position: float) -> None:
        mechanism = system.mechanism
        vectors = list({v.name: v for loop in mechanism.loops for _, v in loop}.values())
        self.is_angle = np.array([system.is_angle(name) for name in system.unknowns])
        self.unit = np.where(self.is_angle, 1.0, mechanism.size)
        self.signs = np.array([[row.get(v.name, 0) for v in vectors] for row in system.rows])
        self.turns = np.array([[v.angle == k for k in system.unknowns] for v in vectors], float)
        self.slides = np.array([[v.slide == k for k in system.unknowns] for v in vectors], float)
        lengths = [
            (position if v.slide == system.driver else 0.0) if isinstance(v.length, str)
            else float(v.length)
            for v in vectors
        ]  # fmt: skip
        self.lengths = np.array(lengths) / mechanism.size
        self.angles = np.array(
            [float(v.offset) + (position if v.angle == system.driver else 0.0) for v in vectors]
        )

    def at(self, x: Array) -> tuple[Array, Array]:
        """F and J at each row of x."""
        unit = np.exp(1j * (self.angles + x @ self.turns.T))
        z = (self.lengths + x @ self.slides.T) * unit
        f = z @ self.signs.T
        j = self.signs @ (1j * z[..., None] * self.turns + unit[..., None] * self.slides)
        return np.concatenate([f.real, f.imag], -1), np.concatenate([j.real, j.imag], -2)

    def curvature(self, x: Array, radius: Array) -> Array:
        """A bound on each equation's second derivative along any step within `radius` of x."""
        turn, slip = self.turns @ radius, self.slides @ radius
        longest = abs(self.lengths + x @ self.slides.T) + slip
        bound = (longest * turn**2 + 2 * turn * slip) @ abs(self.signs).T
        return np.concatenate([bound, bound], -1)

    def apart(self, x: Array, y: Array) -> Array:
        gap = x - y
        return np.where(self.is_angle, abs((gap + np.pi) % (2 * np.pi) - np.pi), abs(gap))


def nearest_root(
    system: System, position: float, near: Mapping[str, float]
) -> dict[str, float] | None:
    """None if the loops are proved not to close. Raises Uncertain if nothing is proved."""
    equations = _Equations(system, position)
    named = np.array([name in near for name in system.unknowns])
    target = np.array([near.get(name, 0.0) for name in system.unknowns]) / equations.unit
    widest = np.where(equations.is_angle, np.pi, LENGTH_REACH)
    scatter = np.random.default_rng(0).uniform(-1, 1, (STARTS, len(target)))
    starts = target + scatter * np.linspace(0, np.pi, STARTS)[:, None]
    for _ in range(4):
        roots = _roots_from(equations, starts)
        distances = np.linalg.norm(equations.apart(roots, target) * named, axis=-1)
        best = roots[np.argmin(distances)] if len(roots) else None
        reach = distances.min(initial=np.inf) + MARGIN
        radius = np.where(
            named, np.minimum(np.where(equations.is_angle, np.pi, np.inf), reach), widest
        )
        left = _boxes_left(
            equations, target, np.where(np.isinf(radius), widest, radius), named, reach, best
        )
        if len(left):
            starts = np.concatenate([roots, left[:: len(left) // STARTS + 1]])
        elif best is not None:
            return dict(zip(system.unknowns, (best * equations.unit).tolist(), strict=True))
        elif equations.is_angle.all():
            return None
    raise Uncertain


def _inverses(j: Array) -> Array:
    """Rough inverses. Any matrix keeps the bounds true, so a singular one is just nudged."""
    singular = abs(np.linalg.det(j)) < 1e-200
    return np.linalg.inv(np.where(singular[:, None, None], np.eye(j.shape[-1]), j))


def _roots_from(equations: _Equations, x: Array) -> Array:
    for _ in range(60):
        f, j = equations.at(x)
        step = (_inverses(j) @ f[..., None])[..., 0]
        x = x - step / np.maximum(1, 2 * abs(step).max(axis=-1, keepdims=True))
    return np.asarray(x[abs(equations.at(x)[0]).max(axis=-1) < MARGIN / 100])


def _lone_radius(equations: _Equations, root: Array) -> float:
    """How far from a root J stays invertible, so that there can be no other."""
    ones = np.ones_like(root)
    spread = abs(_inverses(equations.at(root[None])[1]))[0] @ equations.curvature(root, ones)
    return float(min(1.0, 0.5 / spread.max()))


def _boxes_left(
    equations: _Equations,
    target: Array,
    radius: Array,
    named: Array,
    reach: float,
    best: Array | None,
) -> Array:
    """The centres of the boxes that could not be ruled out."""
    centres, seen = target[None], 0
    lone = 0.0 if best is None else _lone_radius(equations, best)
    while len(centres) and seen < MOST_BOXES and radius.max() > MARGIN / 100:
        seen += len(centres)
        gap = np.maximum(equations.apart(centres, target) - radius, 0) * named
        centres = centres[np.linalg.norm(gap, axis=-1) <= reach]
        if best is not None:
            centres = centres[(equations.apart(centres, best) + radius).max(axis=-1) > lone]
        centres = centres[_may_hold_root(equations, centres, radius)]
        half = np.where(np.arange(len(radius)) == np.argmax(radius), radius / 2, 0)
        centres, radius = np.concatenate([centres - half, centres + half]), radius - half
    return centres


def _may_hold_root(equations: _Equations, centres: Array, radius: Array) -> Array:
    """Whether F, and J⁻¹·F too, can change within the box by as much as it is from zero."""
    f, j = equations.at(centres)
    rest = equations.curvature(centres, radius) / 2 + MARGIN
    plain = (abs(f) <= abs(j) @ radius + rest).all(axis=-1)
    inverse = _inverses(j)
    step, slack = (inverse @ f[..., None])[..., 0], (abs(inverse) @ rest[..., None])[..., 0]
    return np.asarray(plain & (abs(step) <= abs(inverse @ j) @ radius + slack).all(axis=-1))
