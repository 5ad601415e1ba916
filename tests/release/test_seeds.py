"""The cases that a seed gave in release d723ae2. stored/seeds.json is never regenerated."""

import pytest
from release.records import recorded, requests_of
from release.seeds import line_of

RUNS = recorded("seeds.json")
WHY = (
    "These settings no longer give the released cases, and they must. A stored baseline counts "
    "failures and digits on exactly those cases, so with others an unchanged solver fails its "
    "user's CI job, or a worse one passes. Give new cases behind a new setting. If kincheck's "
    "cases were not touched, see whether a new Hypothesis reads its choices differently."
)


@pytest.mark.parametrize("name", RUNS)
def test_a_seed_gives_the_released_cases(name):
    now = [line_of(request) for request in requests_of(**RUNS[name]["settings"])]
    assert now == RUNS[name]["cases"], WHY
