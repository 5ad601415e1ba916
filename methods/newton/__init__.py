"""Vector loops by Newton-Raphson. `method` opens with its equations."""

from kincheck.methods.newton.method import solve

__all__ = ["solve"]
