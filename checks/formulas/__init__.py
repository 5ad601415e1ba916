"""Judging printed formulas on random mechanisms, and mending the wrong ones."""
