"""A problem: a mechanism, what drives it, which assembly is meant, and any printed answers."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from kincheck.model.answer import Answer, Given
from kincheck.model.claim import Claim
from kincheck.model.exact import ZERO, Exact
from kincheck.model.formula.values import Value
from kincheck.model.mechanism import Mechanism

ANALYTICAL, GRAPHICAL = "analytical", "graphical"
# The tolerance that suits each method of finding answers. A polygon drawn to scale with a rule and
# a protractor is good to a few percent.
TOLERANCES = {ANALYTICAL: Fraction(1, 100), GRAPHICAL: Fraction(5, 100)}


@dataclass(frozen=True)
class Input:
    """The driving coordinate, with its velocity, acceleration, jerk and snap as `rates`.

    A problem about the whole motion needs no `position`.
    """

    coordinate: str
    position: Exact | None = None
    rates: tuple[Exact, ...] = (ZERO, ZERO, ZERO, ZERO)


class Symbol(NamedTuple):
    """One of a source's own names, with its formula as typed."""

    name: str
    text: str
    value: Value


@dataclass(frozen=True)
class Problem:
    """All numbers are in radians, seconds and `unit`, which is empty if no size names one.

    `assembly` has a word for each loop of a named type, "open" or "crossed", or is empty. `near`
    has rough values of coordinates. A problem that was read keeps its `givens` as typed, and can be
    `reread` with other values for some of them, by key, or `retyped` whole with other text. It is
    `rounded` if a size was given by a formula that has no exact form. `method` is how its answers
    were found.
    """

    mechanism: Mechanism
    input: Input
    assembly: tuple[str, ...] = ()
    near: Mapping[str, float] = field(default_factory=dict)
    answers: tuple[Answer, ...] = ()
    tolerance: Fraction = TOLERANCES[ANALYTICAL]
    unit: str = ""
    title: str = ""
    source: str = ""
    file: str = field(default="", compare=False)
    givens: tuple[Given, ...] = field(default=(), compare=False, repr=False)
    reread: Callable[[Mapping[str, Exact]], Problem] | None = field(
        default=None, compare=False, repr=False
    )
    symbols: tuple[Symbol, ...] = field(default=(), repr=False)
    formulas: tuple[Claim, ...] = field(default=(), repr=False)
    rounded: bool = field(default=False, compare=False, repr=False)
    method: str = field(default=ANALYTICAL, repr=False)
    retyped: Callable[[Mapping[str, str]], Problem] | None = field(
        default=None, compare=False, repr=False
    )

    @property
    def position(self) -> Exact | None:
        """The input's position: as given, or else as drawn."""
        if self.input.position is not None:
            return self.input.position
        return self.mechanism.drawn.get(self.input.coordinate)
