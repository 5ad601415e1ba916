"""Random mechanisms, built to assemble rather than filtered for it."""
