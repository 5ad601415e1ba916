"""Every way in which the stages close at one position of the input.

Each stage follows from the loops, so these branches hold every root of the whole system. Where
there is none, the mechanism is proved not to assemble.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Literal

from kincheck.model.exact import ZERO, Exact
from kincheck.oracle import plane
from kincheck.oracle.ball import Ball, Uncertain
from kincheck.oracle.closure import Closure, closure
from kincheck.oracle.surd import OutOfReach, Surd, Tower
from kincheck.oracle.system import Constants, State, System

Signs = tuple[int, ...]
End = Literal["closed", "free", "undecided"]
Pick = Callable[[Closure[Surd]], Surd]


@dataclass(frozen=True)
class Branch:
    """`signs` are in a pose's order, and zero from a stage that is not closed.

    The branch then stops short: a link is free to move there, or it could not be decided.
    """

    signs: Signs
    state: State[Ball]
    end: End = "closed"


def branches(
    system: System, position: Exact, bits: int, wanted: Signs | None, last_try: bool = False
) -> list[Branch]:
    """The branches with the `wanted` signs, or all. A singular one answers to either sign.

    A stage that these bits cannot decide raises Uncertain, or on the `last_try` ends its branch.
    """
    stages = system.stages
    constants = system.constants(bits)
    order = sorted(range(len(stages)), key=lambda i: system.unknowns.index(stages[i].u))

    def as_branch(taken: Signs, state: State[Ball], end: End) -> Branch:
        padded = taken + (0,) * len(stages)
        return Branch(tuple(padded[index] for index in order), state, end)

    def descend(taken: Signs, state: State[Ball]) -> Iterator[Branch]:
        if len(taken) == len(stages):
            yield as_branch(taken, state, "closed")
            return
        here = closure(system, stages[len(taken)], constants, state)
        asked = wanted[order.index(len(taken))] if wanted else 0
        try:
            roots = _roots(here, asked, partial(_is_zero, system, position, taken))
        except Uncertain:
            if not last_try:
                raise
            yield as_branch(taken, state, "undecided")
            return
        for way, root in roots:
            if root is None:
                yield as_branch(taken, state, "free")
            else:
                yield from descend((*taken, way), state | here.solve(root))

    return list(descend((), system.state({system.driver: system.enclose_input(position, bits)})))


def _roots(
    here: Closure[Ball], asked: int, is_zero: Callable[[Pick], bool]
) -> list[tuple[int, Ball | None]]:
    """Each sign with which a stage closes, and its root: None if that leaves a link free."""

    def sign(value: Ball, pick: Pick) -> int:
        return 0 if abs(value.middle) <= value.radius and is_zero(pick) else value.sign()

    zero = here.discriminant.times(0)
    if here.linear and sign(here.divisor(), lambda c: c.divisor()):
        return [(1, zero)]
    roots = sign(here.discriminant, lambda c: c.discriminant)
    if roots == 0:
        return [(0, zero if sign(here.divisor(), lambda c: c.divisor()) else None)]
    ways = () if roots < 0 else (asked,) if asked else (1, -1)
    return [(way, here.discriminant.sqrt().times(way)) for way in ways]


def clearance(system: System, position: Exact, bits: int, wanted: Signs | None) -> float:
    """How near the stages come to closing: positive if they do, and greater the nearer."""
    stages, constants = system.stages, system.constants(bits)
    slots = sorted((stage.u for stage in stages), key=system.unknowns.index)

    def descend(index: int, state: State[Ball]) -> float:
        if index == len(stages):
            return 1.0
        here = closure(system, stages[index], constants, state)
        value = float(here.discriminant)
        asked = wanted[slots.index(stages[index].u)] if wanted else 0
        try:
            root = constants.zero if here.linear else here.discriminant.sqrt()
            ways = (asked,) if asked else (1, -1)
            return max(descend(index + 1, state | here.solve(root.times(way))) for way in ways)
        except Uncertain:
            return index + 1 - len(stages) - abs(value) / (1 + abs(value))

    return descend(0, system.state({system.driver: system.enclose_input(position, bits)}))


def _is_zero(system: System, position: Exact, taken: Signs, pick: Pick) -> bool:
    """Whether exact arithmetic shows a number of the stage after `taken` to be zero.

    Turning the whole mechanism changes no such number, and can make its angles simple ones.
    """
    fixed = [v.offset for loop in system.mechanism.loops for _, v in loop if not v.angle]
    for turn in dict.fromkeys([ZERO, *fixed]):
        try:
            return pick(_exact_closure(system, position, taken, turn)).sign() == 0
        except OutOfReach:
            continue
    return False


def exact_constants(system: System, tower: Tower, turn: Exact) -> Constants[Surd]:
    """Of the mechanism turned back by `turn`."""

    def fixed_part(name: str) -> tuple[Surd, Surd]:
        vector = system.mechanism.vectors[name]
        unit = tower.unit(vector.offset if vector.angle else vector.offset - turn)
        if isinstance(vector.length, str):
            return unit
        return plane.stretch(unit, tower.number(system.scaled(vector.length)))

    return Constants(tower.rational(0), fixed_part)


def _exact_closure(system: System, position: Exact, taken: Signs, turn: Exact) -> Closure[Surd]:
    tower = Tower()
    constants = exact_constants(system, tower, turn)
    state: State[Surd]
    if system.is_angle(system.driver):
        state = State({system.driver: tower.unit(position - turn)}, {})
    else:
        state = State({}, {system.driver: tower.number(system.scaled(position))})
    for stage, way in zip(system.stages, taken, strict=False):
        here = closure(system, stage, constants, state)
        root = here.discriminant.sqrt().times(way) if way and not here.linear else constants.zero
        state = state | here.solve(root)
    return closure(system, system.stages[len(taken)], constants, state)
