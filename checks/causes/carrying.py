"""Right working from an earlier printed value."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from kincheck.checks.causes.equations import AXES
from kincheck.checks.causes.rework import Manner, Working
from kincheck.checks.causes.scene import Observed, Replay, Scene
from kincheck.checks.causes.searching import Tried

# Only the likeliest groups of carried values are tried.
MOST_GROUPS = 40
# The rounding of carried numbers may account for no more than this share of the miss.
MOST_SLACK = 0.05


class Carried(NamedTuple):
    """A printed value of a coordinate or a component, to be used in place of the true one."""

    name: str
    value: float


class _Way(NamedTuple):
    """The answers that are carried, and the projection that is used with them."""

    group: tuple[Observed, ...]
    axis: str


def can_carry(seen: Observed) -> bool:
    """Whether it was printed, and gives one coordinate or component at this pose."""
    lead = seen.expression.lead
    is_plain = lead.kind in ("coordinate", "component") and not lead.extreme
    return seen.figures > 0 and len(seen.expression.terms) == 1 and is_plain


def carried(scene: Scene, seen: Observed) -> Carried:
    sign, quantity = seen.expression.terms[0]
    value = sign * (seen.value - float(seen.expression.constant))
    if seen.expression.magnitude:
        value = math.copysign(value, scene.true.get(quantity.name, 1))
    return Carried(quantity.name, value)


def carried_forward(scene: Scene, open_: Sequence[Observed]) -> Tried:
    printed = {seen: carried(scene, seen) for seen in scene.observed if can_carry(seen)}
    ways = {seen: _ways(scene, seen, printed) for seen in open_}
    every = dict.fromkeys(way for own in ways.values() for way in own)
    if not (every and scene.true):
        return {}
    workings = [Working(carried=dict(map(printed.__getitem__, g)), axis=x) for g, x in every]
    worked = scene.replays.rework(workings, max(seen.order for seen in open_))
    tried = {}
    for seen, own in ways.items():
        values = dict(zip(every, worked.of(seen.expression).tolist(), strict=True))
        tried[seen] = _replays(scene, seen, printed, {way: values[way] for way in own})
    return tried


def _ways(scene: Scene, seen: Observed, printed: Mapping[Observed, Carried]) -> list[_Way]:
    """Each earlier printed value alone, the wrong ones together, and all of them."""
    earlier = _earlier(scene, seen, printed)
    wrong = tuple(other for other in earlier if not other.right)
    each_wrong = [(other,) for other in reversed(wrong)]
    each_right = [(other,) for other in earlier if other.right]
    groups = list(dict.fromkeys(filter(None, [*each_wrong, wrong, earlier, *each_right])))
    return [_Way(group, axis) for axis in ("", *AXES) for group in groups[:MOST_GROUPS]]


def _earlier(
    scene: Scene, seen: Observed, printed: Mapping[Observed, Carried]
) -> tuple[Observed, ...]:
    """The printed values that were found before this one: of a lower order, or listed above it."""
    own = {quantity.name for quantity in seen.expression.quantities}
    place = (seen.order, scene.observed.index(seen))
    return tuple(
        other
        for index, other in enumerate(scene.observed)
        if other in printed and {printed[other].name} != own and (other.order, index) < place
    )


def _replays(
    scene: Scene, seen: Observed, printed: Mapping[Observed, Carried], values: Mapping[_Way, float]
) -> list[Replay]:
    """Up to the first that reproduces the answer. Only those that come near need a story."""
    replays = []
    for way, value in values.items():
        gap = seen.gap(value)
        if gap < seen.miss / 2 and gap <= seen.reach(MOST_SLACK * seen.miss):
            replays.append(_traced(scene, seen, printed, way, value))
            if gap <= seen.reach(replays[-1].slack):
                break
        else:
            replays.append(Replay(value, ""))
    return replays


def _traced(
    scene: Scene, seen: Observed, printed: Mapping[Observed, Carried], way: _Way, value: float
) -> Replay:
    """With the carried value that matters most, and with what their rounding can do."""
    using = dict(printed[other] for other in way.group)
    # A wrong value may have been carried with more digits than were printed.
    nudged = [{printed[o].name: printed[o].value + o.step / 2} for o in way.group if not o.right]
    righted = [{printed[o].name: scene.true.get(printed[o].name, math.nan)} for o in way.group]
    workings = [Working(carried=using | change, axis=way.axis) for change in righted + nudged]
    first = min(other.order for other in way.group)
    worked = scene.replays.rework(workings, seen.order, Manner(first))
    moves = [seen.distance(x, value) for x in worked.of(seen.expression).tolist()]
    chief = way.group[max(range(len(righted)), key=moves.__getitem__)]
    slack = sum(move for move in moves[len(righted) :] if math.isfinite(move))
    rest = ", and the other printed values," if len(way.group) > 1 else ""
    story = f"with the printed {chief.name} = {chief.printed}{rest}"
    return Replay(value, story, slack=min(slack, MOST_SLACK * seen.miss), follows=chief.name)
