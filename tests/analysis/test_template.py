"""The estimator's sheet lists what matters, and comes back through --options."""

import io

import openpyxl
import pytest
import table_files
import xml_files
from conftest import BUILDING, SAMPLES, run, run_json
from xml_files import at, hours, project, task

import pmtools
from pmtools.analysis.template import template
from pmtools.io.output.csv_text import csv_file
from pmtools.io.tables.cells.vocabulary import english
from pmtools.io.tables.layout.header import recognise
from pmtools.model.options import Linear, Modes
from pmtools.report.build.template.form import form_of, plain_form_of
from pmtools.report.build.template.listing import template_report
from pmtools.report.excel.form import render_template
from pmtools.report.model.tables import Records

DAY = 4800
TASKS = [
    task(1, 1, ActualStart=at(2), ActualFinish=at(2, "17:00")),
    task(2, 4, 1, ActualStart=at(3), RemainingDuration=hours(24), Name="=1+1", Cost=50000),
    task(3, 9, 2, DurationFormat=8),
    task(4, 5, 3),
    task(5, 4, 3),
    task(6, 1),
    task(7, 0, 4, 5, 6),
]
SITE = project(*TASKS)
GIVEN_ONLY = ["Still to Do", "Path Overrun", "Counted In", "Priority", "Plan Needs", "Note"]
RELEASED_INPUTS = ["Cost", "Crash Duration", "Crash Cost", "Cost per Day"]
RELEASED_INPUTS += [f"{word} {number}" for number in (1, 2, 3) for word in ("Duration", "Cost")]
RELEASED_INPUTS += ["Min Duration", "Max Duration", "Cost Function"]
ESTIMATES = ["Optimistic", "Most Likely", "Pessimistic"]
LEVERS = ["Package", "Hours per Week", "Labour Cost"]
INPUTS = [*RELEASED_INPUTS, "Days Saved", "Extra Cost", "How", *LEVERS, *ESTIMATES]


def written(schedule, path, deadline=None):
    result = template(schedule, deadline)
    is_csv = path.suffix == ".csv"
    path.write_bytes(
        csv_file(*Records.of(*plain_form_of(result)[:2]))
        if is_csv
        else render_template(form_of(result), template_report(result), [])
    )
    return path


def filled(tmp_path, cells):
    path = written(xml_files.read(SITE), tmp_path / "options.xlsx", "-2d")
    book = openpyxl.load_workbook(path)
    headers = [cell.value for cell in book.active[1]]
    for row in book.active.iter_rows(min_row=2):
        for header, value in cells.get(row[0].value, {}).items():
            row[headers.index(header)].value = value
    book.save(path)
    return path


def with_options(tmp_path, text, options):
    (tmp_path / "site.xml").write_text(text, "utf-8")
    return pmtools.read(tmp_path / "site.xml", options=options)


def test_only_unfinished_work_that_matters_is_listed_most_urgent_first():
    def listed(*arguments, **keywords):
        return {each.activity.id: each for each in template(xml_files.read(SITE), *arguments, **keywords).candidates}

    rows = listed("-2d")
    assert set(rows) == {"2", "3", "4", "5"}
    assert [each.overrun for each in rows.values()] == sorted((each.overrun for each in rows.values()), reverse=True)
    assert (rows["4"].overrun, rows["5"].overrun, rows["2"].remaining, rows["3"].duration) == (2, 1, 3, 3)
    assert list(listed())[-2:] == ["5", "6"]
    assert set(listed("-1d", target="5")) == set(listed(target="5")) == {"2", "3", "5"}


@pytest.mark.parametrize(("suffix", "deadline"), [(".xlsx", None), (".csv", "+1d")])
@pytest.mark.parametrize("name", ["building.xml", "garage.csv", "discrete-88.csv", "nonlinear-116.csv"])
def test_an_untouched_sheet_changes_nothing(tmp_path, name, suffix, deadline):
    schedule = pmtools.read(SAMPLES / name)
    again = pmtools.read(SAMPLES / name, options=written(schedule, tmp_path / f"a{suffix}", deadline))
    assert [(a.cost, a.options) for a in again.activities] == [(a.cost, a.options) for a in schedule.activities]
    assert again.warnings == schedule.warnings


@pytest.mark.parametrize("name", ["garage.csv", "discrete-88.csv", "nonlinear-116.csv"])
def test_the_options_of_the_schedule_are_filled_in(tmp_path, name):
    schedule = pmtools.read(SAMPLES / name)
    path, wanted = written(schedule, tmp_path / "a.xlsx"), [each.options for each in schedule.activities]
    for activity in schedule.activities:
        activity.options, activity.cost = None, 0
    pmtools.write(schedule, tmp_path / "bare.csv")
    assert [each.options for each in pmtools.read(tmp_path / "bare.csv", options=path).activities] == wanted


def test_text_stays_text_and_every_input_cell_is_marked_and_validated(tmp_path):
    sheet = openpyxl.load_workbook(filled(tmp_path, {})).active
    assert {cell.data_type for column in "AB" for cell in sheet[column]} == {"s"}
    assert "=1+1" in [cell.value for cell in sheet["B"]]
    assert not any(recognise(0, header, english()) for header in GIVEN_ONLY)
    for header, cell in zip(sheet[1], sheet[2], strict=True):
        rules = [each for each in sheet.data_validations.dataValidation if cell.coordinate in each.sqref]
        assert bool(rules and rules[0].prompt) == (cell.fill.fgColor.rgb[2:] == "FFF9DB") == (header.value in INPUTS)


def test_a_filled_sheet_gives_each_kind_of_option(tmp_path):
    cells = {
        "2": {"Crash Duration": 3, "Cost per Day": 100},
        "3": {"Duration 1": 2, "Cost 1": 70},
        "4": {"Min Duration": 2, "Cost Function": "-x^2+100"},
    }
    schedule = with_options(tmp_path, SITE, filled(tmp_path, cells))
    options = [each.options for each in schedule.activities]
    assert options[1:3] == [Linear(3 * DAY, 4 * DAY, 600, 500), Modes(((6 * DAY, 70), (9 * DAY, 0)))]
    assert (options[3].cost(2 * DAY), options[4], schedule.warnings) == (96, None, [])


def test_prices_follow_their_tasks_into_a_revised_schedule(tmp_path):
    path = filled(tmp_path, {key: {"Crash Duration": 2, "Crash Cost": int(key)} for key in "45"})
    revised = project(*TASKS[:3], task(8, 5, 3, ID=4), task(9, 4, 3, ID=5), task(4, 5, 3, ID=6))
    schedule = with_options(tmp_path, revised, path)
    assert {each.id: each.options.crash_cost for each in schedule.activities if each.options} == {"6": 4}
    assert ['"Task 5"' in warning and "left out" in warning for warning in schedule.warnings] == [True]


def test_the_rare_columns_are_folded_and_the_released_ones_stay(tmp_path):
    sheet = openpyxl.load_workbook(filled(tmp_path, {})).active
    groups = [each for each in sheet.column_dimensions.values() if each.hidden and each.outlineLevel]
    folded = {number for each in groups for number in range(each.min, each.max + 1)}
    shown = [cell.value for cell in sheet[1] if cell.column not in folded]
    assert shown[:8] == ["ID", "Name", "WBS", "Start", "Finish", "Still to Do", "Priority", "Note"]
    assert shown[8:] == ["Days Saved", "Cost per Day", "Extra Cost", "How", *LEVERS, *ESTIMATES]
    released = ["ID", "UID", "Name", "Duration", "Still to Do", "Path Overrun", "Counted In", *RELEASED_INPUTS]
    assert set(released) <= {cell.value for cell in sheet[1]}
    assert plain_form_of(template(xml_files.read(SITE), "-2d")).headers[: len(released)] == released


def test_long_work_on_the_worst_paths_comes_first_and_is_marked():
    rows = "short,1,\nlong,40,short\ncure,28ed,long\nbeside,30,\nnearly,35,\nmiddling,20,cure\n"
    form = form_of(template(table_files.read("ID,Duration,Predecessors\n" + rows, start="2026-03-02"), "-60d"))
    marks = [(row[0], bool(row[form.headers.index("Priority")])) for row in form.rows]
    assert (marks[:2], form.marked) == ([("long", True), ("middling", True)], 2)
    assert [key for key, marked in marks[2:] if not marked] == ["nearly", "short", "beside", "cure"]


@pytest.mark.parametrize(("day", "listed"), [(20, []), (10, ["1"])])
def test_nothing_is_worth_pricing_for_a_date_that_nothing_can_move(day, listed):
    held = project(task(1, 10), task(2, 0, 1, ConstraintType=4, ConstraintDate=at(day)))
    result = template(xml_files.read(held), at(5)[:10])
    assert [each.activity.id for each in result.candidates] == listed
    assert ("no shortening can" in str(template_report(result).story().sentences)) == (not listed)


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
def test_a_new_sheet_keeps_what_the_estimator_typed(tmp_path, suffix):
    typed = "ID,Days Saved,Cost per Day,Extra Cost,How\n4,1,,50,Crew\n4,3,,700,Nights\n5,3,33.5,,Pump\n3,0,,,Curing\n"
    schedule = with_options(tmp_path, SITE, io.BytesIO(typed.encode()))
    again = with_options(tmp_path, SITE, written(schedule, tmp_path / f"a{suffix}"))
    assert [(a.options, a.ways) for a in again.activities] == [(a.options, a.ways) for a in schedule.activities]


def test_the_command(tmp_path):
    rows = run_json("template", BUILDING, "--deadline=-5%", "-o", tmp_path / "a.xlsx")["activities"]
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert book.sheetnames == ["Options", "Instructions", "Links"]
    assert sorted(cell.value for cell in book.active["A"][1:]) == sorted(row["id"] for row in rows) != []
    done = run("template", BUILDING, "--deadline=+1d")
    assert (done.returncode, "There is nothing to price." in done.stdout) == (0, True)
