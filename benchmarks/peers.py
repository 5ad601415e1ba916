"""The other programs, on the four-bar 90/30/80/60."""

import math
from collections.abc import Callable

import mpmath
import numba  # noqa: F401  (without it pylinkage falls back to plain Python, and the ratio flatters us)
import numpy as np
from mechanism import Mechanism, Vector, get_joints
from pylinkage.actuators import Crank
from pylinkage.components import Ground
from pylinkage.dyads import RRRDyad
from pylinkage.simulation import Linkage

GROUND, CRANK, COUPLER, ROCKER = 90, 30, 80, 60
OMEGA, ALPHA, JERK, SNAP = 10.0, 2.0, -0.5, 3.0


def pylinkage_turn(poses: int) -> Callable[[], object]:
    """Through acceleration, on its compiled path."""
    origin, pivot = Ground(0.0, 0.0), Ground(float(GROUND), 0.0)
    crank = Crank(origin, float(CRANK), angular_velocity=math.tau / poses)
    pin = RRRDyad(crank.output, pivot, float(COUPLER), float(ROCKER), 80.0, 60.0)
    linkage = Linkage([origin, pivot, crank, pin])
    linkage.set_input_velocity(crank, OMEGA, ALPHA)
    assert np.isfinite(linkage.step_fast_with_kinematics(iterations=10)).all()
    return lambda: linkage.step_fast_with_kinematics(iterations=poses)


def mechanism_turn(poses: int) -> Callable[[], object]:
    """Through acceleration."""
    o, a, b, c = get_joints("O A B C")
    crank, coupler = Vector((o, a), r=CRANK), Vector((a, b), r=COUPLER)
    ground, rocker = Vector((o, c), r=GROUND, theta=0), Vector((c, b), r=ROCKER)
    linkage = Mechanism(
        vectors=(crank, coupler, ground, rocker),
        origin=o,
        loops=lambda x, i: crank(i) + coupler(x[0]) - ground() - rocker(x[1]),
        pos=np.linspace(0, math.tau, poses),
        vel=np.full(poses, OMEGA),
        acc=np.full(poses, ALPHA),
        guess=(np.array([0.8, 1.7]), np.ones(2), np.ones(2)),
    )
    return linkage.iterate


def obvious_oracle() -> list[list[mpmath.mpf]]:
    """findroot and diffs at 40 digits. Both angles share each root, as a careful user's would."""
    roots = {}

    def angles(t: mpmath.mpf) -> mpmath.matrix:
        if t not in roots:
            theta = (
                mpmath.radians(65)
                + OMEGA * t
                + ALPHA * t**2 / 2
                + JERK * t**3 / 6
                + SNAP * t**4 / 24
            )
            x, y = CRANK * mpmath.cos(theta) - GROUND, CRANK * mpmath.sin(theta)
            roots[t] = mpmath.findroot(
                lambda p, q: (
                    x + COUPLER * mpmath.cos(p) - ROCKER * mpmath.cos(q),
                    y + COUPLER * mpmath.sin(p) - ROCKER * mpmath.sin(q),
                ),
                (0.4, 1.6),
            )
        return roots[t]

    with mpmath.workdps(40):
        return [list(mpmath.diffs(lambda t, k=k: angles(t)[k], 0, 4)) for k in (0, 1)]
