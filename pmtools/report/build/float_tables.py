"""The tables of an analysis."""

from collections.abc import Mapping, Sequence

from pmtools.analysis.floats import ActivityFloats, Analysis
from pmtools.model.outline import outline_levels
from pmtools.model.time import HOUR
from pmtools.report import words
from pmtools.report.build.definitions import why_redundant
from pmtools.report.build.states import off_plan, state_of
from pmtools.report.model.tables import STATE, Cell, Column, Kind, Mark, Table

NEAR_CRITICAL_DAYS = 5
Events = Mapping[str, tuple[int, int]]


def mark_of(row: ActivityFloats) -> Mark | None:
    if row.critical:
        return Mark.CRITICAL
    return Mark.NEAR_CRITICAL if row.total_float <= NEAR_CRITICAL_DAYS and not row.finished else None


def time_kind(result: Analysis) -> Kind:
    return Kind.DATE if result.start_date else Kind.NUMBER


def times(row: ActivityFloats) -> tuple[Cell, ...]:
    """Early and late start and finish, as dates if there are any."""
    if row.early_start_date:
        return row.early_start_date, row.early_finish_date, row.late_start_date, row.late_finish_date
    return row.early_start, row.early_finish, row.late_start, row.late_finish


def _status(row: ActivityFloats, mark: Mark | None, usual_hours: float) -> str:
    """It says so where an activity's days are not the project's."""
    status = "finished" if row.finished else str(mark or "")
    if row.hours_per_day == usual_hours:
        return status
    return ", ".join(filter(None, (status, f"days of {words.number(row.hours_per_day)} h")))


def float_table(result: Analysis, rows: Sequence[ActivityFloats], events: Events | None = None) -> Table:
    kind = time_kind(result)
    columns = [
        Column("ID"),
        Column("Name"),
        Column("Duration", Kind.NUMBER, "Days", 1),
        Column("Early start", kind, "Start", 2),
        Column("Early finish", kind, "Finish", 3),
        Column("Late start", kind, spare=6),
        Column("Late finish", kind, spare=6),
        Column("Total float", Kind.NUMBER, "Total"),
        Column("Free float", Kind.NUMBER, "Free"),
        Column("Safety float", Kind.NUMBER, "Safety"),
        Column("Interference float", Kind.NUMBER, "Interf."),
        Column("Status", spare=5),
    ]
    if result.deadline:
        columns += [Column("Redundant", Kind.FLAG, spare=7), Column("Margin", Kind.NUMBER, spare=4), STATE]
    marks, hours = list(map(mark_of, rows)), result.goal.dates.schedule.units.day / HOUR
    cells: list[Sequence[Cell]] = []
    for row, mark in zip(rows, marks, strict=True):
        floats = (row.total_float, row.free_float, row.safety_float, row.interference_float)
        verdict = (None if row.finished else row.redundant, row.margin, str(state_of(row))) if result.deadline else ()
        cells.append((row.id, row.name, row.duration, *times(row), *floats, _status(row, mark, hours), *verdict))
    if events:
        columns[2:2] = [Column("i", Kind.NUMBER), Column("j", Kind.NUMBER)]
        cells = [(*each[:2], *events[row.id], *each[2:]) for each, row in zip(cells, rows, strict=True)]
    total = len(result.activities)
    note = f"{len(rows):,} of {total:,} activities shown. " if len(rows) < total else ""
    return Table("Floats", columns, cells, note + "Durations and floats are in working days.", marks)


def finished_last(table: Table, rows: Sequence[ActivityFloats]) -> Table:
    """The float table for a pipe and, with the least float first, for a screen. History comes last in both."""
    order = sorted(range(len(rows)), key=lambda at: rows[at].finished)
    urgency = [(rows[at].finished, rows[at].total_float) for at in order]
    return table._replace(
        rows=[table.rows[at] for at in order],
        marks=[table.marks[at] for at in order],
        note=table.note + " Finished work comes last." * any(row.finished for row in rows),
        screen_order=sorted(range(len(rows)), key=urgency.__getitem__),
    )


def critical_table(result: Analysis) -> Table:
    kind = time_kind(result)
    by_id = {row.id: row for row in result.activities}
    columns = [Column("Path", Kind.NUMBER), Column("ID"), Column("Name"), Column("Duration", Kind.NUMBER)]
    cells = [
        (number, row.id, row.name, row.duration, *times(row)[:2])
        for number, path in enumerate(result.critical_paths, start=1)
        for row in (by_id[each] for each in path if each in by_id)
    ]
    note = "Each chain of links that drives the finish, in order."
    return Table(
        "Critical path", [*columns, Column("Start", kind), Column("Finish", kind)], cells, note, on_screen=False
    )


def redundant_table(result: Analysis) -> Table:
    columns = [Column("ID"), Column("Name"), Column("Duration", Kind.NUMBER), Column("Total float", Kind.NUMBER)]
    cheapest = {room.row.id: room.row.max_duration for room in off_plan(result.simplification)}
    cells = [
        (
            r.id,
            r.name,
            r.duration,
            r.total_float,
            r.margin,
            why_redundant(r.margin, cheapest.get(r.id)),
        )
        for r in result.activities
        if r.redundant and not r.finished
    ]
    note = (
        "One of the cheapest plans leaves all of these at their cheapest duration: as planned, unless noted."
        if result.simplification
        else "Shortening these cannot help to meet the deadline."
    )
    return Table("Redundant", [*columns, Column("Margin", Kind.NUMBER), Column("Reason")], cells, note, on_screen=False)


def cuts_table(result: Analysis) -> Table:
    columns = [
        Column("Cut"),
        Column("Days to recover", Kind.NUMBER),
        Column("Finish by", time_kind(result)),
        Column("Activities that matter", Kind.NUMBER),
        Column("Redundant", Kind.NUMBER),
    ]
    cells = [
        (f"{percent}%", cut.days_to_recover, cut.date or cut.days, cut.matter, cut.redundant - cut.finished)
        for percent, cut in result.cuts.items()
    ]
    note, left, goal = "Add --deadline to see which activities matter.", result.remaining_duration, result.goal
    if left < goal.dates.days(goal.finish):
        note = (
            f"Cuts are shares of the {words.working_days(left)} still to go, and finished work is not counted. Give a "
            "date as --deadline to see which activities matter."
        )
    if not left:
        return Table("To finish sooner", columns, [], "No time remains to cut.", on_screen=False)
    return Table("To finish sooner", columns, cells, note)


def outlined(table: Table, result: Analysis, rows: Sequence[ActivityFloats]) -> Table:
    """A float table with its summaries put back, if it lists every activity in order."""
    dates, schedule = result.goal.dates, result.goal.dates.schedule
    if rows is not result.activities or not any(activity.summary for activity in schedule.activities):
        return table
    own = dict(zip((node.place for node in dates.work), zip(table.rows, table.marks, strict=True), strict=True))
    cells, marks, levels = [], [], []
    for place, (activity, level) in enumerate(
        zip(schedule.activities, outline_levels(schedule.activities), strict=True)
    ):
        if place in own:
            row, mark = own[place]
        elif activity.summary and place in dates.spans and not activity.external:
            start, finish = (dates.date(time) or dates.days(time) for time in dates.spans[place])
            known: dict[str, Cell] = {"ID": activity.id, "Name": activity.name, "Status": "summary"}
            known |= {"Early start": start, "Early finish": finish}
            row, mark = [known.get(column.title) for column in table.columns], Mark.SUMMARY
        else:
            continue
        cells.append(row)
        marks.append(mark)
        levels.append(level)
    return table._replace(rows=cells, marks=marks, levels=levels)
