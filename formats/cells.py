"""A grid's cells and headers, whichever kind of file they came from."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass


class Stored(str):
    """A workbook's number in full. `shown` is the same number as its cell's format displays it."""

    shown: str


@dataclass(frozen=True)
class Grid:
    """`name` is that of the worksheet, if there is one."""

    rows: Sequence[Sequence[str]]
    name: str = ""


def split_header(header: str) -> tuple[str, str]:
    """A column's name and its unit, from "omega2 (rpm)", "omega2 [rpm]" or "omega2, rpm"."""
    text = " ".join(header.translate(str.maketrans("（）［］", "()[]")).split())
    match = re.fullmatch(r"(.+?) ?(?:[(\[]([^()\[\]]*)[)\]]|, ?([^0-9,][^,]*))", text)
    if not match or match[1].lower() == "abs":
        return text, ""
    return match[1], (match[2] or match[3] or "").strip()
