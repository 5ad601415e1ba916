"""The true values at a table's rows: by two float64 methods, and by the oracle if in doubt."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, product

import numpy as np

from kincheck.checks.campaign.workers import Progress
from kincheck.checks.tables.frames import Drive, Rows
from kincheck.methods.run import run
from kincheck.model.arrays import Array, wrapped
from kincheck.model.dyads import Kind, split
from kincheck.model.exact import Exact
from kincheck.model.motion import Motion
from kincheck.model.pose import Pose
from kincheck.model.problem import Problem
from kincheck.model.quantities import Expression
from kincheck.solving import assemblies
from kincheck.solving.arrays import assembly_signs, task_for
from kincheck.solving.poses import poses
from kincheck.solving.ranges import Range, ranges
from kincheck.solving.selection import Signs

CHUNK = 65536
MOST_ASSEMBLIES = 32


def gap(expression: Expression, values: Array, true: Array) -> Array:
    return wrapped(values - true) if expression.wraps else values - true


@dataclass(frozen=True)
class Screen:
    """A problem at a table's inputs, holding `signs`, or else following the smooth `motion`."""

    problem: Problem
    drive: Drive
    signs: Signs
    motion: Range | None = None

    @cached_property
    def methods(self) -> tuple[str, ...]:
        return ("complex", "freudenstein") if self.signs else ("newton",)

    @cached_property
    def _stretches(self) -> tuple[list[Signs], Array]:
        """The signs between change points, and which of them holds at each row."""
        if self.motion is None:
            return [self.signs], np.zeros(len(self.drive.values[0]))
        stations, turns = self.motion.travel.stations, self.motion.travel.turns
        starts = [
            s
            for before, s in zip((None, *stations), stations, strict=False)
            if not before or before.signs != s.signs
        ]
        edges, positions = [float(s.position) for s in starts], np.nan_to_num(self.drive.values[0])
        if self.problem.input.coordinate in self.problem.mechanism.angles:
            positions = edges[0] + (np.unwrap(positions) - edges[0]) % (2 * np.pi * (turns or 1))
        return [s.signs for s in starts], np.maximum(np.searchsorted(edges, positions) - 1.0, 0)

    def solve(self, rows: Rows, method: str = "", shift: Array | float = 0.0) -> Motion:
        (position, *rates), (signs, stretch) = self.drive.at(rows), self._stretches
        inputs = [position + shift, *rates]
        motions = [
            run(method or self.methods[0], task_for(self.problem, own, inputs)) for own in signs
        ]
        if len(motions) == 1:
            return motions[0]
        choices = [stretch[rows] == index for index in range(len(motions))]
        return replace(
            motions[0],
            solved={k: np.select(choices, [m[k] for m in motions]) for k in motions[0].solved},
        )

    def truths(
        self, expressions: Sequence[Expression], progress: Progress | None = None
    ) -> tuple[Array, Array]:
        """Each expression at every row, and how far the methods differ: NaN if just one has it."""
        count = len(self.drive.values[0])
        true, spread = np.empty((len(expressions), count)), np.zeros((len(expressions), count))
        for start in range(0, count, CHUNK):
            rows = slice(start, start + CHUNK)
            first, *others = (self.solve(rows, method) for method in self.methods)
            for index, expression in enumerate(expressions):
                own = true[index, rows] = value_of(expression, first)
                for other in (value_of(expression, motion) for motion in others):
                    neither = np.isnan(own) & np.isnan(other)
                    spread[index, rows] = np.where(neither, 0, abs(gap(expression, other, own)))
            if progress:
                progress(min(start + CHUNK, count), count)
        return true, spread

    def proved(self, row: int) -> tuple[Problem, Pose]:
        """The problem at one row, and the oracle's pose there."""
        position, *rates = (
            Exact.of(float(x.ravel()[0])) for x in self.drive.at(slice(row, row + 1))
        )
        problem = replace(
            self.problem, input=replace(self.problem.input, position=position, rates=tuple(rates))
        )
        oracle, (signs, stretch) = assemblies.oracle_for(problem), self._stretches
        if self.signs:
            return problem, oracle.poses(position, rates, signs[int(stretch[row])])[0]
        found = self.solve(slice(row, row + 1))
        near = {k: x for k in oracle.unknowns if np.isfinite(x := float(found[k][0]))}
        return replace(problem, near=near), oracle.nearest(
            position, rates, near or assemblies.rough_values(problem)
        )

    def other_assemblies(self) -> list[Screen]:
        dyads = sorted(
            split(self.problem.mechanism, self.problem.input.coordinate) or (), key=lambda d: d.slot
        )
        every = product(
            *(
                (1,) if d.kind is Kind.TWO_SLIDES else (s, -s)
                for d, s in zip(dyads, self.signs, strict=True)
            )
        )
        others = (
            signs for signs in islice(every, MOST_ASSEMBLIES) if signs != self.signs or self.motion
        )
        return [replace(self, signs=signs, motion=None) for signs in others if signs]

    def through_change_points(self) -> list[Screen]:
        """The same start followed smoothly, if the motion has a change point."""
        problem = self.problem
        if problem.position is None:
            usable = np.flatnonzero(
                np.isfinite(self.solve(slice(0, 50))[problem.mechanism.coordinates[-1] + "_snap"])
            )
            if not len(usable) or not self.signs:
                return []
            problem = assemblies.at_position(
                problem, Exact.of(float(self.drive.values[0][usable[min(1, len(usable) - 1)]]))
            )
        try:
            motions = list(islice(ranges(problem), 4)) if self.signs else []
        except ArithmeticError:
            return []
        return [
            replace(self, motion=m)
            for m in motions
            if any(e.kind == "change point" for e in m.travel.events)
        ]


def value_of(expression: Expression, motion: Motion) -> Array:
    if expression.magnitude and expression.wraps:
        return abs(wrapped(replace(expression, magnitude=False).floats(motion)))
    return expression.floats(motion)


def first_screen(problem: Problem, drive: Drive) -> Screen:
    if split(problem.mechanism, problem.input.coordinate) is not None:
        return Screen(problem, drive, assembly_signs(problem, drive.values[0]))
    if not assemblies.rough_values(problem):
        poses(assemblies.at_position(problem, Exact.of(0)))  # raises, asking for `near`
    return Screen(problem, drive, ())
