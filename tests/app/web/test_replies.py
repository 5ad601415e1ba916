"""What the workers answer, with no server or browser."""

import cmath
import re

import pytest
from support import ROOT

import kincheck
from kincheck.model.named import NAMED_TYPES
from kincheck.web import editing, judging, uploads
from kincheck.web.form import COLUMNS, form_of
from kincheck.web.messages import Asked, Upload
from kincheck.web.reading import whole_problem

EXAMPLES = ROOT / "docs" / "examples"
HOMEWORK = (EXAMPLES / "homework.toml").read_text(encoding="utf-8")
ROCKER_DRIVES = HOMEWORK.partition("[input]")[0] + "[input]\ntheta4 = 120\n"


def as_text(text, upload=None, folder="", **more):
    return Asked({"text": [text]} | {k: [x] for k, x in more.items()}, upload, str(folder))


def as_form(text, more=None):
    form = form_of(text)
    fields = {key: [value] for key, value in form.single.items()} | {"type": [form.type]}
    for section, rows in form.rows.items():
        for place, column in enumerate(("name", *COLUMNS[section])):
            fields[f"{section}:{column}"] = [(row.name, *row.values)[place] for row in rows]
    return Asked(fields | {"notes": [form.notes]} | (more or {}))


def answers(*rows):
    names, values = map(list, zip(*rows, strict=True))
    return {"answers:name": names, "answers:value": values}


@pytest.mark.parametrize("name", NAMED_TYPES)
def test_each_type_fits_the_form_and_is_drawn_judged_and_moved(name, write):
    text = kincheck.new(name)
    asked = as_form(text)
    saved = editing.saved(asked).data
    assert kincheck.load(write("saved.toml", saved)) == kincheck.load(write("given.toml", text))
    assert text.splitlines()[0] in saved.decode()
    slots = judging.live(asked)["slots"]
    assert "<svg" in slots["drawing"]
    assert ">correct<" in slots["answers:0"]
    assert len(set(judging.motion(asked)["frames"])) > 20


def test_the_slider_runs_from_limit_to_limit_with_the_loop_closed():
    # The links line up where 90² + 30² - 2·90·30·cos θ = (60 + 45)², at ±112.0°.
    motion = judging.motion(as_text(HOMEWORK))
    assert (motion["readings"][0], motion["readings"][-1]) == ("θ2 = 248.0°", "θ2 = 112.0°")
    for frame in motion["frames"]:
        ends = re.findall(r'"link c\d" points="(\S+),(\S+) (\S+),(\S+) ', frame)
        crank, coupler, rocker = (
            complex(float(c) - float(a), float(b) - float(d)) for a, b, c, d in ends
        )
        assert cmath.isclose((crank + coupler - rocker) / abs(crank), 3, abs_tol=0.02)


@pytest.mark.parametrize(
    "text",
    [
        kincheck.new("jansen"),
        HOMEWORK + '[points]\nE = { on = "coupler", along = "10 cm", across = "4 cm" }',
        HOMEWORK + "[unknown]\nx = 1",
        HOMEWORK + "x = [1, 2]",
        "not = [toml",
    ],
    ids=range(5),
)
def test_what_the_form_cannot_hold_stays_as_text(text):
    assert editing.opened(as_text("", Upload("a.toml", text.encode())))["text"] == text
    assert editing.saved(as_text(text)).data.decode() == text
    with pytest.raises(kincheck.InputError, match="stays as text"):
        editing.switched(as_text(text))


def test_a_bad_answer_leaves_the_others_judged_and_is_no_pass():
    rows = [("theta3", "13.15"), ("theta4", "1x4"), ("theta3", "99"), ("", "5"), ("omega3", "")]
    reply = judging.live(as_form(HOMEWORK, answers(*rows)))
    assert sorted(reply["invalid"]) == ["answers:1", "answers:2", "answers:3"]
    assert ">correct<" in reply["slots"]["answers:0"]
    assert "No pass yet: 3 entries not read" in reply["slots"]["summary"]


def test_each_part_of_a_vector_is_judged_beside_its_field():
    # 30 cm at 10 rad/s, square to the crank and clockwise: at 65° - 90°.
    asked = as_form(HOMEWORK, answers(("vel(crank_end)", "300 cm/s @ 155°")))
    said = judging.live(asked)["slots"]["answers:0"]
    assert re.findall(r'badge \w+">(\w+)', said) == ["correct", "wrong"]


def test_a_mechanism_that_does_not_assemble_says_where_it_would():
    slots = judging.live(as_text(HOMEWORK.replace('"65°"', "180")))["slots"]
    assert "±112.02°" in slots["drawing"]


@pytest.mark.parametrize("text", [HOMEWORK, ROCKER_DRIVES, kincheck.new("watt-1")], ids=range(3))
def test_each_assembly_can_be_chosen_in_text_with_its_comments_kept(text):
    text = "# mine\n" + text
    count = judging.live(as_text(text))["slots"]["assemblies"].count("<svg")
    chosen = [editing.with_assembly(as_text(text, choice=str(k)))["text"] for k in range(count)]
    assert all(own.startswith("# mine\n") for own in chosen)
    signs = {judging.pose_shown(whole_problem(as_text(own))).signs for own in chosen}
    assert len(signs) == count > 1


@pytest.mark.parametrize(("name", "kind"), [("class.csv", "sheet"), ("export.csv", "export")])
def test_a_table_is_known_by_what_it_holds(name, kind, tmp_path):
    upload = Upload("таблица.CSV", (EXAMPLES / name).read_bytes())
    reply = uploads.shown(as_text(HOMEWORK, upload, tmp_path))
    assert reply["kind"] == kind
    assert "<table>" in reply["html"]
