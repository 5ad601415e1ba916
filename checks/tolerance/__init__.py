"""How far a value may be from the truth."""
