"""The [answers] section of a problem."""

from __future__ import annotations

import re

from kincheck.formats.expressions import read_expression
from kincheck.formats.fields import Field, Reader
from kincheck.formats.numbers import Style, read_number
from kincheck.model.answer import Answer
from kincheck.model.grashof import GRASHOF_CLASSES
from kincheck.model.mechanism import Mechanism
from kincheck.model.quantities import all_quantities

# Beside the classes themselves: whether the shortest and longest links pass Grashof's test.
CLASS_WORDS = (*GRASHOF_CLASSES, "grashof", "non-grashof", "drag-link")
LARGEST_ANSWER = 10**250


def read_answers(reader: Reader, table: Field, mechanism: Mechanism) -> tuple[Answer, ...]:
    entries = table.entries()
    quantities = all_quantities(mechanism) if entries else {}
    answers = []
    for key, entry in entries.items():
        with entry.blamed():
            expression = read_expression(key, quantities, reader.unit, reader.style)
        lead, printed = expression.lead, entry.text()
        if lead.measure == "class":
            word = Field(entry.key, re.sub(r"(?i)^\s*grashof\s+(?=\w+[ -]\w)", "", printed))
            answers.append(Answer(key, printed, expression, None, word.choice(CLASS_WORDS)))
            continue
        reading = reader.reading(entry, lead.measure, lead.order)
        if (
            expression.magnitude
            and isinstance(entry.value, str)
            and read_number(printed, Style(",")).has_sense
        ):
            raise entry.error("a magnitude has no sense of turning", "Drop the bars, or the sense.")
        if abs(reading.number.rational + reading.number.pi) > LARGEST_ANSWER:
            raise entry.error("out of range", "An answer is at most 1e250.")
        answers.append(Answer(key, printed, expression, reading))
    return tuple(answers)
