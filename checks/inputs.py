"""A problem's inputs in full, for a report to quote."""

from kincheck.formats.writing import problem_text, sum_text

__all__ = ["problem_text", "sum_text"]
