"""The oracle's whole motion against the same motion retraced in float64."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from kincheck.checks.witnesses.geometry import pose_misfits
from kincheck.checks.witnesses.retrace import CannotTell, NoValue, Retraced, Value, retrace
from kincheck.model.exact import Exact
from kincheck.model.named import CRANK
from kincheck.model.problem import Problem
from kincheck.model.quantities import Quantity, ram_line
from kincheck.oracle.digits import DEFAULT_DIGITS
from kincheck.oracle.motion.extremes import Undefined
from kincheck.oracle.motion.pieces import Lost
from kincheck.solving.assemblies import at_position
from kincheck.solving.ranges import Range
from kincheck.solving.truths import Truth

# A gap or a near miss is as wide as the root of its margin, so float64 resolves none narrower.
FINEST_STEP = 1e-6
# The oracle's value is itself rounded to a float here.
ROUNDING = 4e-16


class Confirmation(NamedTuple):
    """By quantity: how the two routes differ, and why the second could not tell."""

    disputes: Mapping[str, str]
    unconfirmed: Mapping[str, str]


def confirm(problem: Problem, motion: Range, quantities: Iterable[Quantity]) -> Confirmation:
    asked = list(quantities)
    names = [quantity.name for quantity in asked]
    try:
        start = motion.regular_pose()
    except Lost as lost:
        return Confirmation({}, dict.fromkeys(names, str(lost)))
    if misfit := _misfit(problem, motion, start):
        return Confirmation(dict.fromkeys(names, misfit), {})
    again = retrace(motion.oracle.mechanism, problem.input.coordinate, start)
    if again.lost:
        return Confirmation({}, dict.fromkeys(names, again.lost))
    if course := _other_course(motion, again):
        if again.doubtful and motion.shortest_step < FINEST_STEP:
            why = "float64 cannot tell so near a miss from a change point"
            return Confirmation({}, dict.fromkeys(names, why))
        return Confirmation(dict.fromkeys(names, course), {})
    disputes, unconfirmed = {}, {}
    for quantity in asked:
        estimate = _estimate(problem, again, quantity)
        try:
            if isinstance(estimate, CannotTell):
                unconfirmed[quantity.name] = estimate.reason
            elif dispute := _dispute(problem, motion, quantity, estimate):
                disputes[quantity.name] = dispute
        except Lost as lost:
            unconfirmed[quantity.name] = str(lost)
    return Confirmation(disputes, unconfirmed)


def _estimate(
    problem: Problem, again: Retraced, quantity: Quantity
) -> Value | NoValue | CannotTell:
    if quantity.measure == "ratio" and again.turns and ram_line(problem.mechanism) is not None:
        return _whitworth(problem)
    return again.estimate(quantity, [float(rate) for rate in problem.input.rates])


def _whitworth(problem: Problem) -> Value:
    """The ram is at its ends when the slot is square to the line of centres."""
    crank, ground, offset = (
        float(problem.mechanism.sizes[k]) for k in ("crank", "ground", "offset")
    )
    back = math.acos((ground - offset) / crank) + math.acos((ground + offset) / crank)
    # Driven from its slotted link, which takes half a turn each way, it has no quick return.
    ratio = (math.tau - back) / back if problem.input.coordinate == CRANK else 1.0
    return Value(ratio, ratio * ROUNDING * 16 / (1 - (ground + abs(offset)) / crank))


def _misfit(problem: Problem, motion: Range, start: Mapping[str, float]) -> str:
    """Both routes take the same loops, so one pose of the motion is held against the geometry."""
    position = Exact.of(start[problem.input.coordinate])
    pose = motion.pose(position, problem.input.rates, DEFAULT_DIGITS)
    return next(map(str, pose_misfits(at_position(problem, position), pose)), "")


def _other_course(motion: Range, again: Retraced) -> str:
    """How the two differ on where the motion goes, if they do."""
    kinds = [event.end.kind for event in motion.branch.events]
    ends = [kind for kind in kinds if kind != "change point"]
    ours = _course(motion.turns, ends, len(kinds) - len(ends))
    theirs = _course(again.turns, [end.kind for end in again.ends], len(again.change_points))
    if ours == theirs:
        return ""
    return f"the oracle's motion {ours}, but retraced in float64 it {theirs}"


def _course(turns: int, ends: Iterable[str], change_points: int) -> str:
    extent = f"closes after {turns} × 360°" if turns else f"ends at: {', '.join(ends)}"
    return f"{extent} (change points: {change_points})"


def _dispute(problem: Problem, motion: Range, quantity: Quantity, estimate: Value | NoValue) -> str:
    try:
        digits = motion.value(quantity, problem.input.rates)
    except Undefined as why:
        if isinstance(estimate, NoValue):
            return ""
        return (
            f"by the oracle {why}, but retraced in float64 {quantity.name} is {estimate.value:.9g}"
        )
    proved, last_digit = float(digits), 10.0 ** int(digits.as_tuple().exponent) if digits else 0.0
    ours = f"the oracle's {quantity.name} is {proved:.12g}, but retraced in float64 it"
    if isinstance(estimate, NoValue):
        return f"{ours} has no value ({estimate.kind})"
    gap = estimate.value - proved
    gap = math.remainder(gap, math.tau) if quantity.wraps else gap
    if abs(gap) <= estimate.error + ROUNDING * abs(proved) + last_digit:
        return ""
    return f"{ours} is {estimate.value:.12g} ± {estimate.error:.1e}"


def confirmed(problem: Problem, truths: list[Truth]) -> list[Truth]:
    """The truths, less any value that is disputed on any branch, which may be the one meant."""
    asked = {q.name: q for answer in problem.answers for q in answer.expression.quantities}
    whole = [q for q in asked.values() if q.needs_whole_motion and q.measure != "class"]
    found = [confirm(problem, own.motion, whole) if own.motion else None for own in truths]
    disputes = {
        name: f"It is not judged, since {why}. Please report this as a fault in kincheck."
        for own in filter(None, found)
        for name, why in own.disputes.items()
    }
    return [
        replace(
            truth, lacking={**truth.lacking, **disputes}, unconfirmed=own.unconfirmed if own else {}
        )
        for truth, own in zip(truths, found, strict=True)
    ]
