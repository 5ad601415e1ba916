"""A whole motion retraced in float64, as a second witness to the oracle's.

Every coordinate is an algebraic function of the input. Where it is regular, Taylor series carry
it along (`stations`). A singular pose is never stepped up to: the input goes round it in the
complex plane, and the Fourier series of that trip says what is inside (`rings`). Nothing here is
proved; each value has an error bound that comes from the rounding of the loop equations.
"""

from kincheck.checks.witnesses.retrace.results import CannotTell, End, Estimate, NoValue, Value
from kincheck.checks.witnesses.retrace.retraced import Retraced, retrace

__all__ = ["CannotTell", "End", "Estimate", "NoValue", "Retraced", "Value", "retrace"]
