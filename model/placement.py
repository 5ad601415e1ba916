"""Where a path ends, for drawing a pose and for building a mechanism around one."""

from __future__ import annotations

import cmath
from collections.abc import Mapping

from kincheck.model.mechanism import Path


def end_of(path: Path, pose: Mapping[str, float]) -> complex:
    end = 0j
    for sign, vector in path:
        length = pose[vector.length] if isinstance(vector.length, str) else float(vector.length)
        angle = float(vector.offset) + (pose[vector.angle] if vector.angle else 0.0)
        end += sign * cmath.rect(length, angle)
    return end
