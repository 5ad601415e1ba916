"""Solvers to put under test: a sound one, and one for each way of going wrong.

Run as a program, it serves the one that is named on the line protocol.
"""

import cmath
import json
import math
import os
import sys
import time


def sound(request):
    """Four-bars and slider-cranks through acceleration, by the plain formulas of a textbook."""
    sizes, drive = request.get("sizes"), request["input"]
    if request["type"] not in ("four-bar", "slider-crank") or "theta2" not in drive:
        raise NotImplementedError("only four-bars and slider-cranks")
    side = 1 if request["assembly"] == "open" else -1
    pin = cmath.rect(sizes["crank"], drive["theta2"])
    if request["type"] == "four-bar":
        b, c, gap = (
            sizes["coupler"],
            sizes["rocker"],
            cmath.rect(sizes["ground"], sizes["ground_angle"]) - pin,
        )
        lift = math.acos((b * b + abs(gap) ** 2 - c * c) / (2 * b * abs(gap)))
        link = cmath.rect(b, cmath.phase(gap) + side * lift)
        output, rocker, position = "theta4", link - gap, cmath.phase(link - gap)
        way = 1j * rocker
    else:
        rise = sizes["offset"] - pin.imag
        link = complex(side * math.sqrt(sizes["rod"] ** 2 - rise**2), rise)
        output, rocker, position, way = "s", 0, (pin + link).real, 1 + 0j

    def rates(known):
        """x and y, from known + x·i·link = y·way."""
        return -(known / way).imag / (link / way).real, (known / link).real / (way / link).real

    omega, alpha = drive["theta2_vel"], drive["theta2_acc"]
    turn, speed = rates(1j * omega * pin)
    spin, pull = rates((1j * alpha - omega**2) * pin - turn**2 * link + speed**2 * rocker)
    values = {"theta3": cmath.phase(link), "theta3_vel": turn, "theta3_acc": spin}
    return values | {output: position, f"{output}_vel": speed, f"{output}_acc": pull}


def by_cosines(request):
    """A four-bar by the law of cosines alone, which loses what an arc cosine can."""
    z, drive = request["sizes"], request["input"]
    a, b, c, d = z["crank"], z["coupler"], z["rocker"], z["ground"]
    t2, w2, turn = drive["theta2"], drive["theta2_vel"], drive["theta2"] - z["ground_angle"]
    e = math.sqrt(a * a + d * d - 2 * a * d * math.cos(turn))
    base = z["ground_angle"] + math.atan2(-a * math.sin(turn), d - a * math.cos(turn))
    side = 1 if request["assembly"] == "open" else -1
    t3 = base + side * math.acos((b * b + e * e - c * c) / (2 * b * e))
    t4 = base + math.pi - side * math.acos((c * c + e * e - b * b) / (2 * c * e))
    opening = math.sin(t4 - t3)
    w3, w4 = a * w2 * math.sin(t2 - t4) / (b * opening), a * w2 * math.sin(t2 - t3) / (c * opening)
    of_crank = a * drive["theta2_acc"] * math.sin(t2 - t3) + a * w2 * w2 * math.cos(t2 - t3)
    a4 = (of_crank + b * w3 * w3 - c * w4 * w4 * math.cos(t4 - t3)) / (c * opening)
    return {"theta3": t3, "theta4": t4, "omega3": w3, "omega4": w4, "alpha4": a4}


def flipped(request):
    if math.sin(request["input"]["theta2"]) < 0:
        request["assembly"] = "crossed" if request["assembly"] == "open" else "open"
    return sound(request)


def ignores_alpha(request):
    request["input"]["theta2_acc"] = 0
    return sound(request)


def slightly_off(request):
    values = sound(request)
    return values | {"theta3_vel": values["theta3_vel"] * (1 + 1e-6)}


def nan(request):
    return sound(request) | {"theta3_acc": math.nan}


def invents(request):
    try:
        return sound(request)
    except ValueError:
        return {"theta3": 0.0}


def refuses(request):
    return {"refused": "does not assemble"}


def empty(request):
    return {}


def echoes(request):
    return request["input"] | {"colour": 3}


def chatters(request):
    print("solving...", flush=True)
    print(json.dumps({"log": "step"}), flush=True)
    return sound(request)


def crashes(request):
    if request["assembly"] == "crossed":
        print("segment out of range", file=sys.stderr, flush=True)
        os._exit(9)
    return sound(request)


def hangs(request):
    if request["assembly"] == "crossed":
        time.sleep(600)
    return sound(request)


_last = {}


def steps_to_the_nearest(request):
    """Right on any single pose; in a sweep it takes whichever assembly is nearer the last."""
    found = sound(request)
    if request.get("sweep", {}).get("step"):
        both = [sound(request | {"assembly": word}) for word in ("open", "crossed")]
        found = min(
            both, key=lambda v: abs(math.remainder(v["theta3"] - _last["theta3"], math.tau))
        )
    _last.update(found)
    return found


def serve(name):
    for line in sys.stdin:
        request = json.loads(line)
        try:
            reply = {"values": globals().get(name, sound)(request)}
        except ValueError as error:
            reply = {"refused": str(error)}
        except NotImplementedError as error:
            reply = {"unsupported": str(error)}
        reply["id"] = request["id"] + (name == "wrong_id")
        print(str(reply) if name == "not_json" else json.dumps(reply), flush=True)


if __name__ == "__main__":
    serve(sys.argv[1])
