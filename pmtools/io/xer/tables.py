"""The tables in an XER file, and their rows as typed values."""

import math
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from functools import lru_cache
from itertools import chain

from pmtools import limits
from pmtools.errors import InputError, quoted
from pmtools.io.encoding import decode, marked_encoding, read_unmarked
from pmtools.model.time import HOUR, instant

_WANTED = {"CALENDAR", "PROJECT", "PROJWBS", "SCHEDOPTIONS", "TASK", "TASKPRED", "TASKRSRC"}
_NAMES = {"task_code": "activity", "clndr_name": "calendar", "proj_short_name": "project", "wbs_short_name": "WBS"}


@lru_cache(maxsize=8192)
def _parse_date(text: str) -> int:
    return instant(datetime.fromisoformat(text))


class Row:
    """One `%R` line. A field that the table lacks is empty."""

    __slots__ = ("_cells", "_fields", "line")

    def __init__(self, fields: dict[str, int], cells: list[str], line: int) -> None:
        self._fields, self._cells, self.line = fields, cells, line

    def __getitem__(self, name: str) -> str:
        at = self._fields.get(name, len(self._cells))
        return self._cells[at].strip().replace('""', '"') if at < len(self._cells) else ""

    def bad(self, name: str, expected: str) -> "FieldError":
        problem = f"{name} is {quoted(self[name])}, which is not {expected}. Correct it, or export the project again."
        return FieldError(self, problem)

    def number(self, name: str, default: float = 0) -> float:
        try:
            value = float(self[name].replace(",", ".")) if self[name] else default
        except ValueError:
            value = math.nan
        if not abs(value) <= limits.LARGEST_COST:
            raise self.bad(name, f"a number {limits.A_COST}")
        return value

    def hours(self, name: str, default: float = 0) -> int:
        """A field of hours, in ticks."""
        hours = self.number(name, default)
        if abs(hours) > limits.LONGEST_HOURS:
            raise self.bad(name, limits.A_LENGTH)
        return round(hours * HOUR)

    def date(self, name: str) -> int | None:
        try:
            return _parse_date(self[name]) if self[name] else None
        except ValueError:
            raise self.bad(name, "a date such as 2026-03-02 08:00") from None


class FieldError(InputError):
    """What is wrong in a row."""

    def __init__(self, row: Row, problem: str) -> None:
        super().__init__(f"line {row.line}: {problem}")
        self.row, self.problem = row, problem
        for field, kind in _NAMES.items():
            if row[field]:
                self.belongs_to(f"{kind} {row[field]}")
                break

    def belongs_to(self, owner: str) -> None:
        self.args = (f"line {self.row.line} ({owner}): {self.problem}",)


def _lines(text: str) -> Iterator[list[str]]:
    """The lines, some at a time: a list of them all may not fit in memory."""
    mark, start = "\n" if "\n" in text else "\r", 0
    while (end := text.find(mark, start + limits.MIB)) >= 0:
        yield text[start:end].split(mark)
        start = end + 1
    yield text[start:].split(mark)


def read_tables(data: bytes, encoding: str | None, warnings: list[str]) -> dict[str, list[Row]]:
    """The rows of the tables that scheduling needs."""
    encoding = encoding or marked_encoding(data)
    text = decode(data, encoding, may_be_cut=True) if encoding else read_unmarked(data, warnings)
    tables: dict[str, list[Row]] = defaultdict(list)
    name, fields = "", dict[str, int]()
    for number, line in enumerate(chain.from_iterable(_lines(text)), start=1):
        if line.startswith("%R"):
            if name in _WANTED:
                tables[name].append(Row(fields, line.split("\t"), number))
                if len(tables[name]) > limits.MOST_ROWS:
                    raise limits.beyond(f"its {name} table", limits.MOST_ROWS, "rows", "Export fewer projects.")
        elif line.startswith("%T"):
            name, fields = line[2:].strip(), {}
        elif line.startswith("%F"):
            fields = {field.strip(): at for at, field in enumerate(line.split("\t"))}
        elif line.strip("\t\r \0\x1a") == "%E":
            return tables
    raise InputError("the file is cut off: it ends before its %E line. Copy it again, or export the project again.")
