"""Arrays of float64, with an entry for each pose."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def wrapped(angle: Array) -> Array:
    """The same direction in [-π, π]."""
    return np.asarray(angle - 2 * np.pi * np.rint(angle / (2 * np.pi)))
