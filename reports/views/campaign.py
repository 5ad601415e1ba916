"""What the reports of `fuzz` and `test` share: coverage, and digits by order and regime."""

from __future__ import annotations

from typing import Any

from kincheck.checks.campaign.tally import Tally
from kincheck.checks.live.plan import LIVE_REGIMES
from kincheck.model.quantities import ORDER_NAMES, ORDERS
from kincheck.reports.document import Picture, Section, Table
from kincheck.reports.views.evidence import SHORT_ORDERS


def coverage(tally: Tally) -> dict[str, dict[str, int]]:
    def natural(item: tuple[tuple[str, str], int]) -> tuple[str, float, str]:
        facet, value = item[0]
        return facet, int(value.rpartition("e")[2]) if facet == "scale" else "more" in value, value

    facets: dict[str, dict[str, int]] = {}
    for (facet, value), number in sorted(tally.covered.items(), key=natural):
        facets.setdefault(facet, {})[value] = number
    return facets


def coverage_table(tally: Tally) -> Table:
    rows = tuple(
        (facet, "; ".join(f"{value}:\u00a0{number:,}" for value, number in values.items()))
        for facet, values in coverage(tally).items()
    )
    return Table(("covered", "cases"), rows)


def digits(tally: Tally, solver: str) -> dict[str, dict[str, Any]]:
    table: dict[str, dict[str, Any]] = {}
    for regime in LIVE_REGIMES:
        for order in ORDERS:
            if found := tally.digits_right(solver, order, regime):
                table.setdefault(regime, {})[ORDER_NAMES[order]] = {
                    "median": found[0],
                    "fewest": found[1],
                }
    return table


def digits_table(tally: Tally, solver: str) -> Table:
    rows = tuple(
        (
            regime,
            *(
                "{median}/{fewest}".format(**by_order[name]) if name in by_order else "-"
                for name in ORDER_NAMES
            ),
        )
        for regime, by_order in digits(tally, solver).items()
    )
    return Table(("digits: median/fewest", *SHORT_ORDERS), rows, (1, 2, 3, 4, 5))


def pictures(tally: Tally) -> Section:
    nearness = Picture(
        "nearness",
        (tally,),
        "Error against nearness to a singular pose. A larger dot is more values.",
    )
    covered = Picture("coverage", (coverage(tally),), "The cases by type and by regime.")
    return Section(
        "Errors and coverage",
        (nearness,) * bool(tally.nearness) + (covered,) * bool(tally.cases),
        evidence=True,
    )
