"""MATLAB functions as solvers, run by real Octave."""

import math
import random
import shlex

import pytest
from support import ROOT, TESTS, four_bar

import kincheck
from kincheck.checks.live import solvers
from kincheck.checks.live.solvers import Solver

EXAMPLE = ROOT / "docs" / "examples" / "slider_crank.m"
octave = pytest.mark.octave


def replies(write, body, requests):
    file = write("it's here/mine.m", f"function values = mine(request)\n{body}\nend\n")
    with Solver(str(file), timeout=60).running() as ask:
        return [ask({"id": number} | request) for number, request in enumerate(requests, 1)]


@octave
def test_the_example_passes_and_fails_once_a_sign_is_changed(cli, write):
    ran = cli("test", "--solver", EXAMPLE, "--type", "slider-crank", "--cases", 40, "--json")
    assert (ran.status, ran.json["cases"]) == (0, 52)
    write("slider_crank.m", EXAMPLE.read_text().replace("= -crank", "= crank"))
    write("p.toml", kincheck.new("slider-crank"))
    (finding,) = cli("test", "--solver", "slider_crank.m", "p.toml", "--json").json["findings"]
    assert "omega3" in finding["text"]
    assert cli(*shlex.split(finding["command"])[1:]).status == 1
    assert cli("test", "--solver", EXAMPLE, "p.toml").status == 0


@octave
def test_numbers_keep_every_bit_both_ways(write):
    dice = random.Random(1)
    numbers = [dice.uniform(-1, 1) * 10 ** dice.randint(-30, 30) for _ in range(200)]
    sent = {f"x{k}": x for k, x in enumerate([*numbers, 5e-324, 1.7976931348623157e308, 0.0])}
    (reply,) = replies(write, "values = request.input;", [{"input": sent}])
    assert reply.values == sent


@octave
def test_lists_nulls_and_odd_names_arrive(write):
    name = 'θ "1", [a]: \\'
    request = {"loops": [[[1, "a"], [-1, name]]], "angle": None, "near": {name: 2.5}}
    body = """term = request.loops{1}{2};
        values.(term{2}) = term{1} * request.near.(term{2}) + numel(request.angle);"""
    assert replies(write, body, [request])[0].values == {name: -2.5}


@octave
def test_what_a_function_may_do(write):
    kinds = {
        "fprintf('no newline'); values.s = 1, values.t = int8(2);": "values",
        "values.s = complex(1, 0);": "values",
        "values.s = 1; values.t = acos(1.5);": "refused",
        "values.s = sqrt(-1e-30);": "refused",
        "error('cannot \"reach\"\\nat 100%%');": "refused",
        "assert(false);": "refused",
        "values.s = fzero(@(x) x^2 + 1, [0 1]);": "refused",
        "error('kincheck:unsupported', 'no');": "unsupported",
        "values.s = misspelt;": "crashed",
        "values.s = request.sizes;": "crashed",
        "values.s = request.id(2);": "crashed",
        "values.s = request.id(0);": "crashed",
        "values.s = request.id.x;": "crashed",
        "values.s = [1 2] * [1 2];": "crashed",
        "values.s = atan2(1);": "crashed",
        "other = 1;": "crashed",
        "exit(4);": "crashed",
        "values.s = [1 2];": "malformed",
        "values.s = true;": "malformed",
        "values = 3;": "malformed",
        "values.s = NaN; values.t = -Inf;": "values",
    }
    found = replies(write, "eval(request.code);", [{"code": code} for code in kinds])
    assert dict(zip(kinds, (reply.kind for reply in found), strict=True)) == kinds
    assert not any(reply.raised for reply in found)
    assert found[0].values == {"s": 1, "t": 2}
    assert [math.isnan(x) for x in found[-1].values.values()] == [True, True]


@octave
@pytest.mark.parametrize(
    "text", ["x = 1;", "function v = bad(r)\nv = (;\nend", "function bad(r)\nend"]
)
def test_a_file_that_is_no_solver_is_bad_input(text, cli, write):
    ran = cli("test", "--solver", write("bad.m", text))
    assert ran.status == 2
    assert "function values = bad(request)" in ran.text


@octave
def test_the_wrapper_can_be_saved_and_run_as_a_command(cli, write):
    write("kincheck_serve.m", cli("new", "matlab-wrapper").out)
    write("slider_crank.m", EXAMPLE.read_text())
    command = "octave-cli -q --eval kincheck_serve(@slider_crank)"
    assert cli("test", "--command", command, "--type", "slider-crank", "--cases", 5).status == 0


@octave
def test_reading_with_fgetl_gets_the_right_hint(monkeypatch):
    monkeypatch.setattr(solvers, "TIME_TO_EXIT", 60)
    command = shlex.join(["octave-cli", "-q", str(TESTS / "faults/solvers/octave_fgetl.m")])
    result = kincheck.test(command=command, problems=[four_bar("90/30/80/60")], timeout=0.2)
    assert "input('', 's')" in result.findings[0].mark.text


def test_a_missing_file_or_interpreter_is_bad_input(cli, write, monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.delenv("KINCHECK_MATLAB", raising=False)
    for file, said in [
        ("absent.m", "no such file"),
        (write("my solver.m", ""), "not a function's name"),
        (EXAMPLE, "neither Octave nor MATLAB"),
    ]:
        ran = cli("test", "--solver", file)
        assert (ran.status, said in ran.text) == (2, True)


@octave
@pytest.mark.parametrize("line", ['{"id": 1}', '{"id": 1, "values": {"s": 2}}', "{values"])
def test_what_is_printed_is_never_taken_for_a_reply(write, line):
    (reply,) = replies(write, f"disp('{line}'); values.s = 1;", [{}])
    assert reply.values == {"s": 1}


@octave
@pytest.mark.parametrize(("sign", "outcome"), [("-", "passed"), ("", "failed")])
def test_the_plugin_takes_a_function_file(pytester, sign, outcome):
    pytester.makefile(".toml", p=kincheck.new("slider-crank"))
    pytester.makefile(".m", slider_crank=EXAMPLE.read_text().replace("= -crank", f"= {sign}crank"))
    ran = pytester.runpytest_subprocess("--kincheck-solver", "slider_crank.m", "p.toml")
    ran.assert_outcomes(**{outcome: 1})
