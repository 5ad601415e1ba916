"""A document as one HTML file, with its figures inside it."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from jinja2 import BaseLoader, ChoiceLoader, Environment, PackageLoader, StrictUndefined

from kincheck.reports.document import Block, Document, Picture
from kincheck.reports.typeset import typeset
from kincheck.reports.words import printable


def environment(*loaders: BaseLoader) -> Environment:
    """For any page that lays out blocks, with the macros of blocks.html."""
    templates = Environment(
        loader=ChoiceLoader([*loaders, PackageLoader("kincheck.reports")]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.globals.update(kind=lambda block: type(block).__name__, typeset=typeset)
    return templates


def html(
    document: Document, footer: Iterable[Block], image: Callable[[Picture], str] | None
) -> str:
    """`image` gives the URL of a picture. Without it none is drawn."""
    template = environment().get_template("report.html")
    blocks = (*document.blocks, *footer)
    return printable(template.render(title=document.title, blocks=blocks, image=image))
