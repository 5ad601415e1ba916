"""Another program's tables against the true motion."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from kincheck.checks.campaign.workers import Progress
from kincheck.checks.tables.findings import findings_of
from kincheck.checks.tables.frames import Frame, frames
from kincheck.checks.tables.judged import Failure, Judged
from kincheck.checks.tables.judging import judge
from kincheck.checks.tables.mapping import map_columns
from kincheck.checks.tables.near_change import near_change_notes
from kincheck.checks.tables.readings import best_screen, names_assembly
from kincheck.checks.tables.results import CompareResult, TableFinding
from kincheck.checks.tables.screen import Screen
from kincheck.checks.tables.summary import summary_of
from kincheck.checks.tolerance.rtol import check_rtol
from kincheck.checks.witnesses.methods import Assembly, examine
from kincheck.formats.tables import read_table
from kincheck.model.landmark import Landmark
from kincheck.model.problem import Problem
from kincheck.solving.assemblies import position_of
from kincheck.solving.circuits import Atlas
from kincheck.solving.selection import named

# A sound table is drawn one part in this many along: 60° into a turn, where links seldom line up.
DRAWN_PART = 6


def compare(
    problem: Problem,
    files: Sequence[Path],
    asked: Mapping[str, str],
    rtol: float,
    progress: Progress | None,
) -> CompareResult:
    check_rtol(rtol)
    tables = map_columns(problem, [table for file in files for table in read_table(file)], asked)
    unchecked = tuple(mapped.label for table in tables for mapped in table if not mapped.name)
    result = CompareResult(problem, rtol, unchecked=unchecked)
    try:
        with np.errstate(all="ignore"):
            for frame in frames(problem, tables):
                result = _with_frame(result, frame, progress)
    except KeyboardInterrupt:
        return replace(result, interrupted=True)
    return result


def _with_frame(result: CompareResult, frame: Frame, progress: Progress | None) -> CompareResult:
    screen = best_screen(result.problem, frame, result.rtol)
    columns, confirmed = judge(screen, frame, result.rtol, progress)
    findings = findings_of(screen, frame, columns)
    sample, landmarks = None, result.landmarks
    if (row := _row_to_draw(columns, findings)) is not None:
        problem, pose = screen.proved(row)
        # Past a change point, the row's assembly need not have the word that the problem gives.
        sample = examine(
            replace(problem, assembly=()), named(problem, [pose])[0], with_working=True
        )
        landmarks = landmarks or _landmarks(problem, sample)
    return replace(
        result,
        cases=result.cases + frame.rows,
        columns=result.columns + tuple(summary_of(screen, column) for column in columns),
        findings=result.findings + tuple(findings),
        notes=tuple(dict.fromkeys((*result.notes, *_notes(screen, columns, sample)))),
        confirmed=result.confirmed + confirmed + len(findings),
        landmarks=landmarks,
        sample=sample if sample and sample.misfits else result.sample or sample,
    )


def _row_to_draw(columns: list[Judged], findings: list[TableFinding]) -> int | None:
    """The worst row of the first wrong column, or else an ordinary one."""
    regular = np.flatnonzero(np.any([column.compared for column in columns], axis=0))
    if not len(regular):
        return None
    for finding in findings:
        if finding.kind == Failure.WRONG.value:
            return finding.worst.row - 1
    return int(regular[len(regular) // DRAWN_PART])


def _notes(screen: Screen, columns: list[Judged], sample: Assembly | None) -> list[str]:
    notes = list(screen.drive.notes)
    if screen.motion:
        notes.append("The table follows the smooth motion through its change points.")
    if sample and not names_assembly(screen.problem):
        notes.append(f"The problem names no assembly; {sample.pose.name} fits the table best.")
    if sample:
        notes += near_change_notes(screen, columns, sample.pose)
    return notes


def _landmarks(problem: Problem, sample: Assembly) -> tuple[Landmark, ...]:
    try:
        motions = Atlas(problem).through(sample.pose, position_of(problem))
        return motions[0].landmarks if motions else ()
    except ArithmeticError:
        return ()
