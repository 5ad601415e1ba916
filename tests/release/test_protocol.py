"""The solver protocol of release d723ae2. stored/requests.json is never regenerated."""

import math
import shlex
import sys

import pytest
from release import frozen_solvers
from release.records import NEW, STORED, differences, recorded, requests_of

import kincheck

REQUESTS = recorded("requests.json")
FOUR_BAR = NEW / "four-bar.toml"
APART = {"crank": 5, "rod": 2, "input": {"theta2": "90 deg"}}


@pytest.mark.parametrize("name", REQUESTS)
def test_a_request_keeps_its_keys_and_values(name):
    released = REQUESTS[name]
    problems = [STORED / file for file in released["files"]]
    now = requests_of(problems=problems, sweep=released["sweep"])
    assert differences(released["requests"], now) == []


def outcomes(result):
    return {name: count for name, count in kincheck.to_json(result)["outcomes"].items() if count}


def raises(error):
    def solver(request):
        raise error("as planned")

    return solver


# A reply, and its outcomes for a pose that exists and for one that does not.
FUNCTIONS = {
    "values": (frozen_solvers.sound, "right", "right"),
    "wrong values": (lambda _: {"theta3": 3.0}, "wrong", "wrong"),
    "NaN": (lambda _: {"theta3": math.nan}, "nan", "right"),
    "None": (lambda _: {"theta3": None}, "nan", "right"),
    "ValueError": (raises(ValueError), "refused", "right"),
    "ArithmeticError": (raises(ArithmeticError), "refused", "right"),
    "NotImplementedError": (raises(NotImplementedError), "unsupported", "unsupported"),
    "a whole reply": (lambda x: {"values": frozen_solvers.sound(x)}, "right", "right"),
    "a whole refusal": (lambda _: {"refused": "no"}, "refused", "right"),
    "a whole unsupported": (lambda _: {"unsupported": "no"}, "unsupported", "unsupported"),
}


@pytest.mark.parametrize("reply", FUNCTIONS)
def test_a_function_s_reply_keeps_its_meaning(reply):
    solver, *released = FUNCTIONS[reply]
    problems = (FOUR_BAR, kincheck.build("slider-crank", **APART))
    now = [outcomes(kincheck.test(solver, problems=[problem])) for problem in problems]
    assert now == [{outcome: 1} for outcome in released]


PROGRAM = """
import json, sys
for line in sys.stdin:
    print("a line that is no reply", flush=True)
    print(json.dumps({"id": json.loads(line)["id"], **json.loads(sys.argv[1])}), flush=True)
"""
LINES = {
    '{"values": {"theta4": 1.6423}}': {"right": 1, "empty": 1},
    '{"values": {"theta3": 3}}': {"wrong": 2},
    '{"values": {"theta3": null}}': {"nan": 1, "right": 1},
    '{"refused": "does not assemble"}': {"refused": 1, "right": 1},
    '{"unsupported": "no offsets"}': {"unsupported": 2},
}


@pytest.mark.parametrize("reply", LINES)
def test_a_program_s_reply_keeps_its_meaning(write, reply):
    command = shlex.join([sys.executable, str(write("program.py", PROGRAM)), reply])
    problems = [FOUR_BAR, kincheck.build("slider-crank", **APART)]
    assert outcomes(kincheck.test(command=command, problems=problems, rtol=1e-3)) == LINES[reply]


def test_a_released_program_solves_every_stored_mechanism():
    command = shlex.join([sys.executable, frozen_solvers.__file__, "sound"])
    result = kincheck.test(command=command, problems=sorted(NEW.glob("*.toml")))
    assert outcomes(result) == {"right": 14}
