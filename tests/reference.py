"""Values found another way, with none of kincheck's numerical code: findroot, then differences."""

from functools import cache
from math import factorial

from mpmath import MPContext
from support import SUFFIXES

mp = MPContext()
mp.dps = 150
STEP = mp.mpf(10) ** -20


def real(exact):
    def of(fraction):
        return mp.mpf(fraction.numerator) / fraction.denominator

    value = of(exact.rational) + of(exact.pi) * mp.pi
    value += mp.sign(of(exact.root)) * mp.sqrt(abs(of(exact.root)))
    return value + (mp.atan2(*map(of, exact.towards[::-1])) if exact.towards else 0)


def _end(path, pose):
    x = y = 0
    for sign, vector in path:
        length = pose[vector.length] if isinstance(vector.length, str) else real(vector.length)
        cos, sin = mp.cos_sin(real(vector.offset) + pose.get(vector.angle, 0))
        x, y = x + sign * length * cos, y + sign * length * sin
    return x, y


def motion(problem, rough):
    """Every coordinate and component through snap, good to about 35 digits."""
    mechanism, drive = problem.mechanism, problem.input
    unknowns = [name for name in mechanism.coordinates if name != drive.coordinate]
    given = [real(x) for x in (problem.position, *drive.rates)]

    @cache
    def at(t):
        driver = {drive.coordinate: sum(x * t**k / factorial(k) for k, x in enumerate(given))}

        def misses(*values):
            pose = driver | dict(zip(unknowns, values, strict=True))
            return [part for loop in mechanism.loops for part in _end(loop, pose)]

        start = at(0) if t else rough
        root = mp.findroot(misses, [start[name] for name in unknowns], tol=mp.mpf(10) ** -135)
        pose = driver | dict(zip(unknowns, root, strict=True))
        for name, path in mechanism.points.items():
            pose[f"{name}_x"], pose[f"{name}_y"] = _end(path, pose)
        return pose

    stencils = ((0, 0, 2, 0, 0), (0, -1, 0, 1, 0), (0, 2, -4, 2, 0), (-1, 2, 0, -2, 1))
    return {
        name + suffix: sum(w * at(STEP * k)[name] for k, w in enumerate(weights, -2))
        / (2 * STEP**order)
        for name in at(0)
        for order, (suffix, weights) in enumerate(
            zip(SUFFIXES, (*stencils, (2, -8, 12, -8, 2)), strict=True)
        )
    }
