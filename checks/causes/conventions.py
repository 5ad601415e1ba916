"""Mistakes of direction and of reading: the other root, the sense, the datum, the last digit."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator

from kincheck.checks.causes.scene import Observed, Replay, Scene
from kincheck.model.quantities import pose_quantities
from kincheck.solving.selection import named


def truncated(_: Scene, seen: Observed) -> Iterator[Replay]:
    if seen.figures:
        true = (
            seen.value + math.remainder(seen.true - seen.value, math.tau)
            if seen.wraps
            else seen.true
        )
        cut = math.trunc(true / seen.step) * seen.step
        if math.isclose(cut, seen.value, rel_tol=1e-13):
            yield Replay(
                cut, f"with {true / seen.unit:.{seen.figures + 2}g} cut off rather than rounded"
            )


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
            name = given.key.partition(".")[2]
            yield Replay(seen.within(values), f"with {name} in the opposite sense", values)


def angle_convention(_: Scene, seen: Observed) -> Iterator[Replay]:
    lead = seen.expression.lead
    if (lead.measure, lead.order) != ("angle", 0) or lead.extreme == "range":
        return
    declares = not seen.expression.magnitude
    for degrees, datum in ((180, "the other end of the link"), (-90, "+y"), (90, "-y")):
        key = f"{seen.name} {'+' if degrees > 0 else '-'} {abs(degrees)} deg" * declares
        yield Replay(seen.true + math.radians(degrees), f"measured from {datum}", declare=key)
    for degrees, word in ((180, "supplement"), (90, "complement")):
        key = f"{_negated(seen.name)} + {degrees} deg" * declares
        yield Replay(math.radians(degrees) - seen.true, f"taken as its {word}", declare=key)


def swapped(scene: Scene, seen: Observed) -> Iterator[Replay]:
    """Two answers exchanged; or, given enough digits to tell, any like quantity's value."""
    lead = seen.expression.lead
    for other in scene.observed:
        if other is not seen and not other.right:
            alike = (other.expression.lead.measure, other.expression.lead.order) == (
                lead.measure,
                lead.order,
            )
            per = 1.0 if alike else seen.unit / other.unit
            if other.gap(seen.true / per) <= max(other.step, seen.step / per):
                first, second = sorted((seen.name, other.name))
                yield Replay(other.true * per, f"with {first} and {second} exchanged")
    if seen.figures in (1, 2):
        return
    for name, quantity in pose_quantities(scene.problem.mechanism).items():
        if (quantity.measure, quantity.order) == (lead.measure, lead.order) and scene.true.get(
            name
        ):
            value = scene.true[name]
            yield Replay(
                abs(value) if seen.expression.magnitude else value, f"with {name} in its place"
            )
