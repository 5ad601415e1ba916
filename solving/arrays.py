"""A problem's motion by one float64 method, on arrays of the input."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import SupportsFloat

import numpy as np
from numpy.typing import ArrayLike

from kincheck.methods.run import METHODS
from kincheck.methods.series.harmonic import HIGHEST_ORDER, NAMED_ORDERS
from kincheck.methods.task import Task
from kincheck.model.dyads import split
from kincheck.model.errors import InputError, suggestion
from kincheck.model.exact import Exact
from kincheck.model.motion import Motion
from kincheck.model.problem import Input, Problem
from kincheck.model.quantities import SUFFIXES, spelled_out
from kincheck.model.redundancy import relaxed_for
from kincheck.oracle.motion.pieces import Lost
from kincheck.solving import assemblies
from kincheck.solving.circuits import ranges
from kincheck.solving.poses import poses
from kincheck.solving.redundant_arrays import run_moving, without_slack
from kincheck.solving.selection import signs_from_words

MOST_PROBES = 64


def task_for(
    problem: Problem, signs: tuple[int, ...], inputs: Sequence[ArrayLike] | None = None
) -> Task:
    """What a method needs of the problem: at its own input, unless `inputs` are given.

    Of loops that do not split, a problem that names no assembly gets the first that is listed.
    """
    mechanism, driver = problem.mechanism.relaxed, problem.input.coordinate
    if inputs is None:
        inputs = [float(assemblies.position_of(problem)), *map(float, problem.input.rates)]
    dyads = split(mechanism, driver)
    if dyads is not None:
        return Task(mechanism, driver, inputs, dyads, signs)
    if not assemblies.rough_values(problem):
        problem = next(iter(assemblies.each_pinned(problem, probes(inputs[0]))), problem)
    anchor = problem.position if problem.near else mechanism.drawn.get(driver, problem.position)
    at = float(np.ravel(inputs[0])[0] if anchor is None else anchor)
    return Task(mechanism, driver, inputs, None, near=assemblies.rough_values(problem), anchor=at)


def solve(
    problem: Problem, method: str | None, series: str | int | None, given: Mapping[str, ArrayLike]
) -> Motion:
    problem, inputs = _with_inputs(problem, given)
    splits = split(problem.mechanism, problem.input.coordinate) is not None
    method = method or ("series" if series is not None else "complex" if splits else "newton")
    if method not in METHODS:
        raise InputError("no such method", suggestion(method, METHODS), key="method", value=method)
    signs = assembly_signs(problem, inputs[0]) if splits else ()
    task = replace(task_for(problem, signs, inputs), series_order=_series_order(method, series))
    return without_slack(run_moving(method, task), problem.mechanism)


def probes(positions: ArrayLike) -> list[Exact]:
    """Some of the positions, evenly spread, at which to look for an assembly."""
    flat = np.ravel(positions)
    return [Exact.of(x) for x in flat[:: len(flat) // MOST_PROBES + 1].tolist() if np.isfinite(x)]


def assembly_signs(problem: Problem, positions: ArrayLike) -> tuple[int, ...]:
    """The signs to hold at every pose: those of the problem's assembly, or of the first listed.

    They are read at the problem's own position or, failing that, at the first that assembles.
    """
    if signs := signs_from_words(problem):
        return signs
    own = [] if problem.position is None else [problem.position]
    for position in own + probes(positions):
        for pose in poses(assemblies.at_position(problem, position)):
            if pose.signs and 0 not in pose.signs:
                return pose.signs
    with suppress(Lost):
        for motion in ranges(problem):
            return motion.branch.first_arc.signs
    return (1,) * len(problem.mechanism.loops)


def _with_inputs(
    problem: Problem, given: Mapping[str, ArrayLike]
) -> tuple[Problem, list[ArrayLike]]:
    """The input from position through snap. Naming another coordinate makes it the driver."""
    known = {
        name + suffix: (name, order)
        for name in problem.mechanism.coordinates
        for order, suffix in enumerate(SUFFIXES)
    }
    found = {}
    for key, value in given.items():
        place = known.get(key) or known.get(spelled_out(key))
        if place is None:
            raise InputError("not a coordinate or a rate", suggestion(key, known), key=key)
        if place in found:
            raise InputError("given twice, under two names", "Keep one.", key=key)
        found[place] = _numbers(key, value)
    drivers = sorted({name for name, _ in found}) or [problem.input.coordinate]
    if len(drivers) > 1:
        raise InputError(
            f"two drivers, {' and '.join(drivers)}", "Give one coordinate and its rates."
        )
    if drivers[0] != problem.input.coordinate:
        problem = _driven_by(problem, drivers[0])
        problem = replace(problem, mechanism=relaxed_for(problem.mechanism, drivers[0]))
    position = found.get((drivers[0], 0))
    inputs: list[ArrayLike] = [
        float(assemblies.position_of(problem)) if position is None else position
    ]
    inputs += [found.get((drivers[0], k), float(x)) for k, x in enumerate(problem.input.rates, 1)]
    try:
        np.broadcast_shapes(*map(np.shape, inputs))
    except ValueError:
        shapes = ", ".join(f"{key} {np.shape(value)}" for key, value in given.items())
        raise InputError(f"the arrays do not broadcast: {shapes}", "Give them one shape.") from None
    return problem, inputs


def _numbers(key: str, value: ArrayLike) -> ArrayLike:
    """Text is refused: NumPy would read "40" as radians, where a file means degrees."""
    with suppress(TypeError, ValueError):
        array = np.asarray(value)
        is_mixed = array.dtype.kind == "O" and all(isinstance(x, SupportsFloat) for x in array.flat)
        if is_mixed or array.dtype.kind in "iuf":
            return np.asarray(value, float)
    remedy = "Pass radians, seconds and lengths as floats."
    raise InputError("not numbers", remedy, key=key, value=value)


def _driven_by(problem: Problem, driver: str) -> Problem:
    """The same assembly at the same pose, with another coordinate driving from rest."""
    still = Input(driver)
    pose = poses(problem)[0] if problem.position is not None else None
    if pose is None or not all(name in pose.values for name in problem.mechanism.coordinates):
        return replace(problem, input=still)
    near = {name: float(pose.values[name]) for name in problem.mechanism.coordinates}
    moved = replace(still, position=Exact.of(pose.values[driver]))
    return replace(problem, input=moved, near=near, assembly=())


def _series_order(method: str, series: str | int | None) -> int | None:
    if series is None:
        return None
    order = NAMED_ORDERS.get(series) if isinstance(series, str) else series
    if method != "series" or order is None or not 1 <= order <= HIGHEST_ORDER:
        remedy = f'With method="series", use {", ".join(NAMED_ORDERS)} or 1 to {HIGHEST_ORDER}.'
        raise InputError("no such series", remedy, key="series", value=series)
    return int(order)
