"""Proved poses along a motion, each with its derivatives by the input's position."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction
from math import factorial
from typing import Any

from mpmath import MPContext, libmp

from kincheck.model.exact import Exact
from kincheck.oracle import ball
from kincheck.oracle.ball import Ball, Uncertain
from kincheck.oracle.branches import Signs, branches
from kincheck.oracle.digits import DEFAULT_DIGITS, precisions
from kincheck.oracle.enclosure import Root
from kincheck.oracle.poses import Oracle
from kincheck.oracle.taylor import determinant_slopes, expand

# A context of our own, so that the caller's precision is left as it was.
mp = MPContext()
mp.dps = 100
Real = Any  # a number of that context

# One more than snap, so that even a snap has a slope along the motion.
HIGHEST_ORDER = 5
GOOD_BITS = 136


@dataclass(frozen=True)
class Station:
    """`slopes[name][k]` is the k-th derivative of a coordinate or component by the input.

    Angles are not wrapped. `narrowing` has the first two derivatives of ln|det J|.
    """

    position: Real
    slopes: Mapping[str, list[Real]]
    signs: Signs
    orientation: int
    narrowing: tuple[Real, Real]

    def predict(self, name: str, position: Real) -> Real:
        step = position - self.position
        return mp.fsum(x * step**k / factorial(k) for k, x in enumerate(self.slopes[name]))


def to_fraction(number: Real) -> Fraction:
    return Fraction(*map(int, libmp.to_rational(mp.mpf(number)._mpf_)))


def to_real(number: Exact) -> Real:
    fraction = number.fraction(mp.dps)
    return mp.mpf(fraction.numerator) / fraction.denominator


def to_decimal(number: Real, scale: Real) -> Decimal:
    """To the oracle's digits, and zero if it is nothing beside `scale`."""
    if abs(number) < scale * mp.mpf(10) ** -DEFAULT_DIGITS:
        return Decimal(0)
    return Context(prec=DEFAULT_DIGITS).create_decimal(mp.nstr(number, DEFAULT_DIGITS + 5))


def station(
    oracle: Oracle, position: Real, signs: Signs, rough: Mapping[str, Real]
) -> Station | None:
    """The regular pose with these signs or, if the loops do not split, beside `rough`.

    Its angles take the turn that `rough` has them in.
    """
    exact = Exact(to_fraction(position))
    for bits in precisions(DEFAULT_DIGITS + 10):
        try:
            root = _root(oracle, exact, signs, rough, bits)
            return _from_root(oracle, root, position, signs, rough) if root else None
        except Uncertain:
            continue
    return None


def _root(
    oracle: Oracle, position: Exact, signs: Signs, rough: Mapping[str, Real], bits: int
) -> Root | None:
    if not oracle.splits:
        return oracle.root_beside(position, {k: to_fraction(x) for k, x in rough.items()}, bits)
    found = branches(oracle, position, bits, signs)
    return oracle.root_of(found[0], position, bits) if found and 0 not in found[0].signs else None


def _from_root(
    oracle: Oracle, root: Root, position: Real, signs: Signs, rough: Mapping[str, Real]
) -> Station:
    bits = root.coordinates[oracle.driver].bits
    steady = [ball.rational(int(k == 0), bits) for k in range(HIGHEST_ORDER)]
    expansion = expand(oracle, root, steady)
    length = mp.mpf(10) ** oracle.decade
    per = [
        (mp.one if oracle.is_angle(oracle.driver) else length) ** -k
        for k in range(HIGHEST_ORDER + 1)
    ]
    slopes = {
        name: [
            _real(x.times(factorial(k))) * per[k] * (1 if oracle.is_angle(name) else length)
            for k, x in enumerate(series)
        ]
        for name, series in expansion.with_points().items()
    }
    for name, value in rough.items():
        if oracle.is_angle(name):
            slopes[name][0] += 2 * mp.pi * mp.nint((value - slopes[name][0]) / (2 * mp.pi))
    first, second = determinant_slopes(expansion, root)
    narrowing = (_real(first) * per[1], _real(second) * per[2])
    return Station(position, slopes, signs, root.orientation, narrowing)


def _real(value: Ball) -> Real:
    if value.radius << GOOD_BITS > max(abs(value.middle), 1 << value.bits):
        raise Uncertain
    return mp.make_mpf(libmp.from_man_exp(value.middle, -value.bits))
