"""Formulas: as they were written, and as graphs that any kind of number can evaluate."""
