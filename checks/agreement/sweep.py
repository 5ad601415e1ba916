"""Every method beside the oracle over the whole range of motion."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction

import numpy as np

from kincheck.checks.campaign.workers import Progress, check_count
from kincheck.checks.status import Judgement, Status
from kincheck.checks.tolerance.budget import budget
from kincheck.checks.tolerance.scores import Agreement, agreement
from kincheck.checks.witnesses.methods import Assembly, examine
from kincheck.methods.run import METHODS, run
from kincheck.model.arrays import Array
from kincheck.model.exact import ZERO, Exact
from kincheck.model.grashof import grashof_class
from kincheck.model.landmark import Landmark
from kincheck.model.motion import Motion
from kincheck.model.pose import Outcome, Pose
from kincheck.model.problem import Problem
from kincheck.model.quantities import Quantity, all_quantities, pose_quantities
from kincheck.oracle.digits import DEFAULT_DIGITS
from kincheck.oracle.station import Station, mp, to_fraction, to_real
from kincheck.solving import assemblies
from kincheck.solving.arrays import task_for
from kincheck.solving.near_change import near_change_point
from kincheck.solving.ranges import Range, landmarks_of, ranges
from kincheck.solving.redundant_arrays import without_slack
from kincheck.solving.selection import how_chosen

DEFAULT_STEPS = 360
MOST_STEPS = 200_000


@dataclass(frozen=True, repr=False)
class SweepResult(Judgement):
    """`reference` has the oracle's value of each quantity at each pose: NaN where there is none.

    `turns` is how many turns of the input repeat the motion: 0 if it rocks. `whole` has the
    quantities of the whole motion, each as its value or as the reason that it has none.
    """

    problem: Problem
    note: str = ""
    assembly: str = ""
    convention: str = ""
    turns: int = 0
    landmarks: tuple[Landmark, ...] = ()
    reference: Mapping[str, Array] = field(default_factory=dict)
    methods: Mapping[str, Agreement] = field(default_factory=dict)
    whole: Mapping[Quantity, Decimal | str] = field(default_factory=dict)
    sample: Assembly | None = None
    interrupted: bool = False

    @property
    def positions(self) -> Array:
        return self.reference.get(self.problem.input.coordinate, np.empty(0))

    @property
    def undecided(self) -> int:
        """How many poses have a value that could not be judged, singular poses among them."""
        scores = next(iter(self.methods.values())).scores if self.methods else ()
        return int(np.any([score.undecided for score in scores], axis=0).sum())

    @property
    def status(self) -> Status:
        statuses = {method.status for method in self.methods.values()}
        return Status.of("disagrees" in statuses, "agrees" in statuses and not self.interrupted)


def sweep(
    problem: Problem, steps: int = DEFAULT_STEPS, progress: Progress | None = None
) -> SweepResult:
    check_count("steps", steps, MOST_STEPS)
    note = ""
    if not any(problem.input.rates):
        problem = replace(
            problem, input=replace(problem.input, rates=(Exact.of(1), ZERO, ZERO, ZERO))
        )
        note = "The input has no rates, so its velocity is taken as 1."
    try:
        motion = next(ranges(problem), None)
    except ArithmeticError as lost:
        return SweepResult(problem, f"No sweep is possible: {lost}.")
    if motion is None:
        return SweepResult(problem, "The mechanism was not found to assemble and move anywhere.")
    if problem.position is not None and motion.within(to_real(problem.position)) is None:
        note += " The mechanism does not assemble at the input's own position."
    names, positions = list(pose_quantities(problem.mechanism)), _positions(problem, motion, steps)
    table, signs, done = np.full((len(names), len(positions)), np.nan), [], 0
    try:
        for position in positions:
            pose = (
                _at_limit(motion, position)
                if isinstance(position, Station)
                else motion.pose(position, problem.input.rates, DEFAULT_DIGITS)
            )
            values = {
                problem.input.coordinate: float(
                    position.position if isinstance(position, Station) else position
                )
            } | pose.floats()
            table[:, done] = [values.get(name, math.nan) for name in names]
            signs.append(pose.signs if pose.outcome is Outcome.VALUES else None)
            done += 1
            if progress:
                progress(done, len(positions))
    except KeyboardInterrupt:
        pass
    reference = dict(zip(names, table[:, :done], strict=True))
    sample = _sample(problem, motion)
    if sample and (near := near_change_point(problem, sample.pose.floats())):
        note += f" {near.sentence}"
    return SweepResult(
        problem,
        note.strip(),
        motion.name,
        how_chosen(problem),
        motion.travel.turns,
        landmarks_of(motion),
        reference,
        _methods(problem, reference, signs[:done]) if done else {},
        _whole(problem, motion),
        sample,
        done < len(positions),
    )


def _positions(problem: Problem, motion: Range, steps: int) -> list[Exact | Station]:
    """A turn in equal steps from the input's position; or from limit to limit, both included."""
    travel = motion.travel
    if travel.turns:
        start = problem.position or ZERO
        return [start + Exact.degrees(Fraction(360 * k, steps)) for k in range(steps)]
    low, high = map(to_fraction, motion.ends)
    between = [Exact.of(float(low + (high - low) * k / steps)) for k in range(1, steps)]
    return [travel.stations[0], *between, travel.stations[-1]]


def _at_limit(motion: Range, end: Station) -> Pose:
    """Positions only, from the station that is closer to the limit than any digit shown."""
    oracle = motion.travel.oracle
    event = motion.travel.events[0 if end is motion.travel.stations[0] else -1]
    solved = {
        name: np.float64(
            slopes[0] % (2 * mp.pi)
            if name in oracle.unknowns and oracle.is_angle(name)
            else slopes[0]
        )
        for name, slopes in end.slopes.items()
    }
    at_rest = Motion(oracle.mechanism, "", {name: np.asarray(x) for name, x in solved.items()})
    names = [name for name, quantity in at_rest.quantities.items() if quantity.order == 0]
    values = (
        {} if event.kind == "runaway" else {name: Decimal(float(at_rest[name])) for name in names}
    )
    return Pose(Outcome.SINGULAR, values)


def _methods(
    problem: Problem, reference: Mapping[str, Array], signs: list[tuple[int, ...] | None]
) -> dict[str, Agreement]:
    driver = problem.input.coordinate
    allowed, found = budget(problem.mechanism, driver, reference), {}
    quantities = pose_quantities(problem.mechanism).values()
    direct = [q.name for q in quantities if q.kind in ("coordinate", "component")]
    for method in METHODS:
        solved = {name: np.full(len(signs), np.nan) for name in direct}
        stated, reason = dict[str, Array](), ""
        for own in {own for own in signs if own is not None}:
            rows = np.array([other == own for other in signs])
            part = run(
                method,
                task_for(problem, own, [reference[driver][rows], *map(float, problem.input.rates)]),
            )
            reason = reason or part.reason
            part = without_slack(part, problem.mechanism)
            for name, values in part.solved.items():
                solved[name][rows] = values
            for name, values in part.truncation.items():
                stated.setdefault(name, np.zeros(len(signs)))[rows] = values
        found[method] = agreement(
            Motion(problem.mechanism, method, solved, reason, stated), driver, reference, allowed
        )
    return found


def _whole(problem: Problem, motion: Range) -> dict[Quantity, Decimal | str]:
    found: dict[Quantity, Decimal | str] = {}
    for quantity in all_quantities(problem.mechanism).values():
        of_position = quantity.order == 0 and quantity.kind != "component"
        if quantity.on_request:
            continue
        if quantity.measure == "class":
            found[quantity] = grashof_class(problem.mechanism)
        elif quantity.needs_whole_motion and (of_position or quantity.kind == "coriolis"):
            try:
                found[quantity] = motion.value(quantity, problem.input.rates)
            except ArithmeticError as undefined:
                found[quantity] = str(undefined)
    return found


def _sample(problem: Problem, motion: Range) -> Assembly | None:
    """One regular pose to draw: the problem's own, or one a third of the way along."""
    low, high = motion.ends
    for position in (problem.position, Exact.of(float(low + (high - low) / 3))):
        pose = (
            None if position is None else motion.pose(position, problem.input.rates, DEFAULT_DIGITS)
        )
        if position is not None and pose and pose.outcome is Outcome.VALUES:
            return examine(assemblies.at_position(problem, position), pose, with_working=True)
    return None
