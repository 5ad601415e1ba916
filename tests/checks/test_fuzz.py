"""The random mechanisms, and a small seeded campaign."""

import pytest
from hypothesis import find, given, settings
from support import METHODS, SIZES

import kincheck
from kincheck import strategies
from kincheck.cases.numbering import numbered
from kincheck.cases.problems import Mix, cases
from kincheck.formats.documents import parse_document
from kincheck.formats.problems import read_problem
from kincheck.formats.writing import problem_text
from kincheck.model.grashof import GRASHOF_CLASSES
from kincheck.solving.poses import poses

EACH_TYPE = {
    "four-bar": strategies.four_bars,
    "slider-crank": strategies.slider_cranks,
    "inverted-slider-crank": strategies.inverted_slider_cranks,
    "oscillating-block": strategies.oscillating_blocks,
    "scotch-yoke": strategies.scotch_yokes,
    "quick-return": strategies.quick_returns,
    "watt-six-bar": strategies.watt_six_bars,
    "loops": strategies.chains,
}


def test_a_seeded_campaign_has_no_disagreement_and_covers_every_kind_of_case():
    found = kincheck.to_json(kincheck.fuzz(cases=300, seed=1))
    assert (found["status"], found["cases"], found["findings"]) == ("pass", 300, [])
    assert [found["abstentions"][method]["regular"] for method in METHODS[:-1]] == [0] * 5
    assert found["abstentions"]["series"]["regular"] <= 0.1 * found["poses"]["regular"]
    assert found["outcomes"]["undecided"] > 0
    covered = found["coverage"]
    assert set(covered["type"]) == {*SIZES, "loops"}
    assert set(covered["regime"]) == set(strategies.REGIMES)
    assert set(covered["Grashof class"]) == set(GRASHOF_CLASSES)
    assert set(covered["driver"]) == {"crank", "another angle", "a length"}
    assert {"open", "crossed", "crossed, open"} <= set(covered["assembly"])
    assert {"about 1e-9", "about 1e9"} <= set(covered["scale"])
    assert "under 1e4" in covered["length ratio"]


@pytest.mark.parametrize("type_name", EACH_TYPE)
def test_every_problem_assembles_and_is_saved_without_loss(type_name):
    @settings(max_examples=20)
    @given(EACH_TYPE[type_name](inverse=True))
    def check(problem):
        assert problem.mechanism.type == type_name
        (pose,) = poses(problem)
        assert pose.values
        assert poses(read_problem(parse_document(problem_text(problem), False))) == (pose,)

    check()


def test_problems_shrink_to_small_round_numbers():
    problem = find(strategies.four_bars(), lambda p: p.assembly == ("crossed",))
    assert {float(size) for size in problem.mechanism.sizes.values()} <= {0, 1, 2}


def test_a_run_with_no_seed_names_the_one_that_repeats_it(cli):
    first = cli("fuzz", "--cases", 4, "--jobs", 1, "--json").json
    again = cli(*first["command"].split()[1:]).json
    assert again == first


def test_short_links_far_from_the_origin_are_not_drawn_closer_to_a_toggle_than_floats_can_tell():
    ((_, case),) = numbered(cases(Mix()), 2026, [68245])
    assert case.regime in ("near a toggle", "unequal lengths")
    assert poses(case.problem)[0].values
