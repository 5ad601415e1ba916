"""Following one assembly over the whole range of its input.

Near a singular position q*, det J goes as (q* - q)^m, with m = 1/2 at a toggle and 1 at a change
point. The first two derivatives of ln|det J| give both q* and m, so the steps shrink before every
singular position, however narrow the gap beyond it, and then close in on it faster than linearly.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass
from math import factorial

from kincheck.model.exact import Exact
from kincheck.model.landmark import EventKind
from kincheck.oracle.branches import Signs
from kincheck.oracle.poses import Oracle
from kincheck.oracle.station import HIGHEST_ORDER, Real, Station, mp, station, to_fraction

MOST_TURNS = 8
MOST_STATIONS = 20_000
LONGEST_STEP = mp.mpf(1) / 16
# Positions go as the square root of the distance to a toggle, so it is approached twice as finely.
AT_CHANGE_POINT = mp.mpf(10) ** -36
AT_TOGGLE = mp.mpf(10) ** -72
# Beyond this many times its natural scale, a quantity that is still growing has no bound.
UNBOUNDED = mp.mpf(10) ** 14
FARTHEST_SLIDE = 10_000


class Lost(ArithmeticError):
    """The motion could not be followed."""


@dataclass(frozen=True)
class Event:
    """Every kind but a change point ends the motion."""

    kind: EventKind
    position: Real


@dataclass(frozen=True)
class Travel:
    """Stations and events in order of position. `turns` closes the motion; 0 if the input rocks."""

    oracle: Oracle
    stations: tuple[Station, ...]
    events: tuple[Event, ...]
    turns: int

    def neighbour(self, position: Real) -> Station:
        index = bisect_left(self.stations, position, key=lambda s: s.position)
        around = self.stations[max(index - 1, 0) : index + 1]
        return min(around, key=lambda s: abs(s.position - position))

    def at(self, position: Real) -> Station | None:
        return _step_to(self.oracle, self.neighbour(position), position)


def input_unit(oracle: Oracle) -> Real:
    return natural_unit(oracle, oracle.driver)


def natural_unit(oracle: Oracle, name: str) -> Real:
    return mp.one if oracle.is_angle(name) else mp.mpf(oracle.mechanism.size)


def follow(oracle: Oracle, start: Station) -> Travel:
    """The smooth motion through `start`, until it closes or stops at both ends."""
    stations: list[Station] = [start]
    events: list[Event] = []
    turning = oracle.is_angle(oracle.driver)
    span = 2 * mp.pi if turning else FARTHEST_SLIDE * input_unit(oracle)
    for turns in range(1, MOST_TURNS + 1):
        if not _march(oracle, stations, events, start.position + turns * span):
            break
        if not turning:
            events.append(Event("no limit", stations[-1].position))
            break
        if _is_same_pose(oracle, start, stations[-1]):
            return Travel(oracle, tuple(stations), tuple(events), turns)
    else:
        raise Lost(f"the motion does not repeat within {MOST_TURNS} turns")
    stations.reverse()
    events.reverse()
    if _march(oracle, stations, events, start.position - (MOST_TURNS if turning else 1) * span):
        events.append(Event("no limit", stations[-1].position))
    return Travel(oracle, tuple(reversed(stations)), tuple(reversed(events)), 0)


def _march(oracle: Oracle, stations: list[Station], events: list[Event], goal: Real) -> bool:
    """Extend the lists towards `goal`, and say whether it was reached."""
    way, unit = mp.sign(goal - stations[-1].position), input_unit(oracle)
    earlier = mp.inf
    while way * (goal - stations[-1].position) > 0:
        if len(stations) > MOST_STATIONS:
            raise Lost(f"the motion needs more than {MOST_STATIONS} steps")
        here = stations[-1]
        first, second = here.narrowing
        ahead = way * first / second if second < 0 and first**2 > -second / 10 else -mp.inf
        singular = here.position + way * ahead
        if 0 < ahead < unit * (AT_TOGGLE if _races(oracle, here) else AT_CHANGE_POINT):
            beyond = _across(oracle, here, singular, way)
            events.append(Event("change point" if beyond else _stop(oracle, here), singular))
            if not beyond:
                return False
            stations += beyond
            continue
        step = _safe_step(oracle, here)
        if 0 < ahead < 2 * LONGEST_STEP * unit and abs(singular - earlier) < ahead / 50:
            # Two estimates agree, so go most of the way: the closer they agree, the further.
            left = max(mp.sqrt(abs(singular - earlier) / ahead), mp.mpf(10) ** -9)
            step = max(step, ahead * (1 - left))
        earlier = singular
        stations.append(_advance(oracle, here, way * min(step, abs(goal - here.position)), goal))
    return True


def _safe_step(oracle: Oracle, here: Station) -> Real:
    first, second = here.narrowing
    rates = [4 * abs(first), 4 * mp.sqrt(abs(second))]
    for name in oracle.mechanism.coordinates:
        value, slope = here.slopes[name][:2]
        size = 1 if oracle.is_angle(name) else max(natural_unit(oracle, name), abs(value))
        rates.append(abs(slope) / size / (LONGEST_STEP if name == oracle.driver else 0.15))
    return 1 / max(rates)


def _advance(oracle: Oracle, here: Station, step: Real, goal: Real) -> Station:
    for _ in range(40):
        position = here.position + step
        there = _step_to(oracle, here, goal if mp.almosteq(position, goal, 1e-90) else position)
        if there:
            return there
        step /= 2
    raise Lost("the motion cannot be followed past a singular pose")


def _step_to(oracle: Oracle, here: Station, position: Real) -> Station | None:
    if abs(position - here.position) < 2 * _taylor_reach(oracle, here):
        rough = {name: here.predict(name, position) for name in oracle.unknowns}
    else:
        rough = {name: here.slopes[name][0] for name in oracle.unknowns}
    there = station(oracle, position, here.signs, rough)
    return there if there and there.orientation == here.orientation else None


def _taylor_reach(oracle: Oracle, here: Station) -> Real:
    """A step over which the station's own series is a fair guess."""
    highest = max(abs(here.slopes[k][-1]) / natural_unit(oracle, k) for k in oracle.unknowns)
    last = max(abs(here.slopes[k][-2]) / natural_unit(oracle, k) for k in oracle.unknowns)
    unit = input_unit(oracle)
    growth = highest / HIGHEST_ORDER / max(last, factorial(HIGHEST_ORDER - 1) / unit**4)
    return 0.25 / max(growth, 1 / unit)


def _races(oracle: Oracle, here: Station) -> bool:
    """Whether some coordinate moves without bound faster than the input."""
    unit = input_unit(oracle)
    speeds = (abs(here.slopes[k][1]) * unit / natural_unit(oracle, k) for k in oracle.unknowns)
    return bool(max(speeds) > mp.mpf(10) ** 10)


def _stop(oracle: Oracle, here: Station) -> EventKind:
    lengths = (abs(here.slopes[name][0]) for name in oracle.mechanism.lengths)
    return "runaway" if max(lengths, default=0) > UNBOUNDED * oracle.mechanism.size else "toggle"


def _across(oracle: Oracle, here: Station, singular: Real, way: Real) -> list[Station]:
    """Two stations past a change point, on the assembly that continues smoothly, if one does."""
    if _races(oracle, here):
        return []
    clear = singular + way * _taylor_reach(oracle, here) / 1000
    expected = {name: here.predict(name, clear) for name in oracle.unknowns}
    choices: list[Signs] = [()]
    if oracle.splits:
        choices = [pose.signs for pose in oracle.poses(Exact(to_fraction(clear))) if pose.values]
    found = [there for signs in choices if (there := station(oracle, clear, signs, expected))]
    if not found:
        return []
    there = min(found, key=lambda s: _distance(oracle, s, expected))
    just_past = 2 * singular - here.position
    rough = {name: here.predict(name, just_past) for name in oracle.unknowns}
    return [s for s in (station(oracle, just_past, there.signs, rough), there) if s]


def _distance(oracle: Oracle, here: Station, values: Mapping[str, Real]) -> Real:
    return max(abs(here.slopes[k][0] - x) / natural_unit(oracle, k) for k, x in values.items())


def _is_same_pose(oracle: Oracle, start: Station, end: Station) -> bool:
    values = {}
    for name in oracle.unknowns:
        value, turns = start.slopes[name][0], 0
        if oracle.is_angle(name):
            turns = mp.nint((end.slopes[name][0] - value) / (2 * mp.pi))
        values[name] = value + 2 * mp.pi * turns
    return bool(_distance(oracle, end, values) < AT_CHANGE_POINT)
