"""`write`: a schedule to a file. Other programs expect dates in it, so this joins the engine to the writers."""

import os
from datetime import date
from pathlib import Path

from pmtools.analysis.stamping import on_calendar, stamped
from pmtools.analysis.translation import under_ms_project_rules
from pmtools.errors import UsageError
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
    schedule, warnings = under_ms_project_rules(schedule)
    if suffix == ".xml" and not schedule.dated:
        monday = date.today().toordinal() + 7 - date.today().weekday()
        schedule = on_calendar(schedule, monday)
        warnings.append(
            f"The schedule has no dates, so it starts next Monday, {date.fromordinal(monday)}. --start DATE sets that."
        )
    data, lost = encode(stamped(schedule), suffix)
    return data, warnings + lost
