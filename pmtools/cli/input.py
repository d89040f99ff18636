"""Reading the schedule that a command is given."""

import re
import sys

from pmtools.cli.options import Reading
from pmtools.cli.output import tell
from pmtools.errors import UsageError, count, quoted
from pmtools.io.reading import read
from pmtools.model.schedule import Schedule


def load(file: str, reading: Reading) -> Schedule:
    if file == "-" and (sys.stdin is None or sys.stdin.isatty()):
        raise UsageError("- stands for standard input, but nothing is piped in. Name a file.")
    columns = {}
    for choice in reading.column or ():
        field, _, header = choice.partition("=")
        if not header.strip():
            raise UsageError(f'--column: {quoted(choice)} is not FIELD=HEADER. Write it as in duration="Work days".')
        columns[re.sub(r"[\s-]", "_", field.strip().lower())] = header
    keywords = {name: value for name, value in vars(reading).items() if name not in ("column", "verbose")}
    schedule = read(sys.stdin.buffer if file == "-" else file, columns=columns, **keywords)
    if reading.verbose:
        work = [activity for activity in schedule.activities if activity.is_work]
        found = [count(len(work), "activity"), count(len(schedule.links), "link")]
        found.append(f"{sum(each.options is not None for each in work):,} with crash options")
        tell("", "\n  ".join([f"Read {schedule.source}: {', '.join(found)}", *schedule.notes]))
    return schedule
