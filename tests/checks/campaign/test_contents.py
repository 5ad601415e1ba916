"""A worker on another machine has other files, or none."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from os import chdir

import pytest
from support import ROOT, TESTS, four_bar, saved

import kincheck

SOUND = (TESTS / "solvers.py").read_text()


@pytest.fixture(scope="module")
def elsewhere(tmp_path_factory):
    """An executor in a folder where everything is wrong."""
    folder = tmp_path_factory.mktemp("worker")
    saved(folder, four_bar("90/30/60/45", answers={"theta4": "10.00"}), "p.toml")
    for name in ("mine.py", "helper.py"):
        (folder / name).write_text("def solve(request): return {'theta4': 0}\nsound = solve")
    (folder / "mine.m").write_text("function v = mine(r)\nv.s = 0;\nend")
    with ProcessPoolExecutor(1, get_context("spawn"), chdir, [folder]) as executor:
        yield executor


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_users_problem_file_is_judged(elsewhere, tmp_path):
    unread = kincheck.check("p.toml", executor=elsewhere)
    assert (unread.problems, len(unread.unreadable)) == ((), 1)
    for name in ("p.toml", "only-here.toml"):
        saved(tmp_path, four_bar("90/30/60/45", answers={"theta4": "114.83"}), name)
    assert kincheck.check("p.toml", "only-here.toml", executor=elsewhere).status == "pass"


@pytest.mark.parametrize(
    ("name", "folder"),
    [("mine.py", "."), ("mine", "."), ("src/mine.py", "src"), ("src.mine", "src")],
)
def test_the_users_solver_is_judged_with_what_it_imports(name, folder, elsewhere, write):
    write(f"{folder}/mine.py", "from helper import sound as solve")
    write("helper.py", "from package.inner import sound")
    write("package/__init__.py", "")
    write("package/inner.py", SOUND)
    problems = [four_bar("90/30/80/60")]
    assert kincheck.test(f"{name}:solve", problems=problems, executor=elsewhere).status == "pass"


@pytest.mark.octave
def test_the_users_matlab_function_is_judged(elsewhere, write):
    write("mine.m", "function v = mine(r)\nv = slider_crank(r);\nend")
    write("private/slider_crank.m", (ROOT / "docs/examples/slider_crank.m").read_text())
    result = kincheck.test("mine.m", types="slider-crank", cases=2, executor=elsewhere)
    assert result.status == "pass"


def test_a_solver_that_only_the_worker_has_is_refused(elsewhere):
    with pytest.raises(kincheck.InputError, match=r"mine\.py"):
        kincheck.test("mine.py:solve", executor=elsewhere)
