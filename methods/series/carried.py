"""Power series carried along the motion from another pose.

Every coordinate is expanded in powers of the input's travel from a pose some way back. Equating
each power in the loop equations to zero gives the next two coefficients of each loop, or those
of all the loops together if they do not split. The series and its derivatives are then summed at
the asked pose.

The series converges as far as the nearest singular position, real or complex. A short expansion
about the asked pose estimates that distance, and serves for nothing else.
"""

from __future__ import annotations

from math import comb

import numpy as np

from kincheck.methods.series.continued import continued
from kincheck.methods.series.expansion import ROUNDING, Expansion, coefficient, phasor_term, product
from kincheck.methods.series.start import start_pose
from kincheck.methods.series.together import Loops, summed
from kincheck.methods.task import Task, Value, fixed_angle, fixed_length
from kincheck.model.arrays import Array
from kincheck.model.dyads import Dyad
from kincheck.model.mechanism import Term
from kincheck.model.quantities import ORDERS

TERMS = 22
SCOUTING_TERMS = 6
SHARE_OF_RADIUS = 1 / 16
# If the last terms are not this small beside the coordinate's natural size, it has not converged.
CONVERGED = 1e-12
# Row k sums a series at 1 into the k-th coefficient about that point.
_SHIFT = np.array([[comb(n, k) for n in range(TERMS)] for k in ORDERS], float)


class _Series:
    """Every coordinate in powers of (input - origin)/stride."""

    def __init__(self, task: Task, origin: Array, stride: Value, terms: int) -> None:
        self.coordinates: dict[str, Array] = {}
        self.phasors: dict[str, Value] = {}
        for name, value in start_pose(task, origin).items():
            self.coordinates[name] = np.zeros((terms, len(origin)))
            self.coordinates[name][0] = value
            if name in task.mechanism.angles:
                self.phasors[name] = np.zeros((terms, len(origin)), complex)
                self.phasors[name][0] = np.exp(1j * value)
        self.coordinates[task.driver][1] = stride
        self._one = np.zeros((terms, len(origin)))
        self._one[0] = 1
        for power in range(1, terms):
            self._turn(task.driver, power)
        self.partials = [self._close(dyad, terms) for dyad, _ in task.assembly()]

    def _turn(self, name: str, power: int) -> None:
        if name in self.phasors:
            self.phasors[name][power] = phasor_term(
                self.coordinates[name], self.phasors[name], power
            )

    def _coefficient(self, term: Term, power: int) -> Value:
        """Of the term, less its constant factor."""
        turning = self.phasors.get(term.vector.angle or "", self._one)
        if term.vector.slide:
            return coefficient(self.coordinates[term.vector.slide], turning, power)
        return turning[power]

    def _close(self, dyad: Dyad, terms: int) -> tuple[Value, Value]:
        """Fill in the loop's two unknowns. Returns the first few terms of ∂F/∂u and ∂F/∂v."""
        moving = {
            t: fixed_length(t) * np.exp(1j * fixed_angle(t))
            for t in dyad.loop
            if t.vector.coordinates
        }
        factors = list(moving.items())
        f_u, f_v = (self._partial(factors, name, 1)[0] for name in dyad.unknowns)
        determinant = (f_u.conj() * f_v).imag
        weights = f_v.conj() / determinant, -f_u.conj() / determinant
        for power in range(1, terms):
            for name in dyad.unknowns:
                self._turn(name, power)
            miss = sum(factor * self._coefficient(term, power) for term, factor in factors)
            for name, weight in zip(dyad.unknowns, weights, strict=True):
                found = self.coordinates[name][power] = (weight * miss).imag
                if name in self.phasors:
                    self.phasors[name][power] += 1j * found * self.phasors[name][0]
        u, v = dyad.unknowns
        return self._partial(factors, u, SCOUTING_TERMS), self._partial(factors, v, SCOUTING_TERMS)

    def _partial(self, factors: list[tuple[Term, Value]], name: str, terms: int) -> Value:
        total = np.zeros_like(self._one[:terms], complex)
        for term, factor in factors:
            if term.vector.angle == name:
                total += 1j * factor * np.array([self._coefficient(term, n) for n in range(terms)])
            elif term.vector.slide == name:
                total += factor * self.phasors.get(term.vector.angle or "", self._one)[:terms]
        return total


def expand(task: Task) -> dict[str, Expansion]:
    """Each unknown about the asked pose, in powers of the input's travel from it."""
    coordinates = _together(task) if task.dyads is None else _in_turn(task)
    stride = coordinates[task.driver][1]
    per_stride = stride ** -np.array(ORDERS, float)[:, None]
    unknowns = [name for name in coordinates if name != task.driver]
    task.note_coordinates(
        f"The series of {TERMS} terms sets out from this pose",
        {name: [terms[0]] for name, terms in coordinates.items()},
        list(coordinates),
    )
    expansions = {}
    for name in unknowns:
        terms = coordinates[name]
        task.note(f"The first terms of {name}", ratios={f"term {n}": [terms[n]] for n in range(6)})
        last = abs(terms[-3:])
        converged = last.sum(axis=0) <= CONVERGED * np.maximum(_unit(task, name), abs(terms[0]))
        # The terms fall by more than half each, so the last few outweigh all that follow them.
        error = _SHIFT[:, -3:] @ last + ROUNDING * (_SHIFT @ abs(terms))
        values = np.where(converged, _SHIFT @ terms, np.nan)
        expansions[name] = Expansion(values * per_stride, error * per_stride)
    return expansions


def _in_turn(task: Task) -> dict[str, Array]:
    origin = task.input[0] - SHARE_OF_RADIUS * _radius(task)
    return _Series(task, origin, task.input[0] - origin, TERMS).coordinates


def _together(task: Task) -> dict[str, Array]:
    loops = Loops(task)
    unit = loops.units[-1]
    scout = loops.series(continued(task, loops), unit, SCOUTING_TERMS)
    origin = loops.closed(summed(scout, -SHARE_OF_RADIUS * loops.radius(scout)))
    series = loops.series(origin, task.input[0] - origin[-1], TERMS)
    return dict(zip(loops.names, series.swapaxes(0, 1), strict=True))


def _unit(task: Task, name: str) -> float:
    return 1.0 if name in task.mechanism.angles else task.mechanism.size


def _radius(task: Task) -> Array:
    """By the root test, on each coordinate and on each loop's determinant."""
    unit = _unit(task, task.driver)
    scout = _Series(task, task.input[0], unit, SCOUTING_TERMS)
    relative = [terms / _unit(task, name) for name, terms in scout.coordinates.items()]
    for f_u, f_v in scout.partials:
        determinant = product(f_u.conj(), f_v).imag
        relative.append(determinant / determinant[0])
    largest = abs(np.array(relative)).max(axis=0)[1:]
    return np.asarray(unit / (largest ** (1 / np.arange(1, SCOUTING_TERMS))[:, None]).max(axis=0))
