"""Input that was given and not judged."""

from __future__ import annotations

from typing import NamedTuple


class NotJudged(NamedTuple):
    """A file, worksheet, row, column or cell, and the reason.

    It `matters` if it looks like a problem or an answer: the run is then no pass. A column of
    remarks, or one that the user said to ignore, is only listed.
    """

    where: str
    why: str
    matters: bool = True
