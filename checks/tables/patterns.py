"""Why a column is wrong: the patterns that its errors make from row to row."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from kincheck.checks.causes import units
from kincheck.checks.tables.frames import Frame
from kincheck.checks.tables.judging import Judged, Mask
from kincheck.checks.tables.screen import Screen, gap, value_of
from kincheck.model.arrays import Array, wrapped
from kincheck.model.exact import Exact
from kincheck.model.named import is_angle_size, named_mechanism
from kincheck.model.quantities import SUFFIXES, Expression, pose_quantities

# A pattern is named if it accounts for this share of the rows.
MOST_ROWS = 0.9
SAMPLE = 2000
Indices = NDArray[np.intp]


@dataclass(frozen=True)
class Pattern:
    cause: str
    text: str


@dataclass(frozen=True)
class Evidence:
    """One wrong column of a frame. `wrong` and `every` are samples of its rows."""

    screen: Screen
    frame: Frame
    columns: list[Judged]
    column: Judged
    wrong: Indices
    every: Indices

    @staticmethod
    def of(screen: Screen, frame: Frame, columns: list[Judged], column: Judged) -> Evidence:
        wrong, every = (
            rows[:: len(rows) // SAMPLE + 1]
            for rows in map(np.flatnonzero, (column.wrong, column.compared))
        )
        return Evidence(screen, frame, columns, column, wrong, every)

    def explains(self, rows: Indices, predicted: Array, slack: Array | float = 0.0) -> bool:
        column = self.column
        residual = abs(gap(column.expression, column.values[rows], predicted))
        return self.mostly(rows, residual <= column.allowed[rows] + slack)

    def mostly(self, rows: Indices, fits: Mask) -> bool:
        """Of the wrong rows too, or a pattern of nothing would explain a single glitch."""
        wrong = fits[self.column.wrong[rows]]
        return bool(len(wrong) and min(fits.mean(), wrong.mean()) >= MOST_ROWS)

    def declare(self, expression: str) -> str:
        column = self.column.mapped.column
        mapping = f"{column.header or column.number}={expression}"
        return f'If that is its convention, use --column "{mapping}".'


def flip(seen: Evidence) -> Iterator[Pattern]:
    """A flip shows in every column, so none that is right at those rows may gainsay it."""
    column, rows = seen.column, seen.wrong
    for other in seen.screen.other_assemblies():
        motion = other.solve(rows)
        predicted = value_of(column.expression, motion)
        gainsaid = any(
            np.mean(
                c.compared[rows]
                & ~c.wrong[rows]
                & (
                    abs(gap(c.expression, c.values[rows], value_of(c.expression, motion)))
                    > 10 * c.allowed[rows]
                )
            )
            > 0.5
            for c in seen.columns
        )
        if not gainsaid and seen.explains(
            rows, predicted, abs(gap(column.expression, predicted, column.true[rows])) / 100
        ):
            first, position = rows[0], seen.screen.drive.values[0][rows[0]]
            problem = seen.screen.problem
            turning = problem.input.coordinate in problem.mechanism.angles
            where = (
                f"{problem.input.coordinate} = "
                f"{math.degrees(position) if turning else position:.6g}{'°' * turning}"
            )
            if len(rows) >= MOST_ROWS * len(seen.every) and first <= seen.every[0]:
                yield Pattern("other-assembly", "It is on the other assembly from the first row.")
            yield Pattern(
                "other-assembly",
                f"It flips to the other assembly at row {first + 1}, where {where}.",
            )


def factor(seen: Evidence) -> Iterator[Pattern]:
    column, rows = seen.column, seen.every
    true, lead = column.true[rows], column.expression.lead
    if seen.explains(rows, -true):
        plain = len(column.expression.terms) == 1 and not column.expression.constant
        yield Pattern(
            "sign", "Its sign is reversed. " + seen.declare(f"-{column.mapped.name}") * plain
        )
    known = (
        {"length-unit": units.LENGTHS}
        if lead.measure == "length"
        else {"degrees-radians": units.ANGLES, "speed-unit": units.SPEEDS}
    )
    for cause, factors in known.items():
        for mix_up, ratio in factors.items():
            back = gap(column.expression, column.values[rows] / ratio, true)
            if seen.mostly(rows, abs(back) <= column.allowed[rows] + column.scale[rows] / 1000):
                yield Pattern(cause, f"It is {ratio:.6g} times the true value: {mix_up}.")


def offset(seen: Evidence) -> Iterator[Pattern]:
    column, rows = seen.column, seen.every
    for sign in (1, -1) if len(rows) > 2 else ():
        misses = gap(column.expression, column.values[rows], sign * column.true[rows])
        shift = float(misses[0] + np.median(gap(column.expression, misses, misses[0])))
        if not seen.explains(rows, sign * column.true[rows] + shift):
            continue
        quarters = round(shift / (math.pi / 2)) if column.expression.wraps else 0
        is_datum = quarters and abs(shift - quarters * math.pi / 2) <= np.median(
            column.allowed[rows]
        )
        shift = quarters * math.pi / 2 if is_datum else shift
        amount = (
            f"{math.degrees(abs(shift)):.6g} deg"
            if column.expression.wraps
            else f"{abs(shift) / column.unit:.6g} {column.mapped.symbol}".strip()
        )
        behind = shift < 0 or (
            is_datum
            and abs(quarters) == 2
            and np.median(column.values[rows]) < np.median(column.true[rows])
        )
        key = f"{'-' * (sign < 0)}{column.mapped.name} {'-' if behind else '+'} {amount}"
        text = (
            f"It has {'its sign reversed and ' * (sign < 0)}a constant offset of {amount}. "
            f"{seen.declare(key)}"
        )
        yield Pattern("angle-convention" if is_datum else "constant-offset", text)


def any_factor(seen: Evidence) -> Iterator[Pattern]:
    column, rows = seen.column, seen.every
    true = column.true[rows]
    ratio = float(column.values[rows] @ true / (true @ true))
    if (
        len(rows) > 2
        and ratio
        and not column.expression.wraps
        and seen.explains(rows, ratio * true)
    ):
        yield Pattern("constant-factor", f"It is {ratio:.6g} times the true value in every row.")


def finite_differences(seen: Evidence) -> Iterator[Pattern]:
    """Each scheme, applied once to the true order below or again and again from further down."""
    column, count, order = seen.column, seen.frame.rows, seen.column.expression.lead.order
    if (
        not order
        or count < 8
        or column.expression.magnitude
        or any(q.kind not in ("coordinate", "component") for _, q in column.expression.terms)
    ):
        return
    start = max(0, min(int(seen.wrong[len(seen.wrong) // 2]) - SAMPLE // 2, count - SAMPLE))
    rows = np.arange(start, min(start + SAMPLE, count))
    motion, steps = seen.screen.solve(rows), _time_steps(seen, rows)
    quantities = pose_quantities(seen.screen.problem.mechanism)
    for times in range(1, order + 1):
        lower = Expression(
            tuple(
                (s, quantities[q.subject + SUFFIXES[order - times]])
                for s, q in column.expression.terms
            )
        )
        base = lower.floats(motion)
        base = (
            np.append(0, np.cumsum(np.nan_to_num(wrapped(np.diff(base))))) if lower.wraps else base
        )
        for scheme, predicted in _differences(base, steps, times).items():
            usable = np.isfinite(predicted) & column.compared[rows]
            miss = abs(column.miss[rows][usable])
            if usable.sum() > 4 and seen.explains(
                rows[usable], predicted[usable], np.median(miss) / 4 + miss / 10
            ):
                lag = {
                    "forward": ", so it belongs half a step later",
                    "backward": ", so it belongs half a step earlier",
                }
                yield Pattern(
                    "finite-differences",
                    f"It was taken by {scheme} differences between rows{lag.get(scheme, '')}.",
                )


def _time_steps(seen: Evidence, rows: Indices) -> Array:
    if time := seen.frame.time:
        return np.diff(time.column.values[rows]) * (time.unit or 1)
    position, speed, *_ = np.broadcast_arrays(*seen.screen.drive.at(rows))
    problem, travel = seen.screen.problem, np.diff(position)
    travel = wrapped(travel) if problem.input.coordinate in problem.mechanism.angles else travel
    return np.asarray(2 * travel / (speed[1:] + speed[:-1]))


def _differences(base: Array, steps: Array, times: int) -> dict[str, Array]:
    forward = backward = central = base
    for _ in range(times):
        forward = np.append(np.diff(forward) / steps, np.nan)
        backward = np.append(np.nan, np.diff(backward) / steps)
        central = np.pad(
            (central[2:] - central[:-2]) / (steps[1:] + steps[:-1]), 1, constant_values=np.nan
        )
    schemes = {"forward": forward, "backward": backward, "central": central}
    return schemes | ({"second": np.append(np.nan, forward[:-1])} if times == 2 else {})


def changing_size(seen: Evidence) -> Iterator[Pattern]:
    """One of a named type's lengths, off by an amount that grows steadily with the row."""
    column, rows, problem = seen.column, seen.every, seen.screen.problem
    sizes, miss = problem.mechanism.sizes, seen.column.miss[seen.every]
    if column.expression.lead.kind != "coordinate" or len(rows) < 8:
        return
    for name in (name for name in sizes if not is_angle_size(name)):
        nudge = 1e-7 * problem.mechanism.size
        longer = named_mechanism(
            problem.mechanism.type, {**sizes, name: sizes[name] + Exact.of(nudge)}
        )
        moved = value_of(
            column.expression,
            replace(seen.screen, problem=replace(problem, mechanism=longer)).solve(rows),
        )
        slope = np.nan_to_num(gap(column.expression, moved, column.true[rows]) / nudge)
        basis = np.array([slope, slope * rows / rows[-1]]).T
        start, growth = np.linalg.lstsq(
            basis / column.scale[rows, None], miss / column.scale[rows]
        )[0]
        if seen.explains(rows, column.true[rows] + basis @ (start, growth), abs(miss) / 20):
            # The fit is linear, and good to about two figures of the change.
            size, places = float(sizes[name]), 1 - math.floor(math.log10(abs(start) + abs(growth)))
            first, middle, last = (round(size + start + growth * k / 2, places) for k in range(3))
            if abs(growth) > abs(start) / 4:
                yield Pattern(
                    "drifting-lengths",
                    f"It behaves as if {name} drifts from {first:.12g} to {last:.12g}, "
                    f"and is not {size:.12g}.",
                )
            yield Pattern(
                "link-length",
                f"It behaves as if {name} were {middle:.12g}, and not {size:.12g}.",
            )


def stretching_link(seen: Evidence) -> Iterator[Pattern]:
    """Two points that should keep their distance, and in the table do not."""
    lead, rows, mechanism = seen.column.expression.lead, seen.every, seen.screen.problem.mechanism
    if lead.kind != "component" or lead.order or len(rows) < 8:
        return
    motion = seen.screen.solve(rows)
    true = {p: motion[f"{p}_x"] + 1j * motion[f"{p}_y"] for p in mechanism.points}
    given = {
        c.expression.lead.name: c.values[rows]
        for c in seen.columns
        if c.expression == Expression(((1, c.expression.lead),))
    }
    table = {
        p: given[f"{p}_x"] + 1j * given[f"{p}_y"]
        for p in true
        if f"{p}_x" in given and f"{p}_y" in given
    }
    fixed = {p: z for p, z in true.items() if p not in table and abs(z - z[0]).max() == 0}
    fixed["the origin"] = true["the origin"] = np.zeros(len(rows), complex)
    for a, b in combinations(table | fixed, 2):
        distance, found = abs(true[a] - true[b]), abs((table | fixed)[a] - (table | fixed)[b])
        stretch = abs(found - distance)
        is_rigid = np.ptp(distance) < 1e-9 * mechanism.size and lead.subject[:-2] in (a, b)
        if (
            is_rigid
            and stretch.max() > np.median(seen.column.allowed[rows])
            and np.corrcoef(rows, stretch)[0, 1] > 0.7
        ):
            yield Pattern(
                "drifting-lengths",
                f"The distance from {a} to {b} drifts from {found[0]:.6g} to {found[-1]:.6g}, "
                f"and should stay {distance[0]:.6g}.",
            )


PATTERNS: tuple[Callable[[Evidence], Iterator[Pattern]], ...] = (
    flip,
    factor,
    offset,
    any_factor,
    finite_differences,
    changing_size,
    stretching_link,
)


def pattern_of(seen: Evidence) -> Pattern | None:
    return next((found for pattern in PATTERNS for found in pattern(seen)), None)
