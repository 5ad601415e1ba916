"""Serves a Python function from a process of its own, so that a hang or a crash can be ended.

Run as a module with MODULE:FUNCTION or FILE.py:FUNCTION. The first line out says whether the
function was loaded, and each later line is a `Reply` as it stands.
"""

from __future__ import annotations

import importlib
import json
import os
import sys
from dataclasses import asdict
from pathlib import Path

from kincheck.checks.live.replies import SolverFunction, call


def load_function(target: str) -> SolverFunction:
    where, _, name = target.rpartition(":")
    sys.path.insert(0, os.getcwd())
    if where.endswith(".py"):
        sys.path.insert(0, str(Path(where).resolve().parent))
        where = Path(where).stem
    found: object = importlib.import_module(where)
    for part in name.split("."):
        found = getattr(found, part)
    if not callable(found):
        raise TypeError(f"{name} is not a function")
    return found


def serve(target: str) -> None:
    # Whatever the solver prints goes to standard error, and cannot be taken for a reply.
    replies = os.fdopen(os.dup(1), "w", buffering=1, encoding="utf-8")
    os.dup2(2, 1)
    try:
        function = load_function(target)
    except (Exception, SystemExit) as error:
        print(json.dumps({"failure": f"{type(error).__name__}: {error}"}), file=replies)
        return
    print(json.dumps({"failure": ""}), file=replies)
    for line in sys.stdin:
        print(json.dumps(asdict(call(function, json.loads(line)))), file=replies)


if __name__ == "__main__":
    serve(sys.argv[1])
