"""Loop closure in complex numbers. `method` opens with its equations."""

from kincheck.methods.complex.method import solve
from kincheck.methods.complex.roots import assemblies, can_list

__all__ = ["assemblies", "can_list", "solve"]
