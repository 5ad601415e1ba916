"""Questions from textbooks, each against the true value that stands in its comment."""

import re

import pytest
from support import TESTS

import kincheck


@pytest.mark.parametrize("file", sorted((TESTS / "questions").glob("*.toml")), ids=lambda x: x.stem)
def test_each_answer_is_judged_against_the_true_value(file):
    true = [float(x) for x in re.findall(r"# true: (\S+)", file.read_text(encoding="utf-8"))]
    (checked,) = kincheck.check(file).problems
    assert [float(own.reference) for own in checked.answers] == pytest.approx(true, rel=1e-9)
