"""What a mistake is replayed on, and what a replay gives."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property

from kincheck.checks.causes.rework import Rework
from kincheck.model.answer import Given
from kincheck.model.errors import InputError
from kincheck.model.exact import Exact
from kincheck.model.landmark import Swing
from kincheck.model.pose import Pose
from kincheck.model.problem import Problem
from kincheck.model.quantities import Expression
from kincheck.oracle.motion.pieces import Lost
from kincheck.solving import assemblies
from kincheck.solving.circuits import ranges
from kincheck.solving.ranges import Range
from kincheck.solving.truths import value_or_reason

Values = Mapping[str, float]
# Each dyad doubles the assemblies. With the true one, this is all of those of five dyads.
MOST_OTHERS = 31
# A replay is used as a float64, which this many proved digits more than fill.
REPLAY_DIGITS = 20
# A value with this many decimals reads better with an exponent.
TOO_MANY_DECIMALS = 12


def name_of(given: Given) -> str:
    """Its key without the section: crank, for mechanism.crank."""
    return given.key.partition(".")[2]


@dataclass(frozen=True)
class Observed:
    """A printed or computed value beside the true one, in radians, seconds and the length unit.

    `step` is one unit of its last digit, and `unit` the size of the unit that it was shown in.
    A computed value has no `figures`, and twice its tolerance for a step.
    """

    name: str
    expression: Expression
    value: float
    true: float
    step: float
    right: bool
    printed: str = ""
    unit: float = 1.0
    figures: int = 0

    @property
    def wraps(self) -> bool:
        return self.expression.wraps

    def distance(self, a: float, b: float) -> float:
        """Between two values of this quantity: for directions, by the shorter way round."""
        if self.wraps and math.isfinite(a - b):
            return abs(math.remainder(a - b, math.tau))
        return abs(a - b)

    def gap(self, value: float) -> float:
        return self.distance(self.value, value)

    def in_own_turn(self, value: float) -> float:
        """A direction moved by whole turns to lie nearest this one; anything else as it is."""
        if self.wraps:
            return self.value + math.remainder(value - self.value, math.tau)
        return value

    def within(self, values: Values) -> float:
        """This quantity among other values of the mechanism: NaN if they lack it."""
        terms = (sign * float(q.among(values)) for sign, q in self.expression.terms)
        total = float(self.expression.constant) + sum(terms)
        if not self.expression.magnitude or not math.isfinite(total):
            return total
        return abs(math.remainder(total, math.tau) if self.wraps else total)

    def shown(self, value: float) -> str:
        """A value as this one was shown: in its unit, in its turn, and to its last digit."""
        number = self.in_own_turn(value) / self.unit
        if not self.figures:
            return f"{number:.6g}"
        places = -round(math.log10(self.step / self.unit))
        if 0 <= places < TOO_MANY_DECIMALS:
            return f"{number:.{places}f}"
        return f"{number:.{self.figures}g}"


@dataclass(frozen=True)
class Replay:
    """What one answer comes to under one mistake.

    `story` begins a sentence that ends "this comes to …"; answers with the same story share one
    slip. A mistake made in the working gives `everything`, so that it can be held against the
    answers that are right. `slack` allows for the rounding of numbers that it carries.
    """

    value: float
    story: str
    everything: Values | None = None
    slack: float = 0.0
    declare: str = ""
    follows: str = ""
    literal: bool = False  # the number itself must match, and not merely its direction


@dataclass(frozen=True)
class Scene:
    """A problem at its true pose, with all that was observed of it in the order given."""

    problem: Problem
    pose: Pose
    observed: tuple[Observed, ...]
    swing: Swing | None = None
    _moved: dict[tuple[str, Exact], tuple[Problem, Range] | None] = field(default_factory=dict)
    _mistaken: dict[tuple[str, Exact], Values] = field(default_factory=dict)

    @cached_property
    def true(self) -> Values:
        return self.pose.floats()

    @cached_property
    def rework(self) -> Rework:
        return Rework(self.problem, self.true)

    @cached_property
    def others(self) -> tuple[Pose, ...]:
        """The other assemblies, the most alike first."""
        if not (self.pose.signs or self.pose.values) or self.problem.position is None:
            return ()
        return tuple(assemblies.other_poses(self.problem, self.pose, MOST_OTHERS))

    def with_given(self, key: str, value: Exact) -> Values:
        """The values on the same assembly if one given were otherwise; none if it cannot be."""
        if (key, value) not in self._mistaken:
            self._mistaken[key, value] = self._solve_with(key, value)
        return self._mistaken[key, value]

    def over_motion_with_given(self, key: str, value: Exact, seen: Observed) -> Values:
        """The same for a value of the whole motion, which is too dear to replay for a cause."""
        if (key, value) not in self._moved:
            self._moved[key, value] = self._motion_with(key, value)
        found = self._moved[key, value]
        if found is None:
            return {}
        problem, motion = found
        whole = (quantity for quantity in seen.expression.sources if quantity.needs_whole_motion)
        values = {quantity.name: value_or_reason(motion, quantity, problem) for quantity in whole}
        return {name: float(x) for name, x in values.items() if isinstance(x, Decimal)}

    def _motion_with(self, key: str, value: Exact) -> tuple[Problem, Range] | None:
        problem, swing = self._reread(key, value), self.swing
        if problem is None or swing is None:
            return None
        with suppress(Lost):
            alike = [motion for motion in ranges(problem) if motion.name == swing.assembly]
            if alike:
                return problem, min(alike, key=lambda motion: abs(motion.swing.low - swing.low))
        return None

    def _reread(self, key: str, value: Exact) -> Problem | None:
        try:
            return self.problem.reread({key: value}) if self.problem.reread else None
        except InputError:
            return None

    def _solve_with(self, key: str, value: Exact) -> Values:
        problem = self._reread(key, value) if self.pose.values else None
        if problem is None:
            return {}
        oracle = assemblies.oracle_for(problem)
        position, rates = assemblies.position_of(problem), problem.input.rates
        if oracle.splits:
            return oracle.poses(position, rates, self.pose.signs)[0].floats()
        rough = {name: Exact.of(self.true[name]).rational for name in oracle.unknowns}
        return oracle.beside(position, rates, rough, REPLAY_DIGITS).floats()


@dataclass(frozen=True)
class Mistake:
    """An entry of the catalogue: a cause's name, and each way in which it could have been made.

    A `last_resort` is replayed only for a value that nothing before it explains.
    """

    cause: str
    replays: Callable[[Scene, Observed], Iterable[Replay]]
    last_resort: bool = False
