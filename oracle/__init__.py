"""Proved values, in interval arithmetic on the whole loop system."""
