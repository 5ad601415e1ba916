"""The [mechanism] and [points] sections of a problem."""

from __future__ import annotations

from collections.abc import Mapping

from kincheck.formats.fields import Field, Reader
from kincheck.formats.joints_form import read_drawing
from kincheck.formats.loops_form import read_sum, read_vectors, read_walk
from kincheck.model.errors import InputError
from kincheck.model.exact import ZERO, Exact
from kincheck.model.joints import compile_drawing
from kincheck.model.mechanism import Mechanism, OnLink, Path, Vector, with_points
from kincheck.model.named import NAMED_TYPES, SIGNED_SIZES, is_angle_size, named_mechanism
from kincheck.model.validity import check_counts, check_names

TYPES = (*NAMED_TYPES, "loops", "joints")
MOST_POINTS = 100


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
            type_name, {k: _size(reader, k, parts[k]) for k in parts if k in sizes}
        )
    check_counts(mechanism)
    mechanism = _with_points(reader, mechanism, points, mechanism.vectors | vectors)
    check_counts(mechanism)
    check_names(mechanism)
    return mechanism, {key: parts[key] for key in ("assembly", "near") if key in parts}


def _size(reader: Reader, name: str, entry: Field) -> Exact:
    if is_angle_size(name):
        return reader.given(entry, "angle")
    return reader.coordinate(entry) if name in SIGNED_SIZES else reader.length(entry)


def _with_points(
    reader: Reader, mechanism: Mechanism, table: Field, vectors: Mapping[str, Vector]
) -> Mechanism:
    entries = table.named_entries()
    if len(entries) > MOST_POINTS:
        raise table.error("too many points", f"The limit is {MOST_POINTS}.")
    points: dict[str, OnLink | Path] = {}
    for name, entry in entries.items():
        if name in mechanism.points:
            raise entry.error("a joint has this name too", "Rename the point.")
        if isinstance(entry.value, str):
            points[name] = read_sum(entry, entry.value, vectors)
            continue
        parts = entry.table(("on", "distance", "angle"), required=("on", "distance"))
        link = parts["on"].choice(mechanism.tails)
        distance = reader.length(parts["distance"], may_be_zero=True)
        angle = reader.given(parts["angle"], "angle") if "angle" in parts else ZERO
        points[name] = OnLink(link, distance, angle)
    return with_points(mechanism, points)
