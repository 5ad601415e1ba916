"""Least and greatest values over a whole motion: at its ends, or where a slope has a root."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from kincheck.model.exact import Exact
from kincheck.model.quantities import Quantity, transmission_links
from kincheck.oracle.station import Real, Station, mp, to_decimal, to_real
from kincheck.oracle.travel import (
    AT_CHANGE_POINT,
    UNBOUNDED,
    Lost,
    Travel,
    input_unit,
    natural_unit,
)

# A smooth quantity at a station: its value, and a number with the sign and roots of its slope.
Curve = Callable[[Station], tuple[Real, Real]]


class Undefined(ArithmeticError):
    """The quantity has no value for this motion."""


@dataclass(frozen=True)
class _Peak:
    position: Real
    value: Real
    is_greatest: bool


def over_motion(travel: Travel, quantity: Quantity, rates: Sequence[Exact]) -> Decimal:
    """An extreme, the stroke or the time ratio, with the input's rates as given at every pose."""
    oracle = travel.oracle
    speeds = [to_real(rate) for rate in rates]
    pace = max(
        (mp.root(abs(x) / input_unit(oracle), k) for k, x in enumerate(speeds, 1)), default=0
    )
    unit = mp.mpf(oracle.mechanism.size) if quantity.measure == "length" else mp.one
    scale = unit * pace**quantity.order
    if quantity.measure == "ratio":
        return to_decimal(_time_ratio(travel, quantity.subject), 1)
    if quantity.at_pose.wraps and _turns_fully(travel, quantity.subject):
        if quantity.extreme != "range":
            raise Undefined(f"{quantity.subject} turns fully, so it has no least or greatest value")
        return to_decimal(2 * mp.pi, 1)
    low, high = _bounds(travel, quantity, speeds, scale)
    value = {"min": low, "max": high}.get(quantity.extreme, high - low)
    if mp.isinf(value):
        raise Undefined(f"{quantity.at_pose.name} grows without bound at an end of the motion")
    return to_decimal(value, scale or 1)


def _turns_fully(travel: Travel, angle: str) -> bool:
    first, last = travel.stations[0], travel.stations[-1]
    return bool(travel.turns and abs(last.slopes[angle][0] - first.slopes[angle][0]) > mp.pi)


def _bounds(
    travel: Travel, quantity: Quantity, speeds: list[Real], scale: Real
) -> tuple[Real, Real]:
    curve = _curve(travel, quantity, speeds)
    values = [curve(station)[0] for station in travel.stations]
    ends = () if travel.turns else ((0, travel.events[0]), (-1, travel.events[-1]))
    for end, event in ends:
        if event.kind == "no limit" and curve(travel.stations[end])[1]:
            raise Undefined("the input has no limit")
        if abs(values[end]) > UNBOUNDED * scale > 0:
            values[end] *= mp.inf
    values += [peak.value for peak in _peaks(travel, curve, scale)]
    low, high = min(values), max(values)
    if quantity.kind == "coriolis":
        return max(low, -high, 0), max(-low, high)
    if quantity.kind == "transmission":
        return _folded(low, high, len(transmission_links(travel.oracle.mechanism)))
    if quantity.at_pose.wraps and quantity.subject != travel.oracle.driver:
        # The turn is chosen to put the middle of the swing from -90° up to 270°.
        turns = mp.floor(((low + high) / 2 + mp.pi / 2) / (2 * mp.pi) + AT_CHANGE_POINT**0.5)
        return low - 2 * mp.pi * turns, high - 2 * mp.pi * turns
    return low, high


def _folded(low: Real, high: Real, links: int) -> tuple[Real, Real]:
    """The transmission angle's bounds, from those of the signed angle that it folds."""
    quarter = mp.pi / 2
    kinks = range(int(mp.ceil(low / quarter)), int(mp.floor(high / quarter)) + 1)
    angles = [low, high, *(quarter * k for k in kinks)]
    folded = [abs(x - 4 * quarter * mp.nint(x / (4 * quarter))) for x in angles]
    if links == 1:
        folded = [abs(x - quarter) for x in folded]
    return min(folded), max(folded)


def _curve(travel: Travel, quantity: Quantity, speeds: list[Real]) -> Curve:
    mechanism, subject = travel.oracle.mechanism, quantity.subject
    v, a, j, s = speeds
    # Faà di Bruno: the k-th time derivative is the sum over m of weights[k][m]·dᵐx/dqᵐ.
    weights = (
        (1,),
        (0, v),
        (0, a, v**2),
        (0, j, 3 * v * a, v**3),
        (0, s, 4 * v * j + 3 * a**2, 6 * v**2 * a, v**4),
    )

    def rate(station: Station, name: str, order: int) -> tuple[Real, Real]:
        slopes, row = station.slopes[name], weights[order]
        return mp.fdot(zip(row, slopes, strict=False)), mp.fdot(zip(row, slopes[1:], strict=False))

    def curve(station: Station) -> tuple[Real, Real]:
        if quantity.kind == "magnitude":
            (x, dx), (y, dy) = (rate(station, f"{subject}_{c}", quantity.order) for c in "xy")
            return mp.hypot(x, y), (x * dx + y * dy) / (mp.hypot(dx, dy) or 1)
        if quantity.kind == "coriolis":
            (x, dx), (y, dy) = (rate(station, k, 1) for k in mechanism.vectors[subject].coordinates)
            return 2 * x * y, 2 * (x * dy + y * dx)
        if quantity.kind == "transmission":
            (x, dx), *others = (rate(station, k, 0) for k in transmission_links(mechanism))
            return (others[0][0] - x, others[0][1] - dx) if others else (x, dx)
        return rate(station, subject, quantity.order)

    return curve


def _peaks(travel: Travel, curve: Curve, scale: Real) -> list[_Peak]:
    noise = scale * AT_CHANGE_POINT / max(1, input_unit(travel.oracle))
    sloping = [(s, slope) for s in travel.stations if abs(slope := curve(s)[1]) > noise]
    peaks = [
        _refine(travel, curve, before, after, noise)
        for before, after in pairwise(sloping)
        if before[1] * after[1] < 0
    ]
    if travel.turns and sloping and sloping[0][1] * sloping[-1][1] < 0:
        first = travel.stations[0]
        peaks.append(_Peak(first.position, curve(first)[0], sloping[-1][1] > 0))
    return peaks


def _refine(
    travel: Travel,
    curve: Curve,
    left: tuple[Station, Real],
    right: tuple[Station, Real],
    noise: Real,
) -> _Peak:
    """The root of the slope between two stations, by false position with the Illinois rule."""
    (old, old_slope), (new, new_slope) = left, right
    for _ in range(400):
        width = new.position - old.position
        if abs(new_slope) <= noise or abs(width) < 4 * AT_CHANGE_POINT * input_unit(travel.oracle):
            return _Peak(new.position, curve(new)[0], left[1] > 0)
        share = new_slope / (new_slope - old_slope)
        found = travel.at(new.position - width * share) or travel.at(new.position - width / 3)
        if found is None:
            break
        slope = curve(found)[1]
        old, old_slope = (new, new_slope) if slope * new_slope < 0 else (old, old_slope / 2)
        new, new_slope = found, slope
    raise Lost("an extreme value could not be located")


def _time_ratio(travel: Travel, output: str) -> Real:
    if not travel.turns:
        raise Undefined("the input does not turn fully, so there is no time ratio")
    scale = natural_unit(travel.oracle, output)
    peaks = _peaks(travel, lambda station: tuple(station.slopes[output][:2]), scale)
    if not peaks or (travel.oracle.is_angle(output) and _turns_fully(travel, output)):
        raise Undefined(f"{output} does not go back and forth, so there is no time ratio")
    ends = []
    for greatest, way in ((False, -1), (True, 1)):
        ranked = sorted(
            (p for p in peaks if p.is_greatest == greatest), key=lambda p: -way * p.value
        )
        if len(ranked) > 1 and abs(ranked[0].value - ranked[1].value) < scale * 1e-25:
            raise Undefined(f"{output} reaches an end twice a cycle, so there is no time ratio")
        ends.append(ranked[0].position)
    one = abs(ends[0] - ends[1])
    other = 2 * mp.pi * travel.turns - one
    return max(one, other) / min(one, other)
