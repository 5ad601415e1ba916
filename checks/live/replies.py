"""What a solver can say or do in answer to a request."""

from __future__ import annotations

import math
import traceback
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, SupportsFloat

Request = dict[str, Any]
SolverFunction = Callable[[Request], Mapping[str, Any]]
ReplyKind = Literal["values", "refused", "unsupported", "crashed", "timed out", "malformed"]
REPLY_KEYS = ("values", "refused", "unsupported")
# A solver's own words go into reports, so they are cut to a few lines.
LONGEST_TEXT = 300
# The innermost frames of a traceback are those nearest to the fault.
KEPT_FRAMES = 4
# As many as NumPy allows an array. A list may hold itself, so unwrapping needs some bound.
MOST_DIMENSIONS = 64


@dataclass(frozen=True)
class Reply:
    """`fault` tells malformed replies apart. A function that `raised` may have meant to refuse.

    `cost` is what it took to get the program going again.
    """

    kind: ReplyKind
    values: Mapping[str, float] = field(default_factory=dict)
    text: str = ""
    fault: str = ""
    raised: bool = False
    stderr: str = ""
    cost: Literal["", "timeouts", "restarts"] = ""


def malformed(fault: str, text: object) -> Reply:
    return Reply("malformed", text=str(text)[:LONGEST_TEXT], fault=fault)


def read_reply(message: Mapping[str, Any]) -> Reply:
    said = [key for key in REPLY_KEYS if message.get(key) is not None]
    if len(said) != 1:
        return malformed("not one of values, refused and unsupported", message)
    if said != ["values"]:
        kind: ReplyKind = "refused" if said == ["refused"] else "unsupported"
        return Reply(kind, text=str(message[kind])[:LONGEST_TEXT])
    if not isinstance(message["values"], Mapping):
        return malformed("values is not a table", message)
    values = {}
    for name, value in message["values"].items():
        number = _number(_unwrapped(value))
        if number is None:
            return malformed("a value is not a number", f"{name} = {value!r}")
        values[str(name)] = number
    return Reply("values", values)


def _unwrapped(value: object) -> object:
    """What an array or a list of one element holds. To NumPy, MATLAB and R, that is a number."""
    for _ in range(MOST_DIMENSIONS):
        if callable(as_list := getattr(value, "tolist", None)):
            value = as_list()
        if not isinstance(value, list | tuple) or len(value) != 1:
            break
        value = value[0]
    return value


def _number(value: object) -> float | None:
    """JSON has no NaN, so null stands for it."""
    if value is None:
        return math.nan
    if isinstance(value, bool | complex) or not isinstance(value, SupportsFloat):
        return None
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return None


def call(function: SolverFunction, request: Request) -> Reply:
    """A function returns the values themselves or a whole reply, or raises."""
    try:
        returned = function(request)
    except NotImplementedError as error:
        return Reply("unsupported", text=str(error))
    except (Exception, SystemExit) as error:
        return _raised(error)
    if not isinstance(returned, Mapping):
        return malformed("not a table of values", repr(returned))
    is_whole_reply = any(key in returned for key in REPLY_KEYS)
    return read_reply(returned if is_whole_reply else {"values": returned})


def _raised(error: BaseException) -> Reply:
    kind: ReplyKind = "refused" if isinstance(error, ValueError | ArithmeticError) else "crashed"
    trace = "".join(traceback.format_exception(error, limit=-KEPT_FRAMES))
    # A misspelt name or a call to exit is never a way to say that a pose does not exist.
    slip = isinstance(error, LookupError | AttributeError | NameError | ImportError | SystemExit)
    text = f"{type(error).__name__}: {error}"[:LONGEST_TEXT]
    return Reply(kind, text=text, raised=not slip, stderr=trace)
