"""Reading the schedule that a command is given."""

import io
import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from pmtools.cli.options import Reading, Writing
from pmtools.cli.output import tell
from pmtools.cli.progress import bar
from pmtools.errors import UsageError, count, quoted
from pmtools.io.reading import read, schedule_behind
from pmtools.io.settings import Settings
from pmtools.io.source import Source, name_of, opened, whole
from pmtools.model.schedule import Schedule

if TYPE_CHECKING:
    from pmtools.export.own_file import OwnFile


def _source(file: str) -> Source:
    if file == "-" and (sys.stdin is None or sys.stdin.isatty()):
        raise UsageError("- stands for standard input, but nothing is piped in. Name a file.")
    return sys.stdin.buffer if file == "-" else file


def load_own(file: str, reading: Reading, writing: Writing) -> "tuple[Schedule, OwnFile | None]":
    """The schedule and, if an output is that file with a plan in it, the file itself."""
    from pmtools.export.own_file import PLAN_KINDS, OwnFile

    endings = {path.suffix.lower() for path in writing.output or ()}
    if endings.isdisjoint(PLAN_KINDS):
        return load(file, reading), None
    content = _content(file)
    name, settings = schedule_behind(_held(file, content), Settings(reading.encoding, project=reading.project))
    own = OwnFile(
        name or name_of(_source(file)),
        _content(name) if name else content,
        endings,
        settings.encoding,
        settings.project,
    )
    return load(file, reading, content), own


def _content(file: str) -> bytes:
    with opened(_source(file)) as source:
        return whole(source)


def _held(file: str, content: bytes) -> Source:
    source = io.BytesIO(content)
    source.name = name_of(_source(file))
    return source


def load(file: str, reading: Reading, content: bytes | None = None) -> Schedule:
    """The schedule in a file, whose `content` may have been read already."""
    source = _source(file) if content is None else _held(file, content)
    columns = {}
    for choice in reading.column or ():
        field, _, header = choice.partition("=")
        if not header.strip():
            raise UsageError(f'--column: {quoted(choice)} is not FIELD=HEADER. Write it as in duration="Work days".')
        columns[re.sub(r"[\s-]", "_", field.strip().lower())] = header
    keywords = {name: value for name, value in vars(reading).items() if name not in ("column", "verbose", "outputs")}
    bar.say(f"Reading {Path(file).name}")
    schedule = read(source, columns=columns, **keywords)
    for path in reading.outputs:  # A pricing workbook leads to files that the command line does not name.
        from pmtools.io.output.files import check_writable

        check_writable(path, [schedule.source, *schedule.other_sources])
    if reading.verbose:
        work = [activity for activity in schedule.activities if activity.is_work]
        found = [count(len(work), "activity"), count(len(schedule.links), "link")]
        found.append(f"{sum(each.options is not None for each in work):,} with crash options")
        found += [count(len(schedule.offers), "other offer")] * bool(schedule.offers)
        tell("", "\n  ".join([f"Read {schedule.source}: {', '.join(found)}", *schedule.notes]))
    bar.say("Working")
    return schedule
