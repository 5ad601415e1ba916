"""Mistakes in the working: an acceleration term, a formula, or a value carried on."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

from kincheck.checks.causes.rework import Working
from kincheck.checks.causes.scene import Observed, Replay, Scene
from kincheck.methods.run import run
from kincheck.methods.series.harmonic import NAMED_ORDERS
from kincheck.model.exact import ZERO
from kincheck.model.named import CRANK
from kincheck.solving.arrays import task_for

MOST_CARRIED = 40


def _reworked(scene: Scene, seen: Observed, working: Working, story: str) -> Iterator[Replay]:
    if seen.expression.lead.order >= 2:
        values = scene.rework(working)
        yield Replay(seen.within(values), story, values)


def coriolis_omitted(scene: Scene, seen: Observed) -> Iterator[Replay]:
    return _reworked(scene, seen, Working(coriolis=0), "without the Coriolis term")


def coriolis_halved(scene: Scene, seen: Observed) -> Iterator[Replay]:
    return _reworked(scene, seen, Working(coriolis=0.5), "without the 2 in the Coriolis term")


def coriolis_sign(scene: Scene, seen: Observed) -> Iterator[Replay]:
    return _reworked(scene, seen, Working(coriolis=-1), "with the Coriolis term reversed")


def normal_term_omitted(scene: Scene, seen: Observed) -> Iterator[Replay]:
    turning = {
        k: v.angle for k, v in scene.problem.mechanism.vectors.items() if v.angle and v.length
    }
    groups = {name: [name] for name in turning}
    for angle in scene.problem.mechanism.angles:
        groups[f"the link at {angle}"] = [name for name, own in turning.items() if own == angle]
    groups["the driven links"] = [
        k for k, own in turning.items() if own != scene.problem.input.coordinate
    ]
    groups["any link"] = list(turning)
    for label, names in groups.items():
        working = Working(without_normal=frozenset(names))
        yield from _reworked(scene, seen, working, f"without the normal acceleration of {label}")


def input_acceleration_omitted(scene: Scene, seen: Observed) -> Iterator[Replay]:
    for given in scene.problem.givens:
        if given.reading.unit.order >= 2 and given.reading.value:
            values = scene.with_given(given.key, ZERO)
            yield Replay(
                seen.within(values), f"with {given.key.partition('.')[2]} left out", values
            )


def series_approximation(scene: Scene, seen: Observed) -> Iterator[Replay]:
    problem = scene.problem
    if (
        problem.mechanism.type == "slider-crank"
        and problem.input.coordinate == CRANK
        and scene.pose.values
    ):
        for name, order in NAMED_ORDERS.items():
            motion = run("series", replace(task_for(problem, scene.pose.signs), series_order=order))
            values = {quantity: float(motion[quantity]) for quantity in motion}
            yield Replay(seen.within(values), f"by the {name} formulas")


def _plain(seen: Observed) -> tuple[str, float] | None:
    """The one coordinate or component that a printed value gives, and its value."""
    expression = seen.expression
    sign, quantity = expression.terms[0]
    if (
        len(expression.terms) > 1
        or quantity.kind not in ("coordinate", "component")
        or quantity.extreme
    ):
        return None
    return quantity.name, sign * (seen.value - float(expression.constant))


def carried_forward(scene: Scene, seen: Observed) -> Iterator[Replay]:
    """From each earlier printed value alone, from the wrong ones together, and from all of them."""
    own = {quantity.name for _, quantity in seen.expression.terms}
    place, order = scene.observed.index(seen), seen.expression.lead.order
    earlier: dict[Observed, tuple[str, float]] = {}
    for index, other in enumerate(scene.observed):
        plain = _plain(other) if other.figures else None
        if plain and {plain[0]} != own and (other.expression.lead.order, index) < (order, place):
            name, value = plain
            signed = (
                math.copysign(value, scene.true.get(name, 1))
                if other.expression.magnitude
                else value
            )
            earlier[other] = (name, signed)
    wrong = [other for other in earlier if not other.right]
    groups = [
        *([other] for other in wrong[::-1]),
        wrong,
        list(earlier),
        *([x] for x in earlier if x.right),
    ]
    for axis in ("", "x", "y"):
        for group in filter(None, groups[:MOST_CARRIED]):
            yield _carrying(scene, seen, {other: earlier[other] for other in group}, axis)


def _carrying(
    scene: Scene, seen: Observed, carried: Mapping[Observed, tuple[str, float]], axis: str
) -> Replay:
    def result(changed: Mapping[Observed, tuple[str, float]]) -> float:
        return seen.within(
            scene.rework(Working(carried=tuple({**carried, **changed}.values()), axis=axis))
        )

    def moved(other: Observed, value: float) -> float:
        shift = result({other: (carried[other][0], value)}) - replayed
        return abs(
            math.remainder(shift, math.tau) if seen.wraps and math.isfinite(shift) else shift
        )

    replayed = result({})
    if not seen.gap(replayed) < seen.gap(seen.true) / 2:
        return Replay(math.nan, "")
    # A wrong value may have been carried with more digits than were printed.
    slack = sum(
        moved(other, value + other.step / 2)
        for other, (_, value) in carried.items()
        if not other.right
    )
    chief = max(carried, key=lambda other: moved(other, scene.true[carried[other][0]]))
    rest = ", and the other printed values," if len(carried) > 1 else ""
    story = f"with the printed {chief.name} = {chief.printed}{rest}"
    return Replay(replayed, story, slack=slack, follows=chief.name)
