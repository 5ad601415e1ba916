"""What a campaign of random cases found and covered."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from kincheck.checks.campaign.tally import Tally
from kincheck.reports.figures.canvas import COLOURS, label_axes, panels


def nearness_figure(tally: Tally) -> Figure:
    figure, (axes,) = panels(1, 4.2, "Error against nearness to a singular pose")
    decades, counts = np.array(list(tally.nearness), float), np.array(list(tally.nearness.values()))
    area = 6 + 130 * np.sqrt(counts / counts.max())
    axes.scatter(
        10 ** (decades[:, 0] + 0.5), 10 ** decades[:, 1], s=area, color=COLOURS[0], alpha=0.7, lw=0
    )
    axes.set(xscale="log", yscale="log")
    axes.margins(0.08)
    axes.minorticks_off()
    label_axes(axes, "conditioning (larger is nearer to singular)", "error / scale, by decade")
    return figure


def coverage_figure(facets: Mapping[str, Mapping[str, int]]) -> Figure:
    figure, axes = panels(2, 4.2, "What was covered", share=False)
    for own, facet in zip(axes, ("type", "regime"), strict=True):
        bars = own.barh(
            list(facets[facet]), list(facets[facet].values()), color=COLOURS[0], height=0.6
        )
        own.bar_label(bars, fmt="{:,.0f}", fontsize=8, padding=2)
        own.invert_yaxis()
        own.margins(x=0.18)
        own.grid(False)
        own.set_xticks([])
        own.spines["bottom"].set_visible(False)
    return figure
