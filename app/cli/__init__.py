"""The command line."""

from kincheck.cli.start import main

__all__ = ["main"]
