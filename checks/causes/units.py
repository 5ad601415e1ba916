"""Mistakes of unit, made in the answer or in a given."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping

from kincheck.checks.causes.scene import Observed, Replay, Scene, name_of
from kincheck.model.answer import Given
from kincheck.model.exact import Exact

DEGREE, RPM, HERTZ = math.pi / 180, math.tau / 60, math.tau
# Each factor is what a right number is multiplied by when the first unit is taken for the second.
ANGLES = {"degrees as radians": 1 / DEGREE, "radians as degrees": DEGREE}
SPEEDS = {
    "rpm as rad/s": 1 / RPM,
    "rad/s as rpm": RPM,
    "Hz as rad/s": 1 / HERTZ,
    "rad/s as Hz": HERTZ,
    "rpm as Hz": 60.0,
    "Hz as rpm": 1 / 60,
}
_PAIRS = {
    ("mm", "m"): 1000.0,
    ("cm", "m"): 100.0,
    ("mm", "cm"): 10.0,
    ("mm", "inches"): 25.4,
    ("cm", "inches"): 2.54,
    ("inches", "feet"): 12.0,
}
LENGTHS = {f"{small} as {large}": ratio for (small, large), ratio in _PAIRS.items()}
LENGTHS |= {f"{large} as {small}": 1 / ratio for (small, large), ratio in _PAIRS.items()}


def _in_answer(seen: Observed, factors: Mapping[str, float]) -> Iterator[Replay]:
    turns = [seen.true]
    if seen.wraps:
        turns = [seen.true % math.tau, math.remainder(seen.true, math.tau)]
    for mix_up, factor in factors.items():
        for true in turns:
            yield Replay(true * factor, f"with the result's {mix_up}", literal=True)


def _in_given(
    scene: Scene, seen: Observed, given: Given, factors: Mapping[str, float]
) -> Iterator[Replay]:
    value = float(given.reading.value)
    if not value:
        return
    for mix_up, factor in factors.items():
        values = scene.with_given(given.key, Exact.of(value * factor))
        story = f"with {name_of(given)} = {given.printed} misread, {mix_up},"
        yield Replay(seen.within(values), story, values)


def degrees_radians(scene: Scene, seen: Observed) -> Iterator[Replay]:
    if seen.expression.lead.measure == "angle":
        yield from _in_answer(seen, ANGLES)
    for given in scene.problem.givens:
        if given.reading.unit.measure == "angle":
            mix_up = "degrees as radians" if given.reading.unit.size.pi else "radians as degrees"
            yield from _in_given(scene, seen, given, {mix_up: ANGLES[mix_up]})


def speed_unit(scene: Scene, seen: Observed) -> Iterator[Replay]:
    lead = seen.expression.lead
    if lead.measure == "angle" and lead.order:
        yield from _in_answer(seen, SPEEDS)
    for given in scene.problem.givens:
        if (given.reading.unit.measure, given.reading.unit.order) == ("angle", 1):
            yield from _in_given(scene, seen, given, SPEEDS)


def length_unit(scene: Scene, seen: Observed) -> Iterator[Replay]:
    if seen.expression.lead.measure == "length":
        yield from _in_answer(seen, LENGTHS)
    lengths = [given for given in scene.problem.givens if given.reading.unit.measure == "length"]
    for given in lengths:
        factors = _as_other_givens(given, lengths)
        if scene.problem.mechanism.sizes or given.key.lower().startswith("input"):
            factors |= _as_metric(given)
        yield from _in_given(scene, seen, given, factors)


def _as_other_givens(given: Given, lengths: list[Given]) -> dict[str, float]:
    """The factors for a length read in a unit that another of the problem's lengths has."""
    own = given.reading.unit
    if own.order:
        return {}
    units = (other.reading.unit for other in lengths)
    sizes = {unit.symbol: float(unit.size) for unit in units if not unit.order}
    return {
        f"{own.symbol} as {symbol}": size / float(own.size)
        for symbol, size in sizes.items()
        if size != float(own.size)
    }


def _as_metric(given: Given) -> dict[str, float]:
    """The factors for one metric unit read as another."""
    base = given.reading.unit.symbol.partition("/")[0]
    return {
        mix_up: factor
        for mix_up, factor in LENGTHS.items()
        if mix_up.startswith(f"{base} as") and "inches" not in mix_up
    }
