"""The options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

Decorator = Callable[[Any], Any]

# Whether a path can be read is for the readers to say, in the words of every other input error.
PATH = click.Path(path_type=Path, readable=False)


def together(*decorators: Decorator) -> Decorator:
    def decorate(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def flag(name: str, text: str) -> Decorator:
    return click.option(name, is_flag=True, help=text)


def value(name: str, default: float, text: str) -> Decorator:
    return click.option(name, default=default, show_default=True, help=text)


def rtol(default: float) -> Decorator:
    return value("--rtol", default, "The tolerance, as a share of each quantity's scale.")


def cases(default: int) -> Decorator:
    return together(
        click.option("--type", "types", multiple=True, help="Only this type. May be repeated."),
        click.option(
            "--regime",
            "regimes",
            multiple=True,
            help="Only this regime, such as ordinary or near-a-toggle. May be repeated.",
        ),
        value("--cases", default, "How many random cases."),
    )


def workers(jobs: int) -> Decorator:
    return together(
        click.option(
            "--jobs", "-j", default=jobs, show_default=True, help="Processes; 0 for every core."
        ),
        click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
    )


file = click.argument("file", type=PATH)
solver_cases = together(
    cases(200),
    click.option(
        "--grashof",
        multiple=True,
        metavar="CLASS",
        help="Only four-bars of this class, such as crank-rocker. May be repeated.",
    ),
    flag("--inverse", "Let any coordinate drive, and not only the crank."),
    value("--seed", 0, "The same seed gives the same cases."),
    rtol(1e-9),
)
sheet_choices = together(
    click.option("--sheet", "worksheet", metavar="NAME", help="Read only this worksheet."),
    click.option(
        "--ignore", multiple=True, metavar="HEADER", help="Leave a column alone. May be repeated."
    ),
)
save = click.option(
    "--save",
    type=PATH,
    default="kincheck-failures",
    show_default=True,
    metavar="FOLDER",
    help="Where shrunk failures are saved.",
)
output = together(
    click.option("--json", "as_json", is_flag=True, help="Print JSON in place of text."),
    click.option(
        "--report",
        "reports",
        type=PATH,
        multiple=True,
        help="Also write a report: .html, .md, .json, or .xml for JUnit. May be repeated.",
    ),
    flag("--all-polygons", "Draw the jerk and snap polygons too in an HTML report."),
)
