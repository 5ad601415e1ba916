"""Prose on a terminal is broken into lines just as Rich breaks it."""

from io import StringIO

from hypothesis import given
from hypothesis import strategies as st
from rich.console import Console
from rich.text import Text

from kincheck.reports.document import Document, Paragraph
from kincheck.reports.terminal import WIDTH, text_for

WORDS = ["a", "is", "-2.656", "other-assembly", "rad/s²", "连杆", "", "x" * 79, "x" * 80, "x" * 90]


@given(st.lists(st.sampled_from(WORDS[:5]) | st.sampled_from(WORDS), max_size=40))
def test_a_paragraph_is_wrapped_as_rich_would(words):
    text = " ".join(("First", *words))
    expected = [line.plain.rstrip() for line in Text(text).wrap(Console(), WIDTH)]
    assert text_for(Document("Title", (Paragraph(text),)), StringIO()).splitlines()[2:] == expected
