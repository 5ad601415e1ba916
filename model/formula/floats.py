"""Formulas on float64 arrays. Where one has no value, it is NaN."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from kincheck.model.formula.nodes import Constant, Node, evaluate


class Floats:
    """`values` has each quantity by its name, and may have other values for the sizes."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self.values = values

    def constant(self, constant: Constant) -> Any:
        if constant.name and constant.name in self.values:
            return self.values[constant.name]
        return np.float64(float(constant.value))

    def quantity(self, quantity: Any) -> Any:
        return self.values.get(quantity.name, np.nan)

    def add(self, a: Any, b: Any) -> Any:
        return a + b

    def negate(self, a: Any) -> Any:
        return -a

    def multiply(self, a: Any, b: Any) -> Any:
        return a * b

    def divide(self, a: Any, b: Any, reason: str) -> Any:
        return a / np.where(b == 0, np.nan, b)

    def sqrt(self, a: Any, reason: str) -> Any:
        return np.sqrt(a)

    def abs(self, a: Any) -> Any:
        return abs(a)

    def cos(self, a: Any) -> Any:
        return np.cos(a)

    def sin(self, a: Any) -> Any:
        return np.sin(a)

    def atan2(self, y: Any, x: Any, reason: str) -> Any:
        return np.where((x == 0) & (y == 0), np.nan, np.arctan2(y, x))

    def exp(self, a: Any) -> Any:
        return np.exp(a)

    def log(self, a: Any, reason: str) -> Any:
        return np.log(np.where(a > 0, a, np.nan))


def in_floats(formula: Node, values: Mapping[str, Any]) -> Any:
    with np.errstate(all="ignore"):
        return evaluate(formula, Floats(values))
