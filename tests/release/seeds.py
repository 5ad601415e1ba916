"""A request as one short line, from only the keys that release d723ae2 sent."""

import hashlib
import json

SUFFIXES = ("", "_vel", "_acc", "_jerk", "_snap")
_FOUR_BAR = "ground crank coupler rocker ground_angle"
SIZES = {
    "four-bar": _FOUR_BAR,
    "slider-crank": "crank rod offset",
    "inverted-slider-crank": "ground crank offset ground_angle",
    "oscillating-block": "ground crank offset ground_angle",
    "scotch-yoke": "crank",
    "quick-return": "ground crank lever rod height",
    "watt-six-bar": f"{_FOUR_BAR} ground2 coupler2 rocker2 ground2_angle arm arm_angle",
}


def _values(table, keys):
    """Floats to ten figures, which every machine agrees on."""
    return [f"{x + 0.0:.9e}" if isinstance(x, float) else x for x in map(table.get, keys.split())]


def line_of(request):
    """The type, the driver, and a digest of the mechanism, the input and the assembly."""
    driver = min(request["input"], key=len)
    case = {
        "sizes": _values(request.get("sizes", {}), SIZES.get(request["type"], "")),
        "vectors": {
            name: _values(vector, "length angle offset")
            for name, vector in request.get("vectors", {}).items()
        },
        "loops": request.get("loops"),
        "points": {
            name: _values(point, "on distance angle") if isinstance(point, dict) else point
            for name, point in request.get("points", {}).items()
        },
        "input": _values(request["input"], " ".join(driver + x for x in SUFFIXES)),
        # Loops have no word for their assembly, which only `near` tells.
        "assembly": request.get("assembly") or {k: f"{x:.9e}" for k, x in request["near"].items()},
    }
    digest = hashlib.sha256(json.dumps(case, sort_keys=True).encode()).hexdigest()
    return f"{request['type']} {driver} {digest[:6]}"
