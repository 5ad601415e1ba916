"""The seven named types, each no more than a way of writing loops."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from kincheck.model.exact import ZERO, Exact
from kincheck.model.mechanism import Mechanism, Path, Term, Vector, backwards

Sizes = Mapping[str, Exact]
Positions = Mapping[str, float]
UP = Exact.degrees(90)


@dataclass(frozen=True)
class Opening:
    """What `open` means for one loop: `measure` is positive.

    When the crank drives, that is the assembly whose loop has a Jacobian of this `sign`.
    """

    meaning: str
    measure: Callable[[Positions], float]
    sign: int


@dataclass(frozen=True)
class NamedType:
    """The sizes, loops and assemblies of a type. `output` is the coordinate that does the work."""

    required: tuple[str, ...]
    optional: tuple[str, ...]
    walks: Callable[[Sizes], tuple[Path, ...]]
    openings: tuple[Opening, ...]
    output: str


def _closes(left: list[Vector], right: list[Vector]) -> Path:
    """The loop in which two chains from the origin meet."""
    return tuple(Term(1, v) for v in left) + backwards(tuple(Term(1, v) for v in right))


def _crank(sizes: Sizes) -> Vector:
    return Vector("crank", sizes["crank"], "theta2")


def _ground(sizes: Sizes) -> Vector:
    return Vector("ground", sizes["ground"], offset=sizes["ground_angle"])


def _four_bar(sizes: Sizes) -> tuple[Path, ...]:
    coupler = Vector("coupler", sizes["coupler"], "theta3")
    rocker = Vector("rocker", sizes["rocker"], "theta4")
    return (_closes([_crank(sizes), coupler], [_ground(sizes), rocker]),)


def _slider_crank(sizes: Sizes) -> tuple[Path, ...]:
    rod = Vector("rod", sizes["rod"], "theta3")
    offset = Vector("offset", sizes["offset"], offset=UP)
    return (_closes([_crank(sizes), rod], [offset, Vector("s", "s")]),)


def _inverted_slider_crank(sizes: Sizes) -> tuple[Path, ...]:
    offset = Vector("offset", sizes["offset"], "theta4", UP)
    return (_closes([_crank(sizes)], [_ground(sizes), offset, Vector("s", "s", "theta4")]),)


def _oscillating_block(sizes: Sizes) -> tuple[Path, ...]:
    offset = Vector("offset", sizes["offset"], "theta3", UP)
    return (_closes([_crank(sizes), Vector("s", "s", "theta3")], [_ground(sizes), offset]),)


def _scotch_yoke(sizes: Sizes) -> tuple[Path, ...]:
    return (_closes([_crank(sizes)], [Vector("s", "s"), Vector("slot", "slot", offset=UP)]),)


def _quick_return(sizes: Sizes) -> tuple[Path, ...]:
    ground = Vector("ground", sizes["ground"], offset=UP)
    lever = Vector("lever", sizes["lever"], "theta3")
    rod = Vector("rod", sizes["rod"], "theta5")
    height = Vector("height", sizes["height"], offset=UP)
    return (
        _closes([ground, _crank(sizes)], [Vector("slot", "slot", "theta3")]),
        _closes([lever, rod], [height, Vector("s", "s")]),
    )


def _watt_six_bar(sizes: Sizes) -> tuple[Path, ...]:
    arm = Vector("arm", sizes["arm"], "theta4", sizes["arm_angle"])
    coupler = Vector("coupler2", sizes["coupler2"], "theta5")
    ground2 = Vector("ground2", sizes["ground2"], offset=sizes["ground2_angle"])
    rocker = Vector("rocker2", sizes["rocker2"], "theta6")
    ground = _ground(sizes)
    return (*_four_bar(sizes), _closes([ground, arm, coupler], [ground, ground2, rocker]))


def _elbow(first: str, second: str) -> Opening:
    return Opening(f"sin({second} - {first}) > 0", lambda q: math.sin(q[second] - q[first]), -1)


def _ahead(angle: str) -> Opening:
    return Opening(f"cos {angle} > 0", lambda q: math.cos(q[angle]), 1)


def _positive(length: str) -> Opening:
    return Opening(f"{length} > 0", lambda q: q[length], -1)


_FOUR_BAR = ("ground", "crank", "coupler", "rocker")
_INVERSION = (("ground", "crank"), ("offset", "ground_angle"))

NAMED_TYPES: Mapping[str, NamedType] = {
    "four-bar": NamedType(
        _FOUR_BAR, ("ground_angle",), _four_bar, (_elbow("theta3", "theta4"),), "theta4"
    ),
    "slider-crank": NamedType(
        ("crank", "rod"), ("offset",), _slider_crank, (_ahead("theta3"),), "s"
    ),
    "inverted-slider-crank": NamedType(
        *_INVERSION, _inverted_slider_crank, (_positive("s"),), "theta4"
    ),
    "oscillating-block": NamedType(*_INVERSION, _oscillating_block, (_positive("s"),), "theta3"),
    "scotch-yoke": NamedType(
        ("crank",), (), _scotch_yoke, (Opening("its only assembly", lambda _: 1.0, 1),), "s"
    ),
    "quick-return": NamedType(
        ("ground", "crank", "lever", "rod", "height"),
        (),
        _quick_return,
        (_positive("slot"), _ahead("theta5")),
        "s",
    ),
    "watt-six-bar": NamedType(
        (*_FOUR_BAR, "ground2", "coupler2", "rocker2"),
        ("ground_angle", "ground2_angle", "arm", "arm_angle"),
        _watt_six_bar,
        (_elbow("theta3", "theta4"), _elbow("theta5", "theta6")),
        "theta6",
    ),
}
CRANK = "theta2"
# These sizes place a line rather than measure a link, so they may be zero or negative.
SIGNED_SIZES = ("offset", "height")


def is_angle_size(size: str) -> bool:
    return size.endswith("_angle")


def named_mechanism(type_name: str, sizes: Sizes) -> Mechanism:
    """The loops of a named type. Optional sizes default to zero, and `arm` to `rocker`."""
    named = NAMED_TYPES[type_name]
    full = {name: sizes[name] for name in named.required}
    for name in named.optional:
        full[name] = sizes.get(name, sizes["rocker"] if name == "arm" else ZERO)
    return Mechanism(type_name, named.walks(full), sizes=full)
