"""Naming the cases at which a formula holds: an assembly, or a range of an angle."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kincheck.checks.formulas.bench import Bench
from kincheck.checks.formulas.cases import Case, assemblies_of
from kincheck.checks.formulas.proof import Trial
from kincheck.checks.formulas.subject import Subject
from kincheck.model.formula.dimension import ANGLE
from kincheck.model.formula.nodes import Node
from kincheck.model.formula.values import Scalar

# A condition is named only if so many cases bear it out.
FEWEST_CASES = 12
_RANGES = ((-90, 90), (0, 180), (90, 270), (180, 360), (0, 90), (90, 180), (180, 270), (270, 360))
Mask = NDArray[np.bool_]


class Part(NamedTuple):
    """Some of the cases, and the words that tell which."""

    words: tuple[str, ...]
    cases: Mask


def on_assemblies(subject: Subject, names: Sequence[str]) -> str:
    own = ", ".join(subject.cases.problem.assembly)
    warning = f" (it is false on this file's, which is {own})" if own and own not in names else ""
    return f"the assembly is {' or '.join(names)}{warning}"


def part_that_holds(
    subject: Subject, cases: Sequence[Case], trials: Sequence[Trial]
) -> Part | None:
    """The simplest condition under which no case fails, and of those the widest."""
    holds, fails = (np.array([own.holds is way for own in trials]) for way in (True, False))
    if holds.sum() < FEWEST_CASES:
        return None
    whole = Part((), np.ones(len(cases), bool))
    regions = [whole, *_regions(subject, cases)] if fails.any() else [whole]
    found = []
    for region in regions:
        for part in (region, _by_assembly(subject, region, cases, holds, fails)):
            if not (part.cases & fails).any() and (part.cases & holds).sum() >= FEWEST_CASES:
                found.append(part._replace(cases=part.cases & holds))
    widest = max((part.cases.sum() for part in found), default=0)
    widest_parts = (part for part in found if part.cases.sum() == widest)
    return min(widest_parts, key=lambda part: len(part.words), default=None)


def _by_assembly(
    subject: Subject, region: Part, cases: Sequence[Case], holds: Mask, fails: Mask
) -> Part:
    own = np.array([case.assembly for case in cases])
    good = [
        name
        for name in assemblies_of(cases)
        if (holds & region.cases)[own == name].any()
        and not (fails & region.cases)[own == name].any()
    ]
    return Part((on_assemblies(subject, good), *region.words), region.cases & np.isin(own, good))


def _regions(subject: Subject, cases: Sequence[Case]) -> Iterator[Part]:
    if any(quantity.needs_whole_motion for quantity in subject.quantities):
        turns = np.array([bool(case.motion and case.motion.turns) for case in cases])
        yield Part(("the input turns fully",), turns)
    bench = Bench(cases)
    for name, angle in _angles(subject).items():
        degrees = np.degrees(bench.values(angle))
        for low, high in _RANGES:
            words = f"{name} is between {low}° and {high}°" + " (acute)" * (low == -90)
            yield Part((words,), (degrees - low) % 360 < high - low)


def _angles(subject: Subject) -> dict[str, Node]:
    """Those that it mentions come first."""
    kinematics = subject.scope.kinematics
    own = {name: kinematics.named(name).node for name in kinematics.mechanism.angles}
    mentioned = {
        name: value.node
        for name, value in subject.named.items()
        if isinstance(value, Scalar) and value.dimension == ANGLE
    }
    between = {f"{b} - {a}": own[b] - own[a] for a, b in combinations(own, 2)}
    return mentioned | own | between
