"""Judging printed answers, and writing answer keys."""
