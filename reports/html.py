"""A document as one HTML file, with its figures inside it."""

from __future__ import annotations

import base64
from collections.abc import Callable, Iterable, Mapping
from importlib.resources import files

from jinja2 import Environment, StrictUndefined
from matplotlib.figure import Figure

from kincheck.reports.document import Block, Document, FigureName, Picture
from kincheck.reports.figures import campaigns, curves, mechanism, polygons
from kincheck.reports.figures.canvas import image_bytes
from kincheck.reports.words import printable

FIGURES: Mapping[FigureName, Callable[..., Figure]] = {
    "mechanism": mechanism.mechanism_figure,
    "polygon": polygons.polygon_figure,
    "classroom": curves.classroom_figure,
    "sweep": curves.sweep_figure,
    "sweep error": curves.sweep_error_figure,
    "column": curves.column_figure,
    "nearness": campaigns.nearness_figure,
    "coverage": campaigns.coverage_figure,
}


def html(document: Document, footer: Iterable[Block]) -> str:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    template = (files("kincheck.reports") / "templates" / "report.html").read_text(encoding="utf-8")
    page = environment.from_string(template).render(
        title=document.title,
        blocks=(*document.blocks, *footer),
        kind=lambda block: type(block).__name__,
        image=_image,
    )
    return printable(page)


def _image(picture: Picture) -> str:
    figure = FIGURES[picture.figure](*picture.arguments)
    return "data:image/svg+xml;base64," + base64.b64encode(image_bytes(figure, "svg")).decode()
