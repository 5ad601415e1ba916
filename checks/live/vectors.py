"""Requests with their reference values, for test suites that cannot call Python."""

from __future__ import annotations

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from kincheck.checks.campaign.workers import Progress, check_count
from kincheck.checks.live.marking import allowance
from kincheck.checks.live.plan import Plan
from kincheck.checks.live.questions import Question
from kincheck.checks.tolerance.budget import NO_DIGIT
from kincheck.checks.tolerance.rtol import check_rtol
from kincheck.formats.grids import write_grid
from kincheck.formats.text import write_text
from kincheck.model.errors import InputError
from kincheck.model.pose import Outcome

MOST_VECTORS = 100_000


def export_vectors(path: Path, plan: Plan, progress: Progress | None) -> int:
    """Write JSON, or a CSV row a case, and return how many cases there are."""
    check_count("cases", plan.count, MOST_VECTORS)
    check_rtol(plan.rtol)
    if path.suffix.lower() not in (".json", ".csv"):
        raise InputError(
            "the format is not known", "End the name in .json or .csv.", file=str(path)
        )
    vectors = list(_vectors(plan, progress))
    if path.suffix.lower() == ".json":
        head = json.dumps({"format": 1, "seed": plan.seed, "rtol": plan.rtol})[:-1]
        write_text(
            path, head + ', "vectors": [\n' + ",\n".join(map(json.dumps, vectors)) + "\n]}\n"
        )
    else:
        rows = [_flat(vector) for vector in vectors]
        names = sorted(dict.fromkeys(name for row in rows for name in row), key=_column_rank)
        write_grid(path, [names, *([row.get(name, "") for name in names] for row in rows)])
    return len(vectors)


def _vectors(plan: Plan, progress: Progress | None) -> Iterator[dict[str, Any]]:
    """A value of which float64 can hold no digit is left out, and so is a case with no other."""
    for done, (_, case) in enumerate(plan.cases(plan.numbers), 1):
        question = Question.of(case.problem)
        tolerance = {}
        if allowed := question.budget:
            every = {name: allowance(allowed, name, plan.rtol) for name in allowed.scale}
            tolerance = {k: x for k, x in every.items() if x <= NO_DIGIT * allowed.scale[k]}
        if tolerance or question.pose.outcome is Outcome.DOES_NOT_ASSEMBLE:
            yield {
                "request": question.request(done),
                "outcome": str(question.pose.outcome),
                "reference": {name: str(question.pose.values[name]) for name in tolerance},
                "tolerance": tolerance,
            }
        if progress:
            progress(done, len(plan.numbers))


def _flat(vector: dict[str, Any]) -> dict[str, str]:
    row: dict[str, str] = {}
    for key, value in (
        vector["request"] | {k: x for k, x in vector.items() if k != "request"}
    ).items():
        if key in ("sizes", "near", "input", "reference", "tolerance"):
            row |= {f"{key}.{name}": str(number) for name, number in value.items()}
        else:
            row[key] = value if isinstance(value, str) else json.dumps(value)
    return row


def _column_rank(name: str) -> int:
    groups = (
        "id",
        "type",
        "assembly",
        "outcome",
        "sizes",
        "vectors",
        "loops",
        "points",
        "input",
        "near",
        "reference",
        "tolerance",
    )
    return groups.index(name.partition(".")[0])
