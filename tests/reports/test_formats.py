"""Every kind of result in every format."""

import base64
import json
import re
from html.parser import HTMLParser
from importlib.resources import files
from io import StringIO
from xml.etree import ElementTree

import exports
import numpy as np
import pytest
import solvers
from jsonschema import Draft202012Validator
from support import four_bar, named, saved

import kincheck
from kincheck.rendering import document_of, render
from kincheck.reports.document import Run
from kincheck.reports.terminal import text_for

TITLE = "Cost $5 & <b>a_b^ $ | Żuraw"
SCHEMA = Draft202012Validator(json.loads((files("kincheck.reports") / "schema.json").read_text()))
ANSWERS = {"theta3": "13.15", "theta4": "206.42", "omega3": "3.91", "grashof": "triple-rocker"}


def compared(folder):
    (folder / "p.toml").write_text(f"title = '{TITLE}'\n" + exports.problem(), encoding="utf-8")
    true = exports.motion(np.arange(0, 360, 10.0))
    columns = {"theta2": true["theta2"], "theta4": true["theta4"], "omega4": -true["theta4_vel"]}
    (folder / "out.csv").write_text(exports.table(columns))
    return kincheck.compare(folder / "p.toml", folder / "out.csv")


# How to get each result; and its JUnit failures and errors, which must be those that fail the run.
RESULTS = {
    "solve": (lambda _: kincheck.verify(named("slider-crank", title=TITLE, assembly="open")), 0, 0),
    "toggle": (lambda _: kincheck.verify(four_bar("4/3/2/3", 90, title=TITLE)), 0, 1),
    "apart": (lambda _: kincheck.verify(four_bar("90/30/60/45", 150, title=TITLE)), 0, 1),
    "sweep": (lambda _: kincheck.sweep(four_bar("90/30/60/45", title=TITLE), steps=6), 0, 0),
    "check": (
        lambda _: kincheck.check(four_bar("90/30/60/45", title=TITLE, answers=ANSWERS)),
        1,
        0,
    ),
    "unread": (lambda folder: kincheck.check(folder / TITLE.replace("/", "")), 0, 1),
    "compare": (compared, 1, 0),
    "test": (lambda _: kincheck.test(solvers.flipped, types="four-bar", cases=5), 1, 0),
    "fuzz": (lambda _: kincheck.fuzz(cases=6, seed=1), 0, 0),
}


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.text, self.tags, self.links = "", set(), []
        self.feed(html)

    def handle_data(self, data):
        self.text += data

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]


@pytest.mark.parametrize("kind", RESULTS)
def test_each_format_is_well_formed_and_keeps_text_as_text(kind, tmp_path):
    make, failures, errors = RESULTS[kind]
    result, title = make(tmp_path), TITLE if kind not in ("test", "fuzz") else "the oracle"
    run = Run("kincheck --again")

    data = json.loads(render(result, ".json", run))
    SCHEMA.validate(data)
    assert not SCHEMA.is_valid({k: x for k, x in data.items() if k != list(data)[-1]})

    suites = ElementTree.fromstring(render(result, ".xml", run))
    assert [len(suites.findall(f".//{tag}")) for tag in ("failure", "error")] == [failures, errors]
    assert int(suites.get("tests")) == len(suites.findall(".//testcase")) > 0
    assert title != TITLE or TITLE in suites[0].get("name")

    html = render(result, ".html", run)
    page = Page(html)
    assert title in page.text
    assert "kincheck --again" in page.text
    assert not page.tags & {"b", "script", "iframe"}
    assert all(link.startswith(("data:", "#")) for link in page.links)
    assert "url(" not in html

    markdown = render(result, ".md", run)
    assert len(markdown) < 5000
    assert title in re.sub(r"\\(.)", r"\1", markdown)
    assert not re.search(r"(?<!\\)(<b>|\$)", re.sub(r"(?s)```.*?```", "", markdown))

    text = text_for(document_of(result, Run(show_work=True)), StringIO())
    assert max(map(len, text.splitlines())) <= 80
    assert "\x1b" not in text
    assert title.replace(" ", "") in re.sub(r"\s", "", text)


def test_the_html_leads_with_the_finding_and_shows_the_evidence():
    problem = four_bar("90/30/60/45", answers={"theta4": "206.42", "omega3": "3.9113"})
    html = render(kincheck.check(problem), ".html", Run(all_polygons=True))
    text = Page(html).text
    order = ("First slip: theta4", "The faint outline", "The snap polygon", "Working: newton")
    assert sorted(order, key=text.index) == list(order)
    assert re.search(r"3\.9<mark[^>]*>1</mark>13", html)
    pictures = [
        base64.b64decode(link.partition(",")[2]) for link in Page(html).links if "base64" in link
    ]
    assert len(pictures) == 5
    assert all(ElementTree.fromstring(picture).tag.endswith("svg") for picture in pictures)


def test_control_characters_reach_no_terminal_and_break_no_xml(cli, tmp_path):
    file = saved(tmp_path, four_bar("90/30/60/45", title="a\x1b[2Jb\x00\u202e", answers=ANSWERS))
    assert not {"\x1b", "\u202e"} & set(cli("check", file, "--report", "out.xml").out)
    assert ElementTree.parse("out.xml").getroot()[0].get("name") == "a\ufffd[2Jb\ufffd\ufffd"


def test_a_report_of_a_million_rows_is_small_and_shows_the_worst(cli, write):
    # A parallelogram's rocker keeps pace with its crank.
    angles = np.arange(1_000_000) / 10_000 + 40
    rocker = angles + 0.1 * (np.arange(len(angles)) % 1000 == 0)
    rocker[777_776] += 2
    text = "".join(map("{:.4f},{:.4f}\n".format, angles.tolist(), rocker.tolist()))
    table = write("out.csv", "theta2 (deg),theta4 (deg)\n" + text)
    report = write("report.html", "")
    ran = cli(
        "compare",
        write("p.toml", exports.problem((90, 30, 90, 30)).replace("theta2 = 0", "theta2 = 40")),
        table,
        "--report",
        report,
    )
    assert ran.status == 1
    assert len(ran.out.splitlines()) < 30
    assert report.stat().st_size < 5_000_000
    assert "The worst is row 777777" in report.read_text(encoding="utf-8")


def test_a_report_that_cannot_be_written_leaves_the_earlier_one_whole(
    cli, write, tmp_path, monkeypatch
):
    file, report = saved(tmp_path, four_bar("90/30/80/60")), write("report.md", "earlier")

    def disk_full(path, text, **_):
        path.write_bytes(text[:10].encode())
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(type(report), "write_text", disk_full)
    ran = cli("solve", file, "--report", report)
    assert ran.status == 2
    assert "report.md: cannot be written (No space left on device)" in ran.text
    assert report.read_text() == "earlier"
    assert sorted(tmp_path.iterdir()) == [file, report]


@pytest.mark.parametrize(
    ("name", "why"),
    [
        ("a.pdf", "format is not known"),
        ("no/a.md", "folder does not exist"),
        ("p.json", "one of the inputs"),
    ],
)
def test_a_hopeless_report_is_refused_before_any_work(cli, write, name, why):
    ran = cli("solve", write("p.json", "{}"), "--report", name)
    assert (ran.status, ran.out) == (2, "")
    assert why in ran.text


def test_a_title_of_several_lines_is_one_heading():
    result = kincheck.check(four_bar("90/30/60/45", title="Sheet 3\nproblem 1", answers=ANSWERS))
    assert text_for(document_of(result, Run()), StringIO()).startswith("Sheet 3 problem 1\n")
    assert result.problems[0].problem.title == "Sheet 3\nproblem 1"
