"""The Greek letters, each with its name in its own case."""

from __future__ import annotations

import unicodedata


def _letter_names() -> dict[str, str]:
    letters = (
        chr(code) for code in (*range(ord("Α"), ord("Ω") + 1), *range(ord("α"), ord("ω") + 1))
    )
    words = {letter: unicodedata.name(letter, "").split()[-1:] for letter in letters}
    names = {k: word[0].replace("LAMDA", "LAMBDA") for k, word in words.items() if word}
    return {k: name.lower() if k.islower() else name.title() for k, name in names.items()}


GREEK = _letter_names()
