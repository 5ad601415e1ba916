"""Vectors as people print them: by size and angle, by components, or with an arrow."""

from __future__ import annotations

import re
from typing import Literal, NamedTuple

from kincheck.formats.numbers import as_printed
from kincheck.model.errors import InputError

ARROWS = {
    **dict.fromkeys(("→", "⟶", "right", "rightward", "rightwards"), 0),
    **dict.fromkeys(("↑", "up", "upward", "upwards"), 90),
    **dict.fromkeys(("←", "⟵", "left", "leftward", "leftwards"), 180),
    **dict.fromkeys(("↓", "down", "downward", "downwards"), 270),
    **dict(zip("↗↖↙↘", range(45, 360, 90), strict=True)),
}
_ARROW = re.compile(
    rf"(.*?),? ?\(?(?:(?:to|towards) the |vertically |horizontally )?"
    rf"(?<![a-z](?=[a-z]))({'|'.join(ARROWS)})\)?\.?",
    re.IGNORECASE,
)
_POLAR = re.compile(
    r"(.+?) ?(?:[@∠∡]|\bat\b) ?(.+?(?:°|deg\w*|rad\w*|[\d'′](?! ?(?:deg|rad))))( [^\W\d].*)?"
)
_LIST = re.compile(r"[\[(<⟨{](.+?[,;].+?)[\])>⟩}] ?(.*)")
_TERM = r"[-+]? ?(?:[0-9.,]+(?:e[-+]?\d+)?)? ?\*? ?[ijk](?![a-z])"
_UNIT_VECTORS = re.compile(rf"[\[({{]? ?((?:{_TERM} ?)+)[\])}}]? ?([^-+]*)")


class Printed(NamedTuple):
    """Each part is a number with its unit: a size and an angle, or x, y and z.

    A component that was left out is empty. An arrow is an angle in degrees.
    """

    form: Literal["polar", "components", "arrow"]
    parts: tuple[str, ...]


def printed_vector(text: str) -> Printed | None:
    plain = as_printed(text).replace("î", "i").replace("ĵ", "j").replace("\u0302", "")
    if match := _ARROW.fullmatch(plain):
        return Printed("arrow", (match[1], str(ARROWS[match[2].lower()])))
    if match := _LIST.fullmatch(plain):
        items = re.split(";" if ";" in match[1] else ", " if ", " in match[1] else ",", match[1])
        if len(items) not in (2, 3):
            raise InputError("a vector has two or three components", "Write [x, y].")
        return _components([*items, ""][:3], match[2])
    if match := _UNIT_VECTORS.fullmatch(plain):
        terms = [re.sub("[ *]", "", term) for term in re.findall(_TERM, match[1])]
        numbers = {t[-1]: t[:-1] + "1" * (t[:-1] in ("", "+", "-")) for t in terms}
        if len(numbers) < len(terms):
            raise InputError("a component is given twice", "Write it like 3i - 4j.")
        return _components([numbers.get(axis, "") for axis in "ijk"], match[2])
    if match := _POLAR.fullmatch(plain):
        if re.fullmatch(r" \(?(?:c?cw|\S*clockwise)\)?", match[3] or "", re.IGNORECASE):
            return Printed("polar", (match[1], match[2] + match[3]))
        return Printed("polar", (match[1] + (match[3] or ""), match[2]))
    return None


def _components(numbers: list[str], unit: str) -> Printed:
    parts = (f"{number.strip()} {unit}".strip() if number else "" for number in numbers)
    return Printed("components", tuple(parts))
