"""The last length of a loop, chosen where the loop closes: comfortably, or only just."""

from __future__ import annotations

from fractions import Fraction

from kincheck.cases.dice import Dice, roundest

# A diagonal shorter than this share of the lengths that make it leaves a link free to spin.
SHORTEST_DIAGONAL = 1e-4
# The error of a float position, as a share of the lengths that lead to it: some 18 roundings.
ROUNDING = 4e-15


def is_open(diagonal: complex, reach: float) -> bool:
    return abs(diagonal) > SHORTEST_DIAGONAL * reach


def _just_inside(dice: Dice, end: float, other_end: float) -> Fraction:
    # The ends come from float positions, whose error may be more than a hair of a short link.
    hair = max(dice.hair() * max(abs(end), abs(other_end)), ROUNDING * dice.extent)
    gap = min(hair, abs(other_end - end) / 4)
    way = 1 if other_end > end else -1
    return roundest(*sorted((end + way * gap, end + way * 2 * gap)))


def second_link(dice: Dice, diagonal: float, first: float, tight: bool) -> Fraction:
    """The third side of a triangle."""
    low, high = abs(diagonal - first), diagonal + first
    if not tight:
        return dice.between(low, high)
    folded = dice.below(2) and low > SHORTEST_DIAGONAL * high
    return _just_inside(dice, low, high) if folded else _just_inside(dice, high, low)


def rod(dice: Dice, height: float, reach: float, tight: bool) -> Fraction:
    """A link that reaches a slide from this height above it."""
    height = abs(height)
    if tight and height > SHORTEST_DIAGONAL * reach:
        return _just_inside(dice, height, 2 * reach + height)
    return dice.between(height, height + max(height, 2 * float(dice.length())))


def offset(dice: Dice, diagonal: float, tight: bool) -> Fraction:
    """How far a turning slide stands off its pivot."""
    if tight:
        return dice.pick((1, -1)) * _just_inside(dice, diagonal, 0)
    return dice.pick((0, 1, -1)) * dice.between(0, diagonal)
