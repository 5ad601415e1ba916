"""The [mechanism] and [points] sections of a problem."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

from kincheck.formats.fields import Field, Reader
from kincheck.formats.joints_form import read_drawing
from kincheck.formats.loops_form import read_vectors, read_walk
from kincheck.formats.points import read_points
from kincheck.model.errors import InputError
from kincheck.model.exact import Exact
from kincheck.model.formula.dimension import ANGLE, LENGTH
from kincheck.model.formula.nodes import constant
from kincheck.model.formula.values import Scalar
from kincheck.model.joints import compile_drawing
from kincheck.model.mechanism import Mechanism, Vector
from kincheck.model.named import NAMED_TYPES, SIGNED_SIZES, is_angle_size, named_mechanism
from kincheck.model.validity import check_counts, check_names

TYPES = (*NAMED_TYPES, "loops", "joints")


def read_mechanism(
    reader: Reader, table: Field, points: Field
) -> tuple[Mechanism, dict[str, Field]]:
    """The mechanism, and whichever of `assembly` and `near` the section holds."""
    typed = [entry for key, entry in table.entries().items() if key.strip().lower() == "type"]
    if not typed:
        raise InputError("type is missing", f"Use one of: {', '.join(TYPES)}.", key=table.key)
    type_name = typed[0].choice(TYPES)
    vectors: dict[str, Vector] = {}
    if type_name == "loops":
        parts = table.table(("type", "loops", "vectors", "near"), ("loops", "vectors"))
        vectors = read_vectors(reader, parts["vectors"])
        loops = (
            [parts["loops"]] if isinstance(parts["loops"].value, str) else parts["loops"].items()
        )
        mechanism = Mechanism("loops", tuple(read_walk(entry, vectors) for entry in loops))
    elif type_name == "joints":
        needed = ("joints", "links")
        parts = table.table(("type", "ground", *needed, "sliders", "near"), needed)
        mechanism = compile_drawing(read_drawing(reader, parts))
    else:
        named = NAMED_TYPES[type_name]
        sizes = (*named.required, *named.optional)
        parts = table.table(("type", *sizes, "assembly", "near"), named.required)
        mechanism = named_mechanism(
            type_name, _sizes(reader, {k: parts[k] for k in parts if k in sizes})
        )
    check_counts(mechanism)
    mechanism = read_points(reader, mechanism, points, mechanism.vectors | vectors)
    check_counts(mechanism)
    check_names(mechanism)
    return mechanism, {key: parts[key] for key in ("assembly", "near") if key in parts}


def _sizes(reader: Reader, entries: Mapping[str, Field]) -> dict[str, Exact]:
    """Each may be a formula in the others."""

    def defined(name: str) -> Scalar:
        dimension = ANGLE if is_angle_size(name) else LENGTH
        return Scalar(constant(_size(reader, name, entries[name]), dimension), dimension)

    for name in entries:
        reader.defined.define(name, partial(defined, name))
    return {name: _size(reader, name, entry) for name, entry in entries.items()}


def _size(reader: Reader, name: str, entry: Field) -> Exact:
    if is_angle_size(name):
        return reader.given(entry, "angle")
    return reader.coordinate(entry) if name in SIGNED_SIZES else reader.length(entry)
