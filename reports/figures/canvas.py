"""What every figure shares: size, colours, and titles that are never read as mathematics."""

from __future__ import annotations

import io
import math
import textwrap
import warnings
from collections.abc import Iterable

from matplotlib import rc_context
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from kincheck.reports.words import printable

WIDTH = 5.0  # inches: small enough that its text can be read at a phone's width
INK, GREY, RED = "#1b1f24", "#7b848e", "#b3261e"
# Okabe and Ito's palette. Each colour goes with a line style, so that none is the only signal.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2)))


def titled(title: str) -> str:
    return "\n".join(textwrap.wrap(printable(title), 54, max_lines=3, placeholder=" …"))


def panels(count: int, height: float, title: str, share: bool = True) -> tuple[Figure, list[Axes]]:
    """Plots one above another."""
    figure = Figure(figsize=(WIDTH, height), layout="constrained")
    FigureCanvasAgg(figure)
    axes = list(figure.subplots(count, 1, sharex=share, squeeze=False)[:, 0])
    figure.suptitle(titled(title), fontsize=10, parse_math=False)
    for own in axes:
        own.tick_params(labelsize=8)
        own.grid(alpha=0.25)
        own.spines[["top", "right"]].set_visible(False)
    return figure, axes


def label_axes(axes: Axes, x: str = "", y: str = "") -> None:
    axes.set_xlabel(printable(x), fontsize=9, parse_math=False)
    axes.set_ylabel(printable(y), fontsize=9, parse_math=False)


def legend(figure: Figure, axes: Iterable[Axes], columns: int = 3) -> None:
    """One key under the plots, where it can cover nothing."""
    handles: dict[str, Artist] = {}
    for own in axes:
        lines, names = own.get_legend_handles_labels()
        handles |= dict(zip(names, lines, strict=True))
    key = figure.legend(
        list(handles.values()),
        list(handles),
        loc="outside lower center",
        ncols=columns,
        fontsize=8,
        frameon=False,
    )
    for text in key.get_texts():
        text.set_parse_math(False)


def scale_sheet(title: str, places: Iterable[complex], below: float) -> tuple[Figure, Axes]:
    """A drawing to scale of all the places, with room for labels and `below` inches under it."""
    xs, ys = zip(*((z.real, z.imag) for z in places), strict=True)
    wide, tall = max(xs) - min(xs), max(ys) - min(ys)
    per_inch = max(wide / (WIDTH - 1.5), tall / 3.4) or 1.0
    heading = titled(title)
    height, above = max(tall / per_inch + 1.2, 2.2), 0.15 + 0.18 * len(heading.splitlines())
    total = height + above + below
    figure = Figure(figsize=(WIDTH, total))
    FigureCanvasAgg(figure)
    axes = figure.add_axes((0, below / total, 1, height / total))
    x, y = (max(xs) + min(xs)) / 2, (max(ys) + min(ys)) / 2
    axes.set_xlim(x - per_inch * WIDTH / 2, x + per_inch * WIDTH / 2)
    axes.set_ylim(y - per_inch * height / 2, y + per_inch * height / 2)
    axes.set_axis_off()
    figure.suptitle(heading, y=1 - 0.08 / total, fontsize=10, parse_math=False)
    return figure, axes


def per_inch(axes: Axes) -> float:
    low, high = axes.get_xlim()
    return (high - low) / WIDTH


def scale_bar(figure: Figure, axes: Axes, unit: str) -> None:
    """A round length of about an inch, in the bottom left corner."""
    inch = per_inch(axes)
    power = 10.0 ** math.floor(math.log10(inch))
    length = max(step * power for step in (1, 2, 5) if step * power <= inch * (1 + 1e-9))
    ends = (0.15, 0.15 + length / inch)
    figure.add_artist(
        Line2D(ends, (0.14, 0.14), color=INK, lw=1.2, marker="|", transform=figure.dpi_scale_trans)
    )
    figure.text(
        ends[1] + 0.08,
        0.14,
        f"{length:g} {unit}",
        fontsize=8,
        va="center",
        transform=figure.dpi_scale_trans,
        parse_math=False,
    )


def image_bytes(figure: Figure, kind: str) -> bytes:
    """The same bytes for the same figure. A glyph that the font lacks is drawn as a box."""
    stream = io.BytesIO()
    undated = {
        "svg": {"Date": None, "Creator": None},
        "pdf": {"CreationDate": None},
        "png": {"Software": None},
    }
    with (
        warnings.catch_warnings(action="ignore", category=UserWarning),
        rc_context({"svg.hashsalt": "kincheck"}),
    ):
        figure.savefig(stream, format=kind, dpi=150, metadata=undated.get(kind))
    return stream.getvalue()
