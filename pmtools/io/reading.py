"""`read`: any input to a schedule."""

import io
import os
import sys
from collections.abc import Mapping
from copy import copy
from datetime import date
from operator import attrgetter
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, Any, BinaryIO, cast

from pmtools import limits
from pmtools.errors import PmtoolsError, UsageError, about, quoted
from pmtools.io.detect import Format, identify
from pmtools.io.mpxj.formats import ARCHIVE, Foreign
from pmtools.io.offers.gathering import OfferRows
from pmtools.io.settings import Settings
from pmtools.io.source import Source, name_of, naming, opened, whole
from pmtools.model.estimates import Event
from pmtools.model.options import Modes
from pmtools.model.outline import outline_levels
from pmtools.model.schedule import PRICING_WORKBOOK, Schedule
from pmtools.model.time import DAY, LONGEST, instant, spell

if TYPE_CHECKING:
    from pandas import DataFrame

    from pmtools.io.tables.findings import Findings
    from pmtools.io.tables.grid import Sheet


class PricingSheet(PmtoolsError):
    """Raised where a schedule was expected. `read` goes on to the one that it remembers."""

    def __init__(self, sheets: list["Sheet"]) -> None:
        super().__init__("the pricing sheet names another as its schedule. Give the schedule, and it with --options.")
        self.sheets = sheets


def read(
    source: "Source | DataFrame",
    *,
    options: "Source | DataFrame | None" = None,
    links: "Source | DataFrame | None" = None,
    project: str | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    start: date | str | None = None,
    workdays: str | None = None,
    holidays: Source | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    hours_per_day: float | None = None,
    days_per_week: float | None = None,
    status_date: date | str | None = None,
) -> Schedule:
    """Reads a schedule from a path, a binary file or a DataFrame. The format is found from the content.

    The keywords are the command line's reading options. `columns` maps fields to headers, as `--column` does.

    A workbook that `template` wrote gives its schedule, with its prices. Analyses then take its deadline and target.
    """
    settings = Settings(
        encoding, sheet, columns, start, workdays, holidays, date_order, decimal, hours_per_day, days_per_week, project
    )
    settings = settings._replace(status_date=status_date)
    settings.check()
    offers = OfferRows()
    try:
        schedule = _read_schedule(source, settings, offers)
    except PricingSheet as sheet:
        schedule = _read_remembered(sheet, name_of(cast(Source, source)), settings, offers)
    if options is not None:
        _price(schedule, *_beside(schedule, options, "the options", settings), settings, offers)
    if links is not None:
        _add_links(schedule, *_beside(schedule, links, "the links", settings), settings, offers)
    offers.put_on(schedule)
    with naming(schedule.source, None):
        _check_limits(schedule)
    return schedule


def read_events(source: "Source | DataFrame", schedule: Schedule) -> tuple[list[Event], list[str]]:
    """The risk events in a table, and the warnings of reading it."""
    from pmtools.io.options.events import events_in

    given: Mapping[str, Any] = schedule.read_with
    settings = Settings(given.get("encoding"), decimal=given.get("decimal"))
    name, sheets, findings = _beside(copy(schedule), source, "the risks", settings)
    with naming(name, None):
        events = events_in(sheets, schedule, settings.decimal, findings)
    return events, [about([name], warning) for warning in findings.warnings]


def schedule_behind(source: Source, given: Settings) -> tuple[str | None, Settings]:
    """The path of the schedule, if the source is a pricing workbook; and the settings with those that it remembers."""
    with opened(source) as file:
        if identify(file) is Format.WORKBOOK:
            from pmtools.io.options.memory import memory_in

            if memory := memory_in(_sheets(file, None)[0]):
                return memory.locate("schedule", Path(name_of(source)).parent)[0], given.over(memory.reading)
    return None, given


def _read_schedule(source: "Source | DataFrame", settings: Settings, offers: OfferRows) -> Schedule:
    if _is_frame(source):
        name, schedule = "the DataFrame", _read_table(source, settings, "Schedule", offers)
    else:
        name = name_of(cast(Source, source))
        with opened(cast(Source, source)) as file:
            schedule = _read_file(file, settings, PurePath(name).stem, offers)
    if settings.status_date is not None:
        set_status_date(schedule, settings.status_date)
    schedule.source, schedule.files = name, _paths("holidays", settings.holidays)
    # Nothing of the caller's own, such as an open file, may keep a schedule from being copied.
    kept = settings._replace(holidays=schedule.files.get("holidays"), columns=dict(settings.columns or {}))
    schedule.read_with = kept.given()
    return schedule


def _read_remembered(sheet: PricingSheet, name: str, given: Settings, offers: OfferRows) -> Schedule:
    """The schedule that a pricing workbook was made from, with that workbook's prices and question."""
    from pmtools.io.options.memory import memory_in
    from pmtools.io.tables.findings import Findings

    with naming(name, None):
        memory = memory_in(sheet.sheets)
        assert memory
        settings, (path, warnings) = given.over(memory.reading), memory.locate("schedule", Path(name).parent)
        if "holidays" in memory.files and not given.holidays:
            holidays, more = memory.locate("holidays", Path(name).parent)
            settings, warnings = settings._replace(holidays=holidays), warnings + more
    settings.check()
    schedule = _read_schedule(path, settings, offers)
    schedule.warnings[:0] = (about([name], warning) for warning in warnings)
    schedule.files = {**schedule.files, PRICING_WORKBOOK: name}
    _price(schedule, name, sheet.sheets, Findings(), settings, offers)
    schedule.question = schedule.question._replace(standing=True)
    return schedule


def _paths(option: str, source: object) -> dict[str, str]:
    return {option: os.fspath(source)} if isinstance(source, str | os.PathLike) else {}


def set_status_date(schedule: Schedule, given: date | str) -> None:
    """A day without a time is one on which work may go on, unless the file has a later time on that day."""
    from pmtools.model.spelling import typed_date

    day = (
        given if isinstance(given, date) else typed_date(str(given).strip(), "--status-date", "Give it as 2027-05-28.")
    )
    if not schedule.dated:
        raise UsageError("--status-date: this schedule has no dates. Add --start DATE.")
    status, own = instant(day), schedule.status_date
    if own and status == own - own % DAY:
        status = own
    if not schedule.rules.schedules_remaining_work or status > (own or 0):
        schedule.status_date, schedule.rules = status, schedule.rules._replace(moves_overdue_work=True)
    elif own and status < own:
        schedule.warnings.append(
            f"--status-date is before the file's data date, {spell(own)}, so it moves nothing and is not used."
        )


def _check_limits(schedule: Schedule) -> None:
    """The limits that are the same for every format."""
    activities = schedule.activities
    if sum(map(attrgetter("summary"), activities)) >= limits.DEEPEST_OUTLINE:
        for activity, level in zip(activities, outline_levels(activities), strict=True):
            if level > limits.DEEPEST_OUTLINE:
                raise limits.too_deep(activity.label)
    for activity in activities:
        if activity.duration > LONGEST:
            raise limits.beyond(f"the duration of {activity.label}", limits.LONGEST_HOURS, "hours", "Check its dates.")
        if (
            activity.options
            and isinstance(activity.options, Modes)
            and len(activity.options.choices) > limits.MOST_OPTIONS
        ):
            raise limits.beyond(activity.label, limits.MOST_OPTIONS, "options", "Give it a line or a cost function.")


def _is_frame(source: object) -> bool:
    return "pandas" in sys.modules and isinstance(source, sys.modules["pandas"].DataFrame)


def _read_file(file: BinaryIO, settings: Settings, name: str, offers: OfferRows) -> Schedule:
    kind = identify(file)
    if kind in (Format.TEXT, Format.WORKBOOK):
        return _read_table(file, settings, name, offers)
    if kind is ARCHIVE and (schedule := _read_archive(whole(file), settings, offers)):
        return schedule
    if isinstance(kind, Foreign):
        label, schedule = "The file", _read_foreign(whole(file), kind, settings, name)
    else:
        if kind is Format.XER:
            schedule = _read_xer(whole(file), settings.encoding, settings.project)
        else:
            schedule = _without_projects(_read_mspdi(file, settings.encoding, name), settings)
        label = kind.value
        schedule.notes.insert(0, label)
    if unused := settings.for_tables_only():
        schedule.warnings.append(
            f"{label} has its own fields, dates and calendars, so {', '.join(unused)} is not used."
        )
    return schedule


def _read_archive(data: bytes, settings: Settings, offers: OfferRows) -> Schedule | None:
    """None leaves it to MPXJ, which knows the schedules that are a folder of files."""
    from pmtools.io.archive import schedule_in

    if not (member := schedule_in(data, settings.project)):
        return None
    inner = settings._replace(project=member.project)
    try:
        schedule = _read_file(io.BytesIO(member.data), inner, PurePath(member.name).stem, offers)
    except UsageError as error:
        if not member.chosen:
            raise
        raise UsageError(f'{error} In this archive, that is --project "{member.name}:NAME".') from None
    schedule.notes.insert(0, f"{quoted(member.name)} in {ARCHIVE.name}")
    return schedule


def unpacked(data: bytes, project: str | None) -> tuple[bytes, Format | Foreign, str | None]:
    """The file that `read` takes from an input, which may be a zip archive; its format; and the project in it."""
    from pmtools.io.archive import schedule_in

    if identify(io.BytesIO(data)) is ARCHIVE and (member := schedule_in(data, project)):
        data, project = member.data, member.project
    return data, identify(io.BytesIO(data)), project


def _read_xer(data: bytes, encoding: str | None, project: str | None) -> Schedule:
    from pmtools.io.xer.reader import read_xer

    return read_xer(data, encoding, project)


def _read_mspdi(file: BinaryIO, encoding: str | None, name: str) -> Schedule:
    from pmtools.io import xml
    from pmtools.io.mspdi.reader import read_mspdi

    warnings: list[str] = []
    schedule = xml.parse(file, encoding, lambda text: read_mspdi(text, name), warnings)
    schedule.warnings[:0] = warnings
    return schedule


def _read_foreign(data: bytes, kind: Foreign, settings: Settings, name: str) -> Schedule:
    from pmtools.io.mpxj.convert import convert

    converted = convert(data, kind, settings.project)
    if converted.is_xer:
        schedule = _read_xer(converted.data, "utf-8", settings.project)
        for activity in schedule.activities:
            activity.baseline_finish = converted.baseline_finishes.get(activity.uid)
    else:
        schedule = _read_mspdi(io.BytesIO(converted.data), None, name)
        if not converted.chosen:
            _without_projects(schedule, settings)
    through = Format.XER if converted.is_xer else Format.MSPDI
    schedule.notes.insert(0, f"{kind.name}, converted by MPXJ to {through.value}")
    schedule.warnings[:0] = converted.warnings
    if settings.encoding:
        schedule.warnings.append("MPXJ finds the file's encoding itself, so --encoding is not used.")
    return schedule


def _without_projects(schedule: Schedule, settings: Settings) -> Schedule:
    if settings.project:
        schedule.warnings.append("There are no projects to choose from, so --project is not used.")
    return schedule


def _sheets(source: object, encoding: str | None, *, beside: bool = False) -> tuple[list["Sheet"], "Findings"]:
    from pmtools.io.tables.files.sheets import read_sheets
    from pmtools.io.tables.findings import Findings

    findings = Findings()
    if _is_frame(source):
        from pmtools.io.tables.files.frames import read_frame

        return [read_frame(cast("DataFrame", source))], findings
    return read_sheets(whole(cast(BinaryIO, source)), encoding, findings, beside=beside), findings


def _read_table(source: object, settings: Settings, name: str, offers: OfferRows) -> Schedule:
    from pmtools.io.options.memory import is_pricing_workbook
    from pmtools.io.tables.reader import read_tables

    sheets, findings = _sheets(source, settings.encoding)
    if is_pricing_workbook(sheets):
        raise PricingSheet(sheets)
    schedule = read_tables(sheets, settings, name, findings, offers)
    if sheets[1:]:
        from pmtools.io.options.links import from_links_file

        offers.add(from_links_file(schedule, sheets, settings.decimal, findings, needed=False))
    return _without_projects(schedule, settings)


def _beside(
    schedule: Schedule, source: "Source | DataFrame", role: str, settings: Settings
) -> tuple[str, list["Sheet"], "Findings"]:
    """The name and the sheets of a table that goes with a schedule."""
    name = role if _is_frame(source) else name_of(cast(Source, source))
    with naming(name, source) if _is_frame(source) else opened(cast(Source, source)) as content:
        sheets, findings = _sheets(content, settings.encoding, beside=True)
    schedule.files = {**schedule.files, **_paths(role.removeprefix("the "), source)}
    return name, sheets, findings


def _add_links(
    schedule: Schedule, name: str, sheets: list["Sheet"], findings: "Findings", settings: Settings, offers: OfferRows
) -> None:
    from pmtools.io.options.links import from_links_file

    with naming(name, None):
        listing = from_links_file(schedule, sheets, settings.decimal, findings, needed=True)
    offers.add(listing, name)
    _tell(schedule, name, findings)


def _price(
    schedule: Schedule, name: str, sheets: list["Sheet"], findings: "Findings", settings: Settings, offers: OfferRows
) -> None:
    from pmtools.io.options.memory import memory_in
    from pmtools.io.options.sheet import from_options_file

    unpriced = [activity for activity in schedule.activities if not activity.options]
    with naming(name, None):
        memory = memory_in(sheets)
        listing = from_options_file(schedule, sheets, settings, findings, offers.subjects)
    is_new = not offers.subjects.issuperset(row.subject for row in listing.rows if row.change)
    offers.add(listing, name)
    if memory and not schedule.question.standing:
        schedule.question = memory.question_for(schedule, name)
    is_new = is_new or any(each.options and each.options.shortest < each.options.longest for each in unpriced)
    if is_new and schedule.question.assume != "overtime":
        # Beside the estimator's money, days at 1 each would be all that a plan buys.
        schedule.question = schedule.question._replace(assume=None)
    _tell(schedule, name, findings)


def _tell(schedule: Schedule, name: str, findings: "Findings") -> None:
    schedule.warnings += [about([name], warning) for warning in findings.warnings]
    schedule.notes += [f"{name}: {note}" for note in findings.notes]
