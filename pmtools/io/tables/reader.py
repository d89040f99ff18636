"""Sheets to a schedule."""

from dataclasses import replace
from itertools import repeat
from typing import Any

from pmtools.errors import InputError, quoted, refuse
from pmtools.io.offers.gathering import Listing, OfferRows
from pmtools.io.settings import Settings
from pmtools.io.tables.build import working_time
from pmtools.io.tables.build.arrows import link_arrows, take_arrows
from pmtools.io.tables.build.costs import from_own_table, take_further_rows, take_mode_rows
from pmtools.io.tables.build.durations import fill_durations, read_durations
from pmtools.io.tables.build.estimates import from_own_columns
from pmtools.io.tables.build.identity import identify, ids_of
from pmtools.io.tables.build.labour import read_labour
from pmtools.io.tables.build.links import read_links
from pmtools.io.tables.build.offers import own_offers, take_own_offers
from pmtools.io.tables.build.outline import read_outline
from pmtools.io.tables.build.project_sheets import read_project_sheets
from pmtools.io.tables.build.summaries import Summaries, apply_summaries, stated_summaries
from pmtools.io.tables.build.timing import Timing, read_stamps
from pmtools.io.tables.findings import Findings
from pmtools.io.tables.grid import Cell, CellError, Sheet, Unsaved, text_of
from pmtools.io.tables.layout.choice import choose
from pmtools.io.tables.layout.columns import no_links, settle_columns, settle_details
from pmtools.io.tables.layout.header import check_fields
from pmtools.io.tables.layout.remarks import drop_named_totals, drop_remarks
from pmtools.io.tables.layout.rows import drop_unnamed, take_link_rows
from pmtools.io.tables.layout.table import Table
from pmtools.io.tables.layout.units import apply_formats, numbers_of
from pmtools.model.outline import nest
from pmtools.model.schedule import Activity, Schedule


def read_tables(sheets: list[Sheet], settings: Settings, name: str, findings: Findings, offers: OfferRows) -> Schedule:
    """The schedule in a workbook's sheets. All that is wrong with its rows is raised as one error."""
    check_fields(settings.columns or {})
    stated = read_project_sheets(sheets)
    table, link_tables = choose(sheets, settings, findings, ours=stated is not None)
    table.sheet.like_ours |= stated is not None
    fields: dict[str, Any] = stated.fields if stated else {}
    own_units = not (settings.hours_per_day or settings.days_per_week) and "units" in fields
    units = fields["units"] if own_units else working_time.units_of(settings)
    for each in link_tables:
        drop_remarks(each)
        settle_details(each)
        apply_formats(each)
    drop_remarks(table)
    if not stated:
        drop_named_totals(table, link_tables)
    settle_columns(table)
    numbers = numbers_of(table, units, settings.decimal)
    arrows = take_arrows(table, numbers)
    offering, owners = take_own_offers(table, further_rows=not arrows)
    modes = {} if arrows else take_mode_rows(table, numbers)
    further = None if arrows else take_further_rows(table)
    link_rows = None if arrows else take_link_rows(table)
    if not arrows:
        drop_unnamed(table)
    if not table:
        refuse(findings.in_order())
        raise InputError("there are no activities under the headers. Check that this is the file you meant.")
    levels, outline_is_stated = ([1] * len(table), True) if arrows else read_outline(table)
    activities = _activities(table)
    summaries = Summaries() if arrows else stated_summaries(table, flat=max(levels) == min(levels), ours=bool(stated))
    levels = summaries.levels or levels
    if min(levels) < max(levels):
        nest(activities, levels)
    index = identify(table, activities, link_tables, numbers)
    _set_keys(table, activities)
    if arrows:
        links = link_arrows(arrows, activities)
    else:
        links = read_links(table, link_rows, link_tables, activities, index, numbers)
        links = apply_summaries(summaries, activities, links, findings)
    fields = fields | {"name": fields.get("name") or name, "units": units}
    schedule = Schedule(**fields, activities=activities, links=links)
    stamps = read_stamps(table, settings.date_order, timed=schedule.dated)
    keep_starts = not schedule.dated
    dated = working_time.has_dates(schedule, settings, stamps)
    unplanned = read_durations(table, schedule, numbers, dated=dated, outline_is_stated=outline_is_stated)
    working_time.set_working_time(table, schedule, settings, stamps, stated.calendars if stated else {})
    from_own_table(table, schedule, numbers, unplanned, modes, further)
    fill_durations(table, schedule, stamps, unplanned)
    Timing(table, schedule, stamps, numbers).apply(keep_starts=keep_starts)
    offers.add(Listing(own_offers(offering, owners, schedule, numbers), set()))
    with findings.forgiving("Labour that cannot be read is left out"):
        read_labour(table, schedule.activities[: len(table)], numbers)
    refuse(findings.in_order())
    from_own_columns(table, schedule, settings.decimal)
    if not links and sum(activity.is_work for activity in activities) > 1:
        findings.warn(no_links(table))
    workdays = sum(map(bool, schedule.calendar.week)) if dated and keep_starts else 5
    if "week" in numbers.units_seen and workdays != 5 and not settings.days_per_week:
        findings.warn("A week of duration counts as 5 working days, as in MS Project. --days-per-week changes that.")
    if numbers.unclear:
        findings.warn(f"{quoted(numbers.unclear[0])} is read as minutes. Write mo for months, or min to be clear.")
    if table.header.inferred:
        findings.warnings.insert(0, "Read " + "; ".join(table.header.inferred) + ".")
    schedule.warnings, schedule.notes = findings.warnings, findings.notes
    # A row without a duration may have become a heading, so that the schedule must be checked again.
    return replace(schedule) if unplanned else schedule


def _activities(table: Table) -> list[Activity]:
    def flag(cell: Cell) -> bool:
        text = text_of(cell)
        if table.vocabulary.says("yes", text) or text.casefold() == "active":
            return True
        if table.vocabulary.says("no", text) or text.casefold() == "inactive":
            return False
        raise CellError("is neither yes nor no. Type one of those.")

    activities = list(map(Activity, repeat(""), table.texts("name")))
    for activity, number in zip(activities, table.numbers, strict=True):
        activity.row = number
    for field, attribute, meaning in (
        ("active", "active", True),
        ("inactive", "active", False),
        ("external", "external", True),
    ):
        for activity, value in zip(activities, table.parsed(field, flag) if field in table else (), strict=False):
            if value is not None:
                setattr(activity, attribute, value == meaning)
    names = table.cells("name")
    if Unsaved in set(map(type, names)):
        unsaved = [each for each, cell in zip(activities, names, strict=True) if isinstance(cell, Unsaved)]
        table.findings.warn(f"The name in row {unsaved[0].row} is a formula with no saved value, so its text is used.")
    return activities


def _set_keys(table: Table, activities: list[Activity]) -> None:
    """The file's own keys, where each row has one; else the IDs."""
    uids = ids_of(table, "uid") if "uid" in table else []
    given = [uid for uid in uids if uid]
    own = bool(given) and len(set(given)) == len(given)
    unnamed = "name" not in table
    for at, activity in enumerate(activities):
        activity.uid = (uids[at] or f"new {activity.id}") if own else activity.id
        if unnamed and not activity.name:
            activity.name = activity.id
