"""Whether loops that a user wrote describe a mechanism that one input drives."""

from __future__ import annotations

import cmath
from collections import Counter

import numpy as np

from kincheck.model.errors import InputError
from kincheck.model.mechanism import Mechanism
from kincheck.model.quantities import SUFFIXES

MOST_LOOPS = 12


def check_loop_count(loops: int) -> None:
    if loops > MOST_LOOPS:
        raise InputError(f"there are {loops} loops", f"The limit is {MOST_LOOPS}.", key="mechanism")


def check_counts(mechanism: Mechanism) -> None:
    loops, coordinates = len(mechanism.loops), mechanism.relaxed.coordinates
    check_loop_count(loops)
    if both := set(mechanism.angles) & set(mechanism.lengths):
        raise InputError(
            f"{min(both)} is both a length and an angle", "Rename one.", key="mechanism.vectors"
        )
    if len(coordinates) != 2 * loops + 1:
        raise InputError(
            f"{loops} loop{'s give' if loops > 1 else ' gives'} {2 * loops} equations, but besides "
            f"the driver there are {len(coordinates) - 1} unknowns among "
            f"{', '.join(coordinates) or 'none'}",
            f"Use exactly {2 * loops + 1} coordinates: two for each loop, and one to drive.",
            key="mechanism.loops",
        )


def check_names(mechanism: Mechanism) -> None:
    subjects = [
        *mechanism.coordinates,
        *(p + axis for p in mechanism.points for axis in ("", "_x", "_y")),
    ]
    names = Counter(subject + suffix for subject in subjects for suffix in SUFFIXES)
    if twice := [name for name, count in names.items() if count > 1]:
        raise InputError(f"{twice[0]} would name two quantities", "Rename a point or a coordinate.")


def check_driver(mechanism: Mechanism, driver: str) -> None:
    """The Jacobian must have full rank at a pose that is in no way special."""
    unknowns = [name for name in mechanism.coordinates if name != driver]
    generic = {
        name: 1 + (index + 2) ** 0.5 * 2.3 % 5 for index, name in enumerate(mechanism.coordinates)
    }
    slopes = np.zeros((len(mechanism.loops), len(unknowns)), complex)
    for row, loop in zip(slopes, mechanism.loops, strict=True):
        for sign, vector in loop:
            way = sign * cmath.rect(1, float(vector.offset) + generic.get(vector.angle or "", 0))
            length = vector.length
            if vector.angle in unknowns:
                reach = (
                    generic[length] if isinstance(length, str) else float(length) / mechanism.size
                )
                row[unknowns.index(vector.angle)] += 1j * way * reach
            if vector.slide in unknowns:
                row[unknowns.index(vector.slide)] += way
    jacobian = np.concatenate([slopes.real, slopes.imag])
    _, strengths, directions = np.linalg.svd(
        jacobian / np.maximum(abs(jacobian).max(axis=0), 1e-300)
    )
    if strengths[-1] < 1e-13:
        free = [
            name
            for name, part in zip(unknowns, directions[-1], strict=True)
            if abs(part) > 1e-6 and name not in mechanism.helpers
        ]
        raise InputError(
            f"with {driver} driving, the loops do not determine {', '.join(free)}",
            "Check that no loop repeats others, that every coordinate is in a loop, and that the "
            "driver can move.",
            key="mechanism",
        )
