"""A record of a solver's known failures and accuracy, so that later runs fail only on worse."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from kincheck.checks.campaign.tally import Tally
from kincheck.checks.live.plan import Plan
from kincheck.formats.text import MEGABYTE, decode, read_bytes, write_text
from kincheck.model.errors import InputError
from kincheck.model.quantities import ORDER_NAMES

FORMAT = 1
SOLVER = "solver"
# Rounding differs between machines, and may move a count of digits across a whole number.
DIGITS_OF_NOISE = 1
# So many cases of a quantity tell a change in the solver from a change in the luck of the draw.
ENOUGH_CASES = 8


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
        failures = {label(*key): count for key, count in sorted(tally.failures.items())}
        fewest: dict[str, int] = {}
        for _, order, regime, right in sorted(tally.digits):
            fewest.setdefault(f"{ORDER_NAMES[order]} / {regime}", right)
        checked, wrong = (
            {name: n for (event, name), n in sorted(tally.events.items()) if event == wanted}
            for wanted in ("checked", "wrong")
        )
        return Baseline(settings, failures, fewest, checked, wrong)

    def save(self, path: Path) -> None:
        write_text(path, json.dumps({"format": FORMAT, **asdict(self)}, indent=2) + "\n")

    @staticmethod
    def load(path: Path) -> Baseline:
        remedy = "Record one with --update-baseline."
        try:
            record = json.loads(decode(read_bytes(path, 10 * MEGABYTE)))
            if record["format"] != FORMAT:
                raise InputError(
                    f"this kincheck reads format {FORMAT}",
                    "Upgrade kincheck.",
                    key="format",
                    value=record["format"],
                )
            counts = (
                {str(k): int(n) for k, n in record[part].items()}
                for part in ("failures", "digits", "checked", "wrong")
            )
            return Baseline(dict(record["settings"]), *counts)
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


def label(kind: tuple[str, ...], type_name: str, regime: str) -> str:
    return " / ".join((", ".join(filter(None, kind)), type_name, regime))


@dataclass(frozen=True)
class Changes:
    """Against a baseline. Counts and digits compare only if the run had the `same_cases`."""

    new: tuple[str, ...]
    worse: tuple[str, ...]
    fixed: tuple[str, ...]
    same_cases: bool

    def fails_on(self, kind: tuple[str, ...]) -> bool:
        start = ", ".join(filter(None, kind)) + " / "
        return any(line.startswith(start) for line in self.new + self.worse)


def changes(old: Baseline, now: Baseline) -> Changes:
    same = old.settings == now.settings

    def grouped(failures: dict[str, int]) -> Counter[str]:
        counts: Counter[str] = Counter()
        for key, count in failures.items():
            counts[key if same else key.rpartition(" / ")[0]] += count
        return counts

    before, after = grouped(old.failures), grouped(now.failures)
    new = [f"{key}: {count} cases" for key, count in after.items() if key not in before]
    if not same:
        return Changes(tuple(new), tuple(_worse_in_any_run(old, now)), (), same)
    moved = {key: f"{key}: {before[key]} cases, now {after[key]}" for key in before}
    worse = [line for key, line in moved.items() if after[key] > before[key]]
    worse += [
        f"accuracy of {key}: {right} digits, now {now.digits[key]}"
        for key, right in old.digits.items()
        if now.digits.get(key, right) < right - DIGITS_OF_NOISE
    ]
    worse += [
        f"{name} is given less often: in {count} cases, now {now.checked.get(name, 0)}"
        for name, count in old.checked.items()
        if now.checked.get(name, 0) < count
    ]
    worse += [
        f"{name} is wrong more often: in {old.wrong.get(name, 0)} cases, now {count}"
        for name, count in now.wrong.items()
        if count > old.wrong.get(name, 0)
    ]
    fixed = [line for key, line in moved.items() if after[key] < before[key]]
    return Changes(tuple(new), tuple(worse), tuple(fixed), same)


def _worse_in_any_run(old: Baseline, now: Baseline) -> Iterator[str]:
    """What another seed or count cannot explain: a change in most of a quantity's cases."""
    for name, count in now.wrong.items():
        if name not in old.wrong and 2 * count > now.checked[name] >= ENOUGH_CASES:
            yield f"{name} is wrong more often: in 0 cases, now {count}"
    if all(old.settings.get(key) == now.settings.get(key) for key in ("types", "inverse", "files")):
        share = max(now.checked.values(), default=0) / max([1, *old.checked.values()])
        for name, count in old.checked.items():
            if name not in now.checked and min(count, count * share) >= ENOUGH_CASES:
                yield f"{name} is given less often: in {count} cases, now 0"
