"""A run against its baseline: what is new, what is worse and what is fixed."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from kincheck.checks.live.baseline import Baseline
from kincheck.checks.live.plan import Plan
from kincheck.checks.live.results import Changes, SolverResult
from kincheck.model.errors import InputError

# Rounding differs between machines, and may move a count of digits across a whole number.
DIGITS_OF_NOISE = 1
# So many cases of a quantity tell a change in the solver from a change in the luck of the draw.
ENOUGH_CASES = 8


def against_baseline(
    run: Callable[[Plan], SolverResult], plan: Plan, path: Path | None, update: bool
) -> SolverResult:
    """The run, judged by what has changed. With `update`, a complete run becomes the baseline."""
    if path is None:
        if update:
            raise InputError("there is no baseline to update", "Name its file with --baseline.")
        return run(plan)
    old = Baseline.load(path) if path.exists() or not update else None
    result = run(replace(plan, format_1=True))
    now = Baseline.of(result.plan, result.tally)
    if result.stopped or not result.named("checked"):
        return replace(result, changes=_only_new(old, now) if old else None, unrecorded=update)
    found = changes(old or now, now)
    if update:
        now.save(path)
        found = replace(found, new=(), worse=())
    return replace(result, changes=found)


def _only_new(old: Baseline, now: Baseline) -> Changes:
    """For a run that is not complete: cases that were never run are neither fixed nor missing."""
    new = changes(old, replace(now, settings={})).new
    return Changes(new, worse=(), fixed=(), same_cases=True)


def changes(old: Baseline, now: Baseline) -> Changes:
    same = old.settings == now.settings
    before, after = _failures(old, by_regime=same), _failures(now, by_regime=same)
    new = tuple(f"{key}: {count} cases" for key, count in after.items() if key not in before)
    if not same:
        return Changes(new, tuple(_worse_in_any_run(old, now)), fixed=(), same_cases=False)
    moved = {key: f"{key}: {before[key]} cases, now {after[key]}" for key in before}
    worse = [line for key, line in moved.items() if after[key] > before[key]]
    worse += _worse_in_the_same_cases(old, now)
    fixed = [line for key, line in moved.items() if after[key] < before[key]]
    return Changes(new, tuple(worse), tuple(fixed), same_cases=True)


def _failures(baseline: Baseline, by_regime: bool) -> Counter[str]:
    """Counts by kind and type, and perhaps by regime, which is the last part of a label."""
    counts: Counter[str] = Counter()
    for label, count in baseline.failures.items():
        counts[label if by_regime else label.rpartition(" / ")[0]] += count
    return counts


def _worse_in_the_same_cases(old: Baseline, now: Baseline) -> Iterator[str]:
    for key, right in old.digits.items():
        if now.digits.get(key, right) < right - DIGITS_OF_NOISE:
            yield f"accuracy of {key}: {right} digits, now {now.digits[key]}"
    for name, count in old.checked.items():
        if now.checked.get(name, 0) < count:
            yield f"{name} is given less often: in {count} cases, now {now.checked.get(name, 0)}"
    for name, count in now.wrong.items():
        if count > old.wrong.get(name, 0):
            yield f"{name} is wrong more often: in {old.wrong.get(name, 0)} cases, now {count}"


def _worse_in_any_run(old: Baseline, now: Baseline) -> Iterator[str]:
    """What another seed or count cannot explain: a change in most of a quantity's cases."""
    for name, count in now.wrong.items():
        checked = now.checked[name]
        if name not in old.wrong and checked >= ENOUGH_CASES and count > checked / 2:
            yield f"{name} is wrong more often: in 0 cases, now {count}"
    if all(old.settings.get(key) == now.settings.get(key) for key in ("types", "inverse", "files")):
        size_ratio = max(now.checked.values(), default=0) / max([1, *old.checked.values()])
        for name, count in old.checked.items():
            expected = count * size_ratio
            if name not in now.checked and min(count, expected) >= ENOUGH_CASES:
                yield f"{name} is given less often: in {count} cases, now 0"
