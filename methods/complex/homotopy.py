"""All the isolated roots of 2d bilinear equations xᵀ·Fᵢ·y = 0, where x and y have d + 1 entries.

They have at most C(2d, d) roots, up to the scale of x and of y. So have the products
(aᵢ·x)(bᵢ·y) = 0, whose roots are known: any d of the factors in x vanish, and the other d in y.
With G for those, each root of F + τ·G is followed from a large τ down to none. For random complex
a and b no two paths meet on the way, and every isolated root of F is the end of one.
"""

from __future__ import annotations

from functools import cache
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

Complex = NDArray[np.complex128]
# The paths are followed in σ = -ln τ, in which both ends are smooth, until τ·G is lost in rounding.
FIRST, LAST = -7.0, 34.0
LONGEST_STEP, MOST_STEPS = 3.0, 400
# Two paths may pass very close, and need very short steps. Late on, that is rare, and short steps
# mean that rounding has overtaken a path to a singular end.
SHORTEST_STEP, LATE, SHORTEST_LATE_STEP = 1e-9, 15.0, 3e-3
# A step is kept if it lands this near a path, and if each correction is this share of the last or
# is mere noise. A path that is far nearer than any other draws the corrections in that fast.
LANDING, CONTRACTION, NOISE = 1e-2, 0.08, 1e-9
# Past the middle, a path that moves less than this for a unit of σ has arrived.
ARRIVED = 1e-8
# Two paths that arrive so close together have met, or one has jumped onto the other.
SAME_END = 1e-7


class _Paths:
    """A point of a path is x beside y, each of unit length."""

    def __init__(self, target: Complex, start: Complex) -> None:
        self.target, self.start = target, start
        self.equations, self.entries = target.shape[:2]

    def changes(self, points: Complex, sigma: NDArray[np.float64]) -> tuple[Complex, Complex]:
        """Newton's correction and d/dσ. Both are at right angles to x and to y."""
        n, count = self.entries, self.equations
        x, y = points[:, :n], points[:, n:]
        tau = np.exp(-sigma)[:, None, None]
        from_start = tau * _times(self.start, y)
        by_x = _times(self.target, y) + from_start
        by_y = _times(self.target.mT, x) + tau * _times(self.start.mT, x)
        matrix = np.zeros((len(points), 2 * n, 2 * n), complex)
        matrix[:, :count, :n], matrix[:, :count, n:] = by_x, by_y
        matrix[:, -2, :n], matrix[:, -1, n:] = x.conj(), y.conj()
        right = np.zeros((len(points), 2 * n, 2), complex)
        right[:, :count, :1], right[:, :count, 1:] = -by_x @ x[..., None], from_start @ x[..., None]
        try:
            solved = np.linalg.solve(matrix, right)
        except np.linalg.LinAlgError:
            solved = np.linalg.pinv(np.nan_to_num(matrix)) @ right
        return np.asarray(solved[..., 0], complex), np.asarray(solved[..., 1], complex)

    def ahead(
        self, points: Complex, slope: Complex, sigma: NDArray[np.float64], step: NDArray[np.float64]
    ) -> Complex:
        """By Kutta's rule of the third order."""
        h = step[:, None]
        middle = self.changes(points + h / 2 * slope, sigma + step / 2)[1]
        end = self.changes(points + h * (2 * middle - slope), sigma + step)[1]
        return points + h / 6 * (slope + 4 * middle + end)

    def scaled(self, points: Complex) -> Complex:
        halves = points.reshape(len(points), 2, self.entries)
        return np.asarray(halves / np.linalg.norm(halves, axis=2, keepdims=True)).reshape(
            points.shape
        )


def _times(forms: Complex, vectors: Complex) -> Complex:
    """Each form times each vector, as [vector, form, entry]."""
    return (vectors @ forms.reshape(-1, forms.shape[-1]).T).reshape(len(vectors), *forms.shape[:2])


def path_ends(forms: Complex, twice: bool) -> Complex:
    """x at the end of each path. Paths that lead to no isolated root end where they are lost.

    The paths from a second G are followed too if asked for, or if the first are seen to have met.
    """
    forms = forms / np.linalg.norm(forms, axis=(1, 2), keepdims=True)
    entries = forms.shape[1]
    ends, arrived = _followed(forms, seed=0)
    if twice or _have_met(ends[arrived], entries):
        ends = np.concatenate([ends, _followed(forms, seed=1)[0]])
    return ends[:, :entries]


def _followed(forms: Complex, seed: int) -> tuple[Complex, NDArray[np.bool_]]:
    start, points = _start(forms.shape[1] - 1, seed)
    paths, count = _Paths(forms, start), len(points)
    sigma, step = np.full(count, FIRST), np.full(count, 1.0)
    for _ in range(4):
        correction, slope = paths.changes(points, sigma)
        points = paths.scaled(points + correction)
    live, arrived = np.arange(count), np.zeros(count, bool)
    for _ in range(MOST_STEPS):
        there = sigma[live] + step[live]
        landed = paths.scaled(paths.ahead(points[live], slope[live], sigma[live], step[live]))
        first = paths.changes(landed, there)[0]
        second, onward = paths.changes(landed + first, there)
        miss, rest = (np.linalg.norm(change, axis=1) for change in (first, second))
        kept = (miss < LANDING) & (rest < CONTRACTION * miss + NOISE)
        moved = live[kept]
        points[moved] = paths.scaled(landed + first + second)[kept]
        sigma[moved], slope[moved] = there[kept], onward[kept]
        # The miss grows as the fourth power of the step, and the contraction with the miss.
        room = np.minimum(LANDING / miss, (CONTRACTION * miss + NOISE) / rest)
        growth = np.where(kept, np.clip(0.75 * room**0.25, 0.7, 2), 0.4)
        step[live] = np.fmin(step[live] * growth, LONGEST_STEP)
        arrived[moved] = (sigma[moved] > 0) & (np.linalg.norm(slope[moved], axis=1) < ARRIVED)
        shortest = np.where(sigma[live] < LATE, SHORTEST_STEP, SHORTEST_LATE_STEP)
        live = live[~arrived[live] & (sigma[live] < LAST) & (step[live] > shortest)]
        if not len(live):
            break
    return points, arrived


def _have_met(ends: Complex, entries: int) -> bool:
    """Whether two finite ends are one root. The last entry of x is zero at infinity."""
    x = ends[:, :entries]
    x = x[abs(x[:, -1]) > np.sqrt(SAME_END)]
    x = x / x[:, -1:]
    return bool((abs(x[:, None] - x).max(axis=-1, initial=0) < SAME_END).sum() > len(x))


@cache
def _start(d: int, seed: int) -> tuple[Complex, Complex]:
    """The forms of G, and its roots."""
    a, b = np.random.default_rng(seed).normal(size=(2, 2 * d, d + 1, 2)) @ np.array([1, 1j])
    a, b = (side / np.linalg.norm(side, axis=1, keepdims=True) for side in (a, b))
    chosen = np.array(list(combinations(range(2 * d), d)))
    # In this order, the sets that are left over are the same sets backwards.
    x, y = (np.linalg.svd(rows).Vh[:, -1].conj() for rows in (a[chosen], b[chosen[::-1]]))
    return a[:, :, None] * b[:, None, :], np.concatenate([x, y], axis=1)
