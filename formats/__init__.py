"""Problem files, typed numbers and units, and tables."""
