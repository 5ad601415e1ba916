"""Mechanisms in the loops form that between them use each kind of loop in its most general way."""

from support import loops

DRIVE = {"theta2": "50 deg", "omega2": 3, "alpha2": -2, "theta2_jerk": 5, "theta2_snap": -7}
CRANK = {"crank": (30, "theta2 + 10 deg"), "ground": (90, -20)}
POINT = {"P": "crank - a + b"}

GENERAL = {
    "two bent links": loops(
        ["crank + a + a2 - b - b2 - ground"],
        CRANK
        | {"a": (50, "theta3 + 20 deg"), "a2": (40, "theta3 - 35 deg")}
        | {"b": (45, "theta4 + 200 deg"), "b2": (25, "theta4 + 250 deg")},
        DRIVE,
        points=POINT,
    ),
    "a slide on the crank": loops(
        ["ground + a + a2 - b - crank"],
        CRANK
        | {"a": (70, "theta3 + 20 deg"), "a2": (50, "theta3 - 35 deg")}
        | {"b": ("s", "theta2 - 40 deg")},
        DRIVE,
        points=POINT,
    ),
    "a slanting offset": loops(
        ["crank - a - b - ground"],
        CRANK | {"a": (25, "theta3 + 40 deg"), "b": ("s", "theta3 - 15 deg")},
        DRIVE,
        points=POINT,
    ),
    "two slides, one turning": loops(
        ["crank + a - b - ground"],
        CRANK | {"a": ("s", "theta2 + 25 deg"), "b": ("u", 160)},
        DRIVE,
        points=POINT,
    ),
    "two slides the other way round": loops(
        ["crank - a - b - ground"],
        CRANK | {"a": ("s", 160), "b": ("u", "theta2 + 25 deg")},
        DRIVE,
        points=POINT,
    ),
    "a cylinder that drives": loops(
        ["a + a2 - b - ground"],
        {"a": ("s", "theta3 + 15 deg"), "a2": (20, "theta3 + 70 deg")}
        | {"b": (60, "theta4"), "ground": (90, -20)},
        {"s": 70, "s_vel": 30, "s_acc": -20, "s_jerk": 50, "s_snap": -70},
        points={"P": "a - b"},
    ),
    "a cylinder that drives a slider": loops(
        ["a - b - ground"],
        {"a": ("s", "theta3 + 15 deg"), "b": ("u", 200), "ground": (90, -20)},
        {"s": 70, "s_vel": 30, "s_acc": -20, "s_jerk": 50, "s_snap": -70},
        points={"P": "a - b"},
    ),
    "a cylinder that is a slide's offset": loops(
        ["a + b - ground"],
        {"a": ("s", "theta3 + 15 deg"), "b": ("u", "theta3 + 130 deg"), "ground": (90, -20)},
        {"s": 70, "s_vel": 30, "s_acc": -20, "s_jerk": 50, "s_snap": -70},
        points={"P": "a - b"},
    ),
    "two cylinders that share a length": loops(
        ["crank - c - ground", "a + b - d"],
        CRANK
        | {"c": ("s", "theta3"), "a": ("s", "theta4"), "b": (70, "theta5")}
        | {"d": (80, "theta3 + 30 deg")},
        DRIVE,
        points=POINT,
    ),
    "a loop that is found by subtracting": loops(
        ["crank + a + c - d - far", "far + d - c - b - ground"],
        CRANK
        | {"a": (80, "theta3"), "b": (60, "theta4"), "c": (150, "theta5")}
        | {"d": (140, "theta6"), "far": (120, 10)},
        DRIVE,
        points=POINT,
    ),
    "a loop written second that is solved first": loops(
        ["b + c - d - far", "crank + a - b - ground"],
        CRANK
        | {"a": (80, "theta3"), "b": (60, "theta4"), "c": (150, "theta5")}
        | {"d": ("s", 35), "far": (20, 10)},
        DRIVE,
        points=POINT,
    ),
    "a vector that counts twice": loops(
        ["crank + a + a - b - ground"],
        CRANK | {"a": (40, "theta3"), "b": (60, "theta4")},
        DRIVE,
        points=POINT,
    ),
}
