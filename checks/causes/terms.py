"""Mistakes in the working: an acceleration term, a formula, or a value carried on."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

from kincheck.checks.causes.rework import Carried, Working
from kincheck.checks.causes.scene import Observed, Replay, Scene, name_of
from kincheck.methods.run import run
from kincheck.methods.series.harmonic import NAMED_ORDERS
from kincheck.model.exact import ZERO
from kincheck.model.named import CRANK
from kincheck.solving.arrays import task_for

# Each group of carried values means working the problem again, so only the likeliest are tried.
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
    mechanism, drivers = scene.problem.mechanism, scene.problem.drivers
    turning = {name: v.angle for name, v in mechanism.vectors.items() if v.angle and v.length}
    groups = {name: [name] for name in turning}
    for angle in mechanism.angles:
        groups[f"the link at {angle}"] = [name for name, own in turning.items() if own == angle]
    groups["the driven links"] = [name for name, own in turning.items() if own not in drivers]
    groups["any link"] = list(turning)
    for label, names in groups.items():
        working = Working(without_normal=frozenset(names))
        yield from _reworked(scene, seen, working, f"without the normal acceleration of {label}")


def input_acceleration_omitted(scene: Scene, seen: Observed) -> Iterator[Replay]:
    for given in scene.problem.givens:
        if given.reading.unit.order >= 2 and given.reading.value:
            values = scene.with_given(given.key, ZERO)
            yield Replay(seen.within(values), f"with {name_of(given)} left out", values)


def series_approximation(scene: Scene, seen: Observed) -> Iterator[Replay]:
    problem = scene.problem
    is_engine = problem.mechanism.type == "slider-crank" and problem.input.coordinate == CRANK
    if is_engine and scene.pose.values:
        for name, order in NAMED_ORDERS.items():
            motion = run("series", replace(task_for(problem, scene.pose.signs), series_order=order))
            values = {quantity: float(motion[quantity]) for quantity in motion}
            yield Replay(seen.within(values), f"by the {name} formulas")


def carried_forward(scene: Scene, seen: Observed) -> Iterator[Replay]:
    """From each earlier printed value alone, from the wrong ones together, and from all of them."""
    earlier = _earlier(scene, seen)
    wrong = [other for other in earlier if not other.right]
    each_wrong = [[other] for other in reversed(wrong)]
    each_right = [[other] for other in earlier if other.right]
    groups = [*each_wrong, wrong, list(earlier), *each_right]
    for axis in ("", "x", "y"):
        for group in filter(None, groups[:MOST_CARRIED]):
            yield _carrying(scene, seen, {other: earlier[other] for other in group}, axis)


def _earlier(scene: Scene, seen: Observed) -> dict[Observed, Carried]:
    """The printed values that were found before this one: of a lower order, or listed above it."""
    own = {quantity.name for _, quantity in seen.expression.terms}
    place = (seen.expression.lead.order, scene.observed.index(seen))
    earlier = {}
    for index, other in enumerate(scene.observed):
        lead = other.expression.lead
        if _can_be_carried(other) and {lead.name} != own and (lead.order, index) < place:
            earlier[other] = _as_carried(scene, other)
    return earlier


def _can_be_carried(seen: Observed) -> bool:
    """Whether it was printed, and gives one coordinate or component at this pose."""
    lead = seen.expression.lead
    is_plain = lead.kind in ("coordinate", "component") and not lead.extreme
    return seen.figures > 0 and len(seen.expression.terms) == 1 and is_plain


def _as_carried(scene: Scene, seen: Observed) -> Carried:
    sign, quantity = seen.expression.terms[0]
    value = sign * (seen.value - float(seen.expression.constant))
    if seen.expression.magnitude:
        value = math.copysign(value, scene.true.get(quantity.name, 1))
    return Carried(quantity.name, value)


def _carrying(
    scene: Scene, seen: Observed, carried: Mapping[Observed, Carried], axis: str
) -> Replay:
    def result(using: Mapping[Observed, Carried]) -> float:
        return seen.within(scene.rework(Working(carried=tuple(using.values()), axis=axis)))

    def moved(other: Observed, value: float) -> float:
        """How far the result moves if another value is carried in place of this one."""
        changed = {**carried, other: Carried(carried[other].name, value)}
        return seen.distance(result(changed), replayed)

    replayed = result(carried)
    explains_most = seen.gap(replayed) < seen.gap(seen.true) / 2
    if not explains_most:
        return Replay(math.nan, "")
    # A wrong value may have been carried with more digits than were printed.
    wrong = [other for other in carried if not other.right]
    slack = sum(moved(other, carried[other].value + other.step / 2) for other in wrong)
    chief = max(carried, key=lambda other: moved(other, scene.true[carried[other].name]))
    rest = ", and the other printed values," if len(carried) > 1 else ""
    story = f"with the printed {chief.name} = {chief.printed}{rest}"
    return Replay(replayed, story, slack=slack, follows=chief.name)
