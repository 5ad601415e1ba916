"""The poses that a problem asks for, and why there may be none."""

from __future__ import annotations

from kincheck.model.errors import InputError
from kincheck.model.pose import Outcome, Pose
from kincheck.model.problem import Problem
from kincheck.oracle.digits import DEFAULT_DIGITS
from kincheck.solving.assemblies import has_left_drawing, poses_in_place
from kincheck.solving.ranges import moved_from_drawing, where_it_assembles
from kincheck.solving.selection import named

MOST_DIGITS = 2000


def poses(problem: Problem, digits: int = DEFAULT_DIGITS) -> tuple[Pose, ...]:
    """Each assembly that fits the problem; if none does, one pose that says why."""
    if not 1 <= digits <= MOST_DIGITS:
        raise InputError("out of range", f"Ask for 1 to {MOST_DIGITS}.", key="digits", value=digits)
    if has_left_drawing(problem):
        return named(problem, [moved_from_drawing(problem, digits)])
    return poses_in_place(problem, digits)


def why_no_pose(problem: Problem, pose: Pose) -> str:
    """In a sentence or two, why a pose has no rates or no values at all."""
    if pose.outcome is Outcome.SINGULAR:
        return f"The pose is singular: {pose.reason}."
    if pose.outcome is Outcome.UNDECIDED:
        return f"The pose is undecided: {pose.reason}."
    return f"The mechanism does not assemble: {pose.reason}. {where_it_assembles(problem)}".strip()
