"""The positions of the input at which something happens to a motion."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

EventKind = Literal["toggle", "change point", "runaway", "no limit"]


@dataclass(frozen=True)
class Landmark:
    """A toggle, a change point, a slide that runs away, or an input that has no limit."""

    kind: EventKind
    position: Decimal
