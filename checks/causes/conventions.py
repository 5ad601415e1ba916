"""Mistakes of direction and of reading: the other root, the sense, the datum, the last digit."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator

from kincheck.checks.causes.scene import Observed, Replay, Scene, name_of
from kincheck.model.quantities import Quantity, pose_quantities
from kincheck.solving.selection import named

# Two floats this close, as a share of their size, are the same decimal but for rounding.
SAME_DECIMAL = 1e-13
# A mechanism has so many quantities that one may match a value of this few figures by chance.
FEW_FIGURES = (1, 2)


def truncated(_: Scene, seen: Observed) -> Iterator[Replay]:
    if not seen.figures:
        return
    true = seen.in_own_turn(seen.true)
    cut = math.trunc(true / seen.step) * seen.step
    if math.isclose(cut, seen.value, rel_tol=SAME_DECIMAL):
        longer = f"{true / seen.unit:.{seen.figures + 2}g}"
        yield Replay(cut, f"with {longer} cut off rather than rounded")


def other_assembly(scene: Scene, seen: Observed) -> Iterator[Replay]:
    for pose in named(scene.problem, scene.others):
        values = pose.floats()
        name = "other" if len(scene.others) == 1 or pose.name.startswith("as drawn") else pose.name
        yield Replay(seen.within(values), f"on the {name} assembly", values)


def _negated(key: str) -> str:
    """The key of the same sum with every sign changed."""
    signed = key.strip() if key.strip()[0] in "+-−" else "+" + key.strip()
    flipped = re.sub(r"(?<![0-9][eE])[-+−]", lambda match: "-" if match[0] == "+" else "+", signed)
    return flipped.removeprefix("+").strip()


def sign(scene: Scene, seen: Observed) -> Iterator[Replay]:
    if not seen.expression.magnitude:
        yield Replay(-seen.true, "with the opposite sense as positive", declare=_negated(seen.name))
    for given in scene.problem.givens:
        is_rate = given.reading.unit.order > 0
        if given.reading.value and (is_rate or given.key.lower().endswith("offset")):
            values = scene.with_given(given.key, -given.reading.value)
            yield Replay(
                seen.within(values), f"with {name_of(given)} in the opposite sense", values
            )


def angle_convention(_: Scene, seen: Observed) -> Iterator[Replay]:
    lead = seen.expression.lead
    if (lead.measure, lead.order) != ("angle", 0) or lead.extreme == "range":
        return

    def replay(value: float, story: str, key: str) -> Replay:
        return Replay(value, story, declare="" if seen.expression.magnitude else key)

    for degrees, datum in ((180, "the other end of the link"), (-90, "+y"), (90, "-y")):
        key = f"{seen.name} {'+' if degrees > 0 else '-'} {abs(degrees)} deg"
        yield replay(seen.true + math.radians(degrees), f"measured from {datum}", key)
    for degrees, word in ((180, "supplement"), (90, "complement")):
        key = f"{_negated(seen.name)} + {degrees} deg"
        yield replay(math.radians(degrees) - seen.true, f"taken as its {word}", key)


def swapped(scene: Scene, seen: Observed) -> Iterator[Replay]:
    """Two answers exchanged; or, given enough digits to tell, any like quantity's value."""
    yield from _exchanged(scene, seen)
    if seen.figures not in FEW_FIGURES:
        yield from _another_quantity(scene, seen)


def _exchanged(scene: Scene, seen: Observed) -> Iterator[Replay]:
    for other in scene.observed:
        if other is seen or other.right:
            continue
        # Between unlike quantities it is the bare numbers that change places.
        alike = _are_alike(other.expression.lead, seen.expression.lead)
        per = 1.0 if alike else seen.unit / other.unit
        if other.gap(seen.true / per) <= max(other.step, seen.step / per):
            first, second = sorted((seen.name, other.name))
            yield Replay(other.true * per, f"with {first} and {second} exchanged")


def _another_quantity(scene: Scene, seen: Observed) -> Iterator[Replay]:
    for name, quantity in pose_quantities(scene.problem.mechanism).items():
        if _are_alike(quantity, seen.expression.lead) and (value := scene.true.get(name)):
            shown = abs(value) if seen.expression.magnitude else value
            yield Replay(shown, f"with {name} in its place")


def _are_alike(a: Quantity, b: Quantity) -> bool:
    return (a.measure, a.order) == (b.measure, b.order)
