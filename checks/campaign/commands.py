"""A command as one line of text and as its words, by the rules of the platform."""

from __future__ import annotations

import os
import re
import shlex
from collections.abc import Iterable

_WINDOWS_PIECE = re.compile(r'\\*"|\\+|[ \t]+|[^\\" \t]+')
# What neither cmd.exe nor PowerShell gives a meaning to.
_WINDOWS_PLAIN = re.compile(r"[\w.:\\/=+-]+")


def on_windows() -> bool:
    return os.name == "nt"


def split_command(command: str) -> list[str]:
    return _windows_words(command) if on_windows() else shlex.split(command)


def join_command(words: Iterable[str]) -> str:
    return " ".join(map(_windows_quoted if on_windows() else shlex.quote, words))


def _windows_words(command: str) -> list[str]:
    """As Microsoft's C runtime splits it: a backslash is itself, except before a quote."""
    words: list[str] = []
    in_word = quoted = just_closed = False
    for piece in _WINDOWS_PIECE.findall(command):
        follows_quote, just_closed = just_closed, False
        if piece[0] in " \t" and not quoted:
            in_word = False
            continue
        if not in_word:
            words.append("")
            in_word = True
        if not piece.endswith('"'):
            words[-1] += piece
            continue
        backslashes, escaped = divmod(len(piece) - 1, 2)
        words[-1] += "\\" * backslashes
        # Within quotes, two quotes stand for one.
        if escaped or (follows_quote and piece == '"'):
            words[-1] += '"'
        if not escaped:
            just_closed, quoted = quoted, not quoted
    return words


def _windows_quoted(word: str) -> str:
    """An inner quote is doubled: cmd.exe would take \\" for the end of the quoted text."""
    if _WINDOWS_PLAIN.fullmatch(word):
        return word
    return '"' + re.sub(r'(\\+)(?="|\Z)', r"\1\1", word).replace('"', '""') + '"'
