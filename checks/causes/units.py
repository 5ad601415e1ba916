"""Mistakes of unit, made in the answer or in a given."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping

from kincheck.checks.causes.scene import Observed, Replay, Scene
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
LENGTHS = {f"{a} as {b}": x for (a, b), x in _PAIRS.items()} | {
    f"{b} as {a}": 1 / x for (a, b), x in _PAIRS.items()
}


def _in_answer(seen: Observed, factors: Mapping[str, float]) -> Iterator[Replay]:
    turns = (
        [seen.true % math.tau, math.remainder(seen.true, math.tau)] if seen.wraps else [seen.true]
    )
    for mix_up, factor in factors.items():
        for true in turns:
            yield Replay(true * factor, f"with the result's {mix_up}", literal=True)


def _in_given(
    scene: Scene, seen: Observed, given: Given, factors: Mapping[str, float]
) -> Iterator[Replay]:
    name, value = given.key.partition(".")[2], float(given.reading.value)
    for mix_up, factor in factors.items() if value else ():
        values = scene.with_given(given.key, Exact.of(value * factor))
        yield Replay(
            seen.within(values), f"with {name} = {given.printed} misread, {mix_up},", values
        )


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
    units = {
        given.reading.unit.symbol: float(given.reading.unit.size)
        for given in lengths
        if not given.reading.unit.order
    }
    for given in lengths:
        own = given.reading.unit
        factors = {
            f"{own.symbol} as {symbol}": size / float(own.size)
            for symbol, size in units.items()
            if size != float(own.size) and not own.order
        }
        if scene.problem.mechanism.sizes or given.key.lower().startswith("input"):
            base = own.symbol.partition("/")[0]
            factors |= {
                k: x for k, x in LENGTHS.items() if k.startswith(f"{base} as") and "inches" not in k
            }
        yield from _in_given(scene, seen, given, factors)
