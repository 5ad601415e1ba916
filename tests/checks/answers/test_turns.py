"""A drum of 50 mm is belted to one of 200 mm, which turns 3 times. So it turns 12 times."""

import pytest

import kincheck

SPOKE = {"OP": {"length": "50 mm", "angle": "B"}}


@pytest.mark.parametrize("belt", ["50 mm*B = 200 mm*A", "200 mm*A = 50 mm*B", "A = B/4"])
@pytest.mark.parametrize(
    ("key", "printed", "verdict"),
    [
        ("B", "12 rev", "correct"),
        ("B", "7 rev", "wrong"),
        ("B", "0.00 rev", "wrong"),
        ("B", "-720 deg", "wrong"),
        ("B", "0.0 deg", "correct"),
        ("|B|", "7 rev", "wrong"),
        ("2*B", "24 rev", "correct"),
        ("2*B", "22 rev", "wrong"),
        ("B/2", "5.5 rev", "wrong"),
        ("angle(OP)", "720 deg", "correct"),
    ],
)
def test_turns_count_whichever_side_is_first(belt, key, printed, verdict):
    drum = kincheck.build(
        "loops", vectors=SPOKE, couplings=[belt], input={"A": "3 rev"}, answers={key: printed}
    )
    assert kincheck.check(drum).problems[0].answers[0].verdict == verdict
