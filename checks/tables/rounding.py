"""How far a column's numbers were rounded when they were written, judged from their digits."""

from __future__ import annotations

import numpy as np

from kincheck.checks.tables.rows import thinned
from kincheck.model.arrays import Array

# A column is written in one format throughout, so this many of its values are enough to tell it.
SAMPLE = 2000
# Rounding any finer than this many decimals, or figures, is taken for none.
MOST_DIGITS = 12
# A decimal over its last place is whole but for float64's rounding, which grows with the quotient.
WHOLE_WITHIN, WHOLE_WITHIN_SHARE = 1e-9, 1e-15
# Steps that differ by this share are equal: adding them up in float64 leaves such differences.
SAME_STEP = 1e-9
# A grid has more than this share of equal steps. The rest may be where it starts a new turn.
EQUAL_STEPS = 0.97
# Half of the first decimal. An input as coarse as 12.5 was more likely typed than rounded.
ROUND_NUMBER = 0.05
# Fewer round numbers than this may lie near a straight line by chance.
FEWEST_IN_LINE = 8


def rounding(values: Array) -> Array:
    """Half a unit of the last digit of each value, judged from the whole column.

    A column is written to so many decimals or to so many figures. The fewest of each that hold
    every value are found, and the coarser of the two places is what the digits can promise.
    """
    sample = thinned(values, SAMPLE)
    sample = sample[np.isfinite(sample) & (sample != 0)]
    if not len(sample):
        return np.zeros_like(values)
    last_decimal, last_figure = _last_decimal(sample), _last_figure(sample)
    if not last_figure:
        return np.full_like(values, last_decimal / 2)
    with np.errstate(all="ignore"):
        by_figures = np.where(np.isfinite(values), _decade(values) * last_figure, 0)
        return np.fmax(last_decimal, by_figures) / 2


def _last_decimal(sample: Array) -> float:
    """The coarsest decimal place that holds every value, or 0."""
    for decimals in range(MOST_DIGITS + 1):
        place = 10.0**-decimals
        if abs(sample).min() >= place / 2 and _are_multiples(sample, place):
            return place
    return 0.0


def _last_figure(sample: Array) -> float:
    """The coarsest place that holds every value, as a share of the value's first place, or 0."""
    for further_figures in range(MOST_DIGITS):
        share = 10.0**-further_figures
        if _are_multiples(sample, _decade(sample) * share):
            return share
    return 0.0


def _are_multiples(sample: Array, place: Array | float) -> bool:
    units = sample / place
    noise = WHOLE_WITHIN_SHARE * abs(units) + WHOLE_WITHIN
    return bool((abs(units - np.rint(units)) <= noise).all())


def _decade(values: Array) -> Array:
    return np.asarray(10.0 ** np.floor(np.log10(abs(values))))


def input_rounding(values: Array) -> Array:
    """Nothing for inputs that were chosen, not rounded: equal steps, or a few round numbers."""
    half = rounding(values)
    are_round_numbers = half.max() >= ROUND_NUMBER and not _is_rounded_grid(values, half)
    if _is_grid(values) or are_round_numbers:
        return np.zeros_like(half)
    return half


def _is_grid(values: Array) -> bool:
    steps = abs(np.diff(values[:SAMPLE]))
    if not len(steps):
        return True
    usual = np.median(steps)
    return bool(np.mean(abs(steps - usual) <= SAME_STEP * usual) > EQUAL_STEPS)


def _is_rounded_grid(values: Array, half: Array) -> bool:
    """Whether every value is within a unit of its last digit of where equal steps would put it."""
    line = np.linspace(values[0], values[-1], len(values))
    return len(values) >= FEWEST_IN_LINE and bool((abs(values - line) <= 2 * half).all())
