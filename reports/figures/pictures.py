"""A document's pictures, drawn to go inside a page."""

from __future__ import annotations

import base64
from collections.abc import Callable, Mapping

from matplotlib.figure import Figure

from kincheck.reports.document import FigureName, Picture
from kincheck.reports.figures import campaigns, curves, mechanism, polygons
from kincheck.reports.figures.canvas import image_bytes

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


def data_url(picture: Picture) -> str:
    figure = FIGURES[picture.figure](*picture.arguments)
    return "data:image/svg+xml;base64," + base64.b64encode(image_bytes(figure, "svg")).decode()
