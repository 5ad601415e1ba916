"""Freudenstein's closed form. `method` opens with its equations."""

from kincheck.methods.freudenstein.method import solve

__all__ = ["solve"]
