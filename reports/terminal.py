"""A document in 80 columns: coloured on a terminal, and plain when piped."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Iterator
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
_NEW_LINE = Segment.line()


def text_for(document: Document, stream: IO[str]) -> str:
    """As it is to be written to that stream."""
    console = Console(file=stream, highlight=False, markup=False, emoji=False)
    console.width = min(WIDTH, console.width) if console.is_terminal else WIDTH
    # With both its sides fixed, Rich does not ask the terminal for them at every line.
    console.height = console.height
    with console.capture() as captured:
        title = _line(console, printable(document.title), "bold")
        console.print(Segments([*title, *_blocks(console, document.blocks)]), crop=False)
    return "".join(line.rstrip() + "\n" for line in captured.get().splitlines())


def _blocks(console: Console, blocks: Iterable[Block]) -> Iterator[Segment]:
    for block in blocks:
        if segments := list(_block(console, block)):
            yield _NEW_LINE
            yield from segments


def _block(console: Console, block: Block) -> Iterator[Segment]:
    if isinstance(block, Section) and not block.evidence:
        yield from _line(console, printable(block.title), "bold")
        yield from _line(console, "=" * min(Text(block.title).cell_len, console.width))
        yield from _blocks(console, block.blocks)
    elif isinstance(block, Paragraph):
        yield from _line(console, printable(block.text), _STYLES[block.tone])
    elif isinstance(block, Bullets):
        yield from (Segment(_bullet(console, printable(item))) for item in block.items)
    elif isinstance(block, Code):
        yield from _code(console, printable(block.text).rstrip())
    elif isinstance(block, Formula):
        yield from _line(console, printable(f"{block.label}: {plain(block.syntax, MARKS)}"))
    elif isinstance(block, Table) and block.rows:
        yield from _unwrapped(block, console) or console.render(_table(block))


def _filled(text: str, width: int) -> list[str]:
    """The lines of plain prose, as Rich would break them but sooner. Other text gives none."""
    if not text.isprintable():
        return []
    if (size := cell_len(text)) <= width:
        return [text]
    is_plain = size == len(text) and all(0 < len(word) <= width for word in text.split(" "))
    return textwrap.wrap(text, width, break_on_hyphens=False) if is_plain else []


def _styled(console: Console, text: str, style: str) -> Segment:
    return Segment(text, console.get_style(style) if style else None)


def _line(console: Console, text: str, style: str = "") -> Iterable[Segment]:
    if lines := _filled(text, console.width):
        return [part for line in lines for part in (_styled(console, line, style), _NEW_LINE)]
    return console.render(Text(text, style))


def _code(console: Console, text: str) -> Iterable[Segment]:
    if not text.startswith("kincheck ") or "\n" in text:
        return console.render(Text(text, overflow="fold"))
    # The shells of Windows share no way to continue a line.
    return Segment(text if on_windows() else _continued(text, console.width)), _NEW_LINE


def _continued(text: str, width: int) -> str:
    """A long command over several lines, so that it still runs when it is copied."""
    lines = [""]
    for word in re.findall(r"""(?:'[^']*'|"[^"]*"|[^\s'"])+""", text):
        if lines[-1] and len(lines[-1]) + len(word) + 3 > width:
            lines.append(" ")
        lines[-1] += " " * bool(lines[-1]) + word
    return " \\\n".join(lines)


def _bullet(console: Console, text: str) -> str:
    width = console.width - len("- ")
    lines = _filled(text, width) or [x.plain for x in Text(text).wrap(console, width)]
    return "- " + "\n  ".join(lines) + "\n"


def _unwrapped(table: Table, console: Console) -> list[Segment]:
    """A table whose every row fits on a line, as Rich would lay it out, in a tenth of the time."""
    rows = [[x.text if isinstance(x, Cell) else x for x in row] for row in table.rows]
    sizes = [list(map(cell_len, row)) for row in (table.headers, *rows)]
    widths = list(map(max, zip(*sizes, strict=True)))
    width = sum(widths) + len(GAP) * (len(widths) - 1)
    is_simple = all("".join(row).isprintable() for row in (table.headers, *rows))
    if width > console.width or console.options.ascii_only or not (is_simple and all(widths)):
        return []
    found = []
    for row, own_sizes in zip((None, *table.rows), sizes, strict=True):
        for index, cell in enumerate(row or table.headers):
            spare = " " * (widths[index] - own_sizes[index])
            before, after = (spare, "") if index in table.numeric else ("", spare)
            before = GAP + before if index else before
            if row and isinstance(cell, str):
                found.append(Segment(before + cell + after))
            else:
                found += (Segment(before), *_cell(console, cell), Segment(after))
        found.append(_NEW_LINE if row else Segment("\n" + "─" * width + "\n"))
    return found


def _cell(console: Console, cell: Cell | str) -> Iterable[Segment]:
    """One that has a style: a header, or a cell with a tone or a mark."""
    if isinstance(cell, str):
        return [_styled(console, cell, "bold")]
    if cell.marked is None:
        return [_styled(console, cell.text, _STYLES[cell.tone])]
    return _text(cell).render(console)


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
