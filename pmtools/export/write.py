"""`write`: a schedule to a file. Other programs expect dates in it, so this joins the engine to the writers.

Every schedule file passes through here, and is read back before it reaches the disk.
"""

import io
import os
from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from pmtools.engine import compute
from pmtools.errors import InputError, OutputError, UsageError, some
from pmtools.export.comparison import differences
from pmtools.export.links import for_ms_project
from pmtools.export.offers import with_offers_held
from pmtools.export.stamping import on_calendar, stamped
from pmtools.export.translation import under_ms_project_rules, with_overdue_work_moved
from pmtools.io.detect import Format, detect
from pmtools.io.options.columns import option_columns
from pmtools.io.options.offer_cells import activity_offers, link_offers
from pmtools.io.output.files import check_writable, temporary_files, write_files
from pmtools.io.reading import read
from pmtools.model.schedule import Schedule

if TYPE_CHECKING:
    from pmtools.io.tables.writer import Around, More

# Given what was read back from a file that may differ from its schedule, returns further warnings.
Doubt = Callable[[Schedule], list[str]]
KINDS = (".xml", ".xlsx", ".csv")


def write(schedule: Schedule, path: str | os.PathLike[str]) -> list[str]:
    """Writes MS Project XML, a workbook or CSV, by the path's ending. Returns warnings for what it cannot hold."""
    path = Path(path)
    if path.suffix.lower() not in KINDS:
        raise UsageError(f"{path}: a schedule is written as {', '.join(KINDS)}. Give the file one of these endings.")
    check_writable(path, [schedule.source, *schedule.other_sources])
    data, warnings = schedule_file(schedule, path.suffix.lower())
    write_files({path: data})
    return warnings


def schedule_file(
    schedule: Schedule,
    suffix: str,
    more: "More | None" = None,
    around: "Around | None" = None,
    doubt: Doubt | None = None,
) -> tuple[bytes, list[str]]:
    """The content of a schedule file, and its warnings.

    A table gets `more` columns, and `around` makes a workbook with other sheets beside the schedule's.
    """
    data, warnings = _new_file(schedule, suffix, more, around)
    return data, [*warnings, *_read_back(data, suffix, schedule, doubt)]


def _new_file(
    schedule: Schedule, suffix: str, more: "More | None" = None, around: "Around | None" = None
) -> tuple[bytes, list[str]]:
    held, warnings = under_ms_project_rules(schedule)
    held, left_out = with_offers_held(schedule, held, suffix)
    warnings += left_out
    if problems := schedule.estimate_problems:
        warnings.append(f"Estimates that cannot be used are left out. See {some(problems, 3)}")
    if suffix == ".xml" and not held.dated:
        monday = date.today().toordinal() + 7 - date.today().weekday()
        held = on_calendar(held, monday)
        warnings.append(
            f"The schedule has no dates, so it starts next Monday, {date.fromordinal(monday)}. --start DATE sets that."
        )
    held = stamped(held)
    if suffix == ".xml":
        from pmtools.io.mspdi.writer import write_mspdi

        data, lost = write_mspdi(held)
    else:
        from pmtools.io.tables.writer import Offered, write_csv, write_workbook

        more = option_columns(held) | (more or {})
        offered = Offered(activity_offers(held), [row for rows in link_offers(held).values() for row in rows])
        with temporary_files():
            if suffix == ".csv":
                data, lost = write_csv(held, more, offered)
            else:
                data, lost = write_workbook(held, more, offered, around), []
    return data, [*warnings, *lost]


def changed_xml(original: bytes, before: Schedule, after: Schedule, encoding: str | None) -> tuple[bytes, list[str]]:
    """The user's own file with other durations and links, if that is MS Project XML; else a new one."""
    held, warnings = for_ms_project(before, after)
    is_xml = detect(original) is Format.MSPDI
    data, more = _in_place(original, before, held, encoding) if is_xml else _new_file(held, ".xml")
    return data, [*warnings, *more, *_read_back(data, ".xml", after)]


def _in_place(original: bytes, before: Schedule, after: Schedule, encoding: str | None) -> tuple[bytes, list[str]]:
    from pmtools.io.mspdi.update.links import with_links_fitted
    from pmtools.io.mspdi.update.tasks import updated_xml

    reason = "Its tasks' UIDs repeat, or it holds an inserted project."
    if before.has_unique_uids:
        try:
            fitted, warnings = with_links_fitted(before, stamped(with_overdue_work_moved(after)))
            return updated_xml(original, stamped(before), fitted, encoding), warnings
        except InputError as error:
            reason = f"See {error}"
    data, warnings = _new_file(after, ".xml")
    return data, [
        f"The XML cannot be changed in place, so a new file has only what scheduling needs. {reason}",
        *warnings,
    ]


def changed_xer(original: bytes, after: Schedule, encoding: str | None, project: str | None) -> tuple[bytes, list[str]]:
    """The user's own XER with other durations and links, and the dates that follow from them."""
    from pmtools.export.p6 import updated_xer

    data, warnings = updated_xer(original, after, encoding, project)
    return data, [*warnings, *_read_back(data, ".xer", after, encoding=encoding, project=project)]


def _read_back(
    data: bytes,
    suffix: str,
    schedule: Schedule,
    doubt: Doubt | None = None,
    *,
    encoding: str | None = None,
    project: str | None = None,
) -> list[str]:
    """Warnings for where a file, read and scheduled afresh, differs from the schedule that it was written from."""
    file = io.BytesIO(data)
    file.name = f"the {suffix} file"
    try:
        found = compute(read(file, encoding=encoding, project=project))
    except InputError as error:
        raise OutputError(f"nothing is written, since it could not be read back. In {error}") from None
    translated = schedule.rules.schedules_remaining_work and not found.schedule.rules.schedules_remaining_work
    rules = " under MS Project's rules, not P6's" if translated else ""
    warnings = differences(compute(schedule), found, f"Read back{rules}, {file.name}")
    if doubt and (rules or warnings or schedule.rules.moves_overdue_work or (suffix == ".csv" and schedule.dated)):
        warnings += [f"Read back{rules}, {file.name} {text}" for text in doubt(found.schedule)]
    return warnings
