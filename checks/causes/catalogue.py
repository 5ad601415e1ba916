"""The mistakes that are tried, by the name of their cause."""

from __future__ import annotations

from kincheck.checks.causes import conventions, terms, units
from kincheck.checks.causes.scene import Mistake

# The simplest first. To add a mistake, write a function that yields its replays and list it here.
CATALOGUE = (
    Mistake("truncated", conventions.truncated),
    Mistake("sign", conventions.sign),
    Mistake("angle-convention", conventions.angle_convention),
    Mistake("other-assembly", conventions.other_assembly),
    Mistake("degrees-radians", units.degrees_radians),
    Mistake("speed-unit", units.speed_unit),
    Mistake("input-acceleration-omitted", terms.input_acceleration_omitted),
    Mistake("coriolis-omitted", terms.coriolis_omitted),
    Mistake("coriolis-halved", terms.coriolis_halved),
    Mistake("coriolis-sign", terms.coriolis_sign),
    Mistake("normal-term-omitted", terms.normal_term_omitted),
    Mistake("series-approximation", terms.series_approximation),
    Mistake("length-unit", units.length_unit),
    Mistake("swapped", conventions.swapped),
    Mistake("carried-forward", terms.carried_forward, last_resort=True),
)
