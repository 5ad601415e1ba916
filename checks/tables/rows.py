"""Ways to pick rows out of a column."""

from __future__ import annotations

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.intp]
Rows = Indices | slice
Mask = NDArray[np.bool_]
Entry = TypeVar("Entry", bound=np.generic)


def thinned(column: NDArray[Entry], most: int) -> NDArray[Entry]:
    """Evenly spaced entries, and no more than `most`."""
    return column[:: len(column) // most + 1]
