"""What the Gantt chart opens on, and the links that it draws."""

import io
from bisect import bisect_left
from datetime import date, datetime, timedelta

import openpyxl
import pytest
import xml_files
from conftest import BUILDING, SAMPLES
from hypothesis import given, settings
from plain_engine import cases
from plain_engine import schedule as plain_schedule
from xml_files import at, link, project, task

import pmtools
from pmtools.report.build.analyze import floats_report
from pmtools.report.build.charts.gantt import gantt_of
from pmtools.report.excel.book import render_excel
from pmtools.report.model.tables import Mark


def chart(*tasks, **options):
    return gantt_of(pmtools.analyze(xml_files.read(project(*tasks, **options))))


def opened(gantt):
    return {bar.id for bar in gantt.bars if bar.matters and bar.mark is not Mark.SUMMARY}


def drives(gantt):
    return {(gantt.bars[each.source].id, gantt.bars[each.target].id): each.kind for each in gantt.drives}


@settings(max_examples=25)
@given(cases(calendars=1))
def test_a_link_drives_if_an_hour_more_of_lag_moves_its_successor(case):
    drawn, slots, moving = drives(gantt_of(pmtools.analyze(xml_files.read(case.xml())))), case.slots(0), set()

    def start(activity):
        return bisect_left(slots, plain_schedule(case)[activity][0])

    for place, (before, after, kind, lag) in enumerate(case.links):
        was = start(after)
        case.links[place] = (before, after, kind, lag + 1)
        if start(after) > was:
            moving.add((str(before + 1), str(after + 1)))
        case.links[place] = (before, after, kind, lag)
    assert drawn.keys() == moving


def test_links_of_summaries_are_drawn_between_activities_and_other_holds_are_named():
    gantt = chart(
        task(1, 0),
        task(2, 3, level=2),
        task(3, 1, level=2),
        task(4, 0, link(1, days=2)),
        task(5, 1, level=2),
        task(6, 1, level=2, constraint=("SNET", at(16))),
    )
    assert drives(gantt) == {("2", "5"): "FS+2d"}
    assert {bar.id: bar.held_by for bar in gantt.bars if bar.held_by} == {
        "2": "the project's start",
        "3": "the project's start",
        "6": 'its constraint, "Start No Earlier Than" Mon 16 Mar 2026',
    }


def test_it_opens_on_little_float_and_on_what_overruns():
    schedule = pmtools.read(BUILDING)
    plain, cut = pmtools.analyze(schedule), pmtools.analyze(schedule, "-15d")
    assert opened(gantt_of(plain)) == {row.id for row in plain.activities if row.total_float <= 5}
    assert opened(gantt_of(cut, cut.limit)) == {row.id for row in cut.activities if row.margin < 0 or not row.redundant}


def test_with_a_target_it_opens_on_the_paths_to_that_and_on_required_dates():
    schedule = pmtools.read(BUILDING)
    near = [path for path in pmtools.paths(schedule, 99, target="32", distinct=True).paths if path.float <= 5]
    result = pmtools.analyze(schedule, target="32")
    required = {each.id for each in result.milestones if each.required_date}
    assert opened(gantt_of(result)) == {id for path in near for id in path.activities} | required


def test_it_opens_on_what_a_plan_changes():
    plan = pmtools.crash(pmtools.read(BUILDING), "-15d")
    gantt = gantt_of(plan.analysis, plan.aim.limit, plan.problem.goal.dates)
    assert {row.id for row in plan.activities if row.shortened_by} < opened(gantt)


def test_an_update_opens_from_its_data_date_to_completion_without_the_warranty_visit():
    result = pmtools.analyze(pmtools.read(SAMPLES / "building-update.xer"))
    gantt = gantt_of(result)
    first, last = (date.fromordinal(int(time)) for time in gantt.extent(focused=True))
    assert (first, last) == (result.data_date.date(), date(2027, 1, 20))
    assert date.fromordinal(int(gantt.extent(focused=False)[1])) == result.finish_date.date() > last
    assert not opened(gantt) & {row.id for row in result.activities if row.finished}
    assert "Substantial completion" in gantt.focus


@pytest.mark.parametrize("deadline", [None, "2026-12-01"])
def test_the_sheet_hides_the_rest_and_marks_its_dates(deadline):
    result = pmtools.analyze(pmtools.read(SAMPLES / "building-update.xer"), deadline)
    sheet = openpyxl.load_workbook(io.BytesIO(render_excel(floats_report(result, result.activities))))["Gantt"]
    heads, *rows = sheet.iter_rows(min_row=2, values_only=True)
    hidden = [sheet.row_dimensions[number].hidden for number in range(3, len(rows) + 3)]
    assert hidden == [row[heads.index("Matters")] == "no" for row in rows]
    assert 0 < sum(hidden) < len(rows)
    marked = {row[0]: head for row in rows for head, cell in zip(heads, row, strict=True) if "▼" in str(cell)}
    required = {each.id: each.required_date for each in result.milestones if each.required_date}
    assert marked.keys() == required.keys()
    assert all(marked[id] <= due <= marked[id] + timedelta(7) for id, due in required.items())
    lines = {
        side: heads[next(iter(cells.sqref)).min_col - 1]
        for cells in sheet.conditional_formatting
        for side in ("left", "right")
        if getattr(getattr(cells.rules[-1].dxf.border, side), "style", None)
    }
    assert lines == {"left": datetime(2026, 7, 4)} | ({"right": datetime(2026, 11, 28)} if deadline else {})
    assert "the data date, Fri 3 Jul 2026" in sheet["A1"].value
