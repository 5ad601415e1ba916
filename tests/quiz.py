"""The quiz that the tests of marking share: Norton's four-bar 100/40/120/80 at 40°."""

from support import ROOT

import kincheck

FAULTS = ROOT / "tests" / "faults" / "answers"
QUIZ, EXPORT = FAULTS / "form-problem.toml", FAULTS / "form-export.csv"
ENGINE = """
[mechanism]
type = "slider-crank"
crank = "50 mm"
rod = "4 * crank"
assembly = "open"
[input]
theta2 = 30
omega2 = "600 rpm"
"""


def outcomes(result):
    return {own.name: [mark.outcome for mark in own.marks] for own in result.students}


def mattering(result):
    return [part.where.partition(", ")[2] for part in result.not_judged if part.matters]


def marked(write, text, problem=QUIZ, **options):
    return kincheck.mark(problem, write("responses.csv", text), **options)
