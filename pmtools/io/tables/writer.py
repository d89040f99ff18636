"""A schedule as a workbook or a CSV file that reads back as the same schedule."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import datetime
from typing import TYPE_CHECKING, NamedTuple

from pmtools.errors import OutputError, some
from pmtools.io.output.csv_text import csv_file
from pmtools.io.tables.build import project_sheets
from pmtools.model.calendar import OFFICE_WEEK
from pmtools.model.link_text import lag_text, length_text, link_text
from pmtools.model.outline import outline_levels
from pmtools.model.rules import Rules
from pmtools.model.schedule import Activity, ConstraintType, Schedule, Units, named
from pmtools.model.time import DAY, HOUR, to_datetime

if TYPE_CHECKING:
    from pmtools.io.output.workbook import Book

Value = str | float | datetime | None
More = dict[str, list[Value]]
Around = Callable[[Callable[["Book"], None]], bytes]  # makes a workbook, given what adds the schedule's sheets
_ALWAYS = ("ID", "Name", "Duration", "Predecessors")
_TEXTS = ("ID", "Unique ID", "Predecessors", "Cost Function", "Predecessor", "Successor", "Becomes")


class Offered(NamedTuple):
    """The rows that follow an activity's own, by its place; and those of the sheet of link offers."""

    on_activities: Mapping[int, Sequence[Mapping[str, Value]]]
    on_links: Sequence[Mapping[str, Value]]


def write_csv(schedule: Schedule, more: More, offered: Offered) -> tuple[bytes, list[str]]:
    """The file, and a warning for what CSV cannot hold. `more` are further columns."""
    columns = _with_rows(_columns(schedule) | more, offered)
    for header in ("Task Calendar", "Resource Calendar", "Assignments by Calendar"):
        columns.pop(header, None)
    lost = _left_out_of_csv(schedule)
    warning = (
        f"CSV cannot hold {'; '.join(lost)}. Read back, its dates may differ. Use .xlsx or .xml to keep everything."
    )
    return csv_file(list(columns), list(columns.values())), [warning] if lost else []


def write_workbook(schedule: Schedule, more: More, offered: Offered, around: Around | None = None) -> bytes:
    from pmtools.io.output.workbook import Book

    if around:
        return around(lambda book: _add_sheets(book, schedule, more, offered))
    _add_sheets(book := Book(), schedule, more, offered)
    return book.save()


def _add_sheets(book: "Book", schedule: Schedule, more: More, offered: Offered) -> None:
    """Adds the sheets that a schedule is read back from."""
    from pmtools.io.output.workbook import DATE, LONGEST_TEXT, MOST_ROWS

    if max(len(schedule.activities), len(schedule.links)) >= MOST_ROWS:
        raise OutputError(f"a sheet holds at most {MOST_ROWS:,} rows. Write CSV or XML.")
    columns = _with_rows(_columns(schedule) | more, offered)
    listed = any(len(str(text)) > LONGEST_TEXT for text in columns["Predecessors"])
    if listed:
        del columns["Predecessors"]
    book.table("Activities", list(columns), list(zip(*columns.values(), strict=True)), _formats(columns))
    if listed:
        ids = [activity.id for activity in schedule.activities]
        rows = [
            [ids[link.predecessor], ids[link.successor], link.type.name, lag_text(link, schedule)]
            for link in schedule.links
        ]
        book.table("Links", ["Predecessor", "Successor", "Link type", "Lag"], rows)
    if offered.on_links:
        headers = list(offered.on_links[0])
        offers = [[row[header] for header in headers] for row in offered.on_links]
        book.table("Link Offers" if listed else "Links", headers, offers, _formats(headers))
    book.table("Project", ["Setting", "Value"], project_sheets.project_rows(schedule))
    if schedule.dated:
        days = list(project_sheets.calendar_rows(schedule))
        book.table("Calendars", project_sheets.CALENDAR_HEADERS, days, {1: DATE, 2: DATE})


def _formats(headers: Iterable[str]) -> dict[int, str]:
    return {at: "@" for at, header in enumerate(headers) if header in _TEXTS}


def _with_rows(columns: More, offered: Offered) -> More:
    """Each offer repeats its activity's ID and name, in a row of its own."""
    if not offered.on_activities:
        return columns
    rows: list[Mapping[str, Value]] = []
    for place, cells in enumerate(zip(*columns.values(), strict=True)):
        own = dict(zip(columns, cells, strict=True))
        rows += [
            own,
            *({"ID": own["ID"], "Name": own["Name"], **each} for each in offered.on_activities.get(place, ())),
        ]
    headers = dict.fromkeys(
        header for row in rows for header, cell in row.items() if header in columns or cell is not None
    )
    return {header: [row.get(header) for row in rows] for header in headers}


def _columns(schedule: Schedule) -> dict[str, list[Value]]:
    """Every column that has something to say, by its header."""
    before = defaultdict(list)
    for link in schedule.links:
        before[link.successor].append(link_text(link, schedule))
    names, levels = project_sheets.calendar_names(schedule), outline_levels(schedule.activities)
    nested, keyed = max(levels) > 1, any(activity.uid != activity.id for activity in schedule.activities)
    rows = [
        {
            "ID": activity.id,
            "Unique ID": activity.uid if keyed else None,
            "Name": activity.name,
            "Outline Level": levels[place] if nested else None,
            "Duration": _length(activity.duration, activity, schedule),
            "Predecessors": ", ".join(before[place]) or None,
            **_timing(activity, schedule),
            "Task Calendar": names[activity.calendar] if activity.calendar else None,
            "Resource Calendar": names[activity.resource_calendar] if activity.resource_calendar else None,
            "Assignments by Calendar": "\n".join(
                f"{length_text(max(each.work, 0), HOUR, 'h')} after {length_text(each.idle, HOUR, 'h')} "
                f"on {names[each.calendar]}"
                for each in activity.assignments
            )
            or None,
        }
        for place, activity in enumerate(schedule.activities)
    ]
    for place in set(range(len(rows))) - {activity.parent for activity in schedule.activities}:
        if schedule.activities[place].summary:
            rows[place]["Duration"] = None  # a heading with nothing under it
    columns = {header: [row[header] for row in rows] for header in rows[0]}
    return {key: cells for key, cells in columns.items() if key in _ALWAYS or any(cell is not None for cell in cells)}


def _length(ticks: int, activity: Activity, schedule: Schedule) -> Value:
    return length_text(ticks, DAY, "ed") if activity.elapsed else ticks / schedule.units.day


def _timing(activity: Activity, schedule: Schedule) -> dict[str, Value]:
    def moment(time: int | None) -> Value:
        if time is None:
            return None
        return to_datetime(time) if schedule.dated else time / schedule.units.day

    progress, stored = activity.progress, activity.stored if schedule.dated else None
    start, finish = activity.manual or (stored[:2] if stored else (None, None))
    ongoing = progress if progress and progress.finish is None else None
    dated = [each.date for each in activity.constraints if each.type is not ConstraintType.ALAP]
    return {
        "Start": moment(start),
        "Finish": moment(finish),
        "Constraint Type": "; ".join(each.type.value for each in activity.constraints) or None,
        "Constraint Date": moment(dated[0]) if dated else None,
        "Deadline": moment(activity.deadline),
        "Task Mode": "Manually Scheduled" if activity.manual else None,
        "Active": None if activity.active else "No",
        "External Task": "Yes" if activity.external else None,
        "Actual Start": moment(progress.start if progress else None),
        "Actual Finish": moment(progress.finish if progress else None),
        "Remaining Duration": _length(ongoing.remaining, activity, schedule) if ongoing else None,
        "Stop": moment(ongoing.resume if ongoing and not ongoing.underway else None),
        "Resume": moment(ongoing.resume if ongoing else None),
        "Split Time": _length(activity.split, activity, schedule) if activity.split else None,
        "Leveling Delay": length_text(activity.leveling_delay, DAY, "ed") if activity.leveling_delay else None,
    }


def _left_out_of_csv(schedule: Schedule) -> list[str]:
    calendar, lost = schedule.calendar, []
    if schedule.dated and calendar.week != OFFICE_WEEK:
        lost.append("the working week (see --workdays)")
    if calendar.exceptions:
        days = some((to_datetime(day * DAY).date().isoformat() for day in calendar.exceptions), 3)
        lost.append(f"the holidays and other exceptions, {days} (see --holidays)")
    if own := [
        each
        for each in schedule.activities
        if schedule.work_calendar(each).pattern != calendar.pattern and not each.elapsed
    ]:
        lost.append(f"the calendars of {named(own)}")
    if schedule.units.day != Units().day:
        lost.append("the length of a working day (see --hours-per-day)")
    if schedule.finish is not None:
        lost.append("that the schedule is worked back from its finish")
    if schedule.status_date is not None:
        lost.append("the status date")
    if schedule.rules != Rules():
        lost.append("the scheduling settings")
    return lost
