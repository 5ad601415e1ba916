"""A series in which a number was put for a ratio of the file's sizes, as 4 for rod/crank."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import permutations

from kincheck.checks.formulas.standing import standing
from kincheck.checks.formulas.subject import Subject
from kincheck.checks.formulas.vocabulary import name
from kincheck.model.claim import FormulaVerdict, Standing
from kincheck.model.errors import InputError
from kincheck.model.formula.syntax import Syntax
from kincheck.model.named import is_angle_size


def series_with_a_ratio(subject: Subject) -> Standing | None:
    """A series shows itself only as the ratio is made small, so the ratio is written back in."""
    numbers = dict.fromkeys(own for own in subject.syntax.walk() if own.kind == "number")
    for number in numbers:
        for above, below in _sizes_in_ratio(subject, number.text):
            ratio = Syntax("product", (name(above), Syntax("over", (name(below),))))
            with suppress(InputError):
                found = standing(replace(subject, syntax=_with(subject.syntax, number, ratio)))
                if found.verdict is FormulaVerdict.APPROXIMATE:
                    taken = f"with {number.text} taken as {above}/{below}"
                    return replace(found, condition=f"{taken}, {found.condition}")
    return None


def _sizes_in_ratio(subject: Subject, number: str) -> Iterator[tuple[str, str]]:
    sizes = subject.cases.problem.mechanism.sizes
    lengths = {k: x.rational for k, x in sizes.items() if x.rational and not is_angle_size(k)}
    with suppress(ValueError):
        ratio = Fraction(number)
        for above, below in permutations(lengths, 2):
            if ratio != 1 and lengths[above] / lengths[below] == ratio:
                yield above, below


def _with(syntax: Syntax, old: Syntax, new: Syntax) -> Syntax:
    """Everywhere but in an exponent."""
    if syntax == old:
        return new
    count = 1 if syntax.kind == "power" else len(syntax.parts)
    changed = (_with(part, old, new) for part in syntax.parts[:count])
    return replace(syntax, parts=(*changed, *syntax.parts[count:]))
