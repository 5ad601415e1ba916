"""Choosing, among the mistakes that reproduce a value, the one to name."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

from kincheck.checks.causes.catalogue import CATALOGUE
from kincheck.checks.causes.scene import Observed, Replay, Scene
from kincheck.model.exact import Exact
from kincheck.model.pose import Pose


@dataclass(frozen=True)
class Cause:
    """A mistake that reproduces a value. Values that share one slip share its `story`.

    `declare` is the key that would make a convention right. `follows` names the answer that was
    carried forward, and `assembly` is the pose that was used by mistake.
    """

    name: str
    story: str
    evidence: str
    declare: str = ""
    follows: str = ""
    assembly: Pose | None = None


def explain(scene: Scene) -> dict[str, Cause]:
    """The cause of each value that is not right, by its name, where one fits.

    Of several that fit, one that spares the right answers is preferred, then one that explains
    more of the wrong ones, then the simplest.
    """
    fits = {seen: _fits(scene, seen) for seen in scene.observed if not seen.right}
    shared = Counter(story for found in fits.values() for story in {r.story for _, r in found})

    def rank(fit: tuple[str, Replay]) -> tuple[bool, int]:
        replay = fit[1]
        return _is_contradicted(scene, replay), -1 if replay.follows else -shared[replay.story]

    return {
        seen.name: _cause(scene, seen, *min(found, key=rank))
        for seen, found in fits.items()
        if found
    }


def _fits(scene: Scene, seen: Observed) -> list[tuple[str, Replay]]:
    found: list[tuple[str, Replay]] = []
    for mistake in CATALOGUE:
        if not mistake.last_resort or all(_is_contradicted(scene, r) for _, r in found):
            replays = mistake.replays(scene, seen)
            found += [(mistake.cause, replay) for replay in replays if _reproduces(seen, replay)]
    return found


def _reproduces(seen: Observed, replay: Replay) -> bool:
    """To the last digit; or to a unit of it, if that is still far nearer than the true value is."""
    miss = seen.gap(seen.true)
    gap = abs(seen.value - replay.value) if replay.literal else seen.gap(replay.value)
    window = seen.step if miss > 5 * seen.step and seen.figures >= 3 else seen.step / 2
    # Many things round to one figure, and anything small to a zero: those must be hit squarely.
    if seen.figures == 1:
        window = seen.step / 20 if seen.value else 0
    telling = seen.value != 0 or not replay.literal
    return telling and gap <= window * (1 + 1e-9) + min(replay.slack, miss / 20) + 1e-13 * max(
        abs(seen.value), miss
    )


def _is_contradicted(scene: Scene, replay: Replay) -> bool:
    values = replay.everything
    return values is not None and any(
        x.right and x.gap(x.within(values)) > x.step for x in scene.observed
    )


def _cause(scene: Scene, seen: Observed, name: str, replay: Replay) -> Cause:
    evidence = f"{replay.story} this comes to {seen.shown(replay.value)}"
    used = (pose for pose in scene.others if pose.floats() == replay.everything)
    assembly = next(used, None) if name == "other-assembly" else None
    return Cause(name, replay.story.rstrip(","), evidence, replay.declare, replay.follows, assembly)


def rounded_given(scene: Scene, seen: Observed) -> str:
    """A sentence if the rounding of one given is enough to explain the miss, and else nothing.

    Only a given with decimals, and fine enough to be a rounded figure, is taken for one.
    """
    for given in scene.problem.givens:
        reading = given.reading
        if not 0 < reading.place < 1 or abs(reading.number.rational) < 40 * reading.place:
            continue
        for way in (1, -1):
            end = Exact.of(float(reading.value) + way * reading.step / 2)
            value = seen.within(scene.with_given(given.key, end))
            if seen.gap(value) + seen.gap(seen.true) <= abs(value - seen.true) + seen.step:
                return (
                    f"The rounding of {given.key.partition('.')[2]} = {given.printed} is enough to "
                    f"explain it: half a unit in its last digit gives {seen.shown(value)}."
                )
    return ""
