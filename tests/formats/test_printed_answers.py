"""Answers as they stand on a page."""

import pytest
from support import four_bar

import kincheck
from kincheck import InputError

# A crank of 2 m at 3 rad/s, whose pin is at (1.6, 1.2) m and moves at (-3.6, 4.8) m/s.
YOKE = {"crank": "2 m", "input": {"theta2": "atan(3/4)", "omega2": 3}}
PIN = {"P": {"on": "crank", "distance": "2 m"}}


def verdicts(key, printed, **keys):
    problem = kincheck.build("scotch-yoke", **YOKE | keys, points=PIN, answers={key: printed})
    return " ".join(judged.verdict for judged in kincheck.check(problem).problems[0].answers)


@pytest.mark.parametrize(
    ("key", "printed", "expected"),
    [
        ("omega2", "3.0 rad/s counterclockwise about D", "correct"),
        ("omega2", "3.0 rad/s clockwise about D", "wrong"),
        ("omega2", "3.0 rad/s ↻", "wrong"),
        ("omega2", "3.0 rad/s↺", "correct"),
        ("omega2", "3.0 rad sec", "correct"),
        ("omega2", "w2 = 3.00 rad/s", "correct"),
        ("omega2", r"$\omega_2 = 3.00\,\mathrm{rad/s}$", "correct"),
        ("omega2", "3.0k rad/s", "correct"),
        ("omega2", "[0, 0, -3.0] rad/s", "wrong"),
        ("theta2", r"36.9^\circ", "correct"),
        ("s_vel", "$-3.6$", "correct"),
        ("s_vel", r"-3.6 \text{ m/s}", "correct"),
        ("s_acc", r"-14.4\ \frac{\text{m}}{\text{s}^2}", "correct"),
        ("s_vel", "3.6 m/s ←", "correct"),
        ("s_vel", "3.6 m/s to the right", "wrong"),
        ("slot_vel", "4.8 m/s upward", "correct"),
        ("y(vel(P))", "4.8 m/s ↓", "wrong"),
        ("s_acc", "-1440.0 ≈ -1440 cm/s^2", "correct"),
        ("s_acc", "-14.40 ≈ -17 m/s^2", "correct wrong"),
        ("s_acc", "-17.40 ≈ -14 m/s^2", "wrong correct"),
        ("omega2", "3.000 ≈ 3 rad/s CW", "wrong wrong"),
        ("-omega2", "3.000 = 3.0 rad/s (clockwise)", "correct"),
        ("-omega2", "3.0 rad/s (clockwise about A)", "correct"),
        ("s_vel", "|s_vel| = 3.6 m/s", "correct"),
        ("s_vel", "3.600 ≈ 3.6 m/s ←", "correct"),
        ("s", "1600 mm (63.0 in)", "correct"),
        ("s", "1600 mm (68.0 in)", "correct wrong"),
        ("s", "1·60 m", "correct"),
        ("vel(P)", "-3.6 + j4.8", "correct correct"),
        ("vel(P)", "-(3.6 m/s)i + (4.8 m/s)j", "correct correct"),
        ("vel(P)", "[-3.6 4.8 0] m/s", "correct correct"),
        ("vel(P)", "6.0 m/s ↖ 53.1°", "correct correct"),
        ("vel(P)", "6.0 m/s ⦨ 53.1°", "correct wrong"),
        ("vel(P)", "6.0 m/s, θ = 126.9°", "correct correct"),
        ("vel(P/s_end)", "4.8 m/s ↑", "correct"),
        ("vel(P)", "6.0 m/s", "correct"),
        ("vel(P)", "6.0 m/s @ 126.9°", "correct correct"),
        ("vel(P)", "6.0 m/s @ 0.352 rev", "correct correct"),
        ("P_vel", "6.0 ∠ 53.1° m/s", "correct wrong"),
        ("crank_end_vel", "600 cm/s at -233.1 deg", "correct correct"),
        ("vel(P)", "[-3.6, 4.8] m/s", "correct correct"),
        ("vel(P)", "[-3.6, 4.8, 0]", "correct correct"),
        ("vel(P)", "(3.6, 4.8) m/s", "wrong correct"),
        ("vel(P)", "{-3.6i + 4.8j} m/s", "correct correct"),
        ("vel(P)", "4.8j − 3.6i", "correct correct"),
        ("vel(P)", "4.8j m/s", "wrong correct"),
        ("vel(P)/20", "[-0.18, 0] m/s", "correct wrong"),
        ("vel(P)", "6.0 m/s ↖", "correct"),
        ("vel(P)", "6.0 m/s ↗", "correct wrong"),
        ("vel(P)", "4.8 m/s up", "correct wrong"),
        ("vel(s_end)", "3.6 m/s left", "correct"),
        ("vel(s_end)", "3.6 m/s →", "wrong wrong"),
    ],
)
def test_each_number_gets_its_verdict(key, printed, expected):
    assert verdicts(key, printed) == expected


@pytest.mark.parametrize(
    ("key", "printed", "said"),
    [
        ("vel(P)", "[1, 2, 3]", "third component"),
        ("vel(P)", "-3.6 m/s ←", "both a minus sign"),
        ("s_vel", "3.6 m/s ↑", "does not point that way"),
        ("s_vel", "s_acc = -3.6", "labelled s_acc"),
        ("max(|omega2 s/crank|)", "3 rad/s CW", "no sense of turning"),
        ("s_vel", "[1, 2]", "one number"),
        ("s_vel", "slot_vel = 4.8", "labelled slot_vel"),
    ],
)
def test_what_could_be_misread_is_refused(key, printed, said):
    with pytest.raises(InputError, match=said):
        verdicts(key, printed)


@pytest.mark.parametrize(
    ("lengths", "right"), [("90/30/80/60", "I"), ("90/30/60/45", "II"), ("90/30/90/30", "III")]
)
def test_norton_s_classes(lengths, right):
    def verdict(number):
        result = kincheck.check(four_bar(lengths, answers={"grashof": f"Class {number}"}))
        return result.problems[0].answers[0].verdict

    assert (verdict(right), verdict("I" if right == "II" else "II")) == ("correct", "wrong")
