"""Signals and closed pipes, on real processes."""

import json
import os
import re
import signal
import subprocess
import sys
import time
from contextlib import nullcontext, suppress
from pathlib import Path

import psutil
import pytest
from support import TESTS, four_bar, saved

import kincheck
from kincheck.cli import commands

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals and process groups")
KINCHECK = [sys.executable, "-m", "kincheck"]
# Seconds. What hangs here does so for an hour.
PATIENCE = 50
# It gives ANSWERS wrong answers. Then it starts two helpers, of which one may leave its group,
# leaves a file to say so, and hangs. It is deaf to signals all along.
SOLVER = """
import os, signal, subprocess, time
from pathlib import Path

for number in (signal.SIGINT, signal.SIGTERM):
    signal.signal(number, signal.SIG_IGN)
asked = []

def hang():
    subprocess.Popen(["sleep", "3600"])
    subprocess.Popen(["sleep", "3600"], start_new_session=LEAVES)
    Path(f"{os.getpid()}.hung").touch()
    time.sleep(3600)

def solve(request):
    asked.append(request)
    if len(asked) > ANSWERS:
        hang()
    return {"s": 1e30}
"""


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def is_running(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


class Run:
    def __init__(self, arguments):
        self.process = subprocess.Popen(
            [*KINCHECK, *map(str, arguments)],
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
            # A job in the background inherits SIG_IGN.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        self.family = [psutil.Process(self.process.pid)]

    def descendants(self):
        return self.family[0].children(recursive=True)

    def end(self, *signals):
        """Ctrl-C goes to the whole group, as from a terminal. No process may be left."""
        self.family += self.descendants()
        for number in signals:
            (os.killpg if number == signal.SIGINT else os.kill)(self.process.pid, number)
            time.sleep(0.01)
        self.out, self.err = self.process.communicate(timeout=PATIENCE)
        until(lambda: not any(map(is_running, self.family)))
        assert "Traceback" not in self.err
        return self.process.returncode


@pytest.fixture
def start(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runs = []
    yield lambda *arguments: runs.append(Run(arguments)) or runs[-1]
    for run in runs:
        for process in filter(is_running, run.family):
            process.kill()


def hung(start, *arguments, answers=3, jobs=1, leaves=True, more=""):
    Path("mine.py").write_text(f"ANSWERS, LEAVES = {answers}, {leaves}\n{SOLVER}{more}")
    cases = ["--type", "slider-crank", "--regime", "ordinary", "--timeout", 3600, "--json"]
    run = start("test", "--solver", "mine.py:solve", "--jobs", jobs, *cases, *arguments)
    until(lambda: len(list(Path().glob("*.hung"))) == jobs)
    return run


@pytest.mark.long
@pytest.mark.parametrize(
    ("jobs", "signals"),
    [(1, [signal.SIGTERM]), (2, [signal.SIGINT, signal.SIGINT, signal.SIGTERM])],
)
def test_a_signal_keeps_the_cases_of_unfinished_batches(jobs, signals, start):
    run = hung(start, "--report", "r.html", jobs=jobs)
    assert run.end(*signals) == 1
    found = json.loads(run.out)
    assert (found["cases"], found["stopped"]) == (3 * jobs, "it was interrupted")
    assert "A figure was not drawn" in Path("r.html").read_text()


@pytest.mark.parametrize("jobs", [1, 2])
def test_nothing_outlives_a_run_that_is_killed_outright(jobs, start):
    assert hung(start, jobs=jobs, leaves=False).end(signal.SIGKILL) == -signal.SIGKILL


def test_a_signal_while_the_solver_loads(start):
    run = hung(start, more="hang()")
    assert (run.end(signal.SIGINT), json.loads(run.out)["cases"]) == (3, 0)


def test_a_signal_while_shrinking_loses_no_finding(start):
    second_start = "if Path('ran').exists(): ANSWERS = 0\nPath('ran').touch()"
    run = hung(start, "--cases", 5, answers=5, more=second_start)
    assert run.end(signal.SIGTERM) == 1
    assert json.loads(run.out)["findings"][0]["count"] == 5


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_while_workers_start(number, start):
    run = start("fuzz", "--jobs", 2, "--cases", 10**6, "--json")
    until(lambda: len(run.descendants()) >= 3)
    assert (run.end(number), json.loads(run.out)["interrupted"]) == (3, True)


def test_a_solver_that_sleeps_is_not_waited_for(start):
    run = start("test", "--solver", f"{TESTS}/faults/solvers/slow.py:hang", "--timeout", 3600)
    until(run.descendants)
    assert run.end(signal.SIGTERM) == 3


@pytest.fixture
def interrupt_at(monkeypatch):
    """Sends SIGTERM to this process once so much is done."""

    def at(count):
        def progress(done, _):
            if done == count:
                assert callable(signal.getsignal(signal.SIGTERM))
                signal.raise_signal(signal.SIGTERM)

        monkeypatch.setattr(commands, "progress_bar", lambda _: nullcontext(progress))

    before = [signal.getsignal(number) for number in signal.valid_signals()]
    yield at
    assert [signal.getsignal(number) for number in signal.valid_signals()] == before


def test_a_key_keeps_its_rows(cli, write, interrupt_at):
    rows = "".join(f"50,200,open,{angle},\n" for angle in (0, 180, 30, 60))
    interrupt_at(2)
    ran = cli("key", write("s.csv", f"crank,rod,assembly,theta2,s\n{rows}"))
    assert [line.split(",")[-1] for line in ran.out.split()] == ["s", "250.0", "150.0"]
    assert (ran.status, "first 2 of 4 rows" in ran.text) == (3, True)


@pytest.mark.long
def test_a_long_check_names_every_problem_that_it_judged(cli, write, interrupt_at):
    rows = "".join(f"50,200,open,{angle},1.000\n" for angle in range(110))
    interrupt_at(103)
    ran = cli("check", write("s.csv", f"crank,rod,assembly,theta2,s\n{rows}"))
    assert (ran.status, "103 answers: 103 wrong." in ran.text) == (1, True)
    assert ran.text.partition("The rest, in brief")[2].count("1 wrong") == 3
    assert set(re.findall(r"row (\d+)", ran.text)) == {str(row) for row in range(2, 105)}


def test_vectors_keep_their_cases(cli, interrupt_at):
    interrupt_at(4)
    ran = cli("vectors", "v.json", "--regime", "ordinary")
    assert (ran.status, ran.text) == (3, "Interrupted, with only 4 cases written to v.json.")
    assert len(json.loads(Path("v.json").read_text())["vectors"]) == 4


def test_a_sweep_keeps_its_poses_while_the_extremes_are_sought(cli, tmp_path, monkeypatch):
    from kincheck.checks.agreement import sweep

    monkeypatch.setattr(sweep, "confirm", lambda *_: signal.raise_signal(signal.SIGINT))
    ran = cli("sweep", saved(tmp_path, four_bar("90/30/80/60")), "--steps", 6)
    assert (ran.status, "at 6 poses. The sweep was interrupted." in ran.text) == (3, True)


def test_an_interrupt_that_a_finalizer_swallows_comes_again(cli, monkeypatch):
    class Swallowing:
        def __del__(self):
            signal.raise_signal(signal.SIGINT)

    def new(_):
        Swallowing()
        until(lambda: False)

    monkeypatch.setattr(kincheck, "new", new, raising=False)
    assert cli("new").text == "Interrupted, with nothing judged."


@pytest.mark.long
@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["--help"], 0),
        (["new", "four-bar"], 0),
        (["new", "no-such-type"], 2),
        (["check", "problem.toml", "--json", "--report", "r.md"], 0),
        (["sweep", "problem.toml", "--steps", "2", "--csv", "out.csv"], 0),
        (["vectors", "v.json", "--cases", "1", "--regime", "ordinary"], 0),
    ],
)
def test_a_closed_pipe_changes_no_status(arguments, status, tmp_path):
    saved(tmp_path, four_bar("90/30/60/45", answers={"theta4": "114.83"}))
    (tmp_path / "out.csv").symlink_to("/dev/stdout")
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer) as pipe:
        ran = subprocess.run([*KINCHECK, *arguments], stdout=pipe, stderr=pipe, cwd=tmp_path)
    assert ran.returncode == status
    assert (tmp_path / "r.md").exists() == ("r.md" in arguments)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is full")
def test_output_that_cannot_be_written_is_an_error_and_loses_no_report(tmp_path):
    file = saved(tmp_path, four_bar("90/30/60/45", answers={"theta4": "114.83"}))
    command = [*KINCHECK, "check", file, "--report", tmp_path / "r.md"]
    with open("/dev/full", "w") as full:
        ran = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert (ran.returncode, len(ran.stderr.splitlines())) == (2, 1)
    assert "standard output: cannot be written" in ran.stderr
    assert (tmp_path / "r.md").exists()
