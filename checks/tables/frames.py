"""Tables joined row by row, and the input at each row."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from kincheck.checks.tables.mapping import KEY, TIME, Mapped
from kincheck.model.arrays import Array, wrapped
from kincheck.model.errors import InputError
from kincheck.model.problem import Problem
from kincheck.model.quantities import ORDERS

Rows = NDArray[np.intp] | slice
DEGREE = math.pi / 180


@dataclass(frozen=True)
class Frame:
    """Columns of equal length. `inputs` are those of the driver, by order."""

    checked: tuple[Mapped, ...]
    inputs: dict[int, Mapped]
    time: Mapped | None
    key: Mapped | None

    @property
    def columns(self) -> list[Mapped]:
        return [*self.checked, *self.inputs.values(), *filter(None, (self.time, self.key))]

    @property
    def rows(self) -> int:
        return len(self.columns[0].column.values)

    @property
    def is_driven(self) -> bool:
        return 0 in self.inputs or self.time is not None


def frames(problem: Problem, tables: Sequence[Sequence[Mapped]]) -> list[Frame]:
    """A table with no input of its own takes another's, by their key or else row for row."""
    own = [frame for table in tables if (frame := _frame(problem, table)).columns]
    found = []
    for frame in (frame for frame in own if frame.checked):
        donors = sorted(
            (other for other in own if other.is_driven and other is not frame),
            key=lambda f: 0 not in f.inputs,
        )
        joined = (
            frame
            if 0 in frame.inputs
            else next(filter(None, (_joined(frame, d) for d in donors)), frame)
        )
        if not joined.is_driven and joined.rows > 1:
            driver = problem.input.coordinate
            raise InputError(
                f"no column gives {driver} or the time for these {joined.rows} rows",
                f'Name one with --column "HEADER={driver}" or --column "HEADER=time".',
                file=frame.checked[0].column.file,
            )
        found.append(joined)
    return _merged(found)


def _frame(problem: Problem, table: Sequence[Mapped]) -> Frame:
    checked, inputs = [], dict[int, Mapped]()
    for mapped in table:
        if expression := mapped.expression:
            lead = expression.lead
            is_plain = (
                len(expression.terms) == 1
                and not expression.magnitude
                and lead.kind == "coordinate"
            )
            if is_plain and lead.subject == problem.input.coordinate:
                inputs.setdefault(lead.order, mapped)
            else:
                checked.append(mapped)
    time, key = (next((m for m in table if m.name == role), None) for role in (TIME, KEY))
    return Frame(tuple(checked), inputs, time, key)


def _joined(frame: Frame, donor: Frame) -> Frame | None:
    rows: Rows = slice(None)
    if (
        frame.key
        and donor.key
        and not np.array_equal(frame.key.column.values, donor.key.column.values)
    ):
        keys, wanted = donor.key.column.values, frame.key.column.values
        order = np.argsort(keys)
        rows = order[np.searchsorted(keys, wanted, sorter=order).clip(max=len(keys) - 1)]
        if (keys[rows] != wanted).any() or len(np.unique(keys)) < len(keys):
            return None
    elif frame.rows != donor.rows or (frame.time and not _same(frame.time, donor.time)):
        return None

    def taken(mapped: Mapped) -> Mapped:
        return replace(mapped, column=replace(mapped.column, values=mapped.column.values[rows]))

    inputs = {order: taken(mapped) for order, mapped in donor.inputs.items()} | frame.inputs
    return replace(
        frame, inputs=inputs, time=frame.time or (taken(donor.time) if donor.time else None)
    )


def _same(a: Mapped | None, b: Mapped | None) -> bool:
    if a is None or b is None:
        return a is b
    return (
        a.unit == b.unit
        and a.expression == b.expression
        and np.array_equal(a.column.values, b.column.values)
    )


def _merged(found: list[Frame]) -> list[Frame]:
    """Frames at the very same inputs as one, which is then solved once."""
    merged: list[Frame] = []
    for frame in found:
        for index, other in enumerate(merged):
            if _same(frame.time, other.time) and all(
                _same(frame.inputs.get(k), other.inputs.get(k)) for k in ORDERS
            ):
                merged[index] = replace(other, checked=other.checked + frame.checked)
                break
        else:
            merged.append(frame)
    return merged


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

    def at(self, rows: Rows) -> list[Array]:
        return [x[rows] if np.ndim(x) else x for x in self.values]


def drives(problem: Problem, frame: Frame) -> Iterator[Drive]:
    """The plainest reading first."""
    has_bare = any(mapped.unit is None for mapped in frame.columns)
    for bare, word in ((1.0, "radians"), (DEGREE, "degrees"))[: 1 + has_bare]:
        notes = (f"Angles with no unit are read as {word}.",) if has_bare else ()
        values, blur = _input(problem, frame, bare)
        yield Drive(tuple(values), blur, bare, notes)
        if 0 in frame.inputs and 1 not in frame.inputs and frame.rows > 2:
            steps = np.diff(values[0])
            way = np.sign(
                wrapped(steps) if problem.input.coordinate in problem.mechanism.angles else steps
            )
            if way.min() < 0 < way.max():
                note = "The input reverses, and its velocity is read as reversing with it."
                # The row at which it turns may belong to the stroke before it or to the next.
                for sense in (np.append(way[:1], way), np.append(way, way[-1:])):
                    sense = np.where(sense == 0, np.roll(sense, 1), sense)
                    flip = sense * np.sign(values[1])
                    turned = (values[0], values[1] * flip, values[2], values[3] * flip, values[4])
                    yield Drive(turned, blur, bare, (*notes, note))


def _input(problem: Problem, frame: Frame, bare: float) -> tuple[list[Array], Array]:
    if problem.position is None and 0 not in frame.inputs:
        driver = problem.input.coordinate
        raise InputError(
            "the table has no input column, and the problem no position at time 0",
            f"Give {driver} under [input].",
            file=problem.file,
            key=f"input.{driver}",
        )
    start = [float(problem.position or 0), *map(float, problem.input.rates)]
    values, blur = [np.asarray(x) for x in start], np.zeros(frame.rows)
    values[0] = np.full(frame.rows, start[0])
    if frame.time:
        t = frame.time.column.values * (frame.time.unit or 1)
        for k in ORDERS:
            terms = [x * t**j / math.factorial(j) for j, x in enumerate(start[k:]) if x and j]
            values[k] = np.asarray(sum(terms, values[k]))
        blur = abs(values[1]) * input_rounding(frame.time.column.values) * (frame.time.unit or 1)
    for order, mapped in frame.inputs.items():
        assert mapped.expression is not None
        sign, unit = mapped.expression.terms[0][0], mapped.unit or bare
        values[order] = sign * (mapped.column.values * unit - float(mapped.expression.constant))
        if order == 0:
            blur = input_rounding(mapped.column.values) * unit
    return values, blur


def rounding(values: Array) -> Array:
    """Half a unit of the last digit of each value, judged from the whole column.

    A column is written to so many decimals or to so many figures. The fewest of each that hold
    every value are found, and the coarser of the two places is what the digits can promise.
    """
    sample = values[:: len(values) // 2000 + 1]
    sample = sample[np.isfinite(sample) & (sample != 0)]
    if not len(sample):
        return np.zeros_like(values)

    def holds(place: Array | float) -> bool:
        return bool(
            (
                abs(sample / place - np.rint(sample / place)) <= 1e-15 * abs(sample / place) + 1e-9
            ).all()
        )

    def decade(x: Array) -> Array:
        return np.asarray(10.0 ** np.floor(np.log10(abs(x))))

    fixed = next(
        (10.0**-k for k in range(13) if abs(sample).min() >= 10.0**-k / 2 and holds(10.0**-k)), 0.0
    )
    share = next((10.0**-k for k in range(12) if holds(decade(sample) * 10.0**-k)), 0.0)
    if not share:
        return np.full_like(values, fixed / 2)
    with np.errstate(all="ignore"):
        return np.fmax(fixed, np.where(np.isfinite(values), decade(values) * share, 0)) / 2


def input_rounding(values: Array) -> Array:
    """Nothing for inputs that were chosen, not rounded: equal steps, or a few round numbers."""
    half = rounding(values)
    steps = abs(np.diff(values[:2000]))
    usual = np.median(steps) if len(steps) else 0.0
    is_grid = len(steps) == 0 or np.mean(abs(steps - usual) <= 1e-9 * usual) > 0.97
    line = np.linspace(values[0], values[-1], len(values))
    was_grid = len(values) > 7 and (abs(values - line) <= 2 * half).all()
    return np.zeros_like(half) if is_grid or (half.max() >= 0.05 and not was_grid) else half
