"""Whole motions with gears and rolling, against derivations and dense samples of a method."""

import math

import numpy as np
import pytest
from support import loops

import kincheck
from kincheck.checks.status import Status

FIVE_BAR = {"ground": 6, "crank": 1, "coupler": 7, "coupler2": 6, "crank2": 2}
ROLLS = ["x = -0.4 m*(phi - 90 deg)"]
GEARED_DRAWING = {
    "ground": ["O", "Q"],
    "joints": {"O": [0, 0], "A": [0, 2], "B": [6, 10], "C": [12, 2], "Q": [12, 0]},
    "links": {"left": ["O", "A"], "AB": ["A", "B"], "CB": ["C", "B"], "right": ["Q", "C"]},
    "couplings": ["right = -left/2"],
}


def geared(ratio, theta2="30 deg", **keys):
    drive = {"theta2": theta2, "omega2": 2}
    sizes = FIVE_BAR | keys
    return kincheck.build(
        "geared-five-bar", **sizes, gear_ratio=ratio, assembly="open", input=drive
    )


def wheel(drive, answers):
    rim = {"P": {"on": "wheel", "distance": "0.5 m"}}
    return kincheck.build("rolling-wheel", radius="0.5 m", points=rim, input=drive, answers=answers)


def wheel_and_rod(rod, drive, **keys):
    vectors = {"OC": ("x", 0), "CA": ("0.3 m", "phi"), "AB": (rod, "beta"), "OB": ("s", 0)}
    return loops(["OC + CA + AB = OB"], vectors, drive, {"beta": 0}, couplings=ROLLS, **keys)


def judged(problem):
    return kincheck.to_json(kincheck.check(problem))["problems"][0]["answers"]


def swept(problem):
    result = kincheck.sweep(problem, steps=6)
    assert result.status is Status.PASS
    assert not result.unconfirmed
    return result, {quantity.name: value for quantity, value in result.whole.items()}


@pytest.mark.parametrize(("ratio", "turns"), [("2", 1), ("-1.5", 2), ("1/3", 3)])
def test_a_geared_five_bar_closes_when_both_gears_do(ratio, turns):
    problem = geared(ratio)
    result, whole = swept(problem)
    assert result.turns == turns
    dense = kincheck.solve(problem, theta2=np.linspace(0, turns * math.tau, 40_000))
    assert float(whole["theta4_range"]) == pytest.approx(np.ptp(np.unwrap(dense["theta4"])), 1e-6)


@pytest.mark.parametrize("drive", [{"s": "7 m", "s_vel": 3}, {"theta2": -400, "omega2": -6}])
def test_a_rolling_wheel_has_rates_that_repeat(drive):
    """The rim is at rest below, and has 2v on top; its acceleration is v²/r."""
    answers = {
        "max(P_vel)": "6.000000000 m/s",
        "P_acc_max": "18.00000000 m/s^2",
        "max(P_y)": "1.000000000 m",
        "P_y at max(P_vel)": "1.000000 m",
        "max(sin(theta2))": "1.000000",
    }
    found = judged(wheel(drive, answers))
    assert [answer["verdict"] for answer in found] == ["correct"] * len(answers)


@pytest.mark.parametrize(
    "key", ["s_max", "P_x_min", "max(P_x + P_y)", "s at max(P_vel)", "max(sin(theta2/8))", "stroke"]
)
def test_what_runs_on_is_not_judged_by_one_cycle(key):
    (answer,) = judged(wheel({"s": "0 m", "s_vel": 3}, {key: "1.0"}))
    assert answer["verdict"] == "undefined"
    assert "runs on" in str(answer)


def test_a_rod_is_carried_along_by_its_wheel():
    """Its end stays at the height of the hub, so sin β = -(0.3/0.5)·sin φ."""
    _, whole = swept(wheel_and_rod("0.5 m", {"x": "9 m"}))
    assert float(whole["beta_max"]) == pytest.approx(math.asin(0.6), 1e-14)
    assert "runs on" in whole["s_max"]


@pytest.mark.parametrize("turns", [0, 3, -2])
def test_a_wheel_that_rocks_keeps_its_own_turn(turns):
    """A rod of 0.15 m stops it where sin φ = ±1/2."""
    result, whole = swept(wheel_and_rod("0.15 m", {"phi": f"{360 * turns + 10} deg"}))
    low, high = (math.radians(360 * turns + end) for end in (-30, 30))
    assert [float(mark.position) for mark in result.landmarks] == pytest.approx([low, high])
    assert float(whole["phi_max"]) == pytest.approx(high)
    assert float(whole["x_max"]) == pytest.approx(-0.4 * (low - math.pi / 2))
    assert float(whole["s_max"]) >= np.max(result.reference["s"]) > float(whole["s_max"]) - 0.1


def test_a_geared_drawing_is_moved_through_the_turns_typed():
    """After a turn of the left crank the right one points down, and B is 10 from A and from C."""
    moved = kincheck.build("joints", **GEARED_DRAWING, input={"left": "450 deg"})
    (assembly,) = kincheck.verify(moved).assemblies
    a, c = 2j, 12 - 2j
    b = (a + c) / 2 + 1j * (c - a) / abs(c - a) * math.sqrt(100 - abs(c - a) ** 2 / 4)
    values = assembly.pose.floats()
    assert complex(values["B_x"], values["B_y"]) == pytest.approx(b)


def test_a_single_link_is_swept_on_the_oracle_alone():
    answers = {"max(P_y_vel)": "6.000000"}
    crank = loops([], {"OP": (2, "t")}, {"t": 0, "t_vel": 3}, points={"P": "OP"}, answers=answers)
    (answer,) = judged(crank)
    assert answer["verdict"] == "correct"
    assert "oracle alone" in str(kincheck.to_json(kincheck.check(crank)))


def test_a_table_of_a_geared_five_bar_is_compared(write):
    """The couplers meet where circles about the two crank pins do."""
    theta2 = np.radians(np.arange(0, 360, 5))
    a, c = np.exp(1j * theta2), 6 + 2 * np.exp(2j * theta2)
    theta3 = np.angle(c - a) + np.arccos((49 + abs(c - a) ** 2 - 36) / (14 * abs(c - a)))

    def compared(column, problem):
        rows = (f"{x:.9f},{y:.9f}" for x, y in np.degrees([theta2, column]).T)
        return kincheck.compare(problem, write("t.csv", "\n".join(["theta2,theta3", *rows])))

    assert compared(theta3, geared("2")).status is Status.PASS
    assert compared(theta3, geared("-2")).status is Status.FAIL
    assert compared(2 * np.angle(c - a) - theta3, geared("2")).status is Status.FAIL
    with pytest.raises(kincheck.InputError, match="each turn of the input"):
        compared(theta3, geared("1.5"))


def test_what_is_not_followed_is_refused_with_its_reason():
    rack = {"OA": ("x", 0), "AB": (3, "b"), "QB": (2, "c"), "OQ": (2, 90)}
    refused = {
        "does not follow from s": wheel_and_rod("0.5 m", {"s": "1 m"}),
        "the limit is 24": geared("1.01"),
        "changes the mechanism's shape": loops(
            ["OA + AB = OQ + QB"], rack, {"phi": 90}, couplings=["x = 1.5*phi"]
        ),
    }
    for why, problem in refused.items():
        with pytest.raises(kincheck.InputError, match=why):
            kincheck.sweep(problem)
