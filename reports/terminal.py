"""A document in 80 columns: coloured on a terminal, and plain when piped."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import IO

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.segment import Segment, Segments
from rich.table import Table as RichTable
from rich.text import Text

from kincheck.checks.campaign.commands import on_windows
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

WIDTH, GAP = 80, "  "
_STYLES = {"plain": "", "good": "green", "doubtful": "yellow", "bad": "bold red"}


def text_for(document: Document, stream: IO[str]) -> str:
    """As it is to be written to that stream."""
    console = Console(file=stream, highlight=False, markup=False, emoji=False)
    console.width = min(WIDTH, console.width) if console.is_terminal else WIDTH
    # With both its sides fixed, Rich does not ask the terminal for them at every line.
    console.height = console.height
    with console.capture() as captured:
        console.print(Text(printable(document.title), "bold"))
        _blocks(console, document.blocks)
    return "".join(line.rstrip() + "\n" for line in captured.get().splitlines())


def _blocks(console: Console, blocks: Iterable[Block]) -> None:
    for block in blocks:
        if isinstance(block, Section) and not block.evidence:
            console.print()
            _line(console, printable(block.title), "bold")
            _line(console, "=" * min(Text(block.title).cell_len, console.width))
            _blocks(console, block.blocks)
        elif isinstance(block, Paragraph):
            console.print()
            _line(console, printable(block.text), _STYLES[block.tone])
        elif isinstance(block, Bullets) and block.items:
            console.print()
            console.print(_bullets(block, console), soft_wrap=True)
        elif isinstance(block, Code):
            console.print()
            _code(console, printable(block.text).rstrip())
        elif isinstance(block, Formula):
            console.print()
            console.print(Text(printable(f"{block.label}: {plain(block.syntax, MARKS)}")))
        elif isinstance(block, Table) and block.rows:
            console.print()
            fitted = _unwrapped(block, console)
            console.print(fitted or _table(block), crop=not fitted)


def _line(console: Console, text: str, style: str = "") -> None:
    """One that fits is spared Rich's wrapping."""
    if text.isprintable() and cell_len(text) <= console.width:
        segment = Segment(text, console.get_style(style) if style else None)
        console.print(Segments([segment, Segment.line()]), crop=False)
    else:
        console.print(Text(text, style))


def _code(console: Console, text: str) -> None:
    if not text.startswith("kincheck ") or "\n" in text:
        console.print(Text(text), overflow="fold")
    else:
        # The shells of Windows share no way to continue a line.
        command = text if on_windows() else _continued(text, console.width)
        console.print(Text(command), soft_wrap=True)


def _continued(text: str, width: int) -> str:
    """A long command over several lines, so that it still runs when it is copied."""
    lines = [""]
    for word in re.findall(r"""(?:'[^']*'|"[^"]*"|[^\s'"])+""", text):
        if lines[-1] and len(lines[-1]) + len(word) + 3 > width:
            lines.append(" ")
        lines[-1] += " " * bool(lines[-1]) + word
    return " \\\n".join(lines)


def _bullets(bullets: Bullets, console: Console) -> Text:
    items = (Text(printable(item)).wrap(console, console.width - 2) for item in bullets.items)
    return Text("\n".join("- " + "\n  ".join(line.plain for line in item) for item in items))


def _unwrapped(table: Table, console: Console) -> Segments | None:
    """A table whose every row fits on a line, as Rich would lay it out, in a tenth of the time."""
    headers = [Text(printable(header), "bold") for header in table.headers]
    cells = ([_text(x if isinstance(x, Cell) else Cell(x)) for x in row] for row in table.rows)
    rows = [headers, *cells]
    widths = [max(cell.cell_len for cell in column) for column in zip(*rows, strict=True)]
    width = sum(widths) + len(GAP) * (len(widths) - 1)
    is_simple = all(cell.plain.isprintable() for row in rows for cell in row)
    if width > console.width or console.options.ascii_only or not (is_simple and all(widths)):
        return None
    found = Text()
    for row in rows:
        for index, cell in enumerate(row):
            spare = " " * (widths[index] - cell.cell_len)
            before, after = (spare, "") if index in table.numeric else ("", spare)
            found.append(GAP + before if index else before).append_text(cell).append(after)
        found.append("\n" + "─" * width + "\n" if row is headers else "\n")
    return Segments(found.render(console))


def _table(table: Table) -> RichTable:
    drawn = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, header in enumerate(table.headers):
        drawn.add_column(
            Text(printable(header)),
            justify="right" if index in table.numeric else "left",
            overflow="fold",
        )
    for row in table.rows:
        drawn.add_row(*(_text(cell if isinstance(cell, Cell) else Cell(cell)) for cell in row))
    return drawn


def _text(cell: Cell) -> Text:
    text = Text(printable(cell.text), _STYLES[cell.tone])
    if cell.marked is not None:
        text.stylize("bold underline", cell.marked, cell.marked + 1)
    return text
