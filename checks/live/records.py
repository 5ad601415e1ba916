"""What a solver did with one case, under a name that comes from the case's content."""

from __future__ import annotations

import hashlib
import json
import math
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from kincheck.cases.problems import Case
from kincheck.checks.live.exchanges import Exchange
from kincheck.checks.live.marking import FAILING, Compared, kind_name
from kincheck.checks.live.questions import Question
from kincheck.checks.tolerance.scores import digits_right

# Among a hundred thousand cases, two share a name of so many digits once in 50,000 runs.
NAME_DIGITS = 12
DECLINED = ("unsupported", "empty")
# The keys of a request that say which case it is. Stored baselines rest on them.
_CONTENT = ("type", "sizes", "vectors", "loops", "points", "input", "assembly")
# Decimals of a radian, which tell apart the assemblies that have no signs.
_POSE_DECIMALS = 3


@dataclass(frozen=True)
class Record:
    """`fault` is the kind of failure, or "unsupported" or "empty", or else nothing.

    `gave` names the quantities of the reply. `wrong` has the digits that each wrong one has right,
    or None if it is no number. In a sweep, `poses` were answered before any fault.
    """

    type: str
    regime: str
    gave: frozenset[str] = frozenset()
    fault: str = ""
    wrong: Mapping[str, int | None] = field(default_factory=dict)
    poses: int = 0

    @property
    def fails(self) -> bool:
        return self.fault.startswith(FAILING)

    @property
    def label(self) -> str:
        return f"{self.fault} / {self.type} / {self.regime}"


class Accuracy(NamedTuple):
    order: int
    digits: int


@dataclass(frozen=True)
class Answered:
    """A case of this run: its record, and what only a comparison needs.

    `accuracy` is that of each right value, bar those that could as well have been undecided.
    """

    name: str
    number: int
    record: Record
    accuracy: Mapping[str, Accuracy]
    text: str


def digest(content: object, digits: int) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:digits]


def case_name(question: Question, steps: int | None) -> str:
    """The same for the same mechanism, input and assembly, whatever seed or file it came from."""
    request, pose = question.request(0), question.pose
    content = {key: request[key] for key in _CONTENT if key in request}
    unsigned = [] if pose.signs or not pose.values else question.problem.mechanism.angles
    angles = {k: round(float(pose.values[k]), _POSE_DECIMALS) for k in unsigned if k in pose.values}
    return digest([content, pose.signs, angles, steps], NAME_DIGITS)


def answered(number: int, case: Case, steps: int | None, done: Sequence[Exchange]) -> Answered:
    marks, last = [exchange.mark for exchange in done], done[-1].mark
    declined = next((own.result for own in marks if own.result in DECLINED), "")
    record = Record(
        case.problem.mechanism.type,
        case.regime,
        gave=frozenset.intersection(*[m.gave for m in marks if m.gave] or [frozenset()]),
        fault=kind_name(last.kind) if last.kind else declined,
        wrong={found.name: _digits(found) for found in last.compared if not found.right},
        poses=sum(own.result in ("right", "undecided") for own in marks) if steps else 0,
    )
    accuracy = _accuracy([found for own in marks for found in own.compared])
    return Answered(case_name(done[0].asked, steps), number, record, accuracy, last.text)


def _digits(found: Compared) -> int | None:
    """Below zero for a value that is out by more than its scale, as it can still get worse."""
    if not math.isfinite(found.value):
        return None
    if found.error > 1:
        return math.ceil(-math.log10(min(found.error, sys.float_info.max)))
    return math.floor(digits_right(found.error))


def _accuracy(compared: Sequence[Compared]) -> dict[str, Accuracy]:
    fewest: dict[str, Accuracy] = {}
    for found in compared:
        if found.right and found.decisive:
            own = Accuracy(found.order, math.floor(digits_right(found.error)))
            fewest[found.name] = min(own, fewest.get(found.name, own))
    return fewest
