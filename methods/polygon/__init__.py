"""The graphical method, drawn with numbers. `method` opens with its equations."""

from kincheck.methods.polygon.method import solve

__all__ = ["solve"]
