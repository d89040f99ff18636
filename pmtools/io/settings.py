"""What the user may say about how a file is to be read."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from pmtools.io.source import Source


@dataclass(frozen=True)
class Settings:
    """Each field is the command-line option of the same name."""

    encoding: str | None = None
    sheet: str | None = None
    columns: Mapping[str, str] | None = None
    start: date | str | None = None
    workdays: str | None = None
    holidays: Source | None = None
    date_order: str | None = None
    decimal: str | None = None
    hours_per_day: float | None = None
    days_per_week: float | None = None
    project: str | None = None

    def for_tables_only(self) -> list[str]:
        """The options given that mean nothing for a file with calendars and fields of its own."""
        general = ("encoding", "date_order", "decimal", "project")
        given = [name for name, value in vars(self).items() if value and name not in general]
        return ["--" + name.replace("columns", "column").replace("_", "-") for name in given]
