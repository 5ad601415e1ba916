"""A mechanism in motion, with the paths of its points, as a GIF."""

from __future__ import annotations

import io
import warnings

import numpy as np
from PIL import Image

from kincheck.checks.agreement.sweep import SweepResult
from kincheck.reports.figures.canvas import RED, scale_bar, scale_sheet
from kincheck.reports.figures.links import draw_links, placed
from kincheck.reports.words import title_of

MILLISECONDS_A_CYCLE = 3600


def animation_bytes(result: SweepResult) -> bytes:
    """A full turn over and over; or, if the input rocks, from limit to limit and back."""
    problem, mechanism, reference = result.problem, result.problem.mechanism, result.reference
    table = np.array([reference[name] for name in mechanism.coordinates]).T
    poses = [
        placed(mechanism, dict(zip(mechanism.coordinates, row, strict=True)))
        for row in table
        if np.isfinite(row).all()
    ]
    places = (z for parts in poses for part in parts for z in (part.tail, part.head))
    figure, axes = scale_sheet(title_of(problem), places, 0.3)
    scale_bar(figure, axes, problem.unit)
    for point in mechanism.points:
        x, y = (
            np.append(v, v[:1] if result.turns == 1 else ())
            for v in (reference[f"{point}_{k}"] for k in "xy")
        )
        axes.plot(x, y, color=RED, lw=0.8, alpha=0.7)
    size, still, frames = figure.canvas.get_width_height(), set(axes.get_children()), []
    for parts in poses:
        draw_links(axes, mechanism, parts)
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            stream = io.BytesIO()
            figure.savefig(stream, format="rgba", dpi=figure.dpi)
        frames.append(Image.frombytes("RGBA", size, stream.getvalue()).convert("RGB"))
        for artist in set(axes.get_children()) - still:
            artist.remove()
    frames += [] if result.turns else frames[-2:0:-1]
    stream = io.BytesIO()
    frames[0].save(
        stream,
        "GIF",
        save_all=True,
        append_images=frames[1:],
        loop=0,
        duration=max(20, MILLISECONDS_A_CYCLE // len(frames)),
    )
    return stream.getvalue()
