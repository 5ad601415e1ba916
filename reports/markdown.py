"""A document as Markdown that is short enough to paste into an issue."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from kincheck.model.formula.printing import MARKS, plain
from kincheck.reports.document import (
    Block,
    Bullets,
    Cell,
    Code,
    Document,
    Formula,
    Paragraph,
    Section,
    Table,
)
from kincheck.reports.words import printable

MOST_ROWS = 40
MOST_CHARACTERS = 20_000
# An underscore inside a word is no markup, and reads better left alone.
_SPECIAL = re.compile(r"[\\`*\[\]<>|$&~^#!@]|(?<![^\W_])_|_(?![^\W_])|^[-+=](?![0-9])")


def escaped(text: str) -> str:
    plain = _SPECIAL.sub(lambda match: "\\" + match[0], " ".join(printable(text).split()))
    return re.sub(r"^([0-9]+)([.)] )", r"\1\\\2", plain)  # no numbered list either


def markdown(document: Document, footer: Iterable[Block]) -> str:
    parts, length = [f"# {escaped(document.title)}"], 0
    for part in _blocks(document.blocks, 2):
        length += len(part)
        if length > MOST_CHARACTERS:
            parts.append("The rest is left out here. The HTML and JSON reports have it all.")
            break
        parts.append(part)
    return "\n\n".join([*parts, *_blocks(footer, 2)]) + "\n"


def _blocks(blocks: Iterable[Block], depth: int) -> Iterator[str]:
    for block in blocks:
        if isinstance(block, Section) and not block.evidence:
            yield f"{'#' * depth} {escaped(block.title)}"
            yield from _blocks(block.blocks, depth + 1)
        elif isinstance(block, Paragraph):
            yield escaped(block.text)
        elif isinstance(block, Bullets) and block.items:
            yield "\n".join(f"- {escaped(item)}" for item in block.items)
        elif isinstance(block, Code):
            fence = "`" * max(3, 1 + max(map(len, re.findall("`+", block.text)), default=0))
            yield f"{fence}\n{printable(block.text).rstrip()}\n{fence}"
        elif isinstance(block, Formula):
            yield from _blocks([Code(f"{block.label}: {plain(block.syntax, MARKS)}")], depth)
        elif isinstance(block, Table) and block.rows:
            yield _table(block)


def _table(table: Table) -> str:
    def line(cells: Iterable[str]) -> str:
        return "| " + " | ".join(cells) + " |"

    rule = ("--:" if index in table.numeric else "---" for index in range(len(table.headers)))
    rows = (
        line(escaped(c.text if isinstance(c, Cell) else c) for c in row)
        for row in table.rows[:MOST_ROWS]
    )
    rest = len(table.rows) - MOST_ROWS
    return "\n".join(
        [line(map(escaped, table.headers)), line(rule), *rows]
    ) + f"\n\nAnd {rest:,} more rows." * (rest > 0)
