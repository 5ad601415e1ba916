"""Rates that were taken by finite differences between rows."""

from __future__ import annotations

import numpy as np

from kincheck.checks.tables.drives import travel
from kincheck.checks.tables.evidence import FEWEST_FOR_TREND, SAMPLE, Evidence, Pattern
from kincheck.checks.tables.rows import Indices
from kincheck.model.arrays import Array, wrapped
from kincheck.model.motion import Motion
from kincheck.model.quantities import SUFFIXES, Expression, pose_quantities

# A scheme loses rows at the ends, and fewer than this are too few to tell it by.
FEWEST_LEFT = 5
# The program differenced its own rounded values and not the true ones, so a scheme may leave
# unexplained these shares of the column's median miss and of each row's own.
MEDIAN_SLACK, ROW_SLACK = 0.25, 0.1
_LAGS = {
    "forward": ", so it belongs half a step later",
    "backward": ", so it belongs half a step earlier",
}


def finite_differences(seen: Evidence) -> Pattern | None:
    """Each scheme, applied once to the true order below or again and again from further down."""
    expression = seen.column.expression
    if seen.frame.rows < FEWEST_FOR_TREND or not _is_derivative(expression):
        return None
    rows = _consecutive_rows(seen)
    motion, steps = seen.screen.solve(rows), _time_steps(seen, rows)
    for times in range(1, expression.lead.order + 1):
        base = _at_order(seen, motion, expression.lead.order - times)
        for scheme, predicted in _differences(base, steps, times).items():
            if _fits(seen, rows, predicted):
                text = f"It was taken by {scheme} differences between rows{_LAGS.get(scheme, '')}."
                return Pattern("finite-differences", text)
    return None


def _is_derivative(expression: Expression) -> bool:
    is_plain = all(q.kind in ("coordinate", "component") for _, q in expression.terms)
    return is_plain and expression.lead.order > 0 and not expression.magnitude


def _consecutive_rows(seen: Evidence) -> Indices:
    """A run of rows around the middle one of those that are wrong."""
    count, middle = seen.frame.rows, int(seen.wrong[len(seen.wrong) // 2])
    start = max(0, min(middle - SAMPLE // 2, count - SAMPLE))
    return np.arange(start, min(start + SAMPLE, count))


def _time_steps(seen: Evidence, rows: Indices) -> Array:
    """From the time column, or else from the input's travel and its mean speed."""
    if time := seen.frame.time:
        return np.diff(time.column.values[rows]) * (time.unit or 1)
    position, speed, *_ = np.broadcast_arrays(*seen.screen.drive.at(rows))
    return np.asarray(2 * travel(seen.screen.problem, position) / (speed[1:] + speed[:-1]))


def _at_order(seen: Evidence, motion: Motion, order: int) -> Array:
    """The column's true quantity at a lower order, with no jumps of a whole turn."""
    quantities, suffix = pose_quantities(seen.screen.problem.mechanism), SUFFIXES[order]
    terms = seen.column.expression.terms
    lower = Expression(tuple((sign, quantities[q.subject + suffix]) for sign, q in terms))
    values = lower.floats(motion)
    if lower.wraps:
        return np.append(0, np.cumsum(np.nan_to_num(wrapped(np.diff(values)))))
    return values


def _differences(base: Array, steps: Array, times: int) -> dict[str, Array]:
    forward = backward = central = base
    for _ in range(times):
        forward = np.append(np.diff(forward) / steps, np.nan)
        backward = np.append(np.nan, np.diff(backward) / steps)
        central = np.pad(
            (central[2:] - central[:-2]) / (steps[1:] + steps[:-1]), 1, constant_values=np.nan
        )
    schemes = {"forward": forward, "backward": backward, "central": central}
    if times == 2:
        schemes["second"] = np.append(np.nan, forward[:-1])
    return schemes


def _fits(seen: Evidence, rows: Indices, predicted: Array) -> bool:
    usable = np.isfinite(predicted) & seen.column.compared[rows]
    if usable.sum() < FEWEST_LEFT:
        return False
    miss = abs(seen.column.miss[rows][usable])
    slack = MEDIAN_SLACK * np.median(miss) + ROW_SLACK * miss
    return seen.explains(rows[usable], predicted[usable], slack)
