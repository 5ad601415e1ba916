"""The solvers from which release d723ae2 made the stored baselines. They must never change.

They stand for a user's program: they import nothing of kincheck's, and know only the protocol as
that release documented it. Run as a program, this serves the named one on the line protocol.
"""

import cmath
import json
import math
import sys

QUARTER = math.pi / 2


def _loops(request):
    """Each loop as terms (sign, length, angle, offset), from docs/conventions.md."""
    if request["type"] == "loops":
        vectors = request["vectors"]
        return [
            [(sign, *(vectors[name][k] for k in ("length", "angle", "offset"))) for sign, name in x]
            for x in request["loops"]
        ]
    z = request["sizes"]
    crank, ram = (1, z["crank"], "theta2", 0), (-1, "s", None, 0)
    ground = (-1, z.get("ground"), None, z.get("ground_angle"))
    four_bar = [
        crank,
        (1, z.get("coupler"), "theta3", 0),
        ground,
        (-1, z.get("rocker"), "theta4", 0),
    ]
    match request["type"]:
        case "four-bar":
            return [four_bar]
        case "slider-crank":
            return [[crank, (1, z["rod"], "theta3", 0), ram, (-1, z["offset"], None, QUARTER)]]
        case "inverted-slider-crank":
            return [[crank, ground, (-1, "s", "theta4", 0), (-1, z["offset"], "theta4", QUARTER)]]
        case "oscillating-block":
            return [[crank, (1, "s", "theta3", 0), ground, (-1, z["offset"], "theta3", QUARTER)]]
        case "scotch-yoke":
            return [[crank, ram, (-1, "slot", None, QUARTER)]]
        case "quick-return":
            lever, rod = (1, z["lever"], "theta3", 0), (1, z["rod"], "theta5", 0)
            return [
                [(1, z["ground"], None, QUARTER), crank, (-1, "slot", "theta3", 0)],
                [lever, rod, (-1, z["height"], None, QUARTER), ram],
            ]
        case "watt-six-bar":
            second = [
                (1, z["arm"], "theta4", z["arm_angle"]),
                (1, z["coupler2"], "theta5", 0),
                (-1, z["ground2"], None, z["ground2_angle"]),
                (-1, z["rocker2"], "theta6", 0),
            ]
            return [four_bar, second]
    raise NotImplementedError(request["type"])


def _sums(loops, order, at, vel, acc):
    """The x and y of each loop's sum, or of its first or second derivative."""
    parts = []
    for loop in loops:
        total = 0j
        for sign, length, angle, offset in loop:
            r, v, a = at.get(length, length), vel.get(length, 0), acc.get(length, 0)
            w, e = vel.get(angle, 0), acc.get(angle, 0)
            along = (r, complex(v, r * w), complex(a - r * w * w, r * e + 2 * v * w))[order]
            total += sign * along * cmath.rect(1, at.get(angle, 0) + offset)
        parts += [total.real, total.imag]
    return parts


def _cancelling(loops, at, unknowns, known):
    """The rates of the unknowns that cancel `known`, by Gauss-Jordan elimination."""
    columns = [_sums(loops, 1, at, {name: 1}, {}) for name in unknowns]
    rows = [list(row) for row in zip(*columns, known, strict=True)]
    for k in range(len(rows)):
        best = max(range(k, len(rows)), key=lambda i, k=k: abs(rows[i][k]))
        rows[k], rows[best] = rows[best], rows[k]
        pivot = [x / rows[k][k] for x in rows[k]]
        rows = [[x - row[k] * p for x, p in zip(row, pivot, strict=True)] for row in rows]
        rows[k] = pivot
    return {name: -row[-1] for name, row in zip(unknowns, rows, strict=True)}


def sound(request):
    """Every type through acceleration, by Newton's method from `near`."""
    loops, unknowns, drive = _loops(request), sorted(request["near"]), request["input"]
    driver = min(drive, key=len)
    at = request["near"] | {driver: drive[driver]}
    size = max(abs(x) for loop in loops for _, x, _, _ in loop if not isinstance(x, str))
    for _ in range(12):
        step = _cancelling(loops, at, unknowns, _sums(loops, 0, at, {}, {}))
        at |= {name: at[name] + step[name] for name in unknowns}
    if not math.hypot(*_sums(loops, 0, at, {}, {})) < 1e-10 * size:
        raise ValueError("does not assemble")
    # With no pose to be near, Newton's method may find the lever's other assembly.
    if request["type"] == "quick-return" and (at["slot"] > 0) != (request["assembly"][0] == "o"):
        raise ValueError("does not assemble that way")
    vel, acc = {driver: drive[f"{driver}_vel"]}, {driver: drive[f"{driver}_acc"]}
    vel |= _cancelling(loops, at, unknowns, _sums(loops, 1, at, vel, {}))
    acc |= _cancelling(loops, at, unknowns, _sums(loops, 2, at, vel, acc))
    orders = {"": at, "_vel": vel, "_acc": acc}
    return {name + suffix: found[name] for suffix, found in orders.items() for name in unknowns}


def flawed(request):
    """Leaves out a slider-crank's input acceleration, and refuses every Scotch yoke."""
    if request["type"] == "scotch-yoke":
        raise ValueError("no yokes")
    if request["type"] == "slider-crank":
        request["input"]["theta2_acc"] = 0.0
    return sound(request)


def serve(solver):
    for line in sys.stdin:
        request = json.loads(line)
        try:
            values = solver(request)
            reply = {"values": {k: None if math.isnan(x) else x for k, x in values.items()}}
        except (ValueError, ArithmeticError) as error:
            reply = {"refused": str(error)}
        except NotImplementedError as error:
            reply = {"unsupported": str(error)}
        print(json.dumps({"id": request["id"], **reply}), flush=True)


if __name__ == "__main__":
    serve(globals()[sys.argv[1]])
