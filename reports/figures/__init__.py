"""Matplotlib figures of mechanisms, polygons, curves and campaigns."""
