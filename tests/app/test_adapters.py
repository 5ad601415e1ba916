"""The two packages for which there are adapters."""

import math

import pytest
from support import SIZES, four_bar, named

import kincheck
from kincheck.adapters import mechanism, pylinkage
from kincheck.checks.live.corpus import corpus
from kincheck.checks.live.questions import Question
from kincheck.testing import assert_solves

NAMED = ("four-bar", "slider-crank")


def findings(solver, **keys):
    return kincheck.to_json(kincheck.test(solver, **keys))["findings"]


def test_the_pylinkage_adapter_gives_what_the_package_gives_when_used_directly():
    from pylinkage.actuators import Crank
    from pylinkage.components import Ground
    from pylinkage.dyads import RRPDyad
    from pylinkage.simulation import Linkage

    origin, pivot = Ground(0.0, 0.0), Ground(20.0, 0.0)
    crank = Crank(origin, 20.0, angular_velocity=0.0, initial_angle=math.radians(60))
    slider = RRPDyad(pivot, origin, crank.output, 50.0, 28.0, 49.0)
    linkage = Linkage([origin, pivot, crank, slider])
    linkage.set_input_velocity(crank, 1.0, 0.0)
    next(linkage.step_with_derivatives(iterations=1))
    question = Question.of(corpus()[-1])
    adapted, true = pylinkage.solve(question.request(1)), question.pose.floats()
    assert (adapted["P_x_acc"], adapted["P_y_acc"]) == pytest.approx(slider.acceleration)
    assert slider.acceleration == pytest.approx((-17.1473, -71.7264), abs=5e-5)
    assert (true["P_x_acc"], true["P_y_acc"]) == pytest.approx((4.9306, -75.5130), abs=5e-5)


def test_pylinkage_passes_ordinary_four_bars_and_slider_cranks():
    assert (
        kincheck.test(pylinkage.solve, types=NAMED, regimes="ordinary", cases=100).status == "pass"
    )


@pytest.mark.long
def test_a_random_search_finds_and_shrinks_pylinkages_turning_guide():
    (finding,) = findings(pylinkage.solve, types="loops", regimes="ordinary", cases=150)
    assert (finding["kind"], finding["detail"]) == ("wrong", "acceleration")
    request = finding["request"]
    (guide,) = (v for v in request["vectors"].values() if isinstance(v["length"], str))
    assert (len(request["loops"]), guide["angle"]) == (1, "theta2")


@pytest.mark.long
def test_a_random_search_finds_pylinkages_lost_rates_and_its_flips():
    (lost,) = findings(pylinkage.solve, types="four-bar", regimes="extreme scale", cases=40)
    assert (lost["kind"], lost["detail"]) == ("nan", "velocity")
    assert lost["request"]["sizes"]["crank"] < 1e-5
    (flip,) = findings(pylinkage.solve, types="four-bar", cases=40, sweep=4)
    assert flip["cause"] == "other-assembly"


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("type_name", SIZES)
def test_the_mechanism_package_is_right_on_an_ordinary_pose_of_each_type(type_name):
    assert_solves(mechanism.solve, named(type_name), rtol=1e-6)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_the_mechanism_package_gives_values_for_a_pose_that_does_not_exist():
    (finding,) = findings(mechanism.solve, problems=[four_bar("90/30/60/45", 150)])
    assert finding["detail"] == "no such pose"
    assert "yet it gave theta3 = " in finding["text"]
