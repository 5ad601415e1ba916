"""A document as one HTML file, with its figures inside it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from kincheck.reports.document import Block, Document, Picture
from kincheck.reports.typeset import typeset
from kincheck.reports.words import printable


def html(
    document: Document, footer: Iterable[Block], image: Callable[[Picture], str] | None
) -> str:
    """`image` gives the URL of a picture. Without it none is drawn."""
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    template = (files("kincheck.reports") / "templates" / "report.html").read_text(encoding="utf-8")
    page = environment.from_string(template).render(
        title=document.title,
        blocks=(*document.blocks, *footer),
        kind=lambda block: type(block).__name__,
        image=image,
        typeset=typeset,
    )
    return printable(page)
