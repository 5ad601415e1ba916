"""The input at each row of a frame, in each way that the table can be read."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from kincheck.checks.causes.units import DEGREE
from kincheck.checks.tables.frames import Frame
from kincheck.checks.tables.rounding import input_rounding
from kincheck.checks.tables.rows import Rows
from kincheck.model.arrays import Array, wrapped
from kincheck.model.errors import InputError
from kincheck.model.problem import Problem
from kincheck.model.quantities import ORDERS

BARE_ANGLE_UNITS = {"radians": 1.0, "degrees": DEGREE}


@dataclass(frozen=True)
class Drive:
    """One way to read a frame's input: position through snap at each row, and what was assumed.

    `bare` is the size of an unwritten angle unit, and `blur` how far each position may be off
    for having been rounded.
    """

    values: tuple[Array, ...]
    blur: Array
    bare: float
    notes: tuple[str, ...] = ()

    @property
    def position(self) -> Array:
        return self.values[0]

    def at(self, rows: Rows) -> list[Array]:
        return [x[rows] if np.ndim(x) else x for x in self.values]


def is_turned(problem: Problem) -> bool:
    """Whether the input is an angle."""
    return problem.input.coordinate in problem.mechanism.angles


def travel(problem: Problem, position: Array) -> Array:
    """How far the input moves from each row to the next: an angle, by the shorter way round."""
    steps = np.diff(position)
    return wrapped(steps) if is_turned(problem) else steps


def drives(problem: Problem, frame: Frame) -> Iterator[Drive]:
    """The plainest reading first."""
    for drive in _in_each_unit(problem, frame):
        yield drive
        if 0 in frame.inputs and 1 not in frame.inputs:
            yield from _reversing(problem, drive)


def _in_each_unit(problem: Problem, frame: Frame) -> Iterator[Drive]:
    if all(mapped.unit is not None for mapped in frame.columns):
        yield _drive(problem, frame, bare=1.0)
        return
    for word, bare in BARE_ANGLE_UNITS.items():
        note = f"Angles with no unit are read as {word}."
        yield replace(_drive(problem, frame, bare), notes=(note,))


def _reversing(problem: Problem, drive: Drive) -> Iterator[Drive]:
    """If the input goes both ways, the readings in which its odd rates change sign with it."""
    way = np.sign(travel(problem, drive.position))
    if not (len(way) and way.min() < 0 < way.max()):
        return
    position, velocity, acceleration, jerk, snap = drive.values
    note = "The input reverses, and its velocity is read as reversing with it."
    # The row at which it turns may belong to the stroke before it or to the next.
    for sense in (np.append(way[:1], way), np.append(way, way[-1:])):
        sense = np.where(sense == 0, np.roll(sense, 1), sense)
        flip = sense * np.sign(velocity)
        values = (position, velocity * flip, acceleration, jerk * flip, snap)
        yield replace(drive, values=values, notes=(*drive.notes, note))


def _drive(problem: Problem, frame: Frame, bare: float) -> Drive:
    """The problem's input, carried on through the table's time, but for what the table gives."""
    start = _start(problem, frame)
    values, blur = [np.asarray(x) for x in start], np.zeros(frame.rows)
    values[0] = np.full(frame.rows, start[0])
    if frame.time:
        times, seconds = frame.time.column.values, frame.time.unit or 1
        for order in ORDERS:
            values[order] = _advanced(values[order], start[order + 1 :], times * seconds)
        blur = abs(values[1]) * input_rounding(times) * seconds
    for order, mapped in frame.inputs.items():
        assert mapped.expression is not None
        sign, unit = mapped.expression.terms[0][0], mapped.unit or bare
        values[order] = sign * (mapped.column.values * unit - float(mapped.expression.constant))
        if order == 0:
            blur = input_rounding(mapped.column.values) * unit
    return Drive(tuple(values), blur, bare)


def _start(problem: Problem, frame: Frame) -> list[float]:
    """Position through snap at time 0."""
    if problem.position is None and 0 not in frame.inputs:
        driver = problem.input.coordinate
        raise InputError(
            "the table has no input column, and the problem no position at time 0",
            f"Give {driver} under [input].",
            file=problem.file,
            key=f"input.{driver}",
        )
    return [float(problem.position or 0), *map(float, problem.input.rates)]


def _advanced(value: Array, rates: list[float], t: Array) -> Array:
    """Taylor's series: a value at the times t, from itself and its derivatives at time 0."""
    terms = [rate * t**k / math.factorial(k) for k, rate in enumerate(rates, start=1) if rate]
    return np.asarray(sum(terms, value))
