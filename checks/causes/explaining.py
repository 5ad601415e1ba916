"""Choosing, among the mistakes that reproduce a value, the one to name."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace

from kincheck.checks.causes.catalogue import CATALOGUE
from kincheck.checks.causes.scene import Observed, Replay, Scene, name_of
from kincheck.model.answer import Reading
from kincheck.model.exact import Exact
from kincheck.model.pose import Pose

# Rounding along the way can move a last digit by one. That is allowed only where chance would
# seldom fit: with this many figures, and the true value more than this many last digits away.
ENOUGH_FIGURES, FAR_STEPS = 3, 5
# Many things round to one figure, so such a value must be hit to this share of its digit.
SQUARELY = 0.05
# The rounding of carried numbers may account for no more than this share of the miss.
MOST_SLACK = 0.05
# Float64's rounding must not lose a fit on the edge: shares of the window, and of the values.
WINDOW_NOISE, VALUE_NOISE = 1e-9, 1e-13
# A given of fewer units of its last digit than this, such as 2.5, was chosen and not rounded.
FEWEST_UNITS = 40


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


@dataclass(frozen=True)
class _Fit:
    """A replay that reproduces a value, and the name of its cause."""

    cause: str
    replay: Replay


def explain(scene: Scene) -> dict[str, Cause]:
    """The cause of each value that is not right, by its name, where one fits.

    Of several that fit, one that spares the right answers is preferred, then one that explains
    more of the wrong ones, then the simplest.
    """
    fits = {seen: _fits(scene, seen) for seen in scene.observed if not seen.right}
    explained = Counter[str]()
    for found in fits.values():
        explained.update({fit.replay.story for fit in found})

    def rank(fit: _Fit) -> tuple[bool, int]:
        count = 1 if fit.replay.follows else explained[fit.replay.story]
        return _is_contradicted(scene, fit.replay), -count

    return {
        seen.name: _cause(scene, seen, min(found, key=rank))
        for seen, found in fits.items()
        if found
    }


def _fits(scene: Scene, seen: Observed) -> list[_Fit]:
    found: list[_Fit] = []
    for mistake in CATALOGUE:
        if not mistake.last_resort or all(_is_contradicted(scene, fit.replay) for fit in found):
            replays = mistake.replays(scene, seen)
            found += [_Fit(mistake.cause, r) for r in replays if _reproduces(seen, r)]
    return found


def _reproduces(seen: Observed, replay: Replay) -> bool:
    if replay.literal and seen.value == 0:
        return False  # a zero is the same in every unit
    miss = seen.gap(seen.true)
    gap = abs(seen.value - replay.value) if replay.literal else seen.gap(replay.value)
    window = _window(seen, miss) * (1 + WINDOW_NOISE)
    slack = min(replay.slack, MOST_SLACK * miss)
    noise = VALUE_NOISE * max(abs(seen.value), miss)
    return gap <= window + slack + noise


def _window(seen: Observed, miss: float) -> float:
    """To the last digit; or to a unit of it, if that is still far nearer than the true value is."""
    if seen.figures == 1:
        # Anything small rounds to a zero, so only a zero reproduces one.
        return SQUARELY * seen.step if seen.value else 0
    if seen.figures >= ENOUGH_FIGURES and miss > FAR_STEPS * seen.step:
        return seen.step
    return seen.step / 2


def _is_contradicted(scene: Scene, replay: Replay) -> bool:
    """Whether the mistake would have spoilt an answer that is right."""
    values = replay.everything
    if values is None:
        return False
    return any(seen.right and seen.gap(seen.within(values)) > seen.step for seen in scene.observed)


def _cause(scene: Scene, seen: Observed, fit: _Fit) -> Cause:
    replay, assembly = fit.replay, None
    if fit.cause == "other-assembly":
        assembly = next((pose for pose in scene.others if pose.floats() == replay.everything), None)
    return Cause(
        name=fit.cause,
        story=replay.story.rstrip(","),
        evidence=f"{replay.story} this comes to {seen.shown(replay.value)}",
        declare=replay.declare,
        follows=replay.follows,
        assembly=assembly,
    )


def rounded_given(scene: Scene, seen: Observed) -> str:
    """A sentence if the rounding of one given is enough to explain the miss, and else nothing."""
    for given in scene.problem.givens:
        reading = given.reading
        if not _looks_rounded(reading):
            continue
        for way in (1, -1):
            end = Exact.of(float(reading.value) + way * reading.step / 2)
            if any(quantity.needs_whole_motion for quantity in seen.expression.sources):
                value = seen.within(scene.over_motion_with_given(given.key, end, seen))
            else:
                value = seen.within(scene.with_given(given.key, end))
            shift = replace(seen, value=seen.true).gap(value)
            if seen.gap(value) + seen.gap(seen.true) <= shift + seen.step:
                return (
                    f"The rounding of {name_of(given)} = {given.printed} is enough to "
                    f"explain it: half a unit in its last digit gives {seen.shown(value)}."
                )
    return ""


def _looks_rounded(reading: Reading) -> bool:
    has_decimals = 0 < reading.place < 1
    return has_decimals and abs(reading.number.rational) >= FEWEST_UNITS * reading.place
