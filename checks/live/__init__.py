"""Judging a live solver: a Python function, or any program on the line protocol."""
