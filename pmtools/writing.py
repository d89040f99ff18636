"""`write`: a schedule to a file. Other programs expect dates in it, so this joins the engine to the writers."""

import os
from datetime import date
from pathlib import Path

from pmtools.analysis.stamping import on_calendar, stamped
from pmtools.analysis.translation import under_ms_project_rules
from pmtools.errors import UsageError
from pmtools.io.detect import Format, detect
from pmtools.io.output import check_writable, write_files
from pmtools.io.writing import KINDS, encode
from pmtools.model.schedule import Schedule


def write(schedule: Schedule, path: str | os.PathLike[str]) -> list[str]:
    """Writes MS Project XML, a workbook or CSV, by the path's ending. Returns warnings for what it cannot hold."""
    path = Path(path)
    if path.suffix.lower() not in KINDS:
        raise UsageError(f"{path}: a schedule is written as {', '.join(KINDS)}. Give the file one of these endings.")
    check_writable(path, [schedule.source, *schedule.other_sources])
    data, warnings = schedule_file(schedule, path.suffix.lower())
    write_files({path: data})
    return warnings


def schedule_file(schedule: Schedule, suffix: str) -> tuple[bytes, list[str]]:
    """The content of a schedule file, and its warnings."""
    schedule, warnings = ready_to_write(schedule, suffix)
    data, lost = encode(schedule, suffix)
    return data, warnings + lost


def changed_xml(original: bytes, before: Schedule, after: Schedule, encoding: str | None) -> tuple[bytes, list[str]]:
    """The user's own file with other durations, if that is MS Project XML; else a new one."""
    if detect(original) is not Format.MSPDI:
        return schedule_file(after, ".xml")
    from pmtools.io.mspdi.update import updated_xml

    return updated_xml(original, stamped(before), stamped(after), encoding), []


def ready_to_write(schedule: Schedule, suffix: str) -> tuple[Schedule, list[str]]:
    """The schedule as a file holds it: under MS Project's rules, and with its dates."""
    schedule, warnings = under_ms_project_rules(schedule)
    if suffix == ".xml" and not schedule.dated:
        monday = date.today().toordinal() + 7 - date.today().weekday()
        schedule = on_calendar(schedule, monday)
        warnings.append(
            f"The schedule has no dates, so it starts next Monday, {date.fromordinal(monday)}. --start DATE sets that."
        )
    return stamped(schedule), warnings
