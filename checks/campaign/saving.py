"""Shrunk cases as problem files."""

from __future__ import annotations

import hashlib
import re
from contextlib import suppress
from pathlib import Path

from kincheck.formats.text import write_text
from kincheck.formats.writing import problem_text
from kincheck.model.errors import InputError
from kincheck.model.problem import Problem


def save_case(folder: Path, kind: tuple[str, ...], problem: Problem) -> str:
    """The file's name comes from its contents, so no other case is ever written over.

    It is empty if the folder cannot be written: the report still holds the case in full.
    """
    text = problem_text(problem)
    words = re.findall(r"\w+", " ".join(kind).lower())[:5]
    path = folder / "-".join([*words, hashlib.sha256(text.encode()).hexdigest()[:6] + ".toml"])
    with suppress(OSError, InputError):
        folder.mkdir(parents=True, exist_ok=True)
        write_text(path, text)
        return str(path)
    return ""
