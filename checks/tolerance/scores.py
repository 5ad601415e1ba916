"""One method against the oracle, value by value, within the error that float64 must make."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from kincheck.checks.tolerance.budget import Budget, error_of
from kincheck.model.arrays import Array, wrapped
from kincheck.model.motion import Motion
from kincheck.model.quantities import ORDER_NAMES, ORDERS, Quantity

MethodStatus = Literal["agrees", "disagrees", "abstains"]
# No float64 holds more, so an error of nothing counts as this many digits.
FULL_DIGITS = 16.0
# Stands in for an error of zero, which has no logarithm. Any value past FULL_DIGITS would do.
LEAST_ERROR = 1e-99


@dataclass(frozen=True)
class Disagreement:
    """The worst value of one method at one order, at the pose `index`."""

    method: str
    quantity: str
    order: int
    index: int
    value: float
    reference: float
    tolerance: float

    def __str__(self) -> str:
        return (
            f"{self.method} disagrees in {ORDER_NAMES[self.order]}: {self.quantity} is "
            f"{self.value!r}, not {self.reference!r} ± {self.tolerance:.1e}"
        )


@dataclass(frozen=True)
class Score:
    """One order, pose by pose, over all its quantities. Errors are shares of their scale.

    `error` and `share`, the part of the tolerance used, are NaN where nothing was judged.
    """

    error: Array
    tolerance: Array
    share: Array
    undecided: Array

    @property
    def digits(self) -> float | None:
        """The fewest digits that any judged value has right."""
        worst = np.fmax.reduce(self.error, initial=-1.0)
        return None if worst < 0 else digits_right(worst)


@dataclass(frozen=True)
class Agreement:
    method: str
    status: MethodStatus
    reason: str
    scores: tuple[Score, ...]
    disagreements: tuple[Disagreement, ...]


def digits_right(error: float) -> float:
    return float(np.clip(-np.log10(max(error, LEAST_ERROR)), 0, FULL_DIGITS))


def difference(quantity: Quantity, value: ArrayLike, true: ArrayLike) -> Array:
    gap = np.asarray(np.subtract(value, true), float)
    return wrapped(gap) if quantity.wraps else gap


def agreement(
    motion: Motion,
    driver: str,
    true: Mapping[str, ArrayLike],
    budget: Budget,
    others: Sequence[str] = (),
) -> Agreement:
    """Every method is handed the inputs, so they are judged only if there is nothing else."""
    given = {("coordinate", name) for name in (driver, *others)}
    scores, disagreements = [], []
    for order in ORDERS:
        every = [q for q in motion.quantities.values() if q.order == order]
        judged = [q for q in every if (q.kind, q.subject) not in given] or every
        score, worst = _score(motion, judged, true, budget)
        scores.append(score)
        disagreements += worst
    status: MethodStatus
    if disagreements:
        status, reason = "disagrees", str(disagreements[0])
    else:
        status = "abstains" if all(score.digits is None for score in scores) else "agrees"
        reason = motion.reason
        if not reason and any(score.undecided.any() for score in scores):
            reason = "some values are undecided, being too near singular for float64"
    return Agreement(motion.method, status, reason, tuple(scores), tuple(disagreements))


def _score(
    motion: Motion, quantities: list[Quantity], true: Mapping[str, ArrayLike], budget: Budget
) -> tuple[Score, list[Disagreement]]:
    def stacked(values: list[ArrayLike]) -> Array:
        return np.array(values, float).reshape(len(quantities), -1)

    with np.errstate(all="ignore"):
        gap = abs(stacked([difference(q, motion[q.name], true[q.name]) for q in quantities]))
        scale = stacked([budget.scale[q.name] for q in quantities])
        allowed = stacked([budget.tolerance[q.name] for q in quantities])
        if motion.truncation:
            allowed += stacked(
                [error_of(motion.mechanism, q, motion.truncation, motion) for q in quantities]
            )
        undecided = stacked([budget.undecided(q.name) for q in quantities]) > 0
        gap[undecided] = np.nan
        share = np.where(gap == 0, 0.0, gap / allowed)
        error = np.where(gap == 0, 0.0, gap / scale)
        relative = np.where(undecided, np.nan, allowed / scale)
        score = Score(
            error=np.fmax.reduce(error),
            tolerance=np.fmax.reduce(relative),
            share=np.fmax.reduce(share),
            undecided=undecided.sum(axis=0),
        )
    if not (share > 1).any():
        return score, []
    row, index = np.unravel_index(np.nanargmax(share), share.shape)
    quantity = quantities[row]
    value, reference = (float(np.ravel(x[quantity.name])[index]) for x in (motion, true))
    found = Disagreement(
        motion.method,
        quantity.name,
        quantity.order,
        int(index),
        value,
        reference,
        float(allowed[row, index]),
    )
    return score, [found]
