"""Setting up the process, before anything heavy is imported."""

from __future__ import annotations

import gc
import os
import sys
import tempfile

from kincheck.cli.signals import NO_JUDGEMENT, interrupting
from kincheck.cli.streams import confirm_output, set_up_streams

_OBJECTS_PER_COLLECTION = 20_000


def main() -> None:
    # Our matrices are tiny: threads for them only slow the start, and fight with --jobs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Hypothesis keeps a cache, which has no place in the user's folder.
    cache = os.path.join(tempfile.gettempdir(), f"kincheck-{getattr(os, 'getuid', str)()}")
    os.environ.setdefault("HYPOTHESIS_STORAGE_DIRECTORY", cache)
    # By default the collector would go through the modules being imported again and again.
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    set_up_streams()
    with interrupting():
        try:
            _run()
        except KeyboardInterrupt:
            # It came before the command began, or while it was ending.
            print("Interrupted.", file=sys.stderr)
            sys.exit(NO_JUDGEMENT)


def _run() -> None:
    from kincheck.cli.commands import app
    from kincheck.cli.session import guarded

    with guarded():
        try:
            sys.exit(app(prog_name="kincheck", standalone_mode=False))
        finally:
            # Nor need it go through all that is left, as the process ends.
            gc.freeze()
            confirm_output()
