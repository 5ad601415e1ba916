"""The exports of four programs, in their own shapes, and what a header is taken for."""

import csv
from datetime import datetime

import pytest
from openpyxl import Workbook
from quiz import ENGINE, QUIZ, marked, mattering, outcomes

import kincheck

BOTH = {"Ann Lee": ["correct", "correct"], "Bo Wu": ["wrong", "missing"]}
GOOGLE = """\
"Timestamp","Username","Total score","Your name","Your name [Score]","Your name [Feedback]",\
"Rocker angle θ4 (deg)","Rocker angle θ4 (deg) [Score]","Rocker angle θ4 (deg) [Feedback]",\
"Coupler speed ω3 (rad/s)","Coupler speed ω3 (rad/s) [Score]","Coupler speed ω3 (rad/s) [Feedback]"
"2026/12/01 10:00:00 AM EST","a@example.edu","0.00 / 2","Ann Lee","-- / 0","","57.32","-- / 1","",\
"-4.12","-- / 1",""
"2026/12/01 10:05:00 AM EST","b@example.edu","0.00 / 2","Bo Wu","-- / 0","","122.68","-- / 1","",\
"","-- / 1",""
"""
ASKS = (
    '"The crank is 40 mm long, and θ2 = 40°.\nFind θ4, in degrees.\n"',
    "What is \\(\\omega_3\\)?",
)
MOODLE = f"""\ufeff"Last name","First name","Email address",Status,Started,Completed,Duration,\
Grade/10.00,"Question 1","Response 1","Right answer 1","Question 2","Response 2","Right answer 2"
Lee,Ann,a@example.edu,Finished,"1 December 2026  10:00 AM","1 December 2026  10:09 AM",\
"9 mins 2 secs",10.00,{ASKS[0]},57.32,57.32,{ASKS[1]},'-4.12,'-4.12
Wu,Bo,b@example.edu,"In progress","1 December 2026  10:00 AM",-,-,-,\
{ASKS[0]},122.68,57.32,{ASKS[1]},-,'-4.12
"""
CANVAS = """\
name,id,sis_id,section,section_id,section_sis_id,submitted,attempt,\
"12345: With a crank angle of 40°, find θ4 (deg).",1.0,12346: Find ω3 in rad/s.,1.0,\
n correct,n incorrect,score
Ann Lee,801,0071,ME 301,55,ME301-1,2026-12-01 15:00:00 UTC,1,57.32,1.0,-4.12,1.0,2,0,2.0
Bo Wu,802,0072,ME 301,55,ME301-1,2026-12-01 15:05:00 UTC,1,122.68,0.0,,0.0,0,2,0.0
"""


@pytest.mark.parametrize("text", [GOOGLE, MOODLE, CANVAS], ids=["Google", "Moodle", "Canvas"])
def test_an_export_is_marked_as_it_is(text, write):
    result = marked(write, text)
    assert (result.questions, outcomes(result), mattering(result)) == (
        ["theta4", "omega3"],
        BOTH,
        [],
    )
    named = " ".join(part.where for part in result.not_judged)
    taken = [column.header for column in result.columns]
    for header in next(csv.reader([text.lstrip("\ufeff").partition("\n")[0]])):
        assert (f'"{header}"' in named) != (header in taken), header


def test_microsoft_forms(tmp_path):
    book, when = Workbook(), datetime(2026, 12, 1, 10)
    headers = ["ID", "Start time", "Completion time", "Email", "Name", "Total points"]
    headers += ["Quiz feedback", "Last modified time"]
    for asked in ("Name2", "Find\xa0θ4 (deg)\n", "ω3 (rad/s)"):
        headers += [asked, f"Points - {asked}", f"Feedback - {asked}"]
    book.active.append(headers)
    for number, typed in enumerate([("Ann Lee", "57.32", -4.12), ("Bo Wu", "122.68", None)], 1):
        cells = [x for own in typed for x in (own, 0, None)]
        book.active.append([number, when, when, "anonymous", None, 0, None, None, *cells])
    book.create_sheet("Last year").append(["Cy", 57.3, -4.1])
    book.save(tmp_path / "form.xlsx")
    result = kincheck.mark(QUIZ, tmp_path / "form.xlsx")
    assert outcomes(result) == BOTH
    assert [x.where.rpartition(" [")[2] for x in result.not_judged if x.matters] == ["Last year]"]


def test_moodle_without_its_questions_needs_columns(write):
    text = "Surname,First name,Response 1,Response 2\nLee,Ann,1.0005,-4.12\nWu,Bo,2.14,-\n"
    with pytest.raises(kincheck.InputError, match="--column"):
        marked(write, text)
    assert mattering(marked(write, text, columns={"D": "omega3"})) == ['column "Response 1"']
    assert outcomes(marked(write, text, columns={"Response 1": "θ4 (rad)", "D": "omega3"})) == BOTH


def test_a_question_that_differs_by_student_is_not_judged_by_one_problem(write):
    assert mattering(marked(write, MOODLE.replace("40°", "50°", 1))) == ['column "Response 1"']


@pytest.mark.parametrize(
    ("header", "meaning"),
    [
        ("3. Coupler speed ω3 (rad/s)", ("answer", "omega3", "rad/s")),
        ("Q2 - ω₄ [rpm]", ("answer", "omega4", "rpm")),
        ("(b) What is w4, in rpm?", ("answer", "w4", "rpm")),
        ("Find ω<sub>4</sub> when ω2 = 25 rad/s", ("answer", "omega4", "")),
        ("Find alpha 4 for the given θ2", ("answer", "alpha4", "")),
        ("θ4 (in radians, to 3 places)", ("answer", "theta4", "radians")),
        ("Find θ4 in radians. Angles are CCW.", ("answer", "theta4", "radians")),
        ("θ4 - θ2", ("answer", "theta4 - theta2", "")),
        ("Velocity ratio ω4/ω2", ("answer", "omega4/omega2", "")),
        ("Transmission angle", ("answer", "transmission_angle", "")),
        ("Velocity of the pin, vel(crank_end) (m/s)", ("answer", "vel(crank_end)", "m/s")),
        ("Your crank length (cm)", ("given", "mechanism.crank", "cm")),
        ("Crank angle θ2 (deg)", ("given", "input.theta2", "deg")),
        ("Crank speed ω2 (rpm)", ("given", "input.theta2_vel", "rpm")),
        ("1. What is your crank length?", ("given", "mechanism.crank", "")),
        ("ω4 (answer to 2 d.p., in rpm)", ("answer", "omega4", "rpm")),
        ("How many rpm is ω4?", ("answer", "omega4", "rpm")),
        ("ω4(rpm)", ("answer", "omega4", "rpm")),
        ("ω4, rpm", ("answer", "omega4", "rpm")),
        ("ω4 / rpm", ("answer", "omega4", "rpm")),
        ("Find ω4. Give your answer in rpm to 3 s.f.", ("answer", "omega4", "rpm")),
        ("ω4 in revolutions per minute", ("answer", "omega4", "revolutions per minute")),
        ("ω4 (rad/s, CCW positive) [2 marks]", ("answer", "omega4", "rad/s")),
        ("What is the angular velocity ω4 of the rocker, in rad/s?", ("answer", "omega4", "rad/s")),
        ("Find ω4 for the open assembly", ("answer", "omega4", "")),
        ("ω3 (rad/s, clockwise positive)", None),
        ("ω4 (CW)", None),
        ("ω4 (- CCW)", None),
        ("ω4 (CCW negative)", None),
        ("ω4 (×10^-3 rad/s)", None),
        ("ω4 ×10^-3", None),
        ("ω4 (rad/s) in rpm", None),
        ("Find θ4 when the crank is at 60°", None),
        ("With a crank angle of 60°, find θ4", None),
        ("ω4 if the crank speed is doubled", None),
        ("The crank is reversed. Find ω4.", None),
        ("Repeat for a 50 mm crank: ω4", None),
        ("ω4 with the crank reversed", None),
        ("ω4 when ω2 = 25 clockwise", None),
        ("ω4 when the rocker is the input", None),
        ("ω4 at t = 2 s", None),
        ("θ4 measured from the vertical", None),
        ("Error in θ4 (%)", None),
        ("Error in ω4/ω2", None),
        ("1. What is the crank speed ω2 in rpm?", None),
        ("1. Crank speed ω2 (rpm)", None),
        ("What is the crank length?", None),
        ("Your ω2 (rpm, clockwise)", None),
        ("Rocker angle (deg)", None),
        ("Angular velocity of the coupler", None),
        ("θ3 and θ4", None),
        ("Maximum of θ4", None),
        ("Magnitude of ω3", None),
        ("Velocity of θ4", None),
        ("Find θ4 - θ2 in degrees", None),
        ("Find 180 - θ4", None),
        ("Find θ4 for the crossed assembly", None),
        ("Find θ4 when θ2 = 70°", None),
        ("ω3 (deg)", None),
        ("θ2 at the toggle", None),
        ("Question 3", None),
    ],
)
def test_a_header_maps_itself_only_if_it_can_mean_one_thing(header, meaning, write):
    result = marked(write, f'Name,alpha3,"{header}"\nAnn,296.1,4\n')
    assert [(x.role, x.key, x.unit) for x in result.columns[2:]] == ([meaning] if meaning else [])
    assert mattering(result) == ([] if meaning else [f'column "{header}"'])


def test_the_letter_s_is_the_slider_only_where_it_stands_alone(write):
    text = "Name,The slider's place s (mm),Rod's speed ω3 (rad/s),Time taken (s)\nA,241.7,-13.7,x\n"
    result = marked(write, text, write("engine.toml", ENGINE))
    assert (result.questions, result.status) == (["s", "omega3"], "pass")


def test_two_columns_of_one_quantity_are_left_to_the_user(write):
    text = "Name,θ3,θ4,Rocker θ4\nAnn,20.3,57.3,-98.0\n"
    assert len(mattering(marked(write, text))) == 2
    assert marked(write, text, ignore="Rocker").status == "pass"
    with pytest.raises(kincheck.InputError, match="no such column"):
        marked(write, text, columns={"Third": "theta4"})


def test_a_title_and_a_row_of_totals_are_named_and_are_no_students(write):
    result = marked(write, "Quiz 3,,\nTimestamp,Name,θ4\n12/1/2026,Ann,57.32\nTotal,,57.32\n")
    assert outcomes(result) == {"Ann": ["correct"]}
    assert [part.where[-5:] for part in result.not_judged[:2]] == ["row 1", "row 4"]
