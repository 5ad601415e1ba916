"""One reply against the oracle."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from kincheck.checks.campaign.tally import Kind
from kincheck.checks.causes.explaining import Cause, explain
from kincheck.checks.causes.scene import Observed, Scene
from kincheck.checks.live.questions import Question
from kincheck.checks.live.replies import Reply
from kincheck.checks.tolerance.budget import NO_DIGIT, Budget
from kincheck.formats.expressions import expression_for
from kincheck.formats.writing import as_typed
from kincheck.model.errors import InputError
from kincheck.model.pose import Outcome
from kincheck.model.quantities import (
    ORDER_NAMES,
    Expression,
    Quantity,
    pose_quantities,
    spelled_out,
)

DEFAULT_RTOL = 1e-9
# A sound solver need not be as careful as our methods. It may lose this factor on the error that
# float64 must make, or the pose's conditioning once more, as an arc cosine does.
LEEWAY = 100.0

Result = Literal[
    "right",
    "undecided",
    "unsupported",
    "empty",
    "wrong",
    "nan",
    "refused",
    "crashed",
    "timed out",
    "malformed",
]
FAILING: tuple[Result, ...] = ("wrong", "nan", "refused", "crashed", "timed out", "malformed")
NO_SUCH_POSE = "no such pose"


@dataclass(frozen=True)
class Compared:
    """One value of a reply. `error` is the miss as a share of the quantity's scale."""

    name: str
    expression: Expression
    value: float
    reference: float
    tolerance: float
    error: float
    right: bool

    @property
    def order(self) -> int:
        return self.expression.lead.order


@dataclass(frozen=True)
class Mark:
    """`detail` tells failures of one result apart. `unknown` names are no quantity of ours."""

    result: Result
    text: str = ""
    detail: str = ""
    compared: tuple[Compared, ...] = ()
    worst: Compared | None = None
    unknown: tuple[str, ...] = ()
    reply: Reply = field(default_factory=lambda: Reply("values"))

    @property
    def kind(self) -> Kind | None:
        return (self.result, self.detail) if self.result in FAILING else None


def allowance(budget: Budget, name: str, rtol: float) -> float:
    """`rtol` of the quantity's scale, widened where the pose is ill-conditioned."""
    least = float(budget.tolerance[name])
    widened = least * max(LEEWAY, float(budget.conditioning)) / DEFAULT_RTOL
    return max(least, rtol * max(float(budget.scale[name]), widened))


def mark(question: Question, reply: Reply, rtol: float) -> Mark:
    absent = question.pose.outcome is Outcome.DOES_NOT_ASSEMBLE
    allowed = question.budget
    # Within rounding of a singular pose, a solver may fairly find that the loops do not close.
    doubtful = allowed is None or any(
        not allowance(allowed, k, DEFAULT_RTOL) <= NO_DIGIT * allowed.scale[k]
        for k in allowed.scale
    )
    if (reply.kind == "refused" or reply.raised) and (absent or doubtful):
        return Mark("right" if absent else "undecided", reply=reply)
    if reply.kind != "values":
        return Mark(reply.kind, reply.text, reply.fault, reply=reply)
    offered, unknown = _offered(question, reply.values)
    if not offered:
        return Mark("empty", unknown=unknown, reply=reply)
    if absent:
        invented = [
            f"{name} = {reply.values[name]:.6g}"
            for name in offered
            if math.isfinite(reply.values[name])
        ]
        if not invented:
            return Mark("right", reply=reply)
        text = f"the mechanism does not assemble here, yet it gave {', '.join(invented[:3])}"
        return Mark("wrong", text, NO_SUCH_POSE, reply=reply)
    compared = [
        found
        for name, expression in offered.items()
        if allowed
        and (found := _compare(question, allowed, name, expression, reply.values[name], rtol))
        if math.isfinite(found.value) or not doubtful
    ]
    if misses := [value for value in compared if not value.right]:
        worst = min(misses, key=lambda value: (value.order, -value.error))
        result: Result = "wrong" if math.isfinite(worst.value) else "nan"
        text = f"{worst.name} is {worst.value:.12g}, but should be {worst.reference:.12g}"
        detail = "other assembly" if _is_flipped(question, compared) else ORDER_NAMES[worst.order]
        return Mark(result, text, detail, tuple(compared), worst, unknown, reply)
    whole = len(compared) == len(offered)
    return Mark(
        "right" if whole else "undecided", compared=tuple(compared), unknown=unknown, reply=reply
    )


def _offered(
    question: Question, values: Mapping[str, float]
) -> tuple[dict[str, Expression], tuple[str, ...]]:
    """What each name means, but for the input itself; and the names that mean nothing."""
    problem = question.problem
    quantities = pose_quantities(problem.mechanism)
    offered, unknown = {}, []
    for name in values:
        quantity = quantities.get(name) or quantities.get(spelled_out(name))
        try:
            expression = (
                Expression(((1, quantity),))
                if quantity
                else expression_for(problem.mechanism, "", name)
            )
        except InputError:
            unknown.append(name[:40])
            continue
        if any(q.needs_whole_motion for _, q in expression.terms):
            unknown.append(name[:40])
        elif not all(_is_input(question, q) for _, q in expression.terms):
            offered[name] = expression
    return offered, tuple(unknown)


def _is_input(question: Question, quantity: Quantity) -> bool:
    return (quantity.kind, quantity.subject) == ("coordinate", question.problem.input.coordinate)


def _compare(
    question: Question,
    allowed: Budget,
    name: str,
    expression: Expression,
    value: float,
    rtol: float,
) -> Compared | None:
    """None where the tolerance would leave no digit to check."""
    terms = [quantity.name for _, quantity in expression.terms]
    tolerance = sum(allowance(allowed, term, rtol) for term in terms)
    scale = sum(float(allowed.scale[term]) for term in terms)
    if not tolerance <= NO_DIGIT * scale:
        return None
    seen = Observed(name, expression, value, math.nan, 0, False)
    true = seen.within({term: float(question.pose.values[term]) for term in terms})
    gap = seen.gap(true) if math.isfinite(value) else math.inf
    error = gap / scale if scale else math.inf if gap else 0.0
    return Compared(name, expression, value, true, tolerance, error, gap <= tolerance)


def _observed(compared: tuple[Compared, ...] | list[Compared]) -> tuple[Observed, ...]:
    return tuple(
        Observed(x.name, x.expression, x.value, x.reference, 2 * x.tolerance, x.right)
        for x in compared
        if math.isfinite(x.value)
    )


def _is_flipped(question: Question, compared: list[Compared]) -> bool:
    """Whether every value is that of one other assembly, to within a thousandth of its miss."""
    scene = Scene(question.problem, question.pose, _observed(compared))
    return len(scene.observed) == len(compared) and any(
        all(x.gap(x.within(values)) <= x.step + x.gap(x.true) / 1000 for x in scene.observed)
        for values in (pose.floats() for pose in scene.others)
    )


def cause_of(question: Question, marked: Mark) -> Cause | None:
    """The mistake of the catalogue that reproduces the reply's first wrong value, if one does."""
    if marked.worst is None or marked.result != "wrong":
        return None
    return explain(
        Scene(as_typed(question.problem), question.pose, _observed(marked.compared))
    ).get(marked.worst.name)
