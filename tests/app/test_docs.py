"""The README and the docs: their examples run, and their links lead somewhere."""

import re
import runpy
import shutil

import pytest
from support import ROOT

import kincheck

REGENERATE = runpy.run_path(ROOT / "docs" / "regenerate.py")
PAGES = {page.name: page for page in REGENERATE["PAGES"]}


def text(name):
    return PAGES[name].read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```$", text(name))


@pytest.mark.parametrize("name", [name for name in PAGES if blocks(name, "python")])
def test_the_python_examples_run(name, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs" / "examples", tmp_path / "docs" / "examples")
    monkeypatch.chdir(tmp_path)
    script = tmp_path / "example.py"
    script.write_text("\n".join(blocks(name, "python")), encoding="utf-8")
    for key, value in runpy.run_path(str(script)).items():
        if key.startswith("test_"):
            value()


@pytest.mark.parametrize("block", blocks("problem-file.md", "toml"), ids=len)
def test_the_problem_files_pass(block, write):
    assert kincheck.check(write("example.toml", block), strict=True).status == "pass"


@pytest.mark.parametrize(
    "name", ["README.md", "checking-answers.md", "marking.md", "comparing-exports.md"]
)
def test_the_output_shown_is_the_real_output(name, tmp_path):
    assert REGENERATE["renewed"](text(name), tmp_path) == text(name), "Run `make docs`."


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    for target in re.findall(r'(?:\]\(|src=")([^)"]+)', text(name)):
        file, _, anchor = target.partition("#")
        path = PAGES[name].parent / (file or name)
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8"))
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings], target
