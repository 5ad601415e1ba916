"""Judging our own methods: at a pose, over a motion, and on random mechanisms."""
