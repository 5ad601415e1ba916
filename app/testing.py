"""Assertions for test suites."""

from __future__ import annotations

from kincheck.api import File, as_problem
from kincheck.arguments import FUNCTION, checked
from kincheck.checks.live.marking import cause_of, mark
from kincheck.checks.live.questions import Question
from kincheck.checks.live.replies import SolverFunction, call
from kincheck.checks.live.rules import Rule
from kincheck.checks.tolerance.rtol import check_rtol
from kincheck.formats.writing import problem_text
from kincheck.model.problem import Problem

__all__ = ["assert_solves"]


@checked(solver=FUNCTION)
def assert_solves(solver: SolverFunction, problem: Problem | File, *, rtol: float = 1e-9) -> None:
    """Fail unless the solver's reply to this problem is right, as `kincheck test` would judge it.

    A reply that leaves nothing to check fails too. Values that float64 cannot decide, at a pose
    that is singular or nearly so, are not held against the solver.
    """
    __tracebackhide__ = True
    check_rtol(rtol)
    question = Question.of(as_problem(problem))
    marked = mark(question, call(solver, question.request(1)), Rule(rtol))
    if marked.result in ("right", "undecided"):
        return
    lines = [f"{marked.result}: {marked.text or 'the reply holds no quantity to check'}"]
    if cause := cause_of(question, marked):
        lines.append(f"cause, {cause.name}: {cause.evidence}")
    lines += [
        f"  {x.name:<18}{x.value:>22.14g}  should be {x.reference:.14g} ± {x.tolerance:.1e}"
        for x in marked.compared
        if not x.right
    ]
    raise AssertionError("\n".join([*lines, marked.reply.stderr, problem_text(question.problem)]))
