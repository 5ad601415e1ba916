"""Naming a mistake, and declining to."""

import math

import causes
import pytest
from support import four_bar, named, saved, truth

import kincheck

RATES = {"omega2": -10, "alpha2": 2}
# The published values for the four-bar 90/30/60/45 at 65°.
THETA3, THETA4, OMEGA3, OMEGA4 = 13.1515, 114.8278, 3.9013, -5.3533


def judged(problem):
    return kincheck.to_json(kincheck.check(problem))["problems"][0]["answers"]


def test_planted_mistakes_are_named():
    found = causes.summary(causes.measure(4))
    named_right, planted = found["all mistakes"]
    assert planted > 30
    assert named_right >= 0.95 * planted
    assert found["right"][0] == found["right"][1] > 0


@pytest.mark.parametrize(
    ("key", "printed", "cause"),
    [
        ("omega4", -OMEGA4, "sign"),
        ("theta3", THETA3 + 180, "angle-convention"),
        ("theta4", 180 - THETA4, "angle-convention"),
        ("theta4", THETA4 - 90, "angle-convention"),
        ("theta4", 360 - THETA4 - 2 * 19.3737, "other-assembly"),
        ("theta4", math.radians(THETA4), "degrees-radians"),
        ("omega4", OMEGA4 * 60 / math.tau, "speed-unit"),
        ("omega4", OMEGA3, "swapped"),
        ("omega4", OMEGA4 * 2, "factor-of-two"),
        ("omega4", -OMEGA4 * 1.004, "sign"),
        ("theta4", math.degrees(math.sin(math.sin(math.radians(THETA4)))), "inverse-function"),
        ("omega4", -6.1, None),
    ],
)
def test_one_mistake_in_one_answer(key, printed, cause):
    (found,) = judged(four_bar("90/30/60/45", rates=RATES, answers={key: f"{printed:.3f}"}))
    assert (found["verdict"], found["cause"]) == ("wrong", cause)


@pytest.mark.parametrize(("share", "cause"), [(0, "omitted"), (0.5, "halved"), (-1, "sign")])
def test_the_coriolis_term(share, cause):
    true = truth(named("inverted-slider-crank", offset=0))
    alpha = true["theta4_acc"] + (1 - share) * 2 * true["s_vel"] * true["theta4_vel"] / true["s"]
    (found,) = judged(named("inverted-slider-crank", offset=0, answers={"alpha4": f"{alpha:.4g}"}))
    assert found["cause"] == f"coriolis-{cause}"


def test_a_unit_misread_in_a_given():
    # A yoke's speed at 90° is -crank·ω: here with 60 rpm taken as 60 rad/s.
    (found,) = judged(named("scotch-yoke", 90, {"omega2": "60 rpm"}, answers={"s_vel": "-1800"}))
    assert found["cause"] == "speed-unit"
    assert "omega2 = 60 rpm misread, rpm as rad/s" in found["evidence"]
    # The piston at dead centre, with the crank's 3 cm taken as 3 mm.
    sizes = {"rod": "85 mm", "crank": "3 cm", "offset": 0, "assembly": "open"}
    (found,) = judged(named("slider-crank", 0, answers={"s": "88.00"}, **sizes))
    assert found["cause"] == "length-unit"


def test_a_convention_is_told_once_and_the_key_that_it_shows_declares_it(cli, tmp_path):
    answers = {"theta3": f"{THETA3 + 180:.2f}", "theta4": f"{THETA4 + 180:.2f}"}
    problem = four_bar("90/30/60/45", answers=answers)
    text = cli("check", saved(tmp_path, problem)).text
    assert "theta3 and theta4: measured from the other end of the link" in text
    assert '"theta3 + 180 deg" and "theta4 + 180 deg"' in text
    declared = {found["declare"]: found["printed"] for found in judged(problem)}
    again = judged(four_bar("90/30/60/45", answers=declared))
    assert [found["verdict"] for found in again] == ["correct"] * 2


def test_the_rounding_of_a_given_can_explain_a_miss():
    # The author's crank was 2.004, printed as 2.00.
    (found,) = judged(named("scotch-yoke", 60, crank="2.00", answers={"s": "1.0020"}))
    assert (found["verdict"], found["cause"]) == ("close", None)
    assert "The rounding of crank = 2.00 is enough" in found["note"]


@pytest.mark.parametrize(("key", "printed"), [("alpha3", "0"), ("s", "1 m")])
def test_one_figure_is_too_few_to_show_a_mistake(key, printed):
    problem = named("slider-crank", crank="30 mm", assembly="open", answers={key: printed})
    assert judged(problem)[0]["cause"] is None


def test_a_rounded_given_is_told_beside_the_note_that_the_input_rocks():
    # With a coupler of 60.04 the crank stops at acos((90² + 30² - 105.04²)/5400) = 112.120°.
    (found,) = judged(four_bar("90/30/60.0/45", answers={"theta2_max": "112.120"}))
    assert "one swing of theta2" in found["note"]
    assert "The rounding of coupler = 60.0 is enough" in found["note"]


def test_a_direction_that_crosses_zero_is_not_blamed_on_a_rounded_given():
    # theta3 is 0.00005°, and half a unit of the crank takes it below zero, and so to 359.99°.
    problem = named(
        "slider-crank", 90, offset="30.00007", crank="30.00", answers={"theta3": "-7.31"}
    )
    assert judged(problem)[0]["note"] is None
