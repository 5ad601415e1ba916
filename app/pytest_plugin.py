"""Collects problem files as tests when pytest is run with --kincheck.

Every pytest run loads this file, so it imports nothing of kincheck's until it is asked to.
"""

from __future__ import annotations

import pytest


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("kincheck")
    group.addoption(
        "--kincheck", action="store_true", help="check the answers of each problem file"
    )
    group.addoption(
        "--kincheck-strict", action="store_true", help="the same, and fail close answers too"
    )
    group.addoption("--kincheck-sheet", metavar="NAME", help="read only this worksheet")
    group.addoption(
        "--kincheck-ignore", action="append", metavar="HEADER", help="leave a sheet's column alone"
    )
    group.addoption(
        "--kincheck-solver",
        metavar="SOLVER",
        help="put each problem file to MODULE:FUNCTION or FILE.m",
    )


def pytest_configure(config: pytest.Config) -> None:
    if config.option.kincheck or config.option.kincheck_strict or config.option.kincheck_solver:
        from kincheck import pytest_items

        config.pluginmanager.register(pytest_items, "kincheck-items")
