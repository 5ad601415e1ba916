"""Mechanisms, quantities and motions, as frozen data."""
