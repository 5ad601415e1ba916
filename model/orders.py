"""How a name says which derivative it is, for what may not know how quantities are defined."""

SUFFIXES = ("", "_vel", "_acc", "_jerk", "_snap")
