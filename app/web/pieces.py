"""Pieces of the page as HTML. All text is escaped by the templates."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from jinja2 import PackageLoader

from kincheck.reports.document import Block, Section
from kincheck.reports.figures.pictures import data_url
from kincheck.reports.html import environment
from kincheck.reports.words import printable

TEMPLATES = environment(PackageLoader("kincheck.web"))


def piece(macro: str, *arguments: object) -> str:
    module = TEMPLATES.get_template("pieces.html").module
    return printable(str(getattr(module, macro)(*arguments)))


def laid_out(blocks: Iterable[Block]) -> str:
    """As in a report, less the evidence, which is slow to draw and is in the download."""
    return piece("blocks", tuple(_findings(blocks)), data_url)


def _findings(blocks: Iterable[Block]) -> Iterator[Block]:
    for block in blocks:
        if not isinstance(block, Section):
            yield block
        elif not block.evidence:
            yield replace(block, blocks=tuple(_findings(block.blocks)))
