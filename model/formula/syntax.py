"""A formula as it was written."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

Kind = Literal[
    "number",
    "unit",
    "name",
    "call",
    "sum",
    "minus",
    "product",
    "over",
    "power",
    "polar",
    "bars",
    "matrix",
    "row",
    "at",
    "equation",
]


@dataclass(frozen=True)
class Syntax:
    """`text` is a number, a unit, a name or the function called.

    A `minus` negates its one part, and an `over` is a divisor within a product. An `at` has what is
    asked, where, and perhaps what that equals. `span` is the place in the text, and a call is
    `bare` if its argument had no brackets.
    """

    kind: Kind
    parts: tuple[Syntax, ...] = ()
    text: str = ""
    span: tuple[int, int] = field(default=(0, 0), compare=False)
    bare: bool = field(default=False, compare=False)

    def walk(self) -> Iterator[Syntax]:
        yield self
        for part in self.parts:
            yield from part.walk()
