"""A frame's columns against the true values, row by row."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from kincheck.checks.campaign.workers import Progress
from kincheck.checks.tables.frames import Frame, Rows, drives, rounding
from kincheck.checks.tables.mapping import Mapped
from kincheck.checks.tables.screen import Screen, first_screen, gap, value_of
from kincheck.checks.tolerance import budget as float64
from kincheck.methods.run import BLOCK
from kincheck.model.arrays import Array
from kincheck.model.motion import Motion
from kincheck.model.pose import Outcome
from kincheck.model.problem import Problem
from kincheck.model.quantities import SUFFIXES, Expression

Mask = NDArray[np.bool_]
SAMPLE = 400
# A program that is good to rtol at ordinary poses is taken to make this share of it in each step
# of its own arithmetic, and to lose from there what float64 loses from its own rounding.
WORKING_SHARE = 1e-5
# The screen decides a row only if its methods agree to this share of the tolerance.
SCREEN_SHARE = 1e-3


@dataclass(frozen=True)
class Judged:
    """One column, in radians, seconds and the length unit. `true` is NaN where there is none."""

    mapped: Mapped
    expression: Expression
    unit: float
    values: Array
    true: Array
    scale: Array
    allowed: Array
    undecided: Mask

    @property
    def miss(self) -> Array:
        return gap(self.expression, self.values, self.true)

    @property
    def beside(self) -> Array:
        """The true values, with a direction in the table's own turn wherever that is near it."""
        miss = self.miss
        return np.where(abs(miss) < 3, self.values - miss, self.true)

    @property
    def compared(self) -> Mask:
        return np.isfinite(self.values) & np.isfinite(self.true) & ~self.undecided

    @property
    def wrong(self) -> Mask:
        return self.compared & (abs(self.miss) > self.allowed)

    @property
    def invented(self) -> Mask:
        """Rows with a value for a pose that does not exist."""
        return np.isfinite(self.values) & np.isnan(self.true) & ~self.undecided

    @property
    def lost(self) -> Mask:
        """Rows that say NaN or infinity where there is a value."""
        return np.isinf(self.values) & np.isfinite(self.true) & ~self.undecided


def expressions_of(frame: Frame) -> list[Expression]:
    return [mapped.expression for mapped in frame.checked if mapped.expression]


def best_screen(problem: Problem, frame: Frame, rtol: float) -> tuple[Screen, list[str]]:
    """Of the readings that the problem and the table leave open, the plainest that fits best."""
    rows = np.unique(np.linspace(0, frame.rows - 1, SAMPLE).astype(np.intp))
    free = not (problem.assembly or problem.near or problem.mechanism.drawn)

    def misfit(screen: Screen, rows: Rows = rows) -> float:
        motion, total = screen.solve(rows), 0.0
        for mapped, expression in zip(frame.checked, expressions_of(frame), strict=True):
            values, true = (
                mapped.column.values[rows] * (mapped.unit or screen.drive.bare),
                value_of(expression, motion),
            )
            scale = _scale(problem, expression, true, screen.drive.at(rows))
            error = np.where(np.isnan(true), 1, abs(gap(expression, values, true)) / scale)
            total += np.log(np.clip(error[np.isfinite(values)] / rtol, 1, 1 / rtol)).sum()
        return total

    readings = [first_screen(problem, drive) for drive in drives(problem, frame)]
    others = [other for screen in readings for other in screen.other_assemblies()] if free else []
    best = min(readings + others, key=misfit)
    if misfit(best) > 0:
        smooth = best.through_change_points()
        best = min(
            [best, *(replace(s, drive=x.drive) for x in readings for s in smooth)], key=misfit
        )
    if free and misfit(best) > 0 and not best.motion:
        # A table that flips has left the assembly that it began on, however soon it did so.
        best = min(
            [best, *best.other_assemblies()], key=lambda screen: misfit(screen, slice(0, 2)) > 0
        )
    notes = list(best.drive.notes)
    if best.motion:
        notes.append("The table follows the smooth motion through its change points.")
    return best, notes


def _scale(problem: Problem, expression: Expression, true: Array, inputs: list[Array]) -> Array:
    """For a position, a radian or the longest link; for a rate, its own size or its usual one."""
    driver, lead = problem.input.coordinate, expression.lead
    pace = float64.pace(
        problem.mechanism, driver, {driver + s: x for s, x in zip(SUFFIXES, inputs, strict=True)}
    )
    natural = float64.natural_size(problem.mechanism, lead, pace)
    if expression.wraps:
        return np.ones_like(true)
    sample = abs(true[:: len(true) // 5000 + 1])
    usual = (
        np.percentile(sample[np.isfinite(sample)], 90)
        if lead.order and np.isfinite(sample).any()
        else np.inf
    )
    # A rate that is nothing all along has no size of its own.
    floor = np.where(usual > 1e-9 * natural, np.minimum(usual, natural), natural)
    return np.asarray(np.fmax(np.fmax(abs(true), floor), np.finfo(float).tiny))


def judge(
    screen: Screen, frame: Frame, rtol: float, progress: Progress | None
) -> tuple[list[Judged], int]:
    """The columns, and at how many rows the oracle had to decide."""
    problem, drive, expressions = screen.problem, screen.drive, expressions_of(frame)
    truths, spreads = screen.truths(expressions, progress)
    no_input = ~np.isfinite(sum(drive.values))
    columns = []
    for mapped, expression, true in zip(frame.checked, expressions, truths, strict=True):
        unit = mapped.unit or drive.bare
        scale = _scale(problem, expression, true, list(drive.values))
        # The last digit written is allowed for, but never so far that the check would be empty.
        written = np.minimum(rounding(mapped.column.values) * unit, scale / 100)
        columns.append(
            Judged(
                mapped,
                expression,
                unit,
                mapped.column.values * unit,
                true,
                scale,
                rtol * scale + written,
                no_input.copy(),
            )
        )
    suspect = np.flatnonzero(np.any([c.wrong | c.invented | c.lost for c in columns], axis=0))
    for start in range(0, len(suspect), BLOCK):
        _widen(screen, columns, suspect[start : start + BLOCK], rtol)
    doubtful = np.zeros(frame.rows, bool)
    for column, spread in zip(columns, spreads, strict=True):
        on_the_line = abs(abs(column.miss) - column.allowed) < 4 * spread
        doubtful |= (
            (on_the_line | ~(spread <= SCREEN_SHARE * column.allowed))
            & ~np.isnan(column.values)
            & ~no_input
        )
    for row in np.flatnonzero(doubtful):
        confirm(screen, columns, int(row))
    return columns, int(doubtful.sum())


def _widen(screen: Screen, columns: list[Judged], rows: Rows, rtol: float) -> None:
    """Allow for the conditioning of each pose, and for the rounding of its input."""
    problem, motion = screen.problem, screen.solve(rows)
    allowed = float64.budget(problem.mechanism, problem.input.coordinate, motion)
    unit = 1.0 if problem.input.coordinate in problem.mechanism.angles else problem.mechanism.size
    blur = screen.drive.blur[rows]
    beside = [screen.solve(rows, shift=way * blur) for way in (1, -1)] if blur.any() else []
    # So close to the end of the range, a program may fairly differ on whether the pose exists.
    past = [screen.solve(rows, shift=way * (blur + 1e-2 * rtol * unit)) for way in (1, -1)]
    for column in columns:
        true, expression = column.true[rows], column.expression
        exists = np.isfinite(true)
        least = sum(allowed.tolerance[quantity.name] for _, quantity in expression.terms)
        widened = np.fmax(column.allowed[rows], least * max(1, rtol * WORKING_SHARE / 1e-16))
        widened += np.fmax.reduce(
            [abs(gap(expression, value_of(expression, m), true)) for m in beside], initial=0
        )
        at_the_end = np.any([np.isfinite(value_of(expression, m)) != exists for m in past], axis=0)
        column.allowed[rows] = np.where(exists, widened, column.allowed[rows])
        hopeless = exists & ~(widened <= float64.NO_DIGIT * column.scale[rows])
        fails = ~(abs(gap(expression, column.values[rows], true)) <= np.where(hopeless, 0, widened))
        column.undecided[rows] |= fails & (hopeless | at_the_end)


def confirm(screen: Screen, columns: list[Judged], row: int) -> None:
    """Put the oracle's values in place of the screen's at one row."""
    problem, pose = screen.proved(row)
    proved = Motion(
        problem.mechanism, "oracle", {k: np.asarray(x) for k, x in pose.floats().items()}
    )
    for column in columns:
        if all(quantity.name in pose.values for _, quantity in column.expression.terms):
            column.true[row] = value_of(column.expression, proved)
        elif pose.outcome is Outcome.DOES_NOT_ASSEMBLE:
            column.true[row] = np.nan
        else:
            column.undecided[row] = True
