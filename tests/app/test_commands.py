"""Exit statuses, and what `solve` prints."""

import pytest
from support import METHODS, PUBLISHED, four_bar, saved

import kincheck


def test_solve_gives_every_assembly_with_each_method_beside_the_oracle(cli, tmp_path):
    ran = cli(
        "solve", saved(tmp_path, four_bar("90/30/60/45", assembly=None)), "--json", "--digits", 50
    )
    first, second = ran.json["assemblies"]
    assert (ran.status, ran.json["format"], first["name"], second["name"]) == (
        0,
        1,
        "open",
        "crossed",
    )
    assert len(first["reference"]["theta4"]) == 51
    assert tuple(first["methods"]) == METHODS
    for method in first["methods"].values():
        assert method["status"] == "agrees"
        assert round(method["values"]["theta4_jerk"], 4) == 237.4051


def test_show_work_prints_each_methods_steps(cli):
    plain, text = (
        cli("solve", PUBLISHED["triangle_four_bar"], *x).text for x in ((), ["--show-work"])
    )
    for words in ("Iteration 1", "K1 = 3.0000", "81.9626", "The velocity polygon", "Re D", "terms"):
        assert words in text
        assert words not in plain
    assert "Open means sin(theta4 - theta3) > 0." in plain


@pytest.mark.parametrize("command", ["solve", "check"])
def test_a_mechanism_that_cannot_assemble_is_told_where_it_can(cli, tmp_path, command):
    ran = cli(command, saved(tmp_path, four_bar("90/30/60/45", 150, answers={"theta4": "1"})))
    assert ran.status == 3
    assert "Its crank stops at theta2 = ±112.02°" in ran.text


def test_an_exact_toggle_gives_positions_and_no_rates(cli, tmp_path):
    ran = cli("solve", saved(tmp_path, four_bar("4/3/2/3", 90)), "--json")
    assert (ran.status, ran.json["outcome"]) == (3, "singular")
    assert list(ran.json["assemblies"][0]["reference"]) == [
        "theta2",
        "theta3",
        "theta4",
        "transmission_angle",
    ]


@pytest.mark.parametrize(
    "arguments",
    [
        ("solve",),
        ("solve", "missing.toml"),
        ("solve", "."),
        ("new", "nine-bar"),
        ("fuzz", "--jobs", "-1"),
        ("no-such",),
    ],
)
def test_misuse_exits_2(cli, arguments):
    ran = cli(*arguments)
    assert ran.status == 2
    assert "error" in ran.err.lower()


def test_a_fault_of_our_own_is_neither_a_pass_nor_an_accusation(cli, monkeypatch):
    monkeypatch.delenv("KINCHECK_DEBUG")
    monkeypatch.setattr("kincheck.checks.witnesses.methods.budget", None)
    ran = cli("solve", PUBLISHED["triangle_four_bar"])
    assert ran.status == 3
    assert "has judged nothing" in ran.text


def test_the_public_names():
    assert dir(kincheck) == [
        *("InputError", "Motion", "Problem", "answer_key", "build", "check", "compare", "demo"),
        *("draw", "fuzz", "load", "mark", "new", "solve", "sweep", "test", "to_json", "verify"),
        *("write_marks", "write_report", "write_vectors"),
    ]
    assert all(getattr(kincheck, name).__doc__ for name in dir(kincheck))


@pytest.mark.parametrize(
    ("keys", "why"),
    [
        ({"method": "compex"}, "Did you mean complex"),
        ({"theta9": 1}, "not a coordinate"),
        ({"theta2": 1, "theta4": 1}, "two drivers"),
        ({"theta2": [1, 2], "omega2": [1, 2, 3]}, "do not broadcast"),
        ({"theta2": "60"}, "not numbers"),
        ({"theta2": None}, "not numbers"),
    ],
)
def test_solve_refuses_bad_arguments(keys, why):
    with pytest.raises(kincheck.InputError, match=why):
        kincheck.solve(four_bar("90/30/80/60"), **keys)


def test_the_demo_ends_on_a_summary_and_the_report_s_path(cli, tmp_path):
    lines = cli("demo", "--report", tmp_path / "demo.md").out.splitlines()
    assert len(lines) < 30
    assert lines[-1] == f"Report written to {tmp_path / 'demo.md'}"
    assert "Repaired: " in (tmp_path / "demo.md").read_text(encoding="utf-8")
