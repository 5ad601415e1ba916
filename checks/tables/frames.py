"""Tables joined row by row, so that each column to check has an input beside it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from kincheck.checks.tables.mapping import KEY, TIME, Mapped
from kincheck.checks.tables.rows import Indices, Rows
from kincheck.model.arrays import Array
from kincheck.model.errors import InputError
from kincheck.model.problem import Problem
from kincheck.model.quantities import ORDERS, Expression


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
    def expressions(self) -> list[Expression]:
        """What each of the checked columns holds."""
        return [mapped.expression for mapped in self.checked if mapped.expression]

    @property
    def rows(self) -> int:
        return len(self.columns[0].column.values)

    @property
    def is_driven(self) -> bool:
        return 0 in self.inputs or self.time is not None


def frames(problem: Problem, tables: Sequence[Sequence[Mapped]]) -> list[Frame]:
    """A table with no input of its own takes another's, by their key or else row for row."""
    own = [frame for table in tables if (frame := _frame(problem, table)).columns]
    joined = [_with_input(frame, own) for frame in own if frame.checked]
    for frame in joined:
        if not frame.is_driven and frame.rows > 1:
            driver = problem.input.coordinate
            raise InputError(
                f"no column gives {driver} or the time for these {frame.rows} rows",
                f'Name one with --column "HEADER={driver}" or --column "HEADER=time".',
                file=frame.checked[0].column.file,
            )
    return _merged(joined)


def _frame(problem: Problem, table: Sequence[Mapped]) -> Frame:
    checked, inputs = [], dict[int, Mapped]()
    for mapped in table:
        if mapped.expression is None:
            continue
        if _is_input(problem, mapped.expression):
            inputs.setdefault(mapped.expression.lead.order, mapped)
        else:
            checked.append(mapped)
    return Frame(tuple(checked), inputs, _first(table, TIME), _first(table, KEY))


def _is_input(problem: Problem, expression: Expression) -> bool:
    lead = expression.lead
    is_plain = len(expression.terms) == 1 and not expression.magnitude
    return is_plain and lead.kind == "coordinate" and lead.subject == problem.input.coordinate


def _first(table: Sequence[Mapped], role: str) -> Mapped | None:
    return next((mapped for mapped in table if mapped.name == role), None)


def _with_input(frame: Frame, every: Sequence[Frame]) -> Frame:
    """A donor that has the input's position is preferred to one that has only the time."""
    if 0 in frame.inputs:
        return frame
    donors = [other for other in every if other.is_driven and other is not frame]
    for donor in sorted(donors, key=lambda other: 0 not in other.inputs):
        rows = _matching_rows(frame, donor)
        if rows is not None:
            return _joined(frame, donor, rows)
    return frame


def _matching_rows(frame: Frame, donor: Frame) -> Rows | None:
    """The donor's row for each of the frame's, if it has them all."""
    if frame.key and donor.key:
        wanted, keys = frame.key.column.values, donor.key.column.values
        if not np.array_equal(wanted, keys):
            return _looked_up(wanted, keys)
    if frame.rows != donor.rows or (frame.time and not _same(frame.time, donor.time)):
        return None
    return slice(None)


def _looked_up(wanted: Array, keys: Array) -> Indices | None:
    """Where each wanted key is, unless one is missing or some key is repeated."""
    order = np.argsort(keys)
    rows: Indices = order[np.searchsorted(keys, wanted, sorter=order).clip(max=len(keys) - 1)]
    if (keys[rows] != wanted).any() or len(np.unique(keys)) < len(keys):
        return None
    return rows


def _joined(frame: Frame, donor: Frame, rows: Rows) -> Frame:
    def taken(mapped: Mapped) -> Mapped:
        return replace(mapped, column=replace(mapped.column, values=mapped.column.values[rows]))

    inputs = {order: taken(mapped) for order, mapped in donor.inputs.items()} | frame.inputs
    if donor.time and not frame.time:
        return replace(frame, inputs=inputs, time=taken(donor.time))
    return replace(frame, inputs=inputs)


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
            if _have_same_input(frame, other):
                merged[index] = replace(other, checked=other.checked + frame.checked)
                break
        else:
            merged.append(frame)
    return merged


def _have_same_input(a: Frame, b: Frame) -> bool:
    return _same(a.time, b.time) and all(_same(a.inputs.get(k), b.inputs.get(k)) for k in ORDERS)
