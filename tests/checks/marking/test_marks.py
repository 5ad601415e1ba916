"""Each student's verdicts, and the marks that are written."""

import csv
import json
import math
from importlib.resources import files

import pytest
from jsonschema import Draft202012Validator
from openpyxl import load_workbook
from quiz import ENGINE, EXPORT, FAULTS, QUIZ, marked, mattering, outcomes

import kincheck
from kincheck.checks.answers import judging

SLIPS = {
    "crossed": {"other-assembly"},
    "no alpha2": {"input-acceleration-omitted"},
    "rpm": {"speed-unit"},
    "calc in rad": {"degrees-radians"},
    "sign": {"sign"},
    "supp": {"angle-convention"},
    "swap": {"swapped"},
    # 1.00051 rad is given as 1.000.
    "rad": {"truncated"},
}
LAST = {"idk": "unreadable", "wrong unit": "unreadable", "dash": "missing", "NA": "missing"}


def test_the_class_has_the_slips_that_its_names_say(cli):
    ran = cli("mark", QUIZ, EXPORT, "--json", "--out", "m.csv", "--report", "r.html")
    schema = json.loads((files("kincheck.reports") / "schema.json").read_text())
    Draft202012Validator(schema).validate(ran.json)
    assert (ran.status, len(ran.json["students"])) == (1, 30)
    for student in ran.json["students"]:
        slip, answers = student["name"][4:], student["answers"]
        verdicts = [own["verdict"] for own in answers]
        assert {own["cause"] for own in answers} - {None} == SLIPS.get(slip, set()), slip
        assert (verdicts == ["correct"] * 5) == (slip in ("ok", "cw", "eq", "comma")), slip
        if slip in LAST:
            assert (verdicts[:3], verdicts[4]) == (["correct"] * 3, LAST[slip])
    assert ran.json["counts"]["missing"] == 2 + 4 + 5


def test_the_problem_is_solved_once(monkeypatch):
    calls, truths = [], judging.truths
    monkeypatch.setattr(judging, "truths", lambda *given: calls.append(1) or truths(*given))
    assert (len(kincheck.mark(QUIZ, EXPORT).students), len(calls)) == (30, 1)


def test_a_student_has_givens_of_their_own(write):
    def s(crank, degrees):
        angle = math.radians(degrees)
        return crank * math.cos(angle) + math.sqrt(
            (4 * crank) ** 2 - (crank * math.sin(angle)) ** 2
        )

    text = f"""Name,Your crank (cm),θ2,s (mm)
Ann,6,45,{s(60, 45):.2f}
Bo,6,45,{s(50, 30):.2f}
Cy,,,{s(50, 30):.2f}
Di,"6,5",45,{f"{s(65, 45):.0f}"}
Ed,idk,45,200
Flo,6,45,2,00
"""
    result = marked(write, text, write("engine.toml", ENGINE))
    expected = ["correct", "wrong", "correct", "correct", "undefined", "undefined"]
    assert [own for (own,) in outcomes(result).values()] == expected
    assert sorted(mattering(result)) == ["row 6", "row 7"]
    assert "is blank" in result.students[2].notes[0]


def test_an_input_overrides_the_problems_however_that_is_spelled(write):
    # ω4 is in proportion to ω2: 6.998 at 25.
    result = marked(write, "Name,theta2_vel,ω4\nAnn,50,14.0\nBo,50,7.00\n")
    assert outcomes(result) == {"Ann": ["correct"], "Bo": ["wrong"]}


def test_the_headers_unit_holds_for_a_labelled_answer_and_a_vector(write):
    # The pin moves at 40 mm × 25 rad/s, square to the crank.
    text = 'Name,ω4 (rpm),vel(crank_end) (m/s)\nA,w4 = 66.8,1.00 @ 130°\nB,66.8,"[-0.643, 0.766]"\n'
    result = marked(write, text + "C,66.8,1.00 @ 40°\n")
    assert [own[1] for own in outcomes(result).values()] == ["correct", "correct", "wrong"]
    assert [own[0] for own in outcomes(result).values()] == ["correct"] * 3


def test_right_working_from_a_wrong_value_is_counted_apart(write):
    theta2, theta3, theta4 = map(math.radians, (40, 20.30, 63.17))
    omega3 = 40 * 25 / 120 * math.sin(theta4 - theta2) / math.sin(theta3 - theta4)
    omega4 = 40 * 25 / 80 * math.sin(theta2 - theta3) / math.sin(theta4 - theta3)
    result = marked(write, f"Name,θ3,θ4,ω3,ω4\nAnn,20.30,63.17,{omega3:.3f},{omega4:.3f}\n")
    assert result.students[0].counts == {"correct": 1, "wrong": 1, "carried forward": 2}
    assert "carried-forward" not in [slip.cause for slip in result.slips]


def test_an_assembly_that_is_left_open_is_said_to_be_assumed(write, cli):
    write("open.toml", QUIZ.read_text().replace('assembly = "open"', ""))
    write("r.csv", "Name,θ3,θ4\nAnn,20.30,57.32\nBo,-60.98,-98.00\nCy,20.30,-98.00\n")
    ran = cli("mark", "open.toml", "r.csv", "--json")
    assert [own["assembly"] for own in ran.json["students"][:2]] == ["open", "crossed"]
    assert [own["counts"]["correct"] for own in ran.json["students"]] == [2, 2, 1]
    assert "leaves the assembly open" in ran.json["notes"][0]


def test_the_commonest_slip_comes_first(write):
    result = marked(write, "Name,θ4,ω3\nA,122.68,-4.12\nB,57.32,4.121\nB,57.32,4.12\n")
    slips = [(own.cause, own.students) for own in result.slips]
    assert slips == [("sign", ("B", "B")), ("angle-convention", ("A",))]


def test_names_stay_text(write, tmp_path):
    names = ["=1+1", "@SUM(A1)", "+cmd", "x;=2+2", "007", "12345", "Łucja", "<script>"]
    result = marked(write, "Name,ω3\n" + "".join(f'"{name}",-4.12\n' for name in names))
    for name in ("m.xlsx", "m.csv"):
        kincheck.write_marks(result, tmp_path / name)
    cells = load_workbook(tmp_path / "m.xlsx").active["A"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in names]
    rows = list(csv.DictReader((tmp_path / "m.csv").read_text("utf-8-sig").splitlines()))
    assert [row["name"] for row in rows] == ["'=1+1", "'@SUM(A1)", "'+cmd", "x;'=2+2", *names[4:]]
    assert [rows[0][k] for k in ("omega3", "omega3 verdict", "correct")] == [
        "-4.12",
        "correct",
        "1",
    ]
    kincheck.write_report(result, tmp_path / "r.html")
    assert "<script>" not in (tmp_path / "r.html").read_text("utf-8")


def test_the_marks_never_replace_the_responses(write, cli):
    write("r.csv", "Name,ω3\nAnn,-4.12\n")
    assert cli("mark", QUIZ, "r.csv", "--out", "r.csv").status == 2
    assert cli("mark", QUIZ, "r.csv", "--out", "m.pdf").status == 2
    assert cli("mark", QUIZ, "r.csv", "--out", "m.xlsx", "--report", "r.xml").status == 0


def test_an_interrupt_drops_no_student():
    def stop(done, total):
        if done == 2:
            raise KeyboardInterrupt

    result = kincheck.mark(QUIZ, EXPORT, progress=stop)
    assert (len(result.students), result.counts["correct"], result.status) == (30, 10, "undecided")


@pytest.mark.parametrize(
    ("name", "verdicts"),
    [
        ("blanks.csv", ["correct", "correct", "correct", "missing", "missing", "missing"]),
        ("one-bad-cell.csv", ["correct", "correct", "correct", "unreadable"]),
    ],
)
def test_check_keeps_every_student_of_a_sheet(name, verdicts, cli):
    ran = cli("check", FAULTS / name, "--json", "--report", "r.xml", "--report", "r.html")
    assert [x["verdict"] for own in ran.json["problems"] for x in own["answers"]] == verdicts
    assert ran.status == 3


def test_a_blank_that_a_row_was_not_asked_is_not_missing(write):
    text = "name,ground,crank,coupler,rocker,rod,assembly,theta2,theta4,s\n"
    text += "Ann,100,40,120,80,,open,40,57.32,\nBo,,50,,,200,open,30,,241.7\n"
    assert kincheck.check(write("a.csv", text)).status == "pass"


def test_each_input_of_several_may_be_a_students_own(write):
    problem = kincheck.load(write("p.toml", kincheck.new("five-bar")))
    result = marked(write, f"Name,{','.join(problem.drivers)},theta3\nAnn,,,1\n", problem)
    assert [column.role for column in result.columns] == ["student", "given", "given", "answer"]
