"""A right four-bar solver, and variants with one slip each."""

from math import atan2, cos, hypot, pi, remainder, sin, sqrt, tau

import numpy as np


def good(r, clamp=False):
    z, i = r["sizes"], r["input"]
    a, b, c, t, w = z["crank"], z["coupler"], z["rocker"], i["theta2"], i["theta2_vel"]
    x = z["ground"] * cos(z["ground_angle"]) - a * cos(t)
    y = z["ground"] * sin(z["ground_angle"]) - a * sin(t)
    e = hypot(x, y)
    h = (b + c + e) * (b + c - e) * (e + b - c) * (e - b + c)
    h = sqrt(abs(h) if clamp else h) * (1 if r["assembly"] == "open" else -1)
    t3 = atan2(y, x) + atan2(h, e * e + (b - c) * (b + c))
    t4 = atan2(y, x) + pi - atan2(h, e * e - (b - c) * (b + c))
    d = sin(t4 - t3)
    w3, w4 = a * w * sin(t - t4) / (b * d), a * w * sin(t - t3) / (c * d)
    of_crank = a * i["theta2_acc"] * sin(t - t3) + a * w * w * cos(t - t3)
    a4 = (of_crank + b * w3**2 - c * w4**2 * cos(t4 - t3)) / (c * d)
    return {"theta3": t3, "theta4": t4, "omega3": w3, "omega4": w4, "alpha4": a4}


def clamps(r):
    return good(r, clamp=True)


def crossed_wrong(r):
    v = good(r)
    return v | {"omega4": -v["omega4"]} if r["assembly"] == "crossed" else v


def open_upper_wrong(r):
    v, is_upper = good(r), sin(r["input"]["theta2"]) > 0
    return v | {"omega4": -v["omega4"]} if r["assembly"] == "open" and is_upper else v


def open_only(r):
    if r["assembly"] != "open":
        raise NotImplementedError("open only")
    return good(r)


def arrays(r):
    return {k: np.array([v]) for k, v in good(r).items()}


def rounding(r):
    """theta3 is 2e-9 out and given in (-pi, pi], and tiny mechanisms are grossly wrong."""
    slip = 0.5 if r["sizes"]["crank"] < 1e-4 else 2e-9
    return {"theta3": remainder(good(r)["theta3"], tau) + slip}
