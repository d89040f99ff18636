"""Workbooks and screens hold what the JSON holds, and users' text stays text."""

import io
import os
import select
import shutil
import subprocess
import sys
import zipfile
from contextlib import suppress
from datetime import datetime

import openpyxl
import pytest
from conftest import BUILDING, SAMPLES, run, run_json
from lxml import etree
from xml_files import project, task

import pmtools
from pmtools.cli.app import COMMANDS
from pmtools.io.output.workbook import Book
from pmtools.report.excel import tables
from pmtools.report.model.tables import Column, Kind, Table

GARAGE = SAMPLES / "garage.csv"
NAMES = ["=1+1", "#N/A", "[bold]x", "<script>", "主体结构", "سقف المبنى"]


def both(tmp_path, *arguments):
    document = run_json(*arguments, "-o", tmp_path / "r.xlsx")
    with zipfile.ZipFile(tmp_path / "r.xlsx") as archive:
        assert all(etree.fromstring(archive.read(name)) is not None for name in archive.namelist())
    return document, openpyxl.load_workbook(tmp_path / "r.xlsx")


def records(sheet, header_row=1):
    header, *rows = list(sheet.values)[header_row - 1 :]
    return [dict(zip(header, row, strict=True)) for row in rows]


def figures(book):
    return dict(book["Summary"].values)


def test_a_workbook_leads_with_the_forced(tmp_path):
    _, book = both(tmp_path, "analyze", GARAGE, "--deadline", 18)
    assert book.sheetnames[:4] == ["Answer", "Forced", "Floats", "Redundant"]
    assert records(book["Forced"]) == [{"ID": "B", "Name": "Walls", "Planned": 10, "At most": 9, "At least": 4}]
    assert [figures(book)[f"{state} activities"] for state in ("Forced", "Open", "Redundant")] == [1, 2, 3]
    states = ["open", "forced", "redundant", "redundant", "open", "redundant"]
    assert [row["State"] for row in records(book["Floats"])] == states
    assert [row["State"] for row in records(book["Gantt"], 2)] == states
    rules = [rule.formula[0] for each in book["Gantt"].conditional_formatting for rule in each.rules]
    assert book["Gantt"]["G2"].value == "State"
    assert '$G3="forced"' in next(rule for rule in rules if rule != "TRUE")


def test_simplify_leads_with_the_forced(tmp_path):
    document, book = both(tmp_path, "simplify", GARAGE, "--deadline", 13)
    assert [row["id"] for row in document["activities"] if row["forced"]] == ["A", "B", "E"]
    rows = [(row["ID"], row["State"]) for row in records(book["Activities that matter"])]
    assert rows == [*((id, "forced") for id in "ABE"), *((id, "open") for id in "CDF")]
    assert records(book["Steps"])[4]["Result"].startswith("Set aside 2 forced activities ")
    assert [each.id for each in pmtools.read(tmp_path / "r.xlsx").activities] == list("ABCDEF")


def modes(tmp_path, *rows):
    header = "ID,Predecessors,Duration,Duration 1,Cost 1,Duration 2,Cost 2,Duration 3,Cost 3"
    (path := tmp_path / "modes.csv").write_text("\n".join((header, *rows)))
    return path


@pytest.mark.parametrize("command", ["analyze", "simplify"])
def test_a_redundant_activity_says_that_it_is_cheapest_off_its_plan(tmp_path, command):
    path = modes(tmp_path, "A,,10,10,100,8,200,,", "B,,3,3,100,5,40,,", "C,,3,3,100,2,140,,")
    _, book = both(tmp_path, command, path, "--deadline", 9)
    reasons = {row["ID"]: row["Reason"] for row in records(book["Redundant"])}
    assert "cheapest at 5 days" in reasons["B"]
    assert "cheapest" not in reasons["C"]
    printed = run(command, path, "--deadline", 9).stdout
    assert "not the planned one: B (5 days)." in printed
    assert "safe to ignore" not in printed


def test_the_limit_of_a_forced_activity_is_not_its_cheapest_duration(tmp_path):
    path = modes(tmp_path, "A,,10,10,100,8,300,6,200")
    assert "must shorten A (at most 8 days)." in run("analyze", path, "--deadline", 9).stdout


def test_a_forced_activity_can_need_to_be_longer(tmp_path):
    path = modes(tmp_path, "A,,10,,,,,,", "B,AFF,2,2,100,6,200,,", "C,BSS,8,,,,,,")
    assert "must change B (at least 6 days)." in run("analyze", path, "--deadline", 13).stdout


def test_the_analysis(tmp_path):
    document, book = both(tmp_path, "analyze", BUILDING, "--deadline=-10d")
    assert ", ".join(book.sheetnames) == (
        "Answer, Milestones, Floats, Redundant, Critical path, Longest paths, Steps, Removed durations, "
        "Schedule check, Gantt, Definitions, Summary"
    )
    assert figures(book)["Finish"] == datetime.fromisoformat(document["project"]["finish_date"])
    assert figures(book)["Activities that matter"] == document["deadline"]["matter"]
    assert "--deadline=-10d" in figures(book)["Command"]
    sheet = book["Floats"]
    rows = [row for row in records(sheet) if row["Status"] != "summary"]
    for title in ("Total float", "Free float", "Safety float", "Interference float", "Margin"):
        assert [row[title] for row in rows] == [
            each[title.lower().replace(" ", "_")] for each in document["activities"]
        ]
    assert [row["Status"] == "critical" for row in rows] == [each["critical"] for each in document["activities"]]
    assert [sheet.row_dimensions[number].outlineLevel for number in (2, 3)] == [0, 1]
    assert (sheet.freeze_panes, sheet.print_title_rows, sheet.auto_filter.ref) == ("C2", "$1:$1", sheet.dimensions)
    assert sheet.sheet_properties.pageSetUpPr.fitToPage
    bars = {row["ID"]: row["Float until"] for row in records(book["Gantt"], 2)}
    assert all(
        bars[each["id"]].isoformat() == each["late_finish_date"]
        for each in document["activities"]
        if each["total_float"]
    )


def test_the_plan(tmp_path):
    document, book = both(tmp_path, "crash", BUILDING, "--deadline=-15d")
    assert [(row["ID"], row["New days"], row["Extra cost"]) for row in records(book["Crash plan"])] == [
        (each["id"], each["duration"], each["extra_cost"]) for each in document["activities"] if each["shortened_by"]
    ]
    assert (figures(book)["Extra cost"], figures(book)["Days to recover"]) == (document["extra_cost"], 15)
    last = records(book["Gantt"], 2)[-1]
    assert (last["Finish"].isoformat(), last["Finish before"].day) == (document["finish_date"], 22)


def test_the_curve_has_charts_of_its_own(tmp_path):
    document, book = both(tmp_path, "curve", GARAGE, "--indirect-cost", 450)
    assert [(row["Duration"], row["Total cost"]) for row in records(book["Curve"])] == [
        (each["duration"], each["total_cost"]) for each in document["points"]
    ]
    assert len(book["Curve"]._charts) == 2
    assert "Total cost (O is the best)" in run("curve", GARAGE, "--indirect-cost", 450).stdout


def test_the_network_and_the_paths(tmp_path):
    document, book = both(tmp_path, "network", GARAGE)
    assert [(row["From"], row["To"]) for row in records(book["Arcs"])] == [
        (a["from"], a["to"]) for a in document["arcs"]
    ]
    document, book = both(tmp_path, "paths", GARAGE)
    assert [row["Length"] for row in records(book["Longest paths"])] == [each["length"] for each in document["paths"]]


@pytest.fixture
def odd_names(tmp_path):
    tasks = (task(number + 1, number + 1, Name=name) for number, name in enumerate(NAMES))
    (tmp_path / "a.xml").write_text(project(*tasks, Name="=cmd|x"), "utf-8")
    return tmp_path / "a.xml"


def test_no_cell_is_a_formula_or_an_error(tmp_path, odd_names):
    _, book = both(tmp_path, "analyze", odd_names, "--deadline=-1d")
    assert {cell.data_type for sheet in book for row in sheet.iter_rows() for cell in row} <= {"s", "n", "d"}
    assert [row["Name"] for row in records(book["Gantt"], 2)] == NAMES


def test_the_csv_of_an_analysis_reads_back_with_its_names(tmp_path, odd_names):
    run("analyze", odd_names, "-o", tmp_path / "r.csv")
    assert [(each.name, each.duration / 4800) for each in pmtools.read(tmp_path / "r.csv").activities] == [
        (name, days) for days, name in enumerate(NAMES, start=1)
    ]


def test_excels_limits_on_rows_and_cells(monkeypatch):
    monkeypatch.setattr(tables, "MOST_ROWS", 3)
    book = Book()
    tables.add_table(
        book, Table("A/B", [Column("N", Kind.NUMBER), Column("Text")], [(n, "ab " * 20_000) for n in range(3)])
    )
    saved = openpyxl.load_workbook(io.BytesIO(book.save()))
    assert [(sheet.title, sheet.max_row) for sheet in saved] == [("A B", 3), ("A B from row 3", 2)]
    assert len(text := saved["A B"]["B2"].value) <= 32_767
    assert text.endswith("...")


def all_that_is_left(reader, writer):
    """One read of a terminal may give only part of what was written. This closes it."""
    os.close(writer)
    text = b""
    with suppress(OSError):  # as Linux marks the end
        while more := os.read(reader, 1 << 16):
            text += more
    os.close(reader)
    return text


def on_a_screen(*arguments, **variables):
    import pty

    reader, writer = pty.openpty()
    environment = {key: value for key, value in os.environ.items() if "COLOR" not in key} | {
        "TERM": "xterm",
        "COLUMNS": "80",
    }
    done = run(*arguments, capture_output=False, stdout=writer, stderr=writer, env=environment | variables)
    shown = all_that_is_left(reader, writer)
    assert done.returncode == 0, shown
    return shown


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_screen_honours_no_color_and_its_own_encoding(odd_names):
    assert b"\x1b[31m" in on_a_screen("analyze", odd_names, "--all")
    plain = on_a_screen("analyze", odd_names, "--all", NO_COLOR="1")
    assert b"\x1b[31m" not in plain
    assert all(name.encode() in plain for name in NAMES)
    assert b"????" in on_a_screen("analyze", odd_names, "--all", PYTHONIOENCODING="cp1252")


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_screen_shows_progress_while_a_file_is_slow_to_come(tmp_path):
    import pty

    os.mkfifo(path := tmp_path / "[slow].csv")
    reader, writer = pty.openpty()
    command, shown = [sys.executable, "-m", "pmtools", "analyze", path, "--format", "csv"], b""
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=writer, env=os.environ | {"TERM": "xterm"}
    ) as process:
        while b"Reading [slow].csv" not in shown and select.select([reader], [], [], 60)[0]:
            shown += os.read(reader, 1 << 16)
        path.write_text("ID,Duration,Predecessors\nA,1,\n")
        assert process.stdout.read().startswith(b"id,")
    assert b"Reading [slow].csv" in shown
    assert all_that_is_left(reader, writer).endswith(b"\x1b[2K")  # The line is wiped.


def test_several_files_give_a_row_each_and_go_on_past_a_bad_one(tmp_path):
    (tmp_path / "bad.xml").write_text("<Project>")
    done = run("analyze", shutil.copy(BUILDING, tmp_path), tmp_path / "bad.xml", GARAGE, "--format", "csv")
    rows = done.stdout.splitlines()
    assert (done.returncode, len(rows)) == (1, 4)
    assert (",207," in rows[1], "cut off" in rows[2], ",21," in rows[3]) == (True, True, True)
    assert "bad.xml" in done.stderr


@pytest.mark.parametrize("command", COMMANDS)
def test_every_help_has_an_example(command):
    assert f"Example: pmtools {command} " in run(command, "--help").stdout
