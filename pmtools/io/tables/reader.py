"""Sheets to a schedule."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pmtools.errors import InputError, UsageError, quoted, refuse
from pmtools.io.settings import Settings
from pmtools.io.tables import working_time
from pmtools.io.tables.arrows import link_arrows, take_arrows
from pmtools.io.tables.choice import choose, listed
from pmtools.io.tables.dates import ORDERS, Dates, Stamp
from pmtools.io.tables.durations import fill_durations, read_durations
from pmtools.io.tables.grid import Cell, CellError, Sheet, Unsaved, text_of
from pmtools.io.tables.header import check_fields
from pmtools.io.tables.identity import identify, ids_of, settle_labels
from pmtools.io.tables.links import read_links
from pmtools.io.tables.numbers import numbers_of
from pmtools.io.tables.option_sources import from_own_table, take_mode_rows
from pmtools.io.tables.outline import read_outline
from pmtools.io.tables.project_sheets import read_project_sheets
from pmtools.io.tables.table import Findings, Table
from pmtools.io.tables.timing import Timing, begin_of, read_stamps
from pmtools.io.tables.vocabulary import plain
from pmtools.model.calendar import Calendar
from pmtools.model.schedule import Activity, Schedule, named, nest


def read_tables(sheets: list[Sheet], settings: Settings, name: str, findings: Findings) -> Schedule:
    """The schedule in a workbook's sheets. All that is wrong with its rows is raised as one error."""
    check_fields(settings.columns or {})
    if settings.date_order not in (None, *ORDERS):
        raise UsageError(f"--date-order: {quoted(settings.date_order)} is not dmy, mdy or ymd.")
    table, link_tables = choose(sheets, settings, findings)
    stated = read_project_sheets(sheets)
    fields: dict[str, Any] = stated.fields if stated else {}
    own_units = not (settings.hours_per_day or settings.days_per_week) and "units" in fields
    units = fields["units"] if own_units else working_time.units_of(settings)
    _settle_columns(table)
    numbers = numbers_of(table, units, settings.decimal)
    arrows = take_arrows(table, numbers)
    modes = {} if arrows else take_mode_rows(table, numbers)
    if not arrows:
        _drop_unnamed(table)
    if not table:
        refuse(findings.in_order())
        raise InputError("there are no activities under the headers. Check that this is the file you meant.")
    activities = _activities(table)
    levels, outline_is_stated = ([1] * len(table), True) if arrows else read_outline(table)
    nest(activities, levels)
    index = identify(table, activities, link_tables, numbers)
    _set_keys(table, activities)
    links = link_arrows(arrows, activities) if arrows else read_links(table, link_tables, activities, index, numbers)
    fields = fields | {"name": fields.get("name") or name, "units": units}
    schedule = Schedule(**fields, activities=activities, links=links)
    stamps = read_stamps(table, settings.date_order, timed=schedule.dated)
    keep_starts = not schedule.dated
    _set_working_time(table, schedule, settings, stamps, stated.calendars if stated else {})
    unplanned = read_durations(table, schedule, numbers, outline_is_stated=outline_is_stated)
    from_own_table(table, schedule, numbers, unplanned, modes)
    fill_durations(table, schedule, stamps, unplanned)
    Timing(table, schedule, stamps, numbers).apply(keep_starts=keep_starts)
    refuse(findings.in_order())
    if not links and sum(activity.is_work for activity in activities) > 1:
        findings.warn(_no_links(table))
    if (
        "week" in numbers.units_seen
        and len(working_time.workdays_of(settings.workdays)) != 5
        and not settings.days_per_week
    ):
        findings.warn("A week of duration counts as 5 working days, as in MS Project. --days-per-week changes that.")
    return replace(schedule, warnings=findings.warnings, notes=findings.notes)


def _settle_columns(table: Table) -> None:
    """Decides the headers that have two meanings by what stands under them, and notes what each column is."""
    header = table.header
    settle_labels(table)
    if "from" in table and "to" in table:
        cells = [cell for cell in table.cells("from")[:20] if cell != "" and not isinstance(cell, float)]
        if any(map(Dates(cells, table.vocabulary, None).is_date, cells)) and not str(cells[0]).isdecimal():
            header.rename("from", "start")
            header.rename("to", "finish")
    for field in ("start", "finish"):  # of several, one that has values
        header.fields.get(field, []).sort(key=lambda column: all(map(table.is_blank, table.cells(column))))
    where = f"Sheet {quoted(table.sheet.name)}, header" if table.sheet.name else "Header"
    table.findings.notes.append(f"{where} in row {header.row + 1}, in {header.vocabulary.language.name}")
    used = {
        column.position: (field, column)
        for field, each in header.fields.items()
        for column in each
        if column is each[0] or column.number
    }
    for _, (field, column) in sorted(used.items()):
        unit = f", in {'elapsed ' * column.unit.elapsed}{column.unit.name}s" if column.unit else ""
        table.findings.notes.append(f"Column {quoted(column.label)}: {field}{unit}")
    if unused := listed([label for at, label in enumerate(header.labels) if at not in used]):
        table.findings.notes.append(f"Columns not used: {unused}")


def _drop_unnamed(table: Table) -> None:
    """Rows with neither an ID nor a name are sums or remarks; so are those with a name alone, if others have IDs."""
    if "id" not in table and "name" not in table:
        return
    columns = [column for field, each in table.header.fields.items() for column in each if field not in ("id", "name")]
    links = [table.texts(field) for field in ("predecessors", "successors")]
    kept, ids = [], table.texts("id")
    has_ids = sum(map(bool, ids)) * 2 > len(ids)
    for at, (key, name) in enumerate(zip(ids, table.cells("name"), strict=True)):
        if key and name != "":
            kept.append(at)
            continue
        more = any(not table.is_blank(table.rows[at][column.position]) for column in columns)
        if (key or text_of(name) or any(cells[at] for cells in links)) and (more or not has_ids):
            kept.append(at)
        elif more:
            table.findings.warn(f"{table.where(at).capitalize()} has neither an ID nor a name, and is left out.")
        elif key and table.header.fields["id"][0].rank > 0 and " " not in key and not key.isdecimal():
            kept.append(at)
        else:
            table.findings.notes.append(f"Row {table.numbers[at]} is passed over as a heading or a remark")
    table.keep(kept)


def _activities(table: Table) -> list[Activity]:
    def flag(cell: Cell) -> bool:
        text = text_of(cell)
        if table.vocabulary.says("yes", text) or text.casefold() == "active":
            return True
        if table.vocabulary.says("no", text) or text.casefold() == "inactive":
            return False
        raise CellError("is neither yes nor no. Type one of those.")

    rows = zip(table.texts("name"), table.numbers, strict=True)
    activities = [Activity("", name, row=number) for name, number in rows]
    for field, attribute, meaning in (
        ("active", "active", True),
        ("inactive", "active", False),
        ("external", "external", True),
    ):
        for activity, value in zip(activities, table.parsed(field, flag) if field in table else (), strict=False):
            if value is not None:
                setattr(activity, attribute, value == meaning)
    if unsaved := [
        each for each, cell in zip(activities, table.cells("name"), strict=True) if isinstance(cell, Unsaved)
    ]:
        table.findings.warn(f"The name in row {unsaved[0].row} is a formula with no saved value, so its text is used.")
    return activities


def _set_keys(table: Table, activities: list[Activity]) -> None:
    """The file's own keys, where each row has one; else the IDs."""
    uids = ids_of(table, "uid") if "uid" in table else []
    given = [uid for uid in uids if uid]
    own = bool(given) and len(set(given)) == len(given)
    for at, activity in enumerate(activities):
        activity.uid = (uids[at] or f"new {activity.id}") if own else activity.id
        if not activity.name and "name" not in table:
            activity.name = activity.id


def _set_working_time(
    table: Table,
    schedule: Schedule,
    settings: Settings,
    stamps: Mapping[str, list[Stamp | None]],
    calendars: Mapping[str, Calendar],
) -> None:
    starts = [stamp for field in ("start", "actual_start") for stamp in stamps.get(field, []) if stamp]
    given = working_time.start_of(settings)
    changed = settings.workdays or settings.holidays or settings.hours_per_day
    if given or (starts and "start" in stamps) or schedule.dated:
        if schedule.dated and changed:
            raise UsageError(
                "this workbook has calendars of its own. Change those, and leave out --workdays, --holidays and "
                "--hours-per-day."
            )
        if not schedule.dated:
            finishes = filter(None, stamps.get("finish", []))
            schedule.calendar = working_time.office_calendar(
                settings, schedule.units.day, [*starts, *filter(None, [given])], finishes
            )
            schedule.start = min(begin_of(stamp, schedule.calendar) for stamp in ([given] if given else starts))
            for activity in schedule.activities:  # an arrow network's release times, in working time until now
                activity.constraints = tuple(
                    c._replace(date=schedule.calendar.after(schedule.start, c.date)) for c in activity.constraints
                )
        elif given:
            schedule.start = begin_of(given, schedule.calendar)
    elif settings.workdays or settings.holidays:
        raise UsageError("--workdays and --holidays need dates, and the table has none. Add --start DATE.")
    for field in ("calendar", "resource_calendar"):
        names = ["" if table.is_blank(text) else plain(text) for text in table.texts(field)] if field in table else []
        for at, name in enumerate(names):
            setattr(schedule.activities[at], field, calendars.get(name))
            if name and calendars and name not in calendars:
                table.problem(at, field, "is not on the Calendars sheet. Name one that is.")
        if not calendars and len(set(names)) > 1:
            usual = max(set(names), key=lambda name: (name == "", names.count(name)))
            others = (activity for activity, name in zip(schedule.activities, names, strict=False) if name != usual)
            table.findings.warn(
                f"The table names calendars but does not hold them. One calendar is used, also for {named(others)}."
            )


def _no_links(table: Table) -> str:
    text = "The table has no links, so its floats mean little."
    if "predecessors" in table or "successors" in table:
        return text
    return (
        f'{text} If one of its columns ({listed(table.header.labels)}) holds them, add --column predecessors="HEADER".'
    )
