"""The fields, properties and JSON keys of the results of release d723ae2.

stored/results.json and stored/documents.json record that release, and are never regenerated. The
labels in them only tie one shape to another: a class may move, or take another name.
"""

import json
from collections.abc import Mapping

import pytest
from release.records import INPUTS, recorded
from release.samples import results
from release.shapes import Shapes

import kincheck

KINDS = {
    "solve": "VerifyResult",
    "check": "CheckResult",
    "sweep": "SweepResult",
    "compare": "CompareResult",
    "test": "SolverResult",
    "fuzz": "FuzzResult",
}


def key_of(table, key, default):
    return table.get(key, default) if isinstance(table, dict) else default


def test_results_keep_their_fields_and_properties():
    shapes = Shapes(recorded("results.json"), getattr)
    broken = [
        x for label, own in results().items() for x in shapes.breaks(own, f"[{label}]", label)
    ]
    assert broken == []
    assert shapes.reached == set(shapes.table), "no sample holds one of the released shapes"


@pytest.mark.parametrize("kind", KINDS)
def test_a_document_keeps_its_keys(kind):
    shapes = Shapes(recorded("documents.json")[kind], key_of)
    documents = json.loads(json.dumps([kincheck.to_json(x) for x in results()[KINDS[kind]]]))
    assert shapes.breaks(documents, f"[{kind}]", kind) == []
    assert shapes.reached == set(shapes.table), "no sample holds one of the released shapes"
    assert {(document["format"], document["kind"]) for document in documents} == {(1, kind)}


def test_the_keys_that_are_names_stay():
    solved, swept, tested, fuzzed = (
        kincheck.to_json(results()[KINDS[kind]][0]) for kind in ("solve", "sweep", "test", "fuzz")
    )
    methods = {"newton", "freudenstein", "triangle", "complex", "polygon", "series"}
    tables = (solved["assemblies"][0]["methods"], swept["methods"], fuzzed["digits"])
    assert [methods - set(table) for table in (*tables, fuzzed["abstentions"])] == [set()] * 4
    assert {"theta4", "theta4_snap"} <= set(tables[0]["complex"]["values"])
    assert {"grashof", "theta4_min", "theta4_max"} <= set(swept["whole_motion"])
    assert {"position", "velocity", "acceleration"} <= set(tested["digits"]["given files"])
    assert "Grashof class" in tested["coverage"]


def test_the_command_line_gives_the_same_document(cli, tmp_path):
    ran = cli("check", INPUTS / "homework.toml", "--json", "--report", "out.json")
    assert Shapes(recorded("documents.json")["check"], key_of).breaks(ran.json, "check", "") == []
    assert json.loads((tmp_path / "out.json").read_text(encoding="utf-8")) == ran.json


def test_a_judgement_is_true_only_if_its_status_is_pass():
    found = {(x.status, bool(x)) for label in KINDS.values() for x in results()[label]}
    assert found == {("pass", True), ("fail", False), ("undecided", False)}


def test_a_motion_maps_quantities_to_arrays():
    motion, problem = results()["Motion"][0], results()["Problem"][0]
    assert isinstance(problem, kincheck.Problem)
    assert isinstance(motion, kincheck.Motion)
    assert isinstance(motion, Mapping)
    suffixes = ("", "_vel", "_acc", "_jerk", "_snap")
    names = {f"theta{k}{suffix}" for k in (2, 3, 4) for suffix in suffixes}
    assert {*names, "transmission_angle"} <= set(motion)
    assert {motion[name].shape for name in (*names, "omega4", "|omega4 - omega3|")} == {(2,)}


def test_the_methods_of_results_answer_as_released():
    checked, run = results()["CheckResult"][0].problems, results()["SolverResult"][-1]
    assert {problem.status(False) for problem in checked} == {"pass", "fail", "undecided"}
    assert (run.named("checked"), run.named("unknown")) == (["theta3"], ["colour"])
