"""Telling assemblies apart: by the words `open` and `crossed`, or by nearness to rough values."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from kincheck.model.mechanism import Mechanism
from kincheck.model.named import CRANK, NAMED_TYPES
from kincheck.model.pose import Pose
from kincheck.model.problem import Problem

Signs = tuple[int, ...]
Outline = Mapping[str, float]
EITHER = "open or crossed"


def signs_from_words(problem: Problem) -> Signs | None:
    """The signs that the problem's words mean. They fix them only when the crank drives."""
    if not problem.assembly or problem.input.coordinate != CRANK:
        return None
    openings = NAMED_TYPES[problem.mechanism.type].openings
    pairs = zip(openings, problem.assembly, strict=True)
    return tuple(o.sign if word == "open" else -o.sign for o, word in pairs)


def words(problem: Problem, signs: Signs, outline: Outline) -> tuple[str, ...]:
    """A word for each loop of a named type."""
    mechanism = problem.mechanism
    openings = NAMED_TYPES[mechanism.type].openings
    if problem.input.coordinate == CRANK:
        measures = [float(o.sign * sign) for o, sign in zip(openings, signs, strict=True)]
    elif all(name in outline for name in mechanism.coordinates):
        scaled = {
            k: x / mechanism.size if k in mechanism.lengths else x for k, x in outline.items()
        }
        measures = [opening.measure(scaled) for opening in openings]
    else:
        measures = [0.0 for _ in openings]
    return tuple(EITHER if abs(x) < 1e-15 else "open" if x > 0 else "crossed" for x in measures)


def chosen(problem: Problem, outlines: Mapping[Signs, Outline], near: Outline) -> list[Signs]:
    """The assemblies that fit the problem's words, and of those the nearest to `near`."""
    fitting = [
        signs
        for signs, outline in outlines.items()
        if not problem.assembly
        or all(
            word in (wanted, EITHER)
            for word, wanted in zip(words(problem, signs, outline), problem.assembly, strict=True)
        )
    ]
    distances = {signs: distance(problem.mechanism, outlines[signs], near) for signs in fitting}
    least = min(distances.values(), default=0.0)
    return [signs for signs in fitting if distances[signs] <= least * (1 + 1e-12)]


def distance(mechanism: Mechanism, outline: Outline, near: Outline) -> float:
    """In radians, with lengths as shares of the mechanism's size."""
    gaps = (
        math.remainder(outline[name] - value, math.tau)
        if name in mechanism.angles
        else (outline[name] - value) / mechanism.size
        for name, value in near.items()
        if name in outline
    )
    return math.hypot(*gaps)


def named(problem: Problem, poses: Sequence[Pose]) -> tuple[Pose, ...]:
    """The poses with names that differ from each other: open ones first, undecided ones last."""
    names = [name_of(problem, pose) for pose in poses]
    counts = Counter(names)
    labelled = [
        replace(pose, name=name if counts[name] == 1 else f"{name} {_marks(pose.signs)}")
        for pose, name in zip(poses, names, strict=True)
    ]
    return tuple(
        sorted(labelled, key=lambda pose: (not pose.values, pose.name.replace("open", "a")))
    )


def name_of(problem: Problem, pose: Pose, as_drawn: bool = True) -> str:
    """In a drawing with no `near`, a pose is taken to be `as_drawn` unless that is denied."""
    if not pose.values:
        return ", ".join(problem.assembly) or (_marks(pose.signs) if pose.signs else "")
    if problem.mechanism.type in NAMED_TYPES:
        return ", ".join(words(problem, pose.signs, pose.floats()))
    if as_drawn and problem.mechanism.drawn and not problem.near:
        return "as drawn"
    return _marks(pose.signs) if pose.signs else "nearest" if as_drawn else "unnamed"


def _marks(signs: Signs) -> str:
    return "(" + "".join("0+-"[sign] for sign in signs) + ")"


def how_chosen(problem: Problem) -> str:
    """The convention by which assemblies are named or picked, in a sentence."""
    if named_type := NAMED_TYPES.get(problem.mechanism.type):
        meanings = "; ".join(opening.meaning for opening in named_type.openings)
        return f"Open means {meanings}."
    if problem.near:
        return "The assembly is the one closest to `near`."
    if problem.mechanism.drawn:
        return "The assembly is the one that is drawn."
    return "An assembly is named by the sign of each loop's Jacobian."
