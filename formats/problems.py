"""Reading a problem from its file, or from tables of the same shape."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

from kincheck.formats.answers import read_answers
from kincheck.formats.claims import read_claims
from kincheck.formats.documents import Literal, parse_document
from kincheck.formats.fields import Field, Reader, first_length_unit
from kincheck.formats.mechanisms import read_mechanism
from kincheck.formats.names import classroom_names, find_name
from kincheck.formats.numbers import Style, read_number
from kincheck.formats.symbols import define_symbols, read_symbols
from kincheck.formats.text import MEGABYTE, decode, read_bytes
from kincheck.model.errors import InputError
from kincheck.model.exact import ZERO, Exact
from kincheck.model.mechanism import Mechanism
from kincheck.model.named import NAMED_TYPES
from kincheck.model.problem import ANALYTICAL, TOLERANCES, Input, Problem
from kincheck.model.quantities import ORDERS, SUFFIXES, Measure
from kincheck.model.redundancy import relaxed_for
from kincheck.model.validity import check_driver

FORMAT = 1
LARGEST_FILE = MEGABYTE
_SECTIONS = (
    *(
        "format",
        "title",
        "source",
        "mechanism",
        "points",
        "input",
        "symbols",
        "answers",
        "formulas",
        "check",
    ),
)
_EMPTY = Field("", {})


def load(path: str | os.PathLike[str]) -> Problem:
    """Read a problem file: TOML, or JSON of the same shape."""
    file = Path(path)
    try:
        text = decode(read_bytes(file, LARGEST_FILE))
        return read_problem(parse_document(text, file.suffix.lower() == ".json"), str(file))
    except InputError as error:
        raise error.at(file=str(file)) from None


def read_problem(
    document: object,
    file: str = "",
    style: Style | None = None,
    in_code: bool = False,
    unit: str | None = None,
) -> Problem:
    try:
        sections = Field("", document).table(_SECTIONS, required=("mechanism",))
        numbers = (
            entry for name, entry in sections.items() if name not in ("title", "source", "formulas")
        )
        texts = (text for entry in numbers for text in entry.texts())
        style = style or Style.of(text for text in texts if not isinstance(text, Literal))
        sizes = (
            text
            for name in ("mechanism", "points", "symbols")
            for text in sections.get(name, _EMPTY).texts()
        )
        reader = Reader(first_length_unit(sizes) if unit is None else unit, style, in_code)
        problem = _with_questions(reader, sections, _problem(reader, sections))
    except InputError as error:
        raise error.at(file=file) from None
    afresh = Reader(reader.unit, style, in_code)
    return replace(
        problem,
        file=file,
        reread=partial(_with_mistaken, afresh, sections),
        retyped=partial(_retyped, afresh, sections),
    )


def _retyped(reader: Reader, sections: Mapping[str, Field], texts: Mapping[str, str]) -> Problem:
    """With no answers or formulas. A size that is a formula of a changed one changes with it."""
    document = {k: own.value for k, own in sections.items() if k not in ("answers", "formulas")}
    for key, text in texts.items():
        document = _with_entry(document, key.split("."), text)
    return read_problem(document, "", reader.style, reader.in_code, reader.unit)


def _with_entry(table: Mapping[str, Any], path: list[str], text: str) -> dict[str, Any]:
    """In place of the entry that means the same, however that is spelled."""
    first, *rest = path
    key = first if first in table else next((k for k in table if find_name(k, [first])), first)
    kept = {k: x for k, x in table.items() if (first, k) != ("assembly", "near")}
    return kept | {key: _with_entry(table.get(key, {}), rest, text) if rest else text}


def _with_mistaken(
    reader: Reader, sections: Mapping[str, Field], mistaken: Mapping[str, Exact]
) -> Problem:
    return _problem(Reader(reader.unit, reader.style, reader.in_code, mistaken), sections)


def _with_questions(reader: Reader, sections: Mapping[str, Field], problem: Problem) -> Problem:
    symbols, scope = read_symbols(reader, sections.get("symbols", _EMPTY), problem.mechanism)
    answers = read_answers(reader, sections.get("answers", _EMPTY), scope)
    formulas = read_claims(sections.get("formulas", _EMPTY), scope)
    return replace(problem, symbols=symbols, answers=answers, formulas=formulas)


def _problem(reader: Reader, sections: Mapping[str, Field]) -> Problem:
    if "format" in sections and sections["format"].text() != str(FORMAT):
        raise sections["format"].error(f"this kincheck reads format {FORMAT}", "Upgrade kincheck.")
    define_symbols(reader, sections.get("symbols", _EMPTY))
    mechanism, choice = read_mechanism(
        reader, sections["mechanism"], sections.get("points", _EMPTY)
    )
    drive = _input(reader, sections.get("input", _EMPTY), mechanism)
    if mechanism.type not in NAMED_TYPES:
        mechanism = relaxed_for(mechanism, drive.coordinate)
        check_driver(mechanism.relaxed, drive.coordinate)
    givens = tuple(reader.givens)
    if len(choice) > 1:
        raise choice["near"].error("the assembly is chosen twice", "Keep `assembly` or `near`.")
    near = choice.get("near", _EMPTY).table(mechanism.coordinates)
    check = sections.get("check", _EMPTY).table(("tolerance", "method"))
    method = check["method"].choice(TOLERANCES) if "method" in check else ANALYTICAL
    return Problem(
        mechanism,
        drive,
        _words(choice["assembly"], mechanism) if "assembly" in choice else (),
        {k: float(reader.given(entry, _measure(mechanism, k))) for k, entry in near.items()},
        (),
        _tolerance(reader, check["tolerance"]) if "tolerance" in check else TOLERANCES[method],
        reader.unit,
        sections["title"].text() if "title" in sections else "",
        sections["source"].text() if "source" in sections else "",
        givens=givens,
        rounded=reader.rounded,
        method=method,
    )


def _measure(mechanism: Mechanism, coordinate: str) -> Measure:
    return "angle" if coordinate in mechanism.angles else "length"


def _input(reader: Reader, table: Field, mechanism: Mechanism) -> Input:
    known = {
        k + suffix: (k, order)
        for k in mechanism.coordinates
        for order, suffix in enumerate(SUFFIXES)
    }
    entries = table.table(known, hints=classroom_names(known))
    drivers = list(dict.fromkeys(known[name][0] for name in entries))
    if len(drivers) > 1:
        raise InputError(
            f"there are {'two' if len(drivers) == 2 else 'several'} drivers, "
            f"{' and '.join(drivers)}",
            "Give one coordinate and its rates; the others belong under [answers].",
            key=table.key,
        )
    first = (*mechanism.drawn, *mechanism.coordinates)[0]
    driver = drivers[0] if drivers else first
    measure = _measure(mechanism, driver)
    values = {
        known[name][1]: reader.given(entry, measure, known[name][1])
        for name, entry in entries.items()
    }
    return Input(driver, values.get(0), tuple(values.get(order, ZERO) for order in ORDERS[1:]))


def _words(entry: Field, mechanism: Mechanism) -> tuple[str, ...]:
    items = [entry] if isinstance(entry.value, str) else entry.items()
    words = [word for item in items for word in re.findall(r"[^\s,;]+", item.text())]
    choices = ("open",) if mechanism.type == "scotch-yoke" else ("open", "crossed")
    meant = tuple(filter(None, (find_name(word, choices) for word in words)))
    if not len(meant) == len(words) == len(mechanism.loops):
        example = ", ".join(choices[: len(mechanism.loops)])
        raise entry.error(
            f"each loop takes one word, {' or '.join(choices)}, "
            f"and a {mechanism.type} has {len(mechanism.loops)}",
            f'Write, say, "{example}".',
        )
    return meant


def _tolerance(reader: Reader, entry: Field) -> Fraction:
    with entry.blamed():
        typed = read_number(entry.text(), reader.style)
    share = typed.number.rational / (100 if typed.unit == "%" else 1)
    if typed.unit not in ("", "%") or typed.number.pi or not 0 <= share < 1:
        raise entry.error("not a share from 0 up to 100%", 'Write it as "1%" or 0.01.')
    return share
