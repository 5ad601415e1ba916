"""Judging tables that another program exported."""
