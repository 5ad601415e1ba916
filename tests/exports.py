"""Tables as another program would export them, from the textbook solver of these tests."""

import numpy as np
import solvers

OMEGA = 3.0
PROBLEM = """
[mechanism]
type = "four-bar"
ground = "{0} mm"
crank = {1}
coupler = {2}
rocker = {3}
assembly = "open"
[points]
B = {{ on = "crank", distance = {1} }}
C = {{ on = "coupler", distance = {2} }}
[input]
theta2 = 0
omega2 = 3
"""


def problem(lengths=(90, 30, 80, 60)):
    return PROBLEM.format(*lengths)


def motion(degrees, lengths=(90, 30, 80, 60), assembly="open", omega=OMEGA):
    """Columns by name. Each argument may vary from row to row."""
    rows = []
    for theta, word, speed, *own in zip(
        *np.broadcast_arrays(np.radians(degrees), assembly, omega, *lengths), strict=True
    ):
        sizes = dict(
            zip(("ground", "crank", "coupler", "rocker"), own, strict=True), ground_angle=0
        )
        drive = {"theta2": theta, "theta2_vel": speed, "theta2_acc": 0}
        values = solvers.sound(
            {"type": "four-bar", "sizes": sizes, "assembly": word, "input": drive}
        )
        pin = own[1] * np.exp(1j * theta) + own[2] * np.exp(1j * values["theta3"])
        rows.append({"theta2": theta, **values, "C_x": pin.real, "C_y": pin.imag})
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}


def table(columns, delimiter=",", style=".12g"):
    rows = ([format(x, style) for x in row] for row in zip(*columns.values(), strict=True))
    return "".join(delimiter.join(row) + "\n" for row in (columns, *rows))
