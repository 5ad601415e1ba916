"""Units of angle and length, and their rates, in the spellings that books and programs use."""

from __future__ import annotations

import re
from dataclasses import dataclass
from fractions import Fraction

from kincheck.formats.numbers import tidy
from kincheck.model.answer import Unit
from kincheck.model.errors import InputError
from kincheck.model.exact import Exact
from kincheck.model.quantities import Measure

METRES = {
    "nm": Fraction(1, 10**9),
    "μm": Fraction(1, 10**6),
    "mm": Fraction(1, 1000),
    "cm": Fraction(1, 100),
    "dm": Fraction(1, 10),
    "m": Fraction(1),
    "km": Fraction(1000),
    "in": Fraction(254, 10000),
    "ft": Fraction(3048, 10000),
}
_RADIANS = {"rad": Exact.of(1), "deg": Exact.degrees(1), "rev": Exact.degrees(360)}
_SECONDS = {"ms": Fraction(1, 1000), "s": Fraction(1), "min": Fraction(60), "h": Fraction(3600)}
_SPELLINGS = {
    "rad": "radians?|rads",
    "deg": "degrees?|degs|°",
    "rev": "revolutions?|revs|turns?|r",
    "μm": "um|microns?|micromet(?:er|re)s?",
    "mm": "millimet(?:er|re)s?",
    "cm": "centimet(?:er|re)s?",
    "m": "met(?:er|re)s?",
    "in": 'inch(?:es)?|"',
    "ft": "foot|feet",
    "s": "seconds?|secs?",
    "min": "minutes?|mins",
    "h": "hours?|hr",
}
_WHOLE = {
    "rpm": "rev/min",
    "rps": "rev/s",
    "hz": "rev/s",
    "ips": "in/s",
    "fps": "ft/s",
    "min^-1": "rev/min",
}
_KINDS = {
    "angle": (
        "an angle",
        "an angular velocity",
        "an angular acceleration",
        "an angular jerk",
        "an angular snap",
    ),
    "length": ("a length", "a velocity", "an acceleration", "a jerk", "a snap"),
    "ratio": ("a pure number",),
}
_POWERS = ("", "/s", "/s²", "/s³", "/s⁴")


@dataclass(frozen=True)
class Spelled:
    """`base` per time to the power `order`, where that power of time is so many `seconds`."""

    base: str
    seconds: Fraction
    order: int


def _symbol(word: str) -> str:
    return next((k for k, pattern in _SPELLINGS.items() if re.fullmatch(pattern, word)), word)


def spelled(text: str) -> Spelled | None:
    plain = re.sub(r"[.()\[\]{}]", "", tidy(text).lower()).replace("**", "^").strip()
    plain = re.sub(r"\s*([/^])\s*", r"\1", re.sub(r"\bper\b", "/", plain.replace("*", " ")))
    plain = plain.replace(" squared", "^2").replace(" cubed", "^3")
    head, slash, tail = plain.partition("/")
    plain = _WHOLE.get(head.replace(" ", ""), head) + slash + tail
    if negative := re.fullmatch(r"(.*?) ?(s|sec|min)\^?-([1-4])", plain):
        plain = "{}/{}^{}".format(*negative.groups())
    head, *times = plain.split("/")
    base = "rad" if times and head in ("", "1") else _symbol(head)
    seconds, order = Fraction(1), 0
    for time in times:
        match = re.fullmatch(r"([a-z]+) ?\^?([1-4])?", time)
        if not match or _symbol(match[1]) not in _SECONDS:
            return None
        seconds *= _SECONDS[_symbol(match[1])] ** int(match[2] or 1)
        order += int(match[2] or 1)
    known = (base in METRES or base in _RADIANS) and order < len(_POWERS)
    return Spelled(base, seconds, order) if known else None


def seconds_in(text: str) -> Fraction | None:
    return _SECONDS.get(_symbol(tidy(text).lower().strip(". ")))


def is_unit(cell: str) -> bool:
    bare = cell.strip("()[] ")
    return bool(spelled(bare) or seconds_in(bare))


def base_unit(measure: Measure, order: int, length_unit: str) -> Unit:
    """Radians, seconds and the problem's length unit."""
    base = {"angle": "rad", "length": length_unit}.get(measure, "")
    return Unit(base + _POWERS[order] if base else "", Exact.of(1), measure, order)


def read_unit(text: str, measure: Measure, order: int, length_unit: str) -> Unit:
    """The unit of a quantity in a file, where a bare angle is in degrees."""
    text = text.strip()
    if not text and (measure, order) == ("angle", 0):
        return Unit("deg", _RADIANS["deg"], measure)
    if not text or (measure == "ratio" and re.fullmatch(r": ?1", text)):
        return base_unit(measure, order, length_unit)
    example = base_unit(measure, order, length_unit or "mm").symbol or "no unit"
    found = spelled(text)
    if found is None:
        raise InputError(f"the unit {text!r} is not known", f"Use one such as {example}.")
    found_measure = "length" if found.base in METRES else "angle"
    if (found_measure, found.order) != (measure, order):
        raise InputError(
            f"{text} is the unit of {_KINDS[found_measure][found.order]}, "
            f"but this is {_KINDS[measure][order]}",
            f"Use one such as {example}.",
        )
    if measure == "angle":
        return Unit(text.strip("()[]"), _RADIANS[found.base] * (1 / found.seconds), measure, order)
    if not length_unit:
        raise InputError(
            f"this is in {text}, but the sizes have no unit to compare that with",
            f'Give the first size its unit, such as "90 {found.base}".',
        )
    return Unit(
        text.strip("()[]"),
        Exact(METRES[found.base] / METRES[length_unit] / found.seconds),
        measure,
        order,
    )
