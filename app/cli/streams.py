"""Standard output and error. A reader such as `head` may stop early, and that changes nothing."""

from __future__ import annotations

import errno
import io
import os
import sys
from typing import Any, TextIO

# Windows says EINVAL of a pipe that has no reader.
_NO_READER = (errno.EPIPE, errno.ECONNRESET, errno.EINVAL)


class _Pipe(io.FileIO):
    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError as error:
            if error.errno not in _NO_READER:
                raise
            return len(data)


def set_up_streams() -> None:
    sys.stdout = _forgiving(sys.stdout, sys.__stdout__)
    sys.stderr = _forgiving(sys.stderr, sys.__stderr__)


def _forgiving(stream: TextIO | None, original: io.TextIOWrapper | None) -> TextIO:
    if stream is None:  # closed before we started
        return open(os.devnull, "w", encoding="utf-8")
    if original and stream is original and not original.isatty():
        original.flush()
        stream = io.TextIOWrapper(
            io.BufferedWriter(_Pipe(original.fileno(), "w", closefd=False)),
            original.encoding,
            line_buffering=True,
        )
    if hasattr(stream, "reconfigure"):
        stream.reconfigure(errors="backslashreplace")
    return stream
