"""Every method beside the oracle at one pose."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from kincheck.checks.agreement import Agreement, agreement, difference
from kincheck.checks.rounding import Budget, budget
from kincheck.checks.status import Judgement, Status
from kincheck.methods.run import METHODS, run
from kincheck.methods.task import Notebook
from kincheck.model.motion import Motion
from kincheck.model.pose import Outcome, Pose
from kincheck.model.problem import Problem
from kincheck.model.working import Working
from kincheck.oracle.digits import DEFAULT_DIGITS
from kincheck.solving.arrays import task_for
from kincheck.solving.poses import poses, why_no_pose
from kincheck.solving.selection import how_chosen


@dataclass(frozen=True)
class MethodResult:
    """A method's values, with each angle in the same turn as the oracle's."""

    agreement: Agreement
    values: Mapping[str, float] = field(default_factory=dict)
    working: Working = field(default_factory=Working)


@dataclass(frozen=True)
class Assembly:
    """One pose, and each method at it. Only a regular pose has a `budget`."""

    pose: Pose
    methods: Mapping[str, MethodResult]
    budget: Budget | None = None

    @property
    def status(self) -> Status:
        results = [result.agreement for result in self.methods.values()]
        undecided = any(score.undecided.any() for result in results for score in result.scores)
        answered = any(result.status == "agrees" for result in results)
        return Status.of(any(r.disagreements for r in results), answered and not undecided)


@dataclass(frozen=True, repr=False)
class VerifyResult(Judgement):
    """`assemblies` is empty if there is none, and `note` then says why and where there is."""

    problem: Problem
    digits: int
    assemblies: tuple[Assembly, ...]
    convention: str
    outcome: Outcome
    note: str = ""

    @property
    def status(self) -> Status:
        statuses = {assembly.status for assembly in self.assemblies}
        return Status.of(Status.FAIL in statuses, statuses == {Status.PASS})


def verify(problem: Problem, digits: int = DEFAULT_DIGITS) -> VerifyResult:
    """Solve the problem by every method and by the oracle, and hold them against each other."""
    asked = poses(problem, digits)
    first = asked[0]
    if not first.values:
        return VerifyResult(
            problem, digits, (), how_chosen(problem), first.outcome, why_no_pose(problem, first)
        )
    # The methods are judged against full values, however few digits are to be shown.
    full = asked if digits >= DEFAULT_DIGITS else poses(problem)
    found = tuple(
        replace(examine(problem, pose, with_working=True), pose=shown)
        for pose, shown in zip(full, asked, strict=True)
    )
    odd = next((pose for pose in asked if pose.outcome is not Outcome.VALUES), first)
    note = "" if odd.outcome is Outcome.VALUES else why_no_pose(problem, odd)
    return VerifyResult(problem, digits, found, how_chosen(problem), odd.outcome, note)


def examine(problem: Problem, pose: Pose, with_working: bool = False) -> Assembly:
    """The six methods at one of the oracle's poses."""
    if pose.outcome is not Outcome.VALUES:
        reason = f"the pose is {pose.outcome}"
        silent = {m: MethodResult(Agreement(m, "abstains", reason, (), ())) for m in METHODS}
        return Assembly(pose, silent)
    true, driver = pose.floats(), problem.input.coordinate
    allowed = budget(problem.mechanism, driver, true)
    task = task_for(problem, pose.signs)
    if task.dyads is None and not task.near:  # the oracle could split what the methods cannot
        task = replace(
            task, near={k: float(f"{true[k]:.2g}") for k in problem.mechanism.coordinates}
        )
    results = {}
    for method in METHODS:
        notebook = Notebook()
        motion = run(method, replace(task, notebook=notebook) if with_working else task)
        results[method] = MethodResult(
            agreement(motion, driver, true, allowed),
            _beside(motion, true) if with_working else {},
            Working(tuple(notebook.steps), tuple(notebook.polygons)),
        )
    return Assembly(pose, results, allowed)


def _beside(motion: Motion, true: Mapping[str, float]) -> dict[str, float]:
    values = {}
    for name, quantity in motion.quantities.items():
        value = float(motion[name])
        if math.isfinite(value):
            in_another_turn = quantity.wraps and abs(value - true[name]) > math.pi
            values[name] = (
                true[name] + float(difference(quantity, value, true[name]))
                if in_another_turn
                else value
            )
    return values
