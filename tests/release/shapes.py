"""Holding a value to a recorded shape, by its attributes or keys and never by its class.

A table gives each shape's members. A member is a leaf such as `str`, another shape's label, `[x]`
for a sequence of x, `{x}` for a mapping to x, or `x|y` for either. Members may be added.
"""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Integral
from typing import SupportsFloat

import numpy as np

LEAVES = {
    "None": lambda x: x is None,
    "bool": lambda x: isinstance(x, bool | np.bool_),
    "int": lambda x: isinstance(x, Integral) and not isinstance(x, bool),
    "float": lambda x: isinstance(x, float | Integral) and not isinstance(x, bool),
    "str": lambda x: isinstance(x, str),
    "Decimal": lambda x: isinstance(x, Decimal),
    "Fraction": lambda x: isinstance(x, Fraction),
    "array": lambda x: isinstance(x, np.ndarray),
    "range": lambda x: isinstance(x, range),
    "number": lambda x: isinstance(x, SupportsFloat),
    "any": lambda x: True,
}
_GONE = object()


def _choices(shape):
    depth = start = 0
    for i, letter in enumerate(shape + "|"):
        depth += (letter in "[{") - (letter in "]}")
        if letter == "|" and not depth:
            yield shape[start:i]
            start = i + 1


class Shapes:
    """`member` is `getattr` or `dict.get`. `reached` has the labels that some value was held to."""

    def __init__(self, table, member):
        self.table, self.member, self.reached = table, member, set()
        self._held = {}  # Some values hold themselves. Each is kept, so that its id stays its own.

    def breaks(self, value, shape, path):
        tried = [self._breaks(value, choice, path) for choice in _choices(shape)]
        if [] in tried:
            return []
        deeper = [found for found in tried if found]
        return deeper[0] if deeper else [f"{path} was {shape}, and is {type(value).__name__}"]

    def _breaks(self, value, shape, path):
        """None if the value is of another kind altogether."""
        if shape in LEAVES:
            return [] if LEAVES[shape](value) else None
        if shape[0] == "[" and isinstance(value, Sequence) and not isinstance(value, str):
            parts = [(x, shape[1:-1], f"{path}[]") for x in value]
        elif shape[0] == "{" and isinstance(value, Mapping):
            parts = [(x, shape[1:-1], f"{path}{{}}") for x in value.values()]
        elif shape[0] in "[{" or value is None:
            return None
        elif (id(value), shape) in self._held:
            return []
        else:
            self._held[id(value), shape] = value
            self.reached.add(shape)
            parts = [
                (self.member(value, name, _GONE), inner, f"{path}.{name}")
                for name, inner in self.table[shape].items()
            ]
        found = [f"{where} is gone" for x, _, where in parts if x is _GONE]
        found += [line for part in parts if part[0] is not _GONE for line in self.breaks(*part)]
        return list(dict.fromkeys(found))
