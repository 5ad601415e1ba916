"""Setting up the process, before anything heavy is imported."""

from __future__ import annotations

import os
import sys
import tempfile


def main() -> None:
    # Our matrices are tiny: threads for them only slow the start, and fight with --jobs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Hypothesis keeps a cache, which has no place in the user's folder.
    cache = os.path.join(tempfile.gettempdir(), f"kincheck-{getattr(os, 'getuid', str)()}")
    os.environ.setdefault("HYPOTHESIS_STORAGE_DIRECTORY", cache)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")

    from kincheck.cli.commands import app
    from kincheck.cli.session import guarded

    with guarded():
        sys.exit(app(prog_name="kincheck", standalone_mode=False))
