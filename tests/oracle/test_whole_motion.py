"""Limits, extremes, strokes and time ratios against formulas derived by hand."""

import math
from decimal import Decimal

import numpy as np
import pytest
from reference import mp
from support import example, four_bar, loops, named

import kincheck
from kincheck.checks.ranges import ranges, reachable
from kincheck.model.quantities import all_quantities
from kincheck.oracle.extremes import Undefined


def whole(problem):
    motion, quantities = next(ranges(problem)), all_quantities(problem.mechanism)
    return lambda name: motion.value(quantities[name], problem.input.rates)


def events(problem):
    return [(event.kind, event.position) for event in next(ranges(problem)).travel.events]


def same(value, true):
    return abs(mp.mpf(str(value)) - true) <= 1e-28 * (abs(true) or 1)


def opposite(side, a, b):
    return mp.acos(mp.mpf(a * a + b * b - side * side) / (2 * a * b))


@pytest.mark.parametrize("scale", ["e-9", "", "e9"])
def test_an_offset_slider_crank(scale):
    sizes = {"crank": f"30{scale}", "rod": f"50{scale}", "offset": f"10{scale}"}
    value, unit = whole(named("slider-crank", assembly="open", **sizes)), mp.mpf(f"1{scale}")
    far, near = mp.sqrt(80**2 - 10**2) * unit, mp.sqrt(20**2 - 10**2) * unit
    extra = mp.asin(mp.mpf(10) / 20) - mp.asin(mp.mpf(10) / 80)
    assert same(value("s_max"), far)
    assert same(value("s_min"), near)
    assert same(value("stroke"), far - near)
    assert same(value("time_ratio"), (mp.pi + extra) / (mp.pi - extra))
    assert same(value("theta3_min"), -mp.asin(mp.mpf(20) / 50))
    assert same(value("transmission_angle_min"), mp.acos(mp.mpf(40) / 50))
    assert same(value("transmission_angle_max"), mp.pi / 2)


@pytest.mark.parametrize("assembly", ["open", "crossed"])
def test_a_crank_rocker(assembly):
    value = whole(four_bar("90/30/80/60", assembly=assembly))
    extra = abs(opposite(60, 50, 90) - opposite(60, 110, 90))
    assert same(value("theta4_range"), opposite(110, 90, 60) - opposite(50, 90, 60))
    assert same(value("time_ratio"), (mp.pi + extra) / (mp.pi - extra))
    assert same(value("transmission_angle_min"), opposite(60, 80, 60))
    assert same(value("transmission_angle_max"), opposite(120, 80, 60))
    assert same(value("theta2_range"), 2 * mp.pi)
    top = mp.pi - opposite(50, 90, 60) if assembly == "open" else mp.pi + opposite(110, 90, 60)
    assert same(value("theta4_max"), top)
    with pytest.raises(Undefined, match="turns fully"):
        value("theta2_max")


def test_a_quick_return():
    value = whole(named("quick-return", ground=60, assembly="open, open"))
    # The lever swings 30° each way, so the crank takes 240° out and 120° back.
    assert same(value("time_ratio"), 2)
    assert same(value("stroke"), 130)
    assert same(value("theta3_vel_max"), 10)


def test_extremes_of_rates_of_a_scotch_yoke():
    point = {"P": {"on": "crank", "distance": 5}}
    rates = {"omega2": 2, "alpha2": 3, "theta2_jerk": 5, "theta2_snap": 7}
    value = whole(named("scotch-yoke", 10, rates, points=point))
    # The k-th derivative of e^(iθ) is e^(iθ) times these.
    factors = {"vel": 2j, "acc": -4 + 3j, "jerk": -18 - 3j, "snap": -51 - 65j}
    for rate, factor in factors.items():
        assert same(value(f"s_{rate}_max"), 30 * abs(mp.mpc(factor)))
        assert same(value(f"P_{rate}_min"), 5 * abs(mp.mpc(factor)))
    assert value("P_acc_range") == 0


def test_an_extreme_at_the_start_of_the_turn_is_found():
    assert same(whole(named("scotch-yoke", 0))("time_ratio"), 1)


@pytest.mark.parametrize("name", ["coriolis", "P_vel", "P_acc", "P_y_jerk"])
def test_other_extremes_are_just_beyond_those_of_close_samples(name):
    point = {"P": {"on": "s", "distance": 50, "angle": "20"}}
    problem = named("inverted-slider-crank", assembly="open", points=point)
    samples = kincheck.solve(problem, theta2=np.linspace(0, math.tau, 200_001))[name]
    value, size = whole(problem), abs(samples).max()
    assert -1e-13 < (float(value(f"{name}_max")) - samples.max()) / size < 1e-8
    assert -1e-13 < (samples.min() - float(value(f"{name}_min"))) / size < 1e-4


def test_a_rocking_crank_stops_at_its_toggles():
    problem = four_bar("90/30/60/45")
    limit = opposite(105, 90, 30)
    (first, low), (second, high) = events(problem)
    assert first == second == "toggle"
    assert same(low, -limit)
    assert same(high, limit)
    value = whole(problem)
    assert same(value("transmission_angle_max"), mp.pi)
    assert same(value("theta4_max"), mp.pi + opposite(30, 90, 105))
    assert same(value("theta2_min"), -limit)
    for name, why in (("time_ratio", "does not turn fully"), ("theta4_vel_range", "without bound")):
        with pytest.raises(Undefined, match=why):
            value(name)


def test_a_gap_too_narrow_for_any_sampling_still_stops_the_crank():
    found = events(four_bar("90/30/60/59.9999999999"))
    assert [kind for kind, _ in found] == ["toggle"] * 2
    assert same(found[1][1], opposite(mp.mpf("119.9999999999"), 90, 30))


def test_a_near_miss_does_not_stop_the_crank():
    assert events(four_bar("90/30/60/60.0000000001")) == []


@pytest.mark.parametrize("lengths", ["90/30/60.00001/0.00002", "30/90/100/0.01"])
def test_a_range_too_narrow_for_any_sampling_is_found(lengths):
    ground, crank, coupler, rocker = map(mp.mpf, lengths.split("/"))
    furthest = max(high for _, high in reachable(four_bar(lengths, 180)) if high < math.pi)
    assert furthest == pytest.approx(float(opposite(coupler + rocker, ground, crank)))


def test_a_parallelogram_stays_one_through_its_change_points():
    problem = four_bar("90/30/90/30")
    found = events(problem)
    assert [kind for kind, _ in found] == ["change point"] * 2
    assert all(same(at, k * mp.pi) for k, (_, at) in enumerate(found, 1))
    assert whole(problem)("theta3_range") == 0
    with pytest.raises(Undefined, match="back and forth"):
        whole(problem)("time_ratio")


def test_a_motion_that_changes_assembly_repeats_after_two_turns():
    problem = four_bar("90/30/70/50")
    assert next(ranges(problem)).travel.turns == 2
    assert same(whole(problem)("theta4_range"), 2 * opposite(100, 90, 50))


def test_a_slider_that_drives_stops_at_its_dead_centres():
    problem = named("slider-crank", None, {"s": 80, "s_vel": 1}, offset=0, near={"theta2": 1})
    assert [(kind, float(at)) for kind, at in events(problem)] == [("toggle", 55), ("toggle", 115)]


def test_a_slide_that_runs_away_ends_the_motion():
    vectors = {"arm": ("s", "theta2"), "along": ("u", 0), "up": (2, 90)}
    problem = loops(["arm - along - up"], vectors, {"theta2": 1})
    assert [(kind, round(float(at), 12)) for kind, at in events(problem)] == [
        ("runaway", 0),
        ("runaway", round(math.pi, 12)),
    ]
    assert whole(problem)("s_min") == Decimal(2)
    with pytest.raises(Undefined, match="without bound"):
        whole(problem)("u_max")


def test_an_input_with_no_limit_has_no_extremes():
    vectors = {"arm": ("s", "theta2"), "along": ("u", 0), "up": (2, 90)}
    problem = loops(["arm - along - up"], vectors, {"u": 1}, {"s": 2})
    assert [kind for kind, _ in events(problem)] == ["no limit"] * 2
    with pytest.raises(Undefined, match="no limit"):
        whole(problem)("s_max")


def test_an_output_that_reaches_an_end_twice_has_no_time_ratio():
    # The second loop's output turns back as its arm passes a dead centre, on the way out and back.
    problem = named("watt-six-bar", assembly="open, open", arm_angle="-70", ground2_angle="0")
    with pytest.raises(Undefined, match="twice"):
        whole(problem)("time_ratio")


def test_loops_that_do_not_split_stop_where_the_split_ones_turn_back():
    (_, low), (_, high) = events(example("stephenson-unsplit"))
    value = whole(example("stephenson-3"))
    assert any(same(value(f"GF_{end}"), at) for end, at in (("min", low), ("max", high)))
