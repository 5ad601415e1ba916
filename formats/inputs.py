"""The [input] section of a problem: a coordinate for each freedom, with its rates."""

from __future__ import annotations

from kincheck.formats.fields import Field, Reader
from kincheck.formats.names import classroom_names
from kincheck.model.errors import InputError
from kincheck.model.exact import ZERO, Exact
from kincheck.model.mechanism import Mechanism
from kincheck.model.problem import Input
from kincheck.model.quantities import ORDERS, SUFFIXES
from kincheck.model.validity import check_input_count


def read_inputs(reader: Reader, table: Field, mechanism: Mechanism) -> list[Input]:
    known = {
        k + suffix: (k, order)
        for k in mechanism.coordinates
        for order, suffix in enumerate(SUFFIXES)
    }
    entries = table.table(known, hints=classroom_names(known))
    drivers = list(dict.fromkeys(known[name][0] for name in entries))
    if len(drivers) > 1 and mechanism.is_plain:
        raise InputError(
            f"there are {'two' if len(drivers) == 2 else 'several'} drivers, "
            f"{' and '.join(drivers)}",
            "Give one coordinate and its rates; the others belong under [answers].",
            key=table.key,
        )
    if not drivers and mechanism.freedoms == 1:
        drivers = [(*mechanism.drawn, *mechanism.coordinates)[0]]
    check_input_count(mechanism, drivers)
    values: dict[str, dict[int, Exact]] = {name: {} for name in drivers}
    for key, entry in entries.items():
        name, order = known[key]
        values[name][order] = reader.given(entry, mechanism.sort_of(name), order)
    # A gear train has no vectors, and its speeds are the same at any position.
    start = None if mechanism.vectors else ZERO
    return [
        Input(name, own.get(0, start), tuple(own.get(order, ZERO) for order in ORDERS[1:]))
        for name, own in values.items()
    ]


def extent_of(mechanism: Mechanism, inputs: list[Input]) -> float:
    """The longest length among the inputs, or else the most that one covers in a second."""
    sliding = [own for own in inputs if own.coordinate in mechanism.lengths]
    positions = [abs(float(own.position)) for own in sliding if own.position]
    rates = [abs(float(rate)) for own in sliding for rate in own.rates if rate]
    return max(positions or rates, default=1.0)
