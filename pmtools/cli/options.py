"""Arguments and options that several commands share, declared once."""

from copy import copy
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from pmtools.cli.parameters import Argument, Option

File = Annotated[str, Argument("FILE", "The schedule, or - for standard input.")]
DEADLINE = Option(
    "D",
    "A date (2027-05-28), working days from the start (385), a cut (-10d, -2w, -5%), or required for the file's "
    "own dates.",
)
Deadline = Annotated[str | None, DEADLINE]
Target = Annotated[str | None, Option("ID", "What must finish, in place of the project: an ID, or part of a name.")]
Step = Annotated[float, Option("DAYS", "The grain of a continuous duration; 0 for real numbers.")]


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


@dataclass(eq=False, repr=False)
class Reading:
    """How to read the input."""

    options: Annotated[str | None, Option("FILE", "A table of crash options, keyed by ID.")] = None
    links: Annotated[str | None, Option("FILE", "A table of links that may change, each at a price.")] = None
    project: Annotated[str | None, Option("NAME", "The project to read, in a file that has several.")] = None
    sheet: Annotated[str | None, Option("NAME", "The sheet that holds the activities.")] = None
    column: Annotated[list[str] | None, Option("FIELD=HEADER", "Name a column, as in duration=Days. Repeatable.")] = (
        None
    )
    encoding: Annotated[str | None, Option("NAME", "The text encoding, such as cp1252, if the file does not say.")] = (
        None
    )
    start: Annotated[str | None, Option("DATE", "The date on which a table's project starts.")] = None
    workdays: Annotated[str | None, Option("DAYS", "A table's working week, such as Mon-Sat.")] = None
    holidays: Annotated[str | None, Option("FILE", "A list of a table's days off, one date or range a row.")] = None
    date_order: Annotated[str | None, Option("ORDER", "dmy, mdy or ymd, where a table's dates leave it open.")] = None
    decimal: Annotated[str | None, Option("MARK", "point or comma, where a table's numbers leave it open.")] = None
    hours_per_day: Annotated[float | None, Option("HOURS", "The hours in a table's working day, if not 8.")] = None
    days_per_week: Annotated[float | None, Option("DAYS", "The days in a week of duration, if not 5.")] = None
    status_date: Annotated[str | None, Option("DATE", "Move unfinished work that lies before this date.")] = None
    verbose: Annotated[bool, Option(help="Show how the file was read.", names="--verbose -v")] = False
    outputs: list[Path] = field(default_factory=list, init=False)  # which no file that turns out to be read may be

    def but(self, **others: object) -> "Reading":
        """A copy for another file."""
        reading = copy(self)
        vars(reading).update(others)
        return reading

    def inputs(self, *files: str) -> list[str]:
        """Every file that the command reads."""
        return [name for name in (*files, self.options, self.links, self.holidays) if name]


@dataclass(eq=False, repr=False)
class Writing:
    """What to print and which files to write."""

    format: Annotated[Format, Option(help="What to print.")] = Format.TABLE
    output: Annotated[
        list[Path] | None, Option("PATH", "Write a file of the kind its extension names.", names="--output -o")
    ] = None
    everything: Annotated[bool, Option(help="On a screen, show every table and warning whole.", names="--all")] = False
    explain: Annotated[bool, Option(help="On a screen, define the terms.")] = False

    @property
    def is_all_csv(self) -> bool:
        return self.format is Format.CSV and all(path.suffix.lower() == ".csv" for path in self.output or ())
