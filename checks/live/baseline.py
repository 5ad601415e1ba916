"""A record of a solver's known failures and accuracy, so that later runs fail only on worse."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from kincheck.checks.campaign.tally import FailureKey, Tally
from kincheck.checks.live.plan import Plan
from kincheck.checks.live.results import kind_name
from kincheck.formats.text import MEGABYTE, decode, read_bytes, write_text
from kincheck.model.errors import InputError
from kincheck.model.quantities import ORDER_NAMES

FORMAT = 1
# A baseline holds counts and no cases, so a larger file is something else.
LARGEST_FILE = 10 * MEGABYTE


@dataclass(frozen=True)
class Baseline:
    """`failures` counts cases by kind, type and regime; `checked` and `wrong` values by name."""

    settings: dict[str, Any]
    failures: dict[str, int]
    digits: dict[str, int]
    checked: dict[str, int]
    wrong: dict[str, int]

    @staticmethod
    def of(plan: Plan, tally: Tally) -> Baseline:
        settings = {
            "cases": plan.count,
            "seed": plan.seed,
            "rtol": plan.rtol,
            "steps": plan.steps,
            "types": list(plan.mix.types),
            "regimes": list(plan.mix.regimes),
            "inverse": plan.mix.inverse,
            "files": [problem.file for problem in plan.given],
        }
        if plan.mix.grashof or plan.either_assembly:
            settings |= {"grashof": list(plan.mix.grashof), "either_assembly": plan.either_assembly}
        failures = {_label(key): count for key, count in sorted(tally.failures.items())}
        fewest: dict[str, int] = {}
        for key in sorted(tally.digits):
            fewest.setdefault(f"{ORDER_NAMES[key.order]} / {key.regime}", key.right)
        return Baseline(
            settings, failures, fewest, _by_name(tally, "checked"), _by_name(tally, "wrong")
        )

    def save(self, path: Path) -> None:
        write_text(path, json.dumps({"format": FORMAT, **asdict(self)}, indent=2) + "\n")

    @staticmethod
    def load(path: Path) -> Baseline:
        remedy = "Record one with --update-baseline."
        try:
            return _from_record(json.loads(decode(read_bytes(path, LARGEST_FILE))))
        except InputError as error:
            raise InputError(
                error.reason,
                error.remedy if error.key else remedy,
                file=str(path),
                key=error.key,
                value=error.value,
            ) from None
        except (
            ValueError,
            KeyError,
            TypeError,
            AttributeError,
            OverflowError,
            RecursionError,
        ) as error:
            raise InputError(
                f"not a baseline ({type(error).__name__}: {error})", remedy, file=str(path)
            ) from None


def _label(key: FailureKey) -> str:
    return " / ".join((kind_name(key.kind), key.type, key.regime))


def _by_name(tally: Tally, event: str) -> dict[str, int]:
    return {name: count for (own, name), count in sorted(tally.events.items()) if own == event}


def _from_record(record: Any) -> Baseline:
    def counts(part: str) -> dict[str, int]:
        return {str(key): int(count) for key, count in record[part].items()}

    if record["format"] != FORMAT:
        raise InputError(
            f"this kincheck reads format {FORMAT}",
            "Upgrade kincheck.",
            key="format",
            value=record["format"],
        )
    settings = dict(record["settings"])
    return Baseline(
        settings, counts("failures"), counts("digits"), counts("checked"), counts("wrong")
    )
