"""The oracle's digits against Arb, against findroot, and against exact cases."""

from decimal import Decimal

import mpmath
import pytest
import reference
from chains import GENERAL
from flint import arb, arb_series, ctx
from reference import mp
from support import SIZES, SUFFIXES, example, four_bar, named, truth

from kincheck.solving.poses import poses

ctx.prec, ctx.cap = 4000, 10
POINT = {"P": {"on": "crank", "distance": 7, "angle": "25"}}


def rocker_by_arb(lengths, degrees, side):
    """θ4 through snap, as an Arb series in time, from the triangle that the rocker stands in."""
    ground, crank, coupler, rocker = map(arb, lengths.split("/"))
    theta = arb_series([arb(degrees) * arb.pi() / 180, -10, 1, arb(-1) / 12, arb(1) / 8], prec=5)
    x, y = ground - crank * theta.cos(), -crank * theta.sin()
    square = x * x + y * y
    inner = ((square + rocker**2 - coupler**2) / (2 * rocker * square.sqrt())).acos()
    series = (y / x).atan() + arb.pi() - side * inner
    return [series[k] * arb.fac_ui(k) for k in range(5)]


@pytest.mark.parametrize("digits", [1, 5, 30, 200, 1000])
@pytest.mark.parametrize(
    ("lengths", "degrees"),
    [
        ("90/30/60/45", "65"),
        ("90/30/60/45", "112.024"),
        ("90e-9/30e-9/80e-9/60e-9", "200.5"),
        ("90e9/30e9/80e9/60e9", "-33"),
        ("1000/0.1/999/2", "10"),
        ("4/3/2/3", "89." + "9" * 60),
    ],
)
def test_every_digit_is_that_of_arb(lengths, degrees, digits):
    for side, assembly in ((1, "open"), (-1, "crossed")):
        (pose,) = poses(four_bar(lengths, degrees, assembly=assembly), digits)
        for suffix, true in zip(SUFFIXES, rocker_by_arb(lengths, degrees, side), strict=True):
            value = pose.values[f"theta4{suffix}"]
            _, shown, place = value.as_tuple()
            assert len(shown) == digits
            assert abs(arb(str(value)) - true) < arb("0.502") * arb(10) ** place


def assert_as_found_by_findroot(problem):
    found = poses(problem)
    assert found[0].values
    for pose in found:
        for name, true in reference.motion(problem, pose.floats()).items():
            assert abs(mp.mpf(str(pose.values[name])) - true) <= 1e-29 * abs(true) + 1e-33, name
    return found


@pytest.mark.parametrize("type_name", SIZES)
def test_each_named_type_is_as_found_by_findroot(type_name):
    found = assert_as_found_by_findroot(named(type_name, points=POINT))
    assert len(found) == {"scotch-yoke": 1, "quick-return": 4, "watt-six-bar": 4}.get(type_name, 2)


@pytest.mark.parametrize("name", GENERAL)
def test_each_general_loop_is_as_found_by_findroot(name):
    assert_as_found_by_findroot(GENERAL[name])


@pytest.mark.parametrize("name", ["stephenson-unsplit", "watt-1", "joints"])
def test_drawn_mechanisms_are_as_found_by_findroot(name):
    assert_as_found_by_findroot(example(name))


def test_the_published_snaps():
    values = truth(example("triangle_four_bar"))
    assert round(values["theta4_snap"], 5) == 19273.98136
    assert round(values["theta3_snap"], 5) == -10396.77672


def test_a_scotch_yoke_at_60_degrees_is_exact():
    (pose,) = poses(named("scotch-yoke", 60, {"omega2": 2}))
    assert [pose.values[k] for k in ("s", "s_acc", "s_snap", "slot_vel")] == [15, -60, 240, 30]


def test_a_parallelogram_has_exact_zeros():
    (pose,) = poses(four_bar("90/30/90/30", 40))
    assert [pose.values[f"theta3{suffix}"] for suffix in SUFFIXES] == [0] * 5
    assert [pose.values[f"theta4{suffix}"] for suffix in SUFFIXES[1:]] == [-10, 2, -0.5, 3]


def test_a_tiny_value_is_not_taken_for_zero():
    (pose,) = poses(named("scotch-yoke", "1e-33", {"omega2": 1}))
    assert float(pose.values["slot"] * 10**33) == pytest.approx(30 * mpmath.pi / 180)


@pytest.mark.parametrize("speed", ["1e-20", "1e20"])
@pytest.mark.parametrize("size", ["1e-20", "1e20"])
def test_no_pace_or_size_is_too_small_or_too_great(speed, size):
    (pose,) = poses(named("scotch-yoke", 0, {"omega2": speed}, crank=size))
    assert pose.values["s_snap"] == Decimal(size) * Decimal(speed) ** 4


def test_a_decimal_is_not_its_nearest_float():
    typed, passed = (poses(named("scotch-yoke", 0, crank=x))[0].values["s"] for x in ("0.1", 0.1))
    assert typed == Decimal("0.1")
    assert str(passed) == "0.100000000000000005551115123126"


def test_definitions_in_terms_of_the_coordinates():
    block = truth(named("inverted-slider-crank", points=POINT))
    assert block["coriolis"] == pytest.approx(abs(2 * block["s_vel"] * block["theta4_vel"]))
    for suffix in SUFFIXES[1:]:
        size = abs(complex(block[f"P_x{suffix}"], block[f"P_y{suffix}"]))
        assert block[f"P{suffix}"] == pytest.approx(size)
    for assembly in ("open", "crossed"):
        # The diagonal is 5, so the links of 3 and 4 stand square; and the rod leans at 30°.
        square = truth(four_bar("4/3/3/4", 90, assembly=assembly))
        assert square["transmission_angle"] == pytest.approx(mpmath.pi / 2)
        for theta2 in (90, 270):
            engine = truth(named("slider-crank", theta2, rod=60, offset=0, assembly=assembly))
            assert engine["transmission_angle"] == pytest.approx(mpmath.pi / 3)
        obtuse = truth(four_bar("4/3/3/5", 180, assembly=assembly))
        assert obtuse["transmission_angle"] == pytest.approx(2 * mpmath.pi / 3)


def test_driven_angles_lie_in_one_turn_and_the_input_is_as_given():
    for pose in poses(named("watt-six-bar", -700)):
        values = pose.floats()
        assert values.pop("theta2") == pytest.approx(mpmath.radians(-700))
        assert all(0 <= values[f"theta{k}"] < 2 * mpmath.pi for k in (3, 4, 5, 6))


def test_the_callers_precision_is_left_alone():
    with mpmath.workdps(7):
        values = poses(example("triangle_four_bar"), 50)[0].values
        assert mpmath.mp.dps == 7
    assert values == poses(example("triangle_four_bar"), 50)[0].values


@pytest.mark.parametrize(("degrees", "digits"), [("1e-33", 3), ("-1e-33", 30)])
def test_few_digits_or_a_minus_sign_make_no_zero_of_a_small_value(degrees, digits):
    (pose,) = poses(named("scotch-yoke", degrees), digits)
    assert float(pose.values["slot"] / Decimal(degrees)) == pytest.approx(mpmath.pi / 6, rel=0.01)


@pytest.mark.parametrize("size", ["e-20", "e20"])
@pytest.mark.parametrize("rate", ["s_vel", "s_snap"])
def test_a_slider_drives_at_any_size_and_pace(size, rate):
    drive = {"s": 0, rate: "1e-10"}
    (pose, _) = poses(named("scotch-yoke", None, drive, crank=f"2{size}"))
    assert abs(pose.values[rate.replace("s", "theta2", 1)]) == Decimal("1e-10") / Decimal(
        f"2{size}"
    )
