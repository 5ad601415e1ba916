"""The geometric method: a diagonal cuts the loop into triangles.

The known links close on a diagonal of length e, which lies at α below the ground. The two unknown
links a and b stand on it, with γ between them, β between b and the diagonal, and δ opposite b:

    e² = a² + b² - 2ab·cos γ        e·sin β = a·sin γ        e·sin δ = b·sin γ

Each law is differentiated four times for the rates of e, α, γ, β and δ, and the links' angles are
sums of these. A slide makes a right triangle, and two slides the law of sines alone.

Solved as written, the law of sines divides by cos β, which vanishes at poses that are not
singular. So it is written about the line on which that side lies at this instant, where the
cosine is one.
"""

from __future__ import annotations

from dataclasses import dataclass
from math import comb

import numpy as np

from kincheck.methods.task import Rates, Solution, Task, Value, fixed_angle, fixed_length
from kincheck.model.dyads import Dyad, Kind
from kincheck.model.mechanism import Path, Term, backwards
from kincheck.model.quantities import ORDERS

Known = dict[str, Rates]


@dataclass(frozen=True)
class _Side:
    """A side of a triangle. A length or a direction that never changes has no rates."""

    length: Rates
    direction: Rates


def _sine_rate(angle: Rates, sin: Value, cos: Value, order: int) -> Value:
    """A derivative of sin θ, as far as the rates of θ are known. For cos θ, pass cos and -sin."""
    _, w, a, j, s = (*angle, 0.0, 0.0, 0.0, 0.0)[:5]
    if order == 1:
        return w * cos
    ww = w * w
    if order == 2:
        return a * cos - ww * sin
    if order == 3:
        return (j - ww * w) * cos - 3 * w * a * sin
    return (s - 6 * ww * a) * cos + (ww * ww - 4 * w * j - 3 * a * a) * sin


def _sine(angle: Rates, sin: Value, cos: Value) -> Rates:
    return [sin, *(_sine_rate(angle, sin, cos, order) for order in ORDERS[1 : len(angle)])]


def _product_rate(f: Rates, g: Rates, order: int) -> Value:
    terms = [
        f[k] * g[order - k] if k in (0, order) else comb(order, k) * f[k] * g[order - k]
        for k in range(min(order + 1, len(f)))
        if order - k < len(g)
    ]
    return sum(terms[1:], terms[0]) if terms else 0.0


def _product(f: Rates, g: Rates) -> Rates:
    return [_product_rate(f, g, order) for order in ORDERS[: max(len(f), len(g))]]


def _sum(f: Rates, g: Rates, sign: int = 1) -> Rates:
    both = [a + b if sign > 0 else a - b for a, b in zip(f, g, strict=False)]
    return both + f[len(g) :] + [sign * b for b in g[len(f) :]]


def _rate(f: Rates, order: int) -> Value:
    return f[order] if order < len(f) else 0.0


def _angle_with_sine(
    hypotenuse: Rates, opposite: Rates, now: Value, sin: Value, cos: Value
) -> Rates:
    """An angle and its rates, from differentiating hypotenuse·sin θ = opposite."""
    angle, sine, adjacent = [now], [sin], hypotenuse[0] * cos
    for order in ORDERS[1:]:
        sine.append(_sine_rate(angle, sin, cos, order))
        angle.append((_rate(opposite, order) - _product_rate(hypotenuse, sine, order)) / adjacent)
        if len(hypotenuse) > 1:
            sine[order] = sine[order] + angle[order] * cos
    return angle


def _side(term: Term, known: Known) -> _Side:
    """One vector, with an unknown angle taken as zero and an unknown length as one."""
    length, direction = [fixed_length(term)], [fixed_angle(term)]
    if term.vector.slide in known:
        length = [term.sign * rate for rate in known[term.vector.slide]]
    elif length[0] < 0:
        length, direction = [-length[0]], [direction[0] + np.pi]
    return _Side(length, _sum(known.get(term.vector.angle or "", []), direction))


def _legs(path: Path, known: Known, baseline: Rates) -> tuple[Rates, Rates]:
    """How far a chain of links reaches along a line, and how far it stands off it."""
    base: Rates = [np.float64(0)]
    height: Rates = [np.float64(0)]
    for term in path:
        side = _side(term, known)
        slant = _sum(side.direction, baseline, -1)
        sin, cos = np.sin(slant[0]), np.cos(slant[0])
        base = _sum(base, _product(side.length, _sine(slant, cos, -sin)))
        height = _sum(height, _product(side.length, _sine(slant, sin, cos)))
    return base, height


def _diagonal(path: Path, known: Known) -> _Side:
    """The side that closes a chain: e·cos(φ - φ₀) and e·sin(φ - φ₀) are its legs about φ₀."""
    if len(path) == 1 and path[0].vector.slide not in known:
        return _side(path[0], known)
    x, y = _legs(path, known, [0.0])
    e = np.sqrt(x[0] * x[0] + y[0] * y[0])
    cos, sin = x[0] / e, y[0] / e
    length, direction, cosine, sine = [e], [np.arctan2(y[0], x[0])], [1.0], [0.0]
    for order in ORDERS[1 : len(x)]:
        cosine.append(_sine_rate(direction, 1.0, 0.0, order))
        sine.append(_sine_rate(direction, 0.0, 1.0, order))
        base, height = x[order] * cos + y[order] * sin, y[order] * cos - x[order] * sin
        direction.append((height - _product_rate(length, sine, order)) / e)
        length.append(base - _product_rate(length, cosine, order))
        sine[order] = sine[order] + direction[order]
    return _Side(length, direction)


def solve(task: Task) -> Solution:
    known: Known = {task.driver: list(task.input)}
    for dyad, sign in task.assembly():
        for name, rates in zip(
            dyad.unknowns, _TRIANGLES[dyad.kind](task, known, dyad, sign), strict=True
        ):
            known[name] = [_rate(rates, order) for order in ORDERS]
        task.note_coordinates("Adding up the triangle's parts", known, dyad.unknowns)
    values = dict(known)
    for name, path in task.mechanism.points.items():
        for axis, leg in zip("xy", _legs(path, known, [0.0]), strict=True):
            values[f"{name}_{axis}"] = [_rate(leg, order) for order in ORDERS]
    return Solution(values)


def _two_angles(task: Task, known: Known, dyad: Dyad, sign: int) -> tuple[Rates, Rates]:
    first, second = _diagonal(dyad.first, known), _diagonal(dyad.second, known)
    diagonal = _diagonal(backwards(dyad.known), known)
    a, b, e = first.length, second.length, diagonal.length
    # Four times the area, by Heron's factors: the cosines alone lose digits in a thin triangle.
    span, gap = a[0] + b[0], a[0] - b[0]
    area = np.sqrt((span + e[0]) * (span - e[0]) * (e[0] + gap) * (e[0] - gap))
    twice_ab = [2 * rate for rate in _product(a, b)]
    cosines = _sum(_sum(_product(a, a), _product(b, b)), _product(e, e), -1)
    sin, cos = area / twice_ab[0], cosines[0] / twice_ab[0]
    # cos γ is the sine of 90° + γ, whose rates are those of γ.
    gamma = _angle_with_sine(twice_ab, cosines, np.arctan2(area, cosines[0]), cos, -sin)
    beta = _base_angle(a, b, e, gamma, area, e[0] * e[0] - gap * span)
    delta = _base_angle(b, a, e, gamma, area, e[0] * e[0] + gap * span)
    if task.notebook:
        ground = [t for t in backwards(dyad.known) if not t.vector.coordinates]
        datum = _diagonal(tuple(ground), known).direction if ground else [0.0]
        alpha = _sum(datum, diagonal.direction, -1)
        alpha[0] = np.arctan2(np.sin(alpha[0]), np.cos(alpha[0]))
        task.note(
            "The diagonal, and its angle below the ground", lengths={"e": e}, angles={"α": alpha}
        )
        task.note(
            "By the laws of cosines and sines: γ between the links, β and δ at the diagonal's ends",
            angles={"γ": gamma, "β": beta, "δ": delta},
        )
    return (
        _sum(_sum(diagonal.direction, delta, -sign), first.direction, -1),
        _sum(_sum(diagonal.direction, beta, sign), second.direction, -1),
    )


def _base_angle(a: Rates, b: Rates, e: Rates, gamma: Rates, area: Value, cosines: Value) -> Rates:
    """β, opposite a, with `cosines` for e² + b² - a²: e·sin(β - β₀) = a·sin(γ + β₀) - b·sin β₀."""
    sin = area / (2 * e[0] * b[0])
    # γ + β₀ is the supplement of the third angle.
    twice_ea = 2 * e[0] * a[0]
    third = _sine(gamma, area / twice_ea, (cosines - 2 * e[0] * e[0]) / twice_ea)
    opposite = _sum(_product(a, third), [rate * sin for rate in b], -1)
    return _angle_with_sine(e, opposite, np.arctan2(area, cosines), 0.0, 1.0)


def _angle_and_slide(task: Task, known: Known, dyad: Dyad, sign: int) -> tuple[Rates, Rates]:
    """The triangle stands on the line where the slide lies at this instant.

    Seen from a slide that swings, links at rest would seem to race, and their rates would be lost
    in the difference. From that line, the slide's swing only adds s·sin and s·cos to the legs.
    """
    link, guide = _diagonal(dyad.first, known), _side(dyad.second[0], known).direction
    reach, height = _legs(backwards(dyad.known), known, guide[:1])
    lift, run, a = _sine(guide, 0.0, 1.0), _sine(guide, 1.0, 0.0), link.length
    base = -sign * np.sqrt((a[0] - height[0]) * (a[0] + height[0]))
    sin, cos = height[0] / a[0], base / a[0]
    psi, sine, cosine, slide = [np.arctan2(sin, cos)], [sin], [cos], [reach[0] - base]
    for order in ORDERS[1:]:
        sine.append(_sine_rate(psi, sin, cos, order))
        rise = _rate(height, order) - _product_rate(slide, lift, order)
        psi.append((rise - _product_rate(a, sine, order)) / base)
        sine[order] = sine[order] + psi[order] * cos
        cosine.append(_sine_rate(psi, cos, -sin, order))
        legs = _product_rate(a, cosine, order) + _product_rate(slide, run, order)
        slide.append(_rate(reach, order) - legs)
    task.note(
        "The link is the hypotenuse over the height h, at ψ to where the slide lies",
        lengths={"h": height, "base": _product(a, cosine)},
        angles={"ψ": psi},
    )
    return _sum(_sum(guide[:1], psi), link.direction, -1), slide


def _turning_slide(task: Task, known: Known, dyad: Dyad, sign: int) -> tuple[Rates, Rates]:
    """The diagonal is the hypotenuse over the offset, and the slide lies along the base.

    A short diagonal swings fast while the slide hardly turns, so the rates come from its legs about
    the line where the slide lies at this instant, and not from a difference of two angles.
    """
    chain, guide = backwards(dyad.known), _side(dyad.second[0], known).direction
    diagonal, (reach, offset) = _diagonal(chain, known), _legs(dyad.first, known, guide)
    e = diagonal.length[0]
    base = [-sign * np.sqrt((e - offset[0]) * (e + offset[0]))]
    psi = np.arctan2(offset[0], base[0])
    swing, sine, cosine = [diagonal.direction[0] - psi], [0.0], [1.0]
    along, across = _legs(chain, known, swing)
    for order in ORDERS[1:]:
        sine.append(_sine_rate(swing, 0.0, 1.0, order))
        cosine.append(_sine_rate(swing, 1.0, 0.0, order))
        legs = _product_rate(base, sine, order) + _product_rate(offset, cosine, order)
        swing.append((_rate(across, order) - legs) / base[0])
        sine[order] = sine[order] + swing[order]
        legs = _product_rate(base, cosine, order) - _product_rate(offset, sine, order)
        base.append(_rate(along, order) - legs)
    task.note(
        "The diagonal e, in the direction φ, is the hypotenuse over the offset, at ψ to the slide",
        lengths={"e": diagonal.length},
        angles={"φ": diagonal.direction, "ψ": _sum(diagonal.direction, swing, -1)},
    )
    return _sum(swing, guide, -1), _sum(base, reach, -1)


def _two_slides(task: Task, known: Known, dyad: Dyad, _: int) -> tuple[Rates, Rates]:
    """By the law of sines, a side times sin γ is the diagonal's height over the other side."""
    guides = [_side(side[0], known).direction for side in (dyad.first, dyad.second)]
    lengths: tuple[Rates, Rates] = ([], [])
    for length, own, other in zip(lengths, guides, guides[::-1], strict=True):
        gamma, height = _sum(own, other, -1), _legs(backwards(dyad.known), known, other)[1]
        task.note(
            "The height h over one slide, and γ to the other",
            lengths={"h": height},
            angles={"γ": gamma},
        )
        sine = _sine(gamma, np.sin(gamma[0]), np.cos(gamma[0]))
        for order in ORDERS:
            length.append((_rate(height, order) - _product_rate(length, sine, order)) / sine[0])
    return lengths


_TRIANGLES = {
    Kind.TWO_ANGLES: _two_angles,
    Kind.ANGLE_AND_SLIDE: _angle_and_slide,
    Kind.TURNING_SLIDE: _turning_slide,
    Kind.TWO_SLIDES: _two_slides,
}
