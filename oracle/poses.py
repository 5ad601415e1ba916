"""The oracle at one position of the input: values, does not assemble, singular or undecided."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property

from kincheck.model.exact import Exact
from kincheck.model.pose import Outcome, Pose
from kincheck.model.quantities import Quantity, pose_quantities
from kincheck.oracle import ball
from kincheck.oracle.ball import Ball, Uncertain
from kincheck.oracle.branches import Branch, Signs, branches
from kincheck.oracle.digits import DEFAULT_DIGITS, decimals, precisions
from kincheck.oracle.enclosure import Root, polish, prove_root
from kincheck.oracle.search import nearest_root
from kincheck.oracle.system import State, System
from kincheck.oracle.taylor import Expansion, expand

_APART = Pose(Outcome.DOES_NOT_ASSEMBLE, reason="the loops cannot close")


class Oracle(System):
    """Proves the poses of one mechanism with one coordinate driving.

    Every method returns at least one pose: where there is no assembly, one that says so.
    """

    @cached_property
    def quantities(self) -> dict[str, Quantity]:
        return pose_quantities(self.mechanism)

    def poses(
        self,
        position: Exact,
        rates: Sequence[Exact] = (),
        signs: Signs | None = None,
        digits: int = DEFAULT_DIGITS,
    ) -> list[Pose]:
        """Every assembly of loops that split, or those with `signs`. No rates, positions only."""

        def attempt(bits: int) -> list[Pose]:
            found = branches(self, position, bits, signs, bits == max(precisions(digits)))
            return [self._from_branch(branch, position, rates, bits, digits) for branch in found]

        return _with_enough_bits(attempt, digits)

    def outlines(
        self, position: Exact, signs: Signs | None = None
    ) -> dict[Signs, dict[str, float]]:
        """Rough coordinates of each assembly by its signs, to choose among them cheaply."""
        for bits in precisions(DEFAULT_DIGITS):
            try:
                found = branches(
                    self, position, bits, signs, bits == max(precisions(DEFAULT_DIGITS))
                )
                return {branch.signs: self._outline(branch) for branch in found}
            except Uncertain:
                continue
        return {}

    def _outline(self, branch: Branch) -> dict[str, float]:
        angles = {k: math.atan2(float(y), float(x)) for k, (x, y) in branch.state.units.items()}
        return angles | {k: float(x) * 10.0**self.decade for k, x in branch.state.lengths.items()}

    def nearest(
        self,
        position: Exact,
        rates: Sequence[Exact],
        near: Mapping[str, float],
        digits: int = DEFAULT_DIGITS,
    ) -> Pose:
        """For loops that do not split, the assembly nearest to `near`."""
        try:
            if not branches(self, position, next(precisions(digits)), None):
                return _APART
            rough = nearest_root(self, float(position), near)
        except Uncertain:
            reason = (
                "no single nearest assembly could be proved: the pose is singular or nearly so, "
                "or `near` is too far from any assembly, or as near to two"
            )
            return Pose(Outcome.UNDECIDED, reason=reason)
        if rough is None:
            return _APART
        return self.beside(position, rates, {k: Fraction(x) for k, x in rough.items()}, digits)

    def beside(
        self, position: Exact, rates: Sequence[Exact], rough: Mapping[str, Fraction], digits: int
    ) -> Pose:
        """The root to which Newton's method leads from close values of every unknown."""

        def attempt(bits: int) -> list[Pose]:
            root = self.root_beside(position, rough, bits)
            if root is None:
                return [Pose(Outcome.UNDECIDED, reason="no root was found near the given values")]
            return [self._from_root(root, rates, (), digits)]

        return _with_enough_bits(attempt, digits)[0]

    def root_beside(self, position: Exact, rough: Mapping[str, Fraction], bits: int) -> Root | None:
        unit = Fraction(10) ** self.decade
        start = {
            name: ball.rational(rough[name] / (1 if self.is_angle(name) else unit), bits)
            for name in self.unknowns
        }
        driver = self.enclose_input(position, bits)
        guess = polish(self, driver, start)
        return prove_root(self, driver, guess) if guess else None

    def root_of(self, branch: Branch, position: Exact, bits: int) -> Root:
        return prove_root(self, self.enclose_input(position, bits), self._coordinates(branch.state))

    def _coordinates(self, state: State[Ball]) -> dict[str, Ball]:
        angles = {k: ball.direction(*unit) for k, unit in state.units.items() if k != self.driver}
        return angles | dict(state.lengths)

    def _from_branch(
        self, branch: Branch, position: Exact, rates: Sequence[Exact], bits: int, digits: int
    ) -> Pose:
        if branch.end == "undecided":
            return _undecided(bits, branch.signs)
        if 0 not in branch.signs:
            return self._from_root(
                self.root_of(branch, position, bits), rates, branch.signs, digits
            )
        known = self._coordinates(branch.state) | {self.driver: self.enclose_input(position, bits)}
        expansion = Expansion(self, known, branch.state)
        if branch.end == "closed":
            series, wanted = expansion.with_points(), self._through(0)
            reason = "two assemblies meet here, so the input does not determine the rates"
        else:
            series, wanted = expansion.series, {k: self.quantities[k] for k in known}
            reason = "a link can move here while the input stands still"
        values = decimals(self, wanted, series, 0, digits)
        return Pose(Outcome.SINGULAR, values, branch.signs, reason=reason)

    def _from_root(self, root: Root, rates: Sequence[Exact], signs: Signs, digits: int) -> Pose:
        pace, bits = self.pace(rates), root.coordinates[self.driver].bits
        coefficients = [
            self.enclose_input(rate * (Fraction(10) ** (-pace * k) / math.factorial(k)), bits)
            for k, rate in enumerate(rates, 1)
        ]
        series = expand(self, root, coefficients).with_points()
        values = decimals(self, self._through(len(rates)), series, pace, digits)
        return Pose(Outcome.VALUES, values, signs)

    def _through(self, order: int) -> dict[str, Quantity]:
        return {name: q for name, q in self.quantities.items() if q.order <= order}

    def pace(self, rates: Sequence[Exact]) -> int:
        """The power of ten of the natural rate of change, per second."""
        decade = 0 if self.is_angle(self.driver) else self.decade
        sizes = [(k, abs(float(rate))) for k, rate in enumerate(rates, 1)]
        return math.floor(max(((math.log10(x) - decade) / k for k, x in sizes if x), default=0))


def _with_enough_bits(attempt: Callable[[int], list[Pose]], digits: int) -> list[Pose]:
    for bits in precisions(digits):
        try:
            return attempt(bits) or [_APART]
        except Uncertain:
            continue
    return [_undecided(bits)]


def _undecided(bits: int, signs: Signs = ()) -> Pose:
    reason = f"at the cap of {bits} bits the pose could not be told from a singular one"
    return Pose(Outcome.UNDECIDED, signs=signs, reason=reason)
