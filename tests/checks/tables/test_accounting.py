"""Whatever a table holds is judged or named, and damage never hides a fault."""

import random

import numpy as np
import pytest
from exports import OMEGA, motion, problem, table
from openpyxl import Workbook

import kincheck

DEGREES = np.arange(0, 360, 30.0)
TRUE = motion(DEGREES)
ANGLES = {"theta2 (deg)": DEGREES, "theta4 (rad)": TRUE["theta4"]}
RATES = {"theta2 (deg)": DEGREES, "omega4 (rad/s)": TRUE["theta4_vel"]}
CELLS = ("", "n/a", "-", "#REF!", "#N/A", "nan", "failed", "=B2*2", "1.2.3", "3 kg", "#####")


def grid(columns):
    return [line.split(",") for line in table(columns).splitlines()]


def keyed(columns):
    return [[f"p{k}" if k else "sample_id", *row] for k, row in enumerate(grid(columns))]


@pytest.fixture
def compare(write, tmp_path):
    """Grids as files of their own, or as the worksheets of one workbook."""
    four_bar = kincheck.load(write("problem.toml", problem()))

    def compare(*grids, in_workbook=False, **options):
        if not in_workbook:
            texts = ("".join(",".join(row) + "\n" for row in rows) for rows in grids)
            files = [write(f"t{k}.csv", text) for k, text in enumerate(texts)]
            return kincheck.compare(four_bar, *files, **options)
        book = Workbook()
        book.remove(book.active)
        for k, rows in enumerate(grids):
            sheet = book.create_sheet(f"S{k}")
            for row in rows:
                sheet.append([cell or None for cell in row])
        book.save(tmp_path / "t.xlsx")
        return kincheck.compare(four_bar, tmp_path / "t.xlsx", **options)

    return compare


def left_out(result):
    return {item.where: item.matters for item in result.not_judged}


def damage(draw, rows, row):
    """Of the row that holds the fault, of the header, or of the whole grid."""
    column, kind = draw.randrange(len(rows[0])), draw.choice(("cell", "row", "header", "grid"))
    if kind == "cell":
        rows[row][column] = draw.choice(CELLS)
    elif kind == "row":
        cells, width = rows[row], len(rows[row])
        rows[row] = draw.choice(
            [
                *([text] * width for text in ("#REF!", "failed")),
                *([mark.join(cells)] for mark in "; "),
                *(cells[:-1], cells[1:], ["", *cells], ["# " + cells[0], *cells[1:]]),
            ]
        )
    elif kind == "header":
        name = rows[0][column]
        rows[0][column] = draw.choice(("", "#REF!", "data", name[1:], "x" + name, rows[0][0]))
    else:
        broken = [["#REF!"] * len(rows[0]) for _ in rows[1:]]
        unnamed = [f"c{k}" for k in range(len(rows[0]))]
        rows[:] = draw.choice([rows[1:], [rows[0], *broken], broken, [unnamed, *rows[1:]]])


@pytest.mark.long
@pytest.mark.parametrize("layout", ["one file", "two runs", "joined by key", "two worksheets"])
def test_no_damage_turns_a_failing_table_into_a_pass(compare, layout):
    """The fault is in a single cell, so that to lose that cell would be to lose the fault."""
    draw, outcomes = random.Random(layout), set()
    for _ in range(40):
        if layout == "one file":
            grids = [grid(ANGLES | RATES)]
        elif layout == "joined by key":
            grids = [keyed(ANGLES), keyed({"omega4": TRUE["theta4_vel"]})]
        else:
            grids = [grid(ANGLES), grid(RATES)]
        row = draw.choice((1, len(DEGREES), draw.randint(1, len(DEGREES))))
        grids[-1][row][-1] = str(float(grids[-1][row][-1]) + 0.5)
        damage(draw, grids[-1], row)
        try:
            result = compare(*grids, in_workbook=layout == "two worksheets")
        except kincheck.InputError:
            continue
        assert result.findings or any(left_out(result).values()), grids[-1]
        assert not result
        outcomes.add(result.status)
    assert outcomes == {"fail", "undecided"}


def test_titles_repeated_headers_comments_and_totals_are_named_and_pass(compare):
    header, *rows = grid(ANGLES)
    lines = [["Run 3"], header, *rows[:5], header, ["# again"], *rows[5:], ["Max", "2.4"], ["End"]]
    result = compare(lines)
    assert (result.status, result.cases) == ("pass", 12)
    assert list(left_out(result)) == [
        "t0.csv, line 1 ('Run 3')",
        "t0.csv, line 8 ('theta2 (deg) theta4 (rad)')",
        "t0.csv, line 9 ('# again')",
        "t0.csv, lines 17-18 ('Max 2.4' and so on)",
    ]


def test_a_table_below_another_is_judged_under_its_own_header(compare):
    assert [c.name for c in compare(grid(ANGLES) + grid(RATES)).columns] == ["theta4", "omega4"]
    assert compare(grid(ANGLES) + grid(RATES))
    assert compare(grid(ANGLES) + grid(RATES | {"omega4 (rad/s)": DEGREES})).status == "fail"


def test_blanks_and_words_are_right_where_there_is_no_pose(write):
    lengths = (90, 30, 60, 45)
    rows = table({"theta2 (deg)": [0, 50], "theta4 (rad)": motion([0, 50], lengths)["theta4"]})
    file = write("t.csv", rows + "170,\n180,no solution\n190,nan\n")
    result = kincheck.compare(write("p.toml", problem(lengths)), file)
    assert (result.status, result.not_judged) == ("pass", ())


def test_worksheets_that_give_nothing(compare):
    unnamed = grid({"a": DEGREES, "b": DEGREES**2})
    notes, settings = [["Made on Monday"]], [["crank", "30"], ["coupler", "80"]]
    assert compare(grid(ANGLES), notes, settings, in_workbook=True)
    result = compare(grid(ANGLES), unnamed, notes, in_workbook=True)
    assert left_out(result) == {"t.xlsx [S1]": True, "t.xlsx [S2]": False}
    assert "t.xlsx [S1]" in repr(result)
    chosen = compare(grid(ANGLES), unnamed, in_workbook=True, worksheet="s0")
    assert (chosen.status, left_out(chosen)) == ("pass", {"t.xlsx [S1]": False})


def test_a_file_with_the_same_input_and_nothing_understood_is_no_pass(compare):
    other = grid({"theta2 (deg)": DEGREES, "Displacement7": DEGREES**2})
    assert left_out(compare(other, grid(ANGLES))) == {"t0.csv": True}
    assert compare(other, grid(ANGLES), ignore="Displacement7")


def test_a_column_is_ignored_on_request(compare):
    rows = grid(ANGLES | {"omega4": DEGREES})
    assert compare(rows).status == "fail"
    result = compare(rows, ignore=["omega4"])
    assert (result.status, result.unchecked) == ("pass", ("t0.csv: omega4",))


def test_rows_that_a_join_leaves_over(compare):
    rates = keyed({"omega4": TRUE["theta4_vel"]})
    assert compare(keyed(ANGLES), [rates[0], *rates[:0:-1]])
    extra = compare(keyed(ANGLES), [*rates, ["p3", "99"]])
    assert left_out(extra) == {"t1.csv, row 13 (line 14)": True}
    assert left_out(compare(keyed(ANGLES), rates[:-2])) == {"t1.csv: omega4": True}


def test_a_finding_in_a_joined_file_names_that_files_row(compare):
    header, *rows = keyed({"omega4": TRUE["theta4_vel"] + (DEGREES == 60)})
    (finding,) = compare(keyed(ANGLES), [header, *rows[::-1]]).findings
    assert (finding.ranges, finding.worst.row) == (((10, 10),), 10)


def test_second_columns_of_the_input_the_time_and_the_key(compare):
    time = TRUE["theta2"] / OMEGA
    twice = {"t": time, "time (ms)": 1000 * time, "input_angle_rad": TRUE["theta2"], "id": DEGREES}
    result = compare(grid(ANGLES | twice))
    assert (result.status, left_out(result)) == ("pass", {"t0.csv: id": False})
    assert left_out(compare(grid(ANGLES | twice | {"time (ms)": time})))["t0.csv: time (ms)"]
    (finding,) = compare(grid(ANGLES | {"input_angle_rad": TRUE["theta2"] + 0.1})).findings
    assert (finding.kind, finding.label) == ("contradiction", "t0.csv: input_angle_rad")


def test_a_long_file_loses_no_cell_past_its_last_delimiter(compare):
    rows = [[*row, ""] for row in grid(ANGLES)]
    rows += rows[1:] * 700
    rows[-1] = [*rows[-1][:-1], "7"]
    assert list(left_out(compare(rows))) == ["t0.csv: column 3"]


def test_cells_in_several_units(compare):
    rows = grid({"theta2": DEGREES, "C_x": TRUE["C_x"]})
    for k, row in enumerate(rows[1:]):
        row[:] = row[0] + "°", f"{float(row[1]) / 1000:.4f} m" if k % 3 else row[1] + " mm"
    assert compare(rows)
    rows[1][1] = rows[1][1].replace("mm", "cm")
    assert compare(rows).status == "fail"


@pytest.mark.parametrize("form", ["({})", "{}-"])
def test_negative_numbers_as_spreadsheets_show_them(compare, form):
    rows = [[form.format(x[1:]) if x[0] == "-" else x for x in row] for row in grid(RATES)]
    assert rows != grid(RATES)
    assert compare(rows)


def test_a_preamble_that_mentions_a_quantity_is_no_table(write):
    preamble = "########\n### Results for theta4 ###\n# made 2024-03-01 12:00\n########\n"
    file = write("t.txt", preamble + table(ANGLES, "  ") + "########\n")
    assert kincheck.compare(write("p.toml", problem()), file)


def test_a_narrower_table_above_the_table_is_no_pass(compare):
    above = grid({"theta2": DEGREES[:2], "omega4": DEGREES[:2]})
    assert compare(above + grid(ANGLES | RATES)).status == "undecided"
