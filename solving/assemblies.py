"""The oracle's poses for a problem: the assemblies that it asks for, at its input."""

from __future__ import annotations

from dataclasses import replace

from kincheck.model.errors import InputError
from kincheck.model.exact import Exact
from kincheck.model.mechanism import Mechanism
from kincheck.model.pose import Outcome, Pose
from kincheck.model.problem import Problem
from kincheck.oracle.digits import DEFAULT_DIGITS
from kincheck.oracle.poses import Oracle
from kincheck.solving.redundant import RedundantOracle
from kincheck.solving.selection import Signs, chosen, named, signs_from_words


def oracle_for(problem: Problem) -> Oracle:
    kind = RedundantOracle if problem.mechanism.relaxations else Oracle
    return kind(problem.mechanism, problem.input.coordinate)


def outlines(mechanism: Mechanism, driver: str, position: Exact) -> dict[Signs, dict[str, float]]:
    """Rough coordinates of each assembly of loops that split, by its signs."""
    return Oracle(mechanism, driver).outlines(position)


def position_of(problem: Problem) -> Exact:
    if problem.position is None:
        driver = problem.input.coordinate
        raise InputError(
            "the input has no position",
            f"Give one, such as {driver} = 60 under [input].",
            file=problem.file,
            key=f"input.{driver}",
        )
    return problem.position


def at_position(problem: Problem, position: Exact) -> Problem:
    return replace(problem, input=replace(problem.input, position=position))


def rough_values(problem: Problem) -> dict[str, float]:
    """`near`, or else the pose as drawn."""
    rough = dict(problem.near) or {k: float(x) for k, x in problem.mechanism.drawn.items()}
    return rough | dict.fromkeys(problem.mechanism.relaxed.helpers, 0.0)


def has_left_drawing(problem: Problem) -> bool:
    drawn = problem.mechanism.drawn.get(problem.input.coordinate)
    return drawn is not None and not problem.near and problem.position != drawn


def poses_in_place(problem: Problem, digits: int = DEFAULT_DIGITS) -> tuple[Pose, ...]:
    """Each assembly that fits the problem's words or rough values, with no motion followed."""
    oracle, position, rates = oracle_for(problem), position_of(problem), problem.input.rates
    near = rough_values(problem)
    if not oracle.splits:
        if not near:
            raise InputError(
                "these loops do not split, so their assemblies cannot be listed",
                "Give rough values of the unknown coordinates, such as near = { theta3 = 30 }.",
                file=problem.file,
                key="mechanism.near",
            )
        return named(problem, [oracle.nearest(position, rates, near, digits)])
    signs = signs_from_words(problem)
    if signs or not (near or problem.assembly):
        return named(problem, oracle.poses(position, rates, signs, digits))
    outlines = oracle.outlines(position)
    if not outlines:
        return named(problem, oracle.poses(position, rates, None, digits))
    found = [oracle.poses(position, rates, s, digits)[0] for s in chosen(problem, outlines, near)]
    reason = f"the loops close here, but not as {', '.join(problem.assembly)}"
    return named(problem, found or [Pose(Outcome.DOES_NOT_ASSEMBLE, reason=reason)])
