"""An answer as it was printed."""

from __future__ import annotations

from dataclasses import dataclass

from kincheck.model.quantities import Expression


@dataclass(frozen=True)
class Answer:
    """`name` and `printed` are the key and the value as typed."""

    name: str
    printed: str
    expression: Expression
