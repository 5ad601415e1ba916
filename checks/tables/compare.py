"""Another program's tables against the true motion."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from kincheck.checks.campaign.workers import Progress
from kincheck.checks.causes.explaining import explain
from kincheck.checks.causes.scene import Observed, Scene
from kincheck.checks.status import Judgement, Status
from kincheck.checks.tables.frames import Frame, frames
from kincheck.checks.tables.judging import Judged, Mask, best_screen, confirm, judge
from kincheck.checks.tables.mapping import map_columns
from kincheck.checks.tables.patterns import Evidence, Pattern, pattern_of
from kincheck.checks.tables.screen import Screen
from kincheck.checks.tolerance.rtol import check_rtol
from kincheck.checks.tolerance.scores import digits_right
from kincheck.checks.witnesses.methods import Assembly, examine
from kincheck.formats.tables import read_table
from kincheck.formats.writing import as_typed
from kincheck.model.arrays import Array
from kincheck.model.landmark import Landmark
from kincheck.model.problem import Problem
from kincheck.model.quantities import Quantity
from kincheck.solving.ranges import landmarks_of, range_through
from kincheck.solving.selection import named

DEFAULT_RTOL = 1e-4
MOST_RANGES = 20
PLOTTED_ROWS = 600


@dataclass(frozen=True)
class Worst:
    """A row, counted from 1 below the header, with its numbers in the column's own unit."""

    row: int
    position: float
    value: float
    reference: float
    tolerance: float


@dataclass(frozen=True)
class Curve:
    """Enough rows to draw, with the worst of each stretch. Errors are shares of the scale."""

    rows: Array
    position: Array
    values: Array
    true: Array
    error: Array
    tolerance: Array


@dataclass(frozen=True)
class ColumnResult:
    label: str
    name: str
    lead: Quantity
    unit: str
    compared: int
    undecided: int
    blank: int
    failed: int
    digits: float | None
    curve: Curve

    @property
    def is_judged(self) -> bool:
        return self.compared > self.undecided


@dataclass(frozen=True)
class TableFinding:
    """`ranges` has the first few runs of failing rows, and `count` all the rows."""

    label: str
    quantity: str
    kind: str
    cause: str | None
    text: str
    count: int
    ranges: tuple[tuple[int, int], ...]
    start: float
    worst: Worst


@dataclass(frozen=True, repr=False)
class CompareResult(Judgement):
    """`confirmed` counts the rows that the oracle decided. `sample` is one row's pose, to draw."""

    problem: Problem
    rtol: float
    cases: int = 0
    columns: tuple[ColumnResult, ...] = ()
    findings: tuple[TableFinding, ...] = ()
    unchecked: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    confirmed: int = 0
    landmarks: tuple[Landmark, ...] = ()
    sample: Assembly | None = None
    interrupted: bool = False

    @property
    def status(self) -> Status:
        judged = self.columns and all(column.is_judged for column in self.columns)
        return Status.of(self.findings, judged and not self.interrupted)


def compare(
    problem: Problem,
    files: Sequence[Path],
    asked: Mapping[str, str],
    rtol: float,
    progress: Progress | None,
) -> CompareResult:
    check_rtol(rtol)
    tables = map_columns(problem, [table for file in files for table in read_table(file)], asked)
    unchecked = tuple(mapped.label for table in tables for mapped in table if not mapped.name)
    result = CompareResult(problem, rtol, unchecked=unchecked)
    try:
        with np.errstate(all="ignore"):
            for frame in frames(problem, tables):
                result = _with_frame(result, frame, progress)
    except KeyboardInterrupt:
        return replace(result, interrupted=True)
    return result


def _with_frame(result: CompareResult, frame: Frame, progress: Progress | None) -> CompareResult:
    screen, notes = best_screen(result.problem, frame, result.rtol)
    columns, confirmed = judge(screen, frame, result.rtol, progress)
    findings = [found for column in columns for found in _findings(screen, frame, columns, column)]
    regular = np.flatnonzero(np.any([column.compared for column in columns], axis=0))
    sample = None
    if len(regular):
        wrong = [found.worst.row - 1 for found in findings if found.kind == "wrong"]
        problem, pose = screen.proved(wrong[0] if wrong else int(regular[len(regular) // 6]))
        sample = examine(problem, named(problem, [pose])[0], with_working=True)
        if not (result.problem.assembly or result.problem.near or problem.mechanism.drawn):
            notes.append(f"The problem names no assembly; {sample.pose.name} fits the table best.")
    if len(screen.methods) == 1:
        notes.append("The loops do not split, so Newton's method screened the rows alone.")
    return replace(
        result,
        cases=result.cases + frame.rows,
        columns=result.columns + tuple(_summary(screen, column) for column in columns),
        findings=result.findings + tuple(findings),
        notes=tuple(dict.fromkeys((*result.notes, *notes))),
        confirmed=result.confirmed + confirmed + len(findings),
        landmarks=result.landmarks or (_landmarks(problem, sample) if sample else ()),
        sample=result.sample or sample,
    )


def _landmarks(problem: Problem, sample: Assembly) -> tuple[Landmark, ...]:
    try:
        motion = range_through(problem, sample.pose)
    except ArithmeticError:
        return ()
    return landmarks_of(motion) if motion else ()


def _findings(
    screen: Screen, frame: Frame, columns: list[Judged], column: Judged
) -> Iterator[TableFinding]:
    texts = {
        "invented": "It has values for poses that do not assemble.",
        "lost": "It has NaN or infinity at poses that are regular.",
    }
    for kind, name in (("wrong", "wrong"), ("invented", "no such pose"), ("lost", "nan")):
        worst = _confirmed_worst(screen, columns, column, kind)
        if worst is None:
            continue
        failing: Mask = getattr(column, kind)
        pattern = None
        if kind == "wrong":
            seen = Evidence.of(screen, frame, columns, column)
            pattern = pattern_of(seen) or _from_catalogue(seen, worst)
        numbers = (
            float(x[worst] / column.unit) for x in (column.values, column.beside, column.allowed)
        )
        positions = screen.drive.values[0]
        yield TableFinding(
            column.mapped.label,
            column.mapped.name,
            name,
            pattern.cause if pattern else None,
            pattern.text.strip() if pattern else texts.get(kind, ""),
            int(failing.sum()),
            _ranges(failing),
            float(positions[np.argmax(failing)]),
            Worst(worst + 1, float(positions[worst]), *numbers),
        )


def _confirmed_worst(
    screen: Screen, columns: list[Judged], column: Judged, kind: str
) -> int | None:
    """The worst failing row at which the oracle, and not the screen alone, finds the failure."""
    while len(rows := np.flatnonzero(getattr(column, kind))):
        excess = abs(column.miss[rows]) / column.allowed[rows]
        worst = int(rows[np.argmax(excess) if kind == "wrong" else len(rows) // 2])
        confirm(screen, columns, worst)
        if getattr(column, kind)[worst]:
            return worst
    return None


def _from_catalogue(seen: Evidence, worst: int) -> Pattern | None:
    """A mistake that reproduces the worst row and two others."""
    column, found = seen.column, []
    for row in (worst, *map(int, seen.wrong[[len(seen.wrong) // 3, 2 * len(seen.wrong) // 3]])):
        problem, pose = seen.screen.proved(row)
        value, true, allowed = (float(x[row]) for x in (column.values, column.true, column.allowed))
        observed = Observed(
            column.mapped.name, column.expression, value, true, 2 * allowed, False, unit=column.unit
        )
        found.append(explain(Scene(as_typed(problem), pose, (observed,))).get(observed.name))
        if not found[-1] or not found[0] or found[-1].name != found[0].name or len(seen.wrong) < 3:
            return None
    return Pattern(found[0].name, f"At row {worst + 1}, {found[0].evidence}.") if found[0] else None


def _ranges(failing: Mask) -> tuple[tuple[int, int], ...]:
    edges = np.flatnonzero(np.diff(failing, prepend=False, append=False))[: 2 * MOST_RANGES]
    return tuple((int(first) + 1, int(last)) for first, last in edges.reshape(-1, 2))


def _summary(screen: Screen, column: Judged) -> ColumnResult:
    compared = column.compared
    error = np.where(compared, abs(column.miss) / column.scale, np.nan)
    failed = column.wrong | column.invented | column.lost
    # From each stretch of rows, the one furthest over its tolerance.
    width = len(error) // PLOTTED_ROWS + 1
    excess = np.pad(
        np.nan_to_num(error * column.scale / column.allowed, nan=0),
        (0, -len(error) % width),
        constant_values=-1,
    )
    rows = excess.reshape(-1, width).argmax(axis=1) + np.arange(0, len(error), width)
    values, true = column.values[rows], column.beside[rows]
    curve = Curve(
        rows + 1.0,
        screen.drive.values[0][rows],
        values / column.unit,
        true / column.unit,
        error[rows],
        (column.allowed / column.scale)[rows],
    )
    symbol = column.mapped.symbol if column.mapped.unit else "rad" if column.unit == 1 else "deg"
    digits = digits_right(float(np.nanmax(error))) if compared.any() else None
    undecided = int((column.undecided & ~np.isnan(column.values)).sum())
    return ColumnResult(
        column.mapped.label,
        column.mapped.name,
        column.expression.lead,
        symbol,
        int(compared.sum()),
        undecided,
        int((np.isnan(column.values) & np.isfinite(column.true)).sum()),
        int(failed.sum()),
        digits,
        curve,
    )
