"""Solvers that are programs on the line protocol."""

import shlex
import shutil
import sys

import pytest
from support import ROOT, TESTS, four_bar

import kincheck

# The faulty solvers fail on the crossed assembly, so the case after it shows the restart.
PROBLEMS = [four_bar("90/30/80/60", assembly=word) for word in ("open", "crossed", "open")]


def run(name, **keys):
    command = shlex.join([sys.executable, str(TESTS / "solvers.py"), name])
    return kincheck.to_json(kincheck.test(command=command, problems=PROBLEMS, **keys))


def outcomes(found):
    return {name: count for name, count in found["outcomes"].items() if count}


@pytest.mark.parametrize("name", ["sound", "chatters"])
def test_a_sound_program_passes_whatever_else_it_prints(name):
    found = run(name)
    assert (found["status"], outcomes(found)) == ("pass", {"right": 3})


def test_a_crashed_program_is_restarted_and_its_standard_error_kept():
    found = run("crashes")
    assert outcomes(found) == {"right": 2, "crashed": 1}
    assert "segment out of range" in found["findings"][0]["stderr"]
    assert "status 9" in found["findings"][0]["text"]


def test_a_hung_program_is_ended_and_restarted():
    assert outcomes(run("hangs", timeout=2)) == {"right": 2, "timed out": 1}


def test_a_function_named_on_the_command_line_can_crash_too():
    found = kincheck.to_json(kincheck.test(f"{TESTS / 'solvers.py'}:crashes", problems=PROBLEMS))
    assert outcomes(found) == {"right": 2, "crashed": 1}


@pytest.mark.parametrize(("name", "detail"), [("wrong_id", "wrong id"), ("not_json", "not JSON")])
def test_a_malformed_reply(name, detail):
    found = run(name)
    assert outcomes(found) == {"malformed": 3}
    assert found["findings"][0]["detail"] == detail


def test_nan_and_empty_replies():
    assert outcomes(run("nan")) == {"nan": 3}
    assert (run("empty")["status"], outcomes(run("empty"))) == ("undecided", {"empty": 3})


@pytest.mark.skipif(not shutil.which("node"), reason="Node.js is not installed")
def test_the_example_in_javascript_passes():
    command = shlex.join(["node", str(ROOT / "docs" / "examples" / "four_bar.js")])
    assert kincheck.test(command=command, types="four-bar", cases=50).status == "pass"
