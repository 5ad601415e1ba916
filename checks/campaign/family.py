"""A child process and all that it starts, none of which may outlive us."""

from __future__ import annotations

import os
import signal
import subprocess
from contextlib import suppress

import psutil

_HAS_GROUPS = os.name == "posix"
# Only we hold this shell's input open, so its `read` returns when we die, however we die.
_WATCH = 'read nothing; kill -s KILL -- "-$0"'


class Family:
    """The child leads a process group of its own, or soon will, and has not been waited for."""

    def __init__(self, pid: int) -> None:
        self._head = psutil.Process(pid)
        self._watchdog: subprocess.Popen[bytes] | None = None
        if _HAS_GROUPS:
            self._watchdog = subprocess.Popen(
                ["/bin/sh", "-c", _WATCH, str(pid)],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )

    def kill(self) -> None:
        """Descent finds those that left the group, and the group those whose parent has gone."""
        members = [self._head]
        with suppress(psutil.Error):
            self._head.suspend()  # lest it start another while they are listed
            members += self._head.children(recursive=True)
        for member in members:
            if _HAS_GROUPS:
                with suppress(OSError):
                    os.killpg(member.pid, signal.SIGKILL)
            with suppress(psutil.Error):
                member.kill()
        if self._watchdog:
            with self._watchdog:
                self._watchdog.kill()
