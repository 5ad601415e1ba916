"""What is wrong with a problem's answers, by how much and why, in sentences."""

from __future__ import annotations

import re
from decimal import Decimal
from fractions import Fraction

from kincheck.checks.answers.results import CheckedProblem, Judged
from kincheck.checks.answers.verdicts import Verdict
from kincheck.reports.words import decimal, listed, sentence

EXTRA_FIGURES = 2


def true_text(judged: Judged) -> str:
    """The true value with a little more than the printed digits, in the printed unit."""
    reading = judged.answer.reading
    if reading is None or not isinstance(judged.reference, Decimal):
        return str(judged.reference or "")
    figures = min(max(reading.figures + EXTRA_FIGURES, 5), len(judged.reference.as_tuple().digits))
    return decimal(judged.reference, figures)


def first_wrong_digit(judged: Judged) -> int | None:
    """Where in the printed text it first departs from the true value, rounded to the same place."""
    reading, printed = judged.answer.reading, judged.answer.printed
    number = re.search(r"[0-9][0-9.,]*", printed)
    if judged.verdict is Verdict.CORRECT or not (
        reading and reading.place and number and isinstance(judged.reference, Decimal)
    ):
        return None
    if reading.in_minutes:
        return None
    places = [index for index in range(*number.span()) if printed[index].isdigit()]
    true = round(Fraction(judged.reference) / reading.place)
    digits = str(abs(true)).zfill(len(places))
    if len(digits) > len(places) or true * reading.number.rational < 0:
        return places[0]
    return next(
        (index for index, digit in zip(places, digits, strict=True) if printed[index] != digit),
        places[-1],
    )


def _rounded(number: float, figures: int) -> str:
    """With no exponent for the sake of a few zeros."""
    rounded = float(f"{number:.{figures}g}")
    return f"{rounded:g}"


def _miss(judged: Judged) -> str:
    reading, answer = judged.answer.reading, judged.answer
    if reading is None or not isinstance(judged.reference, Decimal):
        return f"{answer.name} is given as {answer.printed}, but is {judged.reference}."
    printed, true, symbol = float(reading.number), float(judged.reference), reading.unit.symbol
    unit = symbol if symbol == "°" else f" {symbol}".rstrip()
    if not reading.unit.is_angle and abs(printed - true) < abs(true):
        amount = f"{_rounded(100 * abs(printed / true - 1), 2)}%"
    else:
        amount = f"{_rounded(judged.miss, 3)}{unit}"
    return (
        f"{answer.name} is printed as {answer.printed}, but is {true_text(judged)}{unit}: "
        f"off by {amount}."
    )


def explanation(judged: Judged) -> str:
    if judged.answer.gap:
        why = judged.answer.why
        return f"{judged.answer.name} is {judged.verdict}{f': {why}' if why else ''}."
    if judged.verdict is Verdict.UNDEFINED:
        return f"{judged.answer.name} has no value. {judged.note}"
    why = sentence(judged.cause.evidence) if judged.cause else judged.note
    return f"{_miss(judged)} {why}".strip()


def assumption(checked: CheckedProblem) -> str:
    if checked.rival is None:
        return ""
    assembly, judged = checked.rival
    reading = judged.answer.reading
    value = f"{true_text(judged)} {reading.unit.symbol if reading else ''}".strip()
    return (
        f"Assumed: the {checked.assembly} assembly, only because the rates fit it. On the "
        f"{assembly} one {judged.answer.name} is {value}, so {judged.answer.printed} would be "
        "wrong. Give the assembly, or `near`."
    )


def headline(checked: CheckedProblem) -> str:
    slip = checked.first_slip
    if slip is None:
        undefined = [j for j in checked.answers if j.verdict is Verdict.UNDEFINED]
        if len(checked.answers) > 1 and len({j.note for j in undefined}) == len(undefined) > 0:
            return explanation(undefined[0])
        return undefined[0].note if undefined else ""
    followers = [
        j.answer.name for j in checked.answers if j.cause and j.cause.follows == slip.answer.name
    ]
    later = (
        f" {listed(followers)} only follow{'s' * (len(followers) == 1)} from it."
        if followers
        else ""
    )
    return f"First slip: {explanation(slip)}{later}"


def remarks(checked: CheckedProblem) -> list[str]:
    """A line for each cause but the headline's. A slip that several answers share is told once."""
    groups: dict[str, list[Judged]] = {}
    for judged in checked.answers:
        if story := judged.cause.story if judged.cause else judged.note:
            groups.setdefault(story, []).append(judged)
    lines = []
    for story, group in groups.items():
        names, cause = listed([j.answer.name for j in group]), group[0].cause
        if cause is None:
            text = "" if story in headline(checked) else f"{names}: {story}"
        elif len(group) > 1 and not cause.gives:
            text = f"{names}: {story}."
        elif len(group) > 1:
            values = listed([j.cause.gives for j in group if j.cause])
            text = f"{names}: {story}, these come to {values}."
        else:
            text = "" if group[0] is checked.first_slip else f"{names}: {cause.evidence}."
        keys = [f'"{j.cause.declare}"' for j in group if j.cause and j.cause.declare]
        if keys:
            text = text or f"{names}: {story}."
            text += (
                " If that is the source's convention, "
                f"use the key{'s' * (len(keys) > 1)} {listed(keys)}."
            )
        lines.append(text.strip())
    return [line for line in lines if line]
