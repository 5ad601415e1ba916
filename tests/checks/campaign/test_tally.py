"""Which case stands for a kind of failure."""

import pytest
from support import named

from kincheck.checks.campaign.tally import Tally

KIND = ("wrong", "velocity")
REGIMES = ("easy", "hard")
FAILURES = (
    ("four-bar", "unlisted"),
    ("four-bar", "hard"),
    ("quick-return", "easy"),
    ("slider-crank", "easy"),
    ("four-bar", "easy"),
    ("slider-crank", "easy"),
)


@pytest.mark.parametrize("order", [list, reversed])
def test_the_easiest_case_goes_by_regime_then_perhaps_loops_then_number(order):
    tally = Tally()
    for number, (type_name, regime) in order(list(enumerate(FAILURES))):
        part = Tally()
        part.fail(KIND, named(type_name), regime, number)
        tally.merge(part)
    assert tally.kinds(REGIMES) == [(KIND, 6, 2)]
    assert tally.kinds(REGIMES, fewest_loops=True) == [(KIND, 6, 3)]
    assert tally.first[KIND, "slider-crank", "easy"] == 3
