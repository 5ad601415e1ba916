"""Reading what release d723ae2 recorded under stored/. Those files are never regenerated."""

import json
import math
from decimal import Decimal
from pathlib import Path

import kincheck

STORED = Path(__file__).parent / "stored"
NEW = STORED / "new"
INPUTS = STORED / "inputs"


def recorded(name):
    return json.loads((STORED / name).read_text(encoding="utf-8"))


def requests_of(**settings):
    """What `kincheck.test` asks of a solver, in order."""
    requests = []

    def listens(request):
        requests.append(request)
        return {}

    kincheck.test(listens, **settings)
    return requests


def differences(released, now, path=""):
    """Where `now` departs from released data. A table may gain keys; a list may not change."""
    if isinstance(released, dict) and isinstance(now, dict):
        found = [f"{path}.{key} is gone" for key in released if key not in now]
        pairs = [(f"{path}.{key}", x, now[key]) for key, x in released.items() if key in now]
    elif isinstance(released, list) and isinstance(now, list) and len(released) == len(now):
        found = []
        pairs = [(f"{path}[{i}]", x, now[i]) for i, x in enumerate(released)]
    else:
        same = type(released) is type(now) and (
            math.isclose(released, now, rel_tol=1e-14) if type(now) is float else released == now
        )
        return [] if same else [f"{path} was {released!r}, and is {now!r}"]
    return found + [line for where, old, new in pairs for line in differences(old, new, where)]


def changed_references(released, now):
    """The proved decimals that are gone, or that differ by more than their last few digits."""
    return [
        f"{name} was {text}, and is {now.get(name)}"
        for name, text in released.items()
        if name not in now
        or abs(Decimal(now[name]) - Decimal(text)) > abs(Decimal(text)) * Decimal("1e-18")
    ]
