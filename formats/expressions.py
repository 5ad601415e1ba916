"""Names of quantities, and signed sums of them. They are parsed, and never evaluated as code."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping

from kincheck.formats.numbers import MOST_CHARACTERS, Style, read_number, tidy
from kincheck.formats.units import read_unit
from kincheck.model.answer import Reading
from kincheck.model.errors import InputError, suggestion
from kincheck.model.exact import ZERO
from kincheck.model.mechanism import Mechanism
from kincheck.model.quantities import Expression, Measure, Quantity, all_quantities, spelled_out

_GREEK = {
    "θ": "theta",
    "ϑ": "theta",
    "ω": "omega",
    "α": "alpha",
    "φ": "phi",
    "ϕ": "phi",
    "ψ": "psi",
    "β": "beta",
    "γ": "gamma",
}
_LATIN = str.maketrans(_GREEK | {letter.upper(): name for letter, name in _GREEK.items()})
# A sign starts a new term, unless it is that of an exponent.
_TERM = re.compile(r"(?<![0-9.][eE])(?<!\^)(?<!\*\*)([-+])")


def plain_name(text: str) -> str:
    """θ₂ as theta2, and "time ratio" as time_ratio."""
    return tidy(text).translate(_LATIN).replace(" ", "_")


def find_name(text: str, names: Collection[str]) -> str | None:
    """The name meant: as typed or in another letter case, with omega and alpha spelled out."""
    plain = plain_name(text)
    joined = re.sub(r"^(theta|omega|alpha)_(?=[0-9])", r"\1", plain.lower())
    for name in (plain, spelled_out(plain)):
        if name in names:
            return name
    for folded in (plain.lower(), joined, spelled_out(joined)):
        matches = [name for name in names if name.lower() == folded]
        if len(matches) == 1:
            return matches[0]
    return None


def classroom_names(names: Collection[str]) -> list[str]:
    """The names, with omega4 and alpha4 beside theta4_vel and theta4_acc."""
    rates = (re.fullmatch(r"theta(\w+)_(vel|acc)", name) for name in names)
    return [*names, *(("omega" if m[2] == "vel" else "alpha") + m[1] for m in rates if m)]


def signed_terms(text: str) -> list[tuple[int, str]]:
    if len(text) > 10 * MOST_CHARACTERS:
        raise InputError("too long", f"The limit is {10 * MOST_CHARACTERS} characters.")
    first, *rest = (piece.strip() for piece in _TERM.split(tidy(text)))
    signs = [1 if sign == "+" else -1 for sign in rest[::2]]
    terms = [(1, first)] * bool(first) + list(zip(signs, rest[1::2], strict=True))
    if not terms or not all(term for _, term in terms):
        raise InputError("a term of the sum is missing", "Write names joined by + and -.")
    return terms


def is_number(term: str) -> bool:
    return bool(re.match(r"[-+≈~]?\s*(?:[0-9.,]|(?:pi|π)(?![a-z_0-9]))", tidy(term), re.IGNORECASE))


def read_value(text: str, measure: Measure, order: int, length_unit: str, style: Style) -> Reading:
    typed = read_number(text, style)
    if typed.has_sense and measure != "angle":
        raise InputError("only an angle or its rate turns clockwise or not", "Use a sign instead.")
    # A multiple of pi is no count of degrees, whatever a bare angle may be.
    written = typed.unit or ("rad" if typed.number.pi and (measure, order) == ("angle", 0) else "")
    unit = read_unit(written, measure, order, length_unit)
    if typed.number.pi and unit.size.pi:
        raise InputError(f"a multiple of pi in {unit.symbol}", "Give it in radians.")
    return Reading(typed.number, typed.place, unit, typed.in_minutes, typed.placeholders)


def read_expression(
    text: str, quantities: Mapping[str, Quantity], length_unit: str, style: Style
) -> Expression:
    inside = re.fullmatch(
        r"\|(.*)\||abs\((.*)\)", tidy(text[: 20 * MOST_CHARACTERS]), re.IGNORECASE
    )
    pieces = signed_terms(inside[1] or inside[2] or "" if inside else text)
    terms = [(sign, _quantity(term, quantities)) for sign, term in pieces if not is_number(term)]
    if not terms:
        raise InputError("this names no quantity", "Name one, such as theta4 or omega3.")
    lead = terms[0][1]
    for _, other in terms[1:]:
        if (other.measure, other.order) != (lead.measure, lead.order):
            raise InputError(
                f"{lead.name} and {other.name} differ in dimension", "Add only like quantities."
            )
    if lead.measure == "class" and (inside or pieces != [(1, pieces[0][1])]):
        raise InputError("a class is not a number", f"Use {lead.name} alone.")
    constant = ZERO
    for sign, term in pieces:
        if is_number(term):
            constant += read_value(term, lead.measure, lead.order, length_unit, style).value * sign
    return Expression(tuple(terms), constant, magnitude=bool(inside))


def expression_for(mechanism: Mechanism, length_unit: str, text: str) -> Expression:
    return read_expression(text, all_quantities(mechanism), length_unit, Style())


def _quantity(text: str, quantities: Mapping[str, Quantity]) -> Quantity:
    if name := find_name(text, quantities):
        return quantities[name]
    if suffix := {"stroke": "_range", "time_ratio": "_time_ratio"}.get(plain_name(text).lower()):
        outputs = [k for k, q in quantities.items() if q.kind == "coordinate" and not q.order]
        if named := [k + suffix for k in outputs if k + suffix in quantities]:
            raise InputError("the output is not evident", f"Use one of: {', '.join(named)}.")
    plain = [name for name, quantity in quantities.items() if not quantity.extreme]
    choices = classroom_names(quantities if re.search("min|max|range", text) else plain)
    raise InputError(
        f"{text} is not a quantity of this mechanism", suggestion(plain_name(text), choices)
    )
