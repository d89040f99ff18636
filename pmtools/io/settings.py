"""What the user may say about how a file is to be read."""

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from pmtools.io.source import Source


class Settings(NamedTuple):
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
        given = [name for name, value in self._asdict().items() if value and name not in general]
        return ["--" + name.replace("columns", "column").replace("_", "-") for name in given]
