"""The calendar and the units of a table, which has none of its own: from the options, and the times that it shows."""

import re
from collections import Counter
from collections.abc import Iterable
from datetime import date

from pmtools.errors import InputError, UsageError, quoted
from pmtools.io.settings import Settings
from pmtools.io.source import opened
from pmtools.io.tables.dates import Dates, Stamp
from pmtools.io.tables.files import read_sheets
from pmtools.io.tables.grid import Cell, CellError, text_of
from pmtools.io.tables.table import Findings
from pmtools.io.tables.vocabulary import english, plain
from pmtools.model.calendar import WHOLE_DAY, Calendar, Shifts
from pmtools.model.schedule import Units
from pmtools.model.time import DAY, HOUR

_RANGE = re.compile(r"\s+(?:to|-|–)\s+|\.\.")
_LONGEST_HOLIDAY = 3660


def units_of(settings: Settings) -> Units:
    hours, days = settings.hours_per_day, settings.days_per_week
    if hours is not None and not 1 <= hours <= 24:
        raise UsageError(f"--hours-per-day: {hours:g} is not between 1 and 24.")
    if days is not None and not 1 <= days <= 7:
        raise UsageError(f"--days-per-week: {days:g} is not between 1 and 7.")
    day = round((hours or 8) * HOUR)
    return Units(day, round(day * (days or 5)), day * 20)


def workdays_of(text: str | None) -> set[int]:
    """The weekdays of `--workdays`, 0 for Monday: `Mon-Sat`, `Sun-Thu`, `mon,tue,fri` or `6`."""
    if text is None or text.strip() in list("1234567"):
        return set(range(int(text or 5)))
    names = english().weekdays | {word[:2]: day for word, day in english().language.names("weekdays").items()}
    days: set[int] = set()
    for part in re.split(r"[,;+\s]+", re.sub(r"\s*(?:[-–]|\bto\b)\s*", "-", text.strip())):
        ends = [int(end) - 1 if end in list("1234567") else names.get(plain(end), -1) for end in part.split("-")]
        if -1 in ends or len(ends) > 2:
            raise UsageError(f"--workdays: {quoted(text)} is not understood. Write Mon-Sat, Sun-Thu or Mon,Tue,Thu.")
        days.update((ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1))
    return days


def start_of(settings: Settings) -> Stamp | None:
    if settings.start is None:
        return None
    cell: Cell = settings.start
    try:
        return Dates([cell], english(), settings.date_order if isinstance(cell, str) else None).stamp(cell)
    except CellError as error:
        raise UsageError(f"--start: {quoted(settings.start)} {error}") from None


def office_calendar(settings: Settings, day: int, starts: Iterable[Stamp], finishes: Iterable[Stamp]) -> Calendar:
    """Monday to Friday from 08:00 with an hour for lunch, unless the options or the table's usual times differ."""
    begin = _usual(starts, range(5 * HOUR, 10 * HOUR + 1)) or 8 * HOUR
    end = _usual(finishes, range(begin + day, begin + day + 3 * HOUR + 1)) or begin + day + HOUR
    if end > DAY:
        shifts: Shifts = ((DAY - day, DAY),) if day < DAY else WHOLE_DAY
    else:
        shifts = ((begin, begin + day // 2), (end - day + day // 2, end))
    workdays = workdays_of(settings.workdays)
    week = [shifts if weekday in workdays else () for weekday in range(7)]
    return Calendar("Standard", week, dict.fromkeys(_holidays(settings), ()))


def _usual(stamps: Iterable[Stamp], plausible: range) -> int | None:
    times = Counter(stamp.instant % DAY for stamp in stamps if stamp.timed and stamp.instant % DAY in plausible)
    return times.most_common(1)[0][0] if times else None


def _holidays(settings: Settings) -> list[int]:
    """Each row of the file gives a date, or the first and last of a range. Other cells are its name."""
    if settings.holidays is None:
        return []
    with opened(settings.holidays) as file:
        sheet, *_ = read_sheets(file.read(), None, Findings())
        rows = [
            [part for cell in row for part in (_pieces(cell) if isinstance(cell, str) else [cell])]
            for row in sheet.rows
        ]
        dates = Dates((cell for row in rows for cell in row), english(), settings.date_order)
        days: list[int] = []
        for number, row in enumerate(rows, start=1):
            cells = [cell for cell in row if dates.is_date(cell)]
            wrong = [cell for cell in row if cell not in cells and _is_meant_as_date(cell)]
            text = " ".join(map(text_of, row)).strip()
            if text.startswith("#"):
                continue
            try:
                found = [dates.stamp(cell).instant // DAY for cell in (wrong or cells)]
                if text and days and not found:
                    dates.stamp(text)
                if len(found) == 2 and not 0 <= found[1] - found[0] <= _LONGEST_HOLIDAY:
                    raise CellError("is no range of dates. Put the first day first, or give each date a row.")
            except CellError as error:
                raise InputError(f"row {number}: {quoted(text)} {error}") from None
            days += range(found[0], found[1] + 1) if len(found) == 2 else found
        if not days:
            raise InputError("it holds no dates. Give one holiday a row, such as 2026-12-25.")
    return days


def _pieces(text: str) -> list[str]:
    """A line such as `2026-12-24 to 2027-01-01 Shutdown`, as its dates and its name."""
    numeric = re.compile(r"(\d{1,4}[-./]\d{1,2}[-./]\d{1,4}(?:[ T]\d\d:\d\d(?::\d\d)?)?)")
    return [piece.strip() for part in _RANGE.split(text) for piece in numeric.split(part) if piece.strip()]


def _is_meant_as_date(cell: Cell) -> bool:
    return not isinstance(cell, date) and re.match(r"\d+[-./]\d+[-./]", text_of(cell)) is not None
