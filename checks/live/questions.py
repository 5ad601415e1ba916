"""A problem as a request of the protocol, with the oracle's answer kept back."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from kincheck.checks.live.replies import Request
from kincheck.checks.tolerance.budget import Budget, budget
from kincheck.methods.run import run
from kincheck.model.exact import Exact
from kincheck.model.mechanism import Mechanism, Path
from kincheck.model.pose import Outcome, Pose
from kincheck.model.problem import Problem
from kincheck.model.quantities import SUFFIXES
from kincheck.solving import assemblies
from kincheck.solving.arrays import task_for
from kincheck.solving.poses import poses
from kincheck.solving.selection import EITHER, words

# A sweep ends before its conditioning passes this, which it does at least once on this grid
# wherever there is a toggle or a change point: there the assembly to hold would be in doubt.
SWEEP_CONDITIONING = 300
SWEEP_GRID = 1440


@dataclass(frozen=True)
class Question:
    """`budget` is there if the pose is regular."""

    problem: Problem
    pose: Pose
    budget: Budget | None

    @staticmethod
    def of(problem: Problem, pose: Pose | None = None) -> Question:
        pose = pose or poses(problem)[0]
        regular = pose.outcome is Outcome.VALUES
        return Question(
            problem,
            pose,
            budget(problem.mechanism, problem.input.coordinate, pose.floats()) if regular else None,
        )

    def request(self, number: int) -> Request:
        problem, mechanism = self.problem, self.problem.mechanism
        driver, position = problem.input.coordinate, assemblies.position_of(problem)
        request: Request = {
            "id": number,
            **(_named(mechanism) if mechanism.sizes else _loops(mechanism)),
        }
        if mechanism.sizes:
            own = (
                words(problem, self.pose.signs, self.pose.floats())
                if self.pose.values
                else problem.assembly
            )
            request["assembly"] = ", ".join(own or ["open"] * len(mechanism.loops)).replace(
                EITHER, "open"
            )
        values = (position, *problem.input.rates)
        inputs = {driver + suffix: float(x) for suffix, x in zip(SUFFIXES, values, strict=True)}
        return request | {"near": self._near(), "input": inputs}

    def _near(self) -> dict[str, float]:
        """Every unknown, as rough as still leaves no doubt of the assembly or of convergence."""
        mechanism, driver = self.problem.mechanism, self.problem.input.coordinate
        known = assemblies.rough_values(self.problem) | self.pose.floats()
        conditioning = min(float(self.budget.conditioning), 1e14) if self.budget else 1e3
        places = math.ceil(math.log10(max(conditioning, 2))) + 1
        decade = math.floor(math.log10(mechanism.size))
        return {
            name: round(known.get(name, 1.0), places)
            if name in mechanism.angles
            else round(known.get(name, mechanism.size), places - decade)
            for name in mechanism.coordinates
            if name != driver
        }


def _named(mechanism: Mechanism) -> dict[str, Any]:
    fields: dict[str, Any] = {
        "type": mechanism.type,
        "sizes": {k: float(x) for k, x in mechanism.sizes.items()},
    }
    for name, path in mechanism.points.items():
        arm = path[-1].vector
        link = arm.name.partition(" on ")[2]
        if link and isinstance(arm.length, Exact):
            angle = float(arm.offset - mechanism.vectors[link].offset)
            fields.setdefault("points", {})[name] = {
                "on": link,
                "distance": float(arm.length),
                "angle": angle,
            }
        else:
            fields.setdefault("points", {})[name] = _terms(path)
    return fields


def _terms(path: Path) -> list[list[Any]]:
    return [[sign, vector.name] for sign, vector in path]


def _loops(mechanism: Mechanism) -> dict[str, Any]:
    vectors = {
        name: {"length": v.slide or float(v.length), "angle": v.angle, "offset": float(v.offset)}
        for name, v in mechanism.vectors.items()
    }
    loops = [_terms(walk) for walk in mechanism.walks]
    points = {name: _terms(path) for name, path in mechanism.points.items()}
    return {"type": "loops", "vectors": vectors, "loops": loops} | (
        {"points": points} if points else {}
    )


def sweep_of(first: Question, steps: int) -> Iterator[Question]:
    """The pose and those that follow it round a turn, for as long as they are clearly regular."""
    yield first
    problem, mechanism = first.problem, first.problem.mechanism
    driver, start = problem.input.coordinate, assemblies.position_of(problem)
    if first.budget is None or not first.pose.signs or driver not in mechanism.angles:
        return
    grid = float(start) + np.arange(SWEEP_GRID) * math.tau / SWEEP_GRID
    motion = run("complex", task_for(problem, first.pose.signs, [grid, 1.0, 0.0, 0.0, 0.0]))
    regular = budget(mechanism, driver, motion).conditioning < SWEEP_CONDITIONING
    clear = SWEEP_GRID if regular.all() else int(np.argmin(regular)) - 1
    oracle = assemblies.oracle_for(problem)
    for step in range(1, math.ceil(steps * clear / SWEEP_GRID)):
        position = start + Exact.degrees(360) * Fraction(step, steps)
        pose = oracle.poses(position, problem.input.rates, first.pose.signs)[0]
        yield Question.of(assemblies.at_position(problem, position), pose)
