"""The true values that a problem's answers ask for, on each assembly that it allows."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from kincheck.model.grashof import grashof_class
from kincheck.model.pose import Outcome, Pose
from kincheck.model.problem import Problem
from kincheck.model.quantities import Quantity
from kincheck.solving.poses import poses, why_no_pose
from kincheck.solving.ranges import Range, range_through, ranges

_NO_POSE = Pose(Outcome.UNDECIDED, reason="the input has no position")


@dataclass(frozen=True)
class Truth:
    """`lacking` says, for each quantity asked that has no value, why not."""

    name: str
    pose: Pose
    values: Mapping[str, Decimal] = field(default_factory=dict)
    lacking: Mapping[str, str] = field(default_factory=dict)
    grashof: str = ""
    rocks: bool = False


def truths(problem: Problem, digits: int) -> list[Truth]:
    asked = {q.name: q for answer in problem.answers for _, q in answer.expression.terms}
    grashof = grashof_class(problem.mechanism) if asked.pop("grashof", None) else ""
    whole = [quantity for quantity in asked.values() if quantity.needs_whole_motion]
    needs_pose = len(whole) < len(asked) or problem.position is not None
    at_input = poses(problem, digits) if needs_pose else (_NO_POSE,)
    found = []
    for name, pose, motion, trouble in _with_motions(problem, at_input, bool(whole)):
        values, lacking = dict(pose.values), {}
        if missing := [k for k, q in asked.items() if q not in whole and k not in values]:
            lacking = dict.fromkeys(missing, why_no_pose(problem, pose))
        for quantity in whole:
            value = _over(motion, quantity, problem) if motion else trouble
            if isinstance(value, Decimal):
                values[quantity.name] = value
            else:
                lacking[quantity.name] = f"{value[0].upper()}{value[1:]}."
        found.append(
            Truth(name, pose, values, lacking, grashof, bool(motion and not motion.travel.turns))
        )
    return found


def without_a_speed(problem: Problem) -> dict[str, str]:
    """A warning for each rate that is asked of a problem whose input was given none."""
    if any(problem.input.rates) or any(given.reading.unit.order for given in problem.givens):
        return {}
    why = f"The input was given no speed, such as {problem.input.coordinate}_vel, so nothing moves."
    return {
        q.name: why for answer in problem.answers for _, q in answer.expression.terms if q.order
    }


def _with_motions(
    problem: Problem, poses: tuple[Pose, ...], wanted: bool
) -> list[tuple[str, Pose, Range | None, str]]:
    """Each assembly's name, pose and whole motion, or why it has none."""
    trouble = "the mechanism was not found to assemble and move anywhere"
    if wanted:
        try:
            if poses[0].values:
                return [(pose.name, pose, range_through(problem, pose), trouble) for pose in poses]
            if motions := list(ranges(problem)):
                return [(motion.name, poses[0], motion, trouble) for motion in motions]
        except ArithmeticError as lost:
            trouble = str(lost)
    return [(pose.name, pose, None, trouble) for pose in poses]


def _over(motion: Range, quantity: Quantity, problem: Problem) -> Decimal | str:
    try:
        return motion.value(quantity, problem.input.rates)
    except ArithmeticError as undefined:
        return str(undefined)
