"""`read`: any input to a schedule."""

import sys
from collections.abc import Mapping
from datetime import date
from pathlib import PurePath
from typing import TYPE_CHECKING, BinaryIO, cast

from pmtools.io.detect import HEAD, Format, detect
from pmtools.io.encoding import check_encoding
from pmtools.io.settings import Settings
from pmtools.io.source import Source, name_of, naming, opened
from pmtools.model.schedule import Schedule

if TYPE_CHECKING:
    from pandas import DataFrame

    from pmtools.io.tables.grid import Sheet
    from pmtools.io.tables.table import Findings


def read(
    source: "Source | DataFrame",
    *,
    options: "Source | DataFrame | None" = None,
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
) -> Schedule:
    """Reads a schedule from a path, a binary file or a DataFrame. The format is found from the content.

    The keywords are the command line's reading options. `columns` maps fields to headers, as `--column` does.
    """
    if encoding:
        check_encoding(encoding)
    settings = Settings(
        encoding, sheet, columns, start, workdays, holidays, date_order, decimal, hours_per_day, days_per_week
    )
    if _is_frame(source):
        name, schedule = "the DataFrame", _read_table(source, settings, "Schedule")
    else:
        name = name_of(cast(Source, source))
        with opened(cast(Source, source)) as file:
            schedule = _read_file(file, settings, PurePath(name).stem)
    schedule.source = name
    if options is not None:
        _add_options(schedule, options, settings)
    return schedule


def _is_frame(source: object) -> bool:
    return "pandas" in sys.modules and isinstance(source, sys.modules["pandas"].DataFrame)


def _read_file(file: BinaryIO, settings: Settings, name: str) -> Schedule:
    kind = detect(file.read(HEAD))
    file.seek(0)
    if kind in (Format.TEXT, Format.WORKBOOK):
        return _read_table(file, settings, name)
    from pmtools.io import xml
    from pmtools.io.mspdi.reader import read_mspdi

    schedule = xml.parse(file, settings.encoding, lambda text: read_mspdi(text, name))
    schedule.notes.insert(0, kind.value)
    if unused := settings.for_tables_only():
        schedule.warnings.append(
            f"{kind.value} has its own fields, dates and calendars, so {', '.join(unused)} is not used."
        )
    return schedule


def _sheets(source: object, encoding: str | None) -> tuple[list["Sheet"], "Findings"]:
    from pmtools.io.tables.files import read_sheets
    from pmtools.io.tables.table import Findings

    findings = Findings()
    if _is_frame(source):
        from pmtools.io.tables.frames import read_frame

        return [read_frame(cast("DataFrame", source))], findings
    return read_sheets(cast(BinaryIO, source).read(), encoding, findings), findings


def _read_table(source: object, settings: Settings, name: str) -> Schedule:
    from pmtools.io.tables.reader import read_tables

    sheets, findings = _sheets(source, settings.encoding)
    return read_tables(sheets, settings, name, findings)


def _add_options(schedule: Schedule, source: "Source | DataFrame", settings: Settings) -> None:
    from pmtools.io.tables.option_sources import from_options_file

    name = "the options" if _is_frame(source) else name_of(cast(Source, source))
    with naming(name, source) if _is_frame(source) else opened(cast(Source, source)) as content:
        sheets, findings = _sheets(content, None)
        from_options_file(schedule, sheets, settings, findings)
    schedule.warnings += [f"{name}: {warning}" for warning in findings.warnings]
    schedule.notes += [f"{name}: {note}" for note in findings.notes]
