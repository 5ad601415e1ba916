"""Finding positions of the input at which a mechanism assembles."""

from __future__ import annotations

import math

from kincheck.model.exact import Exact
from kincheck.oracle.branches import Signs, clearance
from kincheck.oracle.system import System

SAMPLES = 72
BITS = 160
_GOLDEN = (math.sqrt(5) - 1) / 2


def assembling_positions(system: System, signs: Signs | None) -> list[float]:
    """Samples of the input's range that assemble, then any narrow ranges between the samples."""

    def score(position: float) -> float:
        return clearance(system, Exact.of(position), BITS, signs)

    samples = _samples(system)
    scores = [score(position) for position in samples]
    found = [x for x, value in zip(samples[1:-1], scores[1:-1], strict=True) if value > 0]
    for index in range(1, len(samples) - 1):
        if scores[index - 1] < scores[index] <= 0 and scores[index + 1] <= scores[index]:
            low, high = samples[index - 1], samples[index + 1]
            for _ in range(60):  # golden section, towards where the loops come nearest to closing
                left, right = high - _GOLDEN * (high - low), low + _GOLDEN * (high - low)
                (best, at) = max((score(left), left), (score(right), right))
                if best > 0:
                    found.append(at)
                    break
                low, high = (low, right) if at == left else (left, high)
    return sorted(found, key=lambda position: (position < 0, abs(position)))


def _samples(system: System) -> list[float]:
    """Spread evenly, with one more at each end, and clear of the round values that are singular."""
    if system.is_angle(system.driver):
        return [math.tau * (k + _GOLDEN / 2) / SAMPLES for k in range(-1, SAMPLES + 1)]
    lengths = (vector.length for loop in system.mechanism.loops for _, vector in loop)
    reach = sum(abs(float(x)) for x in lengths if isinstance(x, Exact)) or 1.0
    return [2 * reach * (k + _GOLDEN / 2) / SAMPLES for k in range(-SAMPLES - 1, SAMPLES + 1)]
