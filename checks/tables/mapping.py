"""What each column of a table holds: time, a row key, the input, or a quantity to check."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePath

from kincheck.formats.cells import split_header
from kincheck.formats.expressions import expression_for, is_evident
from kincheck.formats.names import find_name, plain_name
from kincheck.formats.tables import Column
from kincheck.formats.units import seconds_in, unit_of
from kincheck.model.errors import InputError, suggestion
from kincheck.model.problem import Problem
from kincheck.model.quantities import Expression, pose_quantities

TIME, KEY = "time", "key"
_ROLES = {
    "t": TIME,
    "time": TIME,
    "time_s": TIME,
    "key": KEY,
    "sample_id": KEY,
    "sample": KEY,
    "id": KEY,
    "index": KEY,
    "frame": KEY,
    "step": KEY,
}
# In a file named after a joint or a link, the columns need not name it again.
_OF_POINT = {"x": "_x", "y": "_y", "vx": "_x_vel", "vy": "_y_vel", "ax": "_x_acc", "ay": "_y_acc"}
_OF_LINK = {"angle": "", "theta": "", "omega": "_vel", "alpha": "_acc"}
_INPUT_NAMES = ("input", "input_angle", "crank_angle", "input angle", "crank angle")
# A name that ends in its unit, such as omega_rad_s.
_WITH_UNIT = re.compile(r"(?P<name>.+?)[_ ](?P<unit>rad|deg|mm|cm|in|m)(?P<per>(?:_s[2-4]?)?)")


@dataclass(frozen=True)
class Mapped:
    """`unit` is the size of the column's unit: None for an angle whose unit is not written."""

    column: Column
    name: str = ""
    expression: Expression | None = None
    unit: float | None = 1.0
    symbol: str = ""

    @property
    def label(self) -> str:
        return label_of(self.column)


def label_of(column: Column) -> str:
    return f"{PurePath(column.file).name}: {column.header or f'column {column.number}'}"


def map_columns(
    problem: Problem, tables: Sequence[Sequence[Column]], asked: Mapping[str, str]
) -> list[list[Mapped]]:
    targets = _asked_targets([column for table in tables for column in table], asked)
    for first, *others in tables:
        # One column with no header, in a file named after a quantity, is that quantity.
        name = find_name(PurePath(first.file).stem, [*pose_quantities(problem.mechanism), TIME])
        if name and not others and not first.header:
            targets.setdefault(id(first), name)

    def map_table(table: Sequence[Column]) -> list[Mapped]:
        return [_mapped(problem, column, targets.get(id(column))) for column in table]

    return [map_table(table) for table in tables]


def _asked_targets(columns: Sequence[Column], asked: Mapping[str, str]) -> dict[int, str]:
    """What the user says that each column holds, by the column's `id`."""
    targets: dict[int, str] = {}
    for header, target in asked.items():
        matches = _matching(header, columns)
        if not matches:
            names = dict.fromkeys(column.header or str(column.number) for column in columns)
            raise InputError(
                "no column has this header", suggestion(header, names), key="column", value=header
            )
        targets |= dict.fromkeys(map(id, matches), target)
    return targets


def _matching(header: str, columns: Sequence[Column]) -> list[Column]:
    """By header, by name, by number or by the header's start; FILE:HEADER picks one file's."""

    def plain(text: str) -> str:
        return " ".join(text.split()).casefold()

    def within(wanted: str, among: Sequence[Column]) -> list[Column]:
        whole = [c for c in among if wanted in (plain(c.header), plain(c.name))]
        by_number = [c for c in among if wanted == str(c.number)]
        starting = [c for c in among if wanted and plain(c.header).startswith(wanted)]
        if len({c.header for c in starting}) > 1:
            starting = []
        return whole or by_number or starting

    file, _, rest = header.rpartition(":")
    in_file = [c for c in columns if file in (c.file, PurePath(c.file).name, PurePath(c.file).stem)]
    return within(plain(header), columns) or within(plain(rest), in_file)


def _mapped(problem: Problem, column: Column, target: str | None) -> Mapped:
    name, unit = _name_and_unit(problem, column, target)
    try:
        if role := _ROLES.get(plain_name(name).lower()):
            return _as_role(column, role, unit)
        try:
            expression = expression_for(problem, name)
        except InputError:
            if not name or target is None:
                return Mapped(column)
            raise
        if target is None and not is_evident(problem, name, expression):
            return Mapped(column)
        lead = expression.lead
        if not unit and (lead.measure, lead.order) == ("angle", 0):
            return Mapped(column, name, expression, unit=None)
        found = unit_of(unit, lead.dimension, problem.unit)
        return Mapped(column, name, expression, float(found.size), found.symbol)
    except InputError as error:
        raise error.at(
            file=column.file, key=column.header or f"column {column.number}", value=target
        ) from None


def _name_and_unit(problem: Problem, column: Column, target: str | None) -> tuple[str, str]:
    if target is not None:
        name, unit = split_header(target)
        return name, unit or column.unit
    name = _own_name(problem, column)
    if not column.unit and (parts := _WITH_UNIT.fullmatch(name)):
        return parts["name"], parts["unit"] + parts["per"].replace("_", "/")
    return name, column.unit


def _as_role(column: Column, role: str, unit: str) -> Mapped:
    seconds = seconds_in(unit or "s") if role == TIME else 1
    if seconds is None:
        raise InputError(f"{unit} is not a unit of time", "Use s, ms or min.")
    return Mapped(column, role, unit=float(seconds))


def _own_name(problem: Problem, column: Column) -> str:
    mechanism, name = problem.mechanism, column.name
    if name.lower() in _INPUT_NAMES:
        return problem.input.coordinate
    stem = PurePath(column.file).stem
    for word in (stem, *reversed(re.split(r"[-_ .]", stem))):
        for subjects, parts in ((mechanism.points, _OF_POINT), (mechanism.angles, _OF_LINK)):
            if (subject := find_name(word, subjects)) and name.lower() in parts:
                return subject + parts[name.lower()]
    return name
