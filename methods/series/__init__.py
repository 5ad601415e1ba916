"""Series approximation, with a stated error. `method` opens with its equations."""

from kincheck.methods.series.method import solve

__all__ = ["solve"]
