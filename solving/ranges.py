"""The whole motions of a problem: where each assembly can go, and its poses along the way."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import islice, product

from kincheck.model.exact import Exact
from kincheck.model.landmark import Landmark
from kincheck.model.pose import Outcome, Pose
from kincheck.model.problem import Problem
from kincheck.model.quantities import Quantity, with_no_slack
from kincheck.oracle.extremes import over_motion
from kincheck.oracle.poses import Oracle
from kincheck.oracle.seek import assembling_positions
from kincheck.oracle.station import Real, mp, station, to_decimal, to_fraction, to_real
from kincheck.oracle.travel import AT_CHANGE_POINT, Lost, Travel, follow, input_unit
from kincheck.solving import assemblies
from kincheck.solving.assemblies import at_position, oracle_for, position_of
from kincheck.solving.redundant import real_landmarks
from kincheck.solving.selection import chosen, distance, named, signs_from_words

MOST_ASSEMBLIES_TRACED = 16


@dataclass(frozen=True)
class Range:
    """The motion through one named assembly."""

    name: str
    travel: Travel

    @property
    def ends(self) -> tuple[Real, Real]:
        marks = self.travel.stations if self.travel.turns else self.travel.events
        return marks[0].position, marks[-1].position

    def within(self, position: Real) -> Real | None:
        """The position, or an angle whole turns from it, that the motion reaches."""
        (low, high), travel = self.ends, self.travel
        slack = AT_CHANGE_POINT * input_unit(travel.oracle)
        if travel.oracle.is_angle(travel.oracle.driver) and not low <= position <= high:
            position = low - slack + (position - low + slack) % (2 * mp.pi * (travel.turns or 1))
        return position if low - slack <= position <= high + slack else None

    def pose(self, position: Exact, rates: Sequence[Exact], digits: int) -> Pose:
        reached, oracle = self.within(to_real(position)), self.travel.oracle
        if reached is None:
            return Pose(Outcome.DOES_NOT_ASSEMBLE, reason="the motion does not reach this position")
        if oracle.splits:
            return oracle.poses(position, rates, self.travel.neighbour(reached).signs, digits)[0]
        there = self.travel.at(reached)
        if there is None:
            return Pose(Outcome.UNDECIDED, reason="the pose is singular or nearly so")
        rough = {name: to_fraction(there.slopes[name][0]) for name in oracle.unknowns}
        return oracle.beside(position, rates, rough, digits)

    def value(self, quantity: Quantity, rates: Sequence[Exact]) -> Decimal:
        """A quantity of the whole motion. Raises Undefined or Lost if it has no value."""
        return over_motion(self.travel, quantity, rates)


def ranges(problem: Problem) -> Iterator[Range]:
    """The motion of each assembly that fits the problem. Raises Lost if one can't be followed."""
    for start, pose in _starts(problem):
        if found := range_through(start, pose):
            yield found


def range_through(problem: Problem, pose: Pose) -> Range | None:
    """The motion through one pose of the problem, or from beside it if it is singular."""
    if assemblies.has_left_drawing(problem):
        return _from_drawing(problem)
    oracle, position = oracle_for(problem), to_real(position_of(problem))
    values = with_no_slack(problem.mechanism, pose.values)
    rough = {k: mp.mpf(str(values[k])) for k in oracle.unknowns if k in values}
    starts = [(position, pose.signs)]
    if pose.outcome is Outcome.SINGULAR:
        wanted = signs_from_words(problem) or pose.signs
        nudges = (way * input_unit(oracle) / 10**k for k in (3, 6, 12) for way in (1, -1))
        beside = (position + nudge for nudge in nudges)
        starts = [(x, s) for x in beside for s in oracle.outlines(Exact(to_fraction(x)), wanted)]
    for at, signs in starts if pose.values else ():
        if first := station(oracle, at, signs, rough):
            return Range(pose.name, follow(oracle, first))
    return None


def _as_drawn(problem: Problem) -> Problem:
    return at_position(problem, problem.mechanism.drawn[problem.input.coordinate])


def _from_drawing(problem: Problem) -> Range | None:
    return next(ranges(_as_drawn(problem)), None)


def moved_from_drawing(problem: Problem, digits: int) -> Pose:
    """The pose that the drawn one moves to, smoothly, as the input goes to its position."""
    try:
        motion = _from_drawing(problem)
    except Lost as lost:
        return Pose(Outcome.UNDECIDED, reason=str(lost))
    if motion is None:
        return Pose(Outcome.UNDECIDED, reason="the mechanism cannot move from the pose as drawn")
    return motion.pose(position_of(problem), problem.input.rates, digits)


def _starts(problem: Problem) -> list[tuple[Problem, Pose]]:
    """A pose on each assembly: at the input's position, or else wherever it assembles."""
    if assemblies.has_left_drawing(problem):
        problem = _as_drawn(problem)
    oracle = oracle_for(problem)
    if problem.position is not None or not oracle.splits:
        here = [(problem, pose) for pose in assemblies.poses_in_place(problem) if pose.values]
        if here or not oracle.splits:
            return here
    found = []
    for signs, positions in _assembling(problem, oracle):
        outlines = {x: oracle.outlines(Exact.of(x), signs) for x in positions}
        gaps = {
            x: distance(problem.mechanism, o[signs], problem.near)
            for x, o in outlines.items()
            if signs in o and chosen(problem, o, {})
        }
        if gaps:
            best = min(gaps, key=gaps.__getitem__)
            found.append((gaps[best], Exact.of(best), signs))
    least = min((gap for gap, _, _ in found), default=0.0)
    nearest = [(x, signs) for gap, x, signs in found if gap <= least * (1 + 1e-12)]
    at = {signs: at_position(problem, x) for x, signs in nearest}
    poses = named(problem, [oracle.poses(x, (), signs)[0] for x, signs in nearest])
    return [(at[pose.signs], pose) for pose in poses if pose.values]


def _assembling(problem: Problem, oracle: Oracle) -> Iterator[tuple[tuple[int, ...], list[float]]]:
    """For each choice of signs that the problem allows, positions at which it assembles."""
    slots = sorted((stage.u for stage in oracle.stages), key=oracle.unknowns.index)
    every = product(*((1, -1) if oracle.is_angle(name) else (1,) for name in slots))
    wanted = signs_from_words(problem)
    for signs in [wanted] if wanted else islice(every, MOST_ASSEMBLIES_TRACED):
        yield signs, assembling_positions(oracle, signs)


def reachable(problem: Problem) -> list[tuple[float, float]]:
    """The intervals of the input in which the mechanism was found to assemble."""
    oracle = oracle_for(problem)
    if problem.mechanism.drawn:
        motions = list(ranges(_as_drawn(replace(problem, near={}))))
    else:
        motions = []
        for signs, positions in _assembling(problem, oracle) if oracle.splits else ():
            for x in map(mp.mpf, positions):
                if all(m.within(x) is None for m in motions) and (
                    s := station(oracle, x, signs, {})
                ):
                    motions.append(Range("", follow(oracle, s)))
    intervals = []
    for motion in motions:
        low, high = map(float, motion.ends)
        if oracle.is_angle(oracle.driver):
            turns = math.floor(((low + high) / 2 + math.pi / 2) / math.tau + 1e-9)
            low, high = low - turns * math.tau, high - turns * math.tau
        intervals.append((low, high))
    return _merged(sorted(intervals))


def _merged(intervals: list[tuple[float, float]]) -> list[tuple[float, float]]:
    merged: list[tuple[float, float]] = []
    for low, high in intervals:
        if merged and low <= merged[-1][1]:
            low, high = merged[-1][0], max(merged.pop()[1], high)
        merged.append((low, high))
    return merged


def where_it_assembles(problem: Problem) -> str:
    """A sentence for a problem that does not assemble at its input."""
    driver = problem.input.coordinate
    try:
        intervals = reachable(problem)
    except Lost as lost:
        return f"Its range of motion was not found: {lost}."
    if not intervals:
        searched = oracle_for(problem).splits
        return f"No value of {driver} was found at which it does." if searched else ""
    turning = driver in problem.mechanism.angles
    factor, unit = (180 / math.pi, "°") if turning else (1.0, f" {problem.unit}".rstrip())
    carriers = (v.name for v in problem.mechanism.vectors.values() if driver in v.coordinates)
    link = next(carriers) if turning and problem.mechanism.sizes else "input"
    spans = []
    for low, high in ((low * factor, high * factor) for low, high in intervals):
        digits = 5 + max(0, round(math.log10(max(abs(low), abs(high)) / (high - low) / 10)))
        if len(intervals) == 1 and math.isclose(low, -high):
            return f"Its {link} stops at {driver} = ±{high:.{digits}g}{unit}."
        spans.append(f"from {low:.{digits}g}{unit} to {high:.{digits}g}{unit}")
    return f"Its {link} can move with {driver} {' or '.join(spans)}."


def landmarks_of(motion: Range) -> tuple[Landmark, ...]:
    unit = input_unit(motion.travel.oracle)
    found = (Landmark(e.kind, to_decimal(e.position, unit)) for e in motion.travel.events)
    return real_landmarks(found, motion.travel.oracle, motion.pose)
