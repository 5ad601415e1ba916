"""A report as plain blocks, which the terminal, HTML and Markdown writers each lay out.

Every string here is text, never markup: the writers escape it.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from kincheck.model.formula.syntax import Syntax

FigureName = Literal[
    "mechanism", "polygon", "classroom", "sweep", "sweep error", "column", "nearness", "coverage"
]
Tone = Literal["plain", "good", "doubtful", "bad"]


@dataclass(frozen=True)
class Cell:
    """Text with a tone. `marked` is the index of one character to point out."""

    text: str
    tone: Tone = "plain"
    marked: int | None = None


@dataclass(frozen=True)
class Paragraph:
    text: str
    tone: Tone = "plain"


@dataclass(frozen=True)
class Bullets:
    items: tuple[str, ...]


@dataclass(frozen=True)
class Table:
    """`numeric` lists the columns to align right."""

    headers: tuple[str, ...]
    rows: tuple[tuple[Cell | str, ...], ...]
    numeric: tuple[int, ...] = ()


@dataclass(frozen=True)
class Code:
    """Text to copy as it stands: a command, a problem file, a program's own output."""

    text: str


@dataclass(frozen=True)
class Formula:
    """Typeset in HTML, and elsewhere as text that a file can hold."""

    label: str
    syntax: Syntax


@dataclass(frozen=True)
class Picture:
    """A figure by its name and arguments, drawn only if the format shows pictures."""

    figure: FigureName
    arguments: tuple[object, ...]
    caption: str


@dataclass(frozen=True)
class Section:
    """The terminal and Markdown leave out `evidence`; HTML shows a `folded` section closed."""

    title: str
    blocks: tuple[Block, ...]
    evidence: bool = False
    folded: bool = False


Block = Paragraph | Bullets | Table | Code | Formula | Picture | Section


@dataclass(frozen=True)
class Document:
    """The finding comes first in `blocks`, and the evidence follows."""

    title: str
    blocks: tuple[Block, ...]

    def summary(self) -> Document:
        return Document(self.title, tuple(x for x in self.blocks if not isinstance(x, Section)))


@dataclass(frozen=True)
class Case:
    """One JUnit test case. Only what fails the run is a failure or an error."""

    suite: str
    name: str
    outcome: Literal["passed", "failure", "error", "skipped"] = "passed"
    message: str = ""


@dataclass(frozen=True)
class Run:
    """The command that repeats a run, and what it asked to be shown.

    After Ctrl-C it is `hurried`, and what is slow to draw or lay out is left out.
    Without `evidence`, a view need not work out the sections that only HTML shows.
    """

    command: str = ""
    show_work: bool = False
    all_polygons: bool = False
    hurried: bool = False
    evidence: bool = True
