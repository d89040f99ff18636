"""The tables in an XER file, and their rows as typed values."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from functools import lru_cache
from itertools import chain
from typing import TypeVar

from pmtools import limits
from pmtools.errors import InputError, quoted
from pmtools.io.encoding import decode, marked_encoding, read_unmarked
from pmtools.model.estimates import HINT
from pmtools.model.time import HOUR, MINUTE, instant

_WANTED = {"CALENDAR", "PROJCOST", "PROJECT", "PROJWBS", "RSRC", "SCHEDOPTIONS", "TASK", "TASKPRED", "TASKRSRC"}
_NAMES = {"task_code": "activity", "clndr_name": "calendar", "proj_short_name": "project", "wbs_short_name": "WBS"}
_DATE = re.compile(
    r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)"
    r"(?:[ T]+([01]?\d|2[0-4])(?:[:.]?([0-5]\d)(?:[:.]?([0-5]\d)(?:\.\d+)?)?)? ?([AP]M)?(?:Z|[-+]\d\d:\d\d)?)?",
    re.IGNORECASE,
)
_SHARED_TEXTS = 20_000
T = TypeVar("T")


def time_of_day(hour: str, minute: str, half: str) -> int:
    """In ticks. `half` is AM, PM or empty."""
    hours = int(hour) % 12 + 12 * (half.upper() == "PM") if half else int(hour or 0)
    return hours * HOUR + int(minute or 0) * MINUTE


@lru_cache(maxsize=8192)
def parse_date(text: str) -> int | None:
    """None for what is no date. The year comes first, as any other order is ambiguous."""
    if not (match := _DATE.fullmatch(text)):
        return None
    year, month, day, hour, minute, second, half = match.groups("")
    try:
        midnight = instant(date(int(year), int(month), int(day)))
    except ValueError:
        return None
    return midnight + time_of_day(hour, minute, half) + (int(second or 0) + 3) // 6


@lru_cache(maxsize=8192)
def parse_number(text: str) -> float | None:
    """None for what is no number. The last point or comma marks the decimals, unless it is one of several."""
    if text.replace(".", "", 1).isdecimal():
        return float(text)
    mark = max(".,", key=text.rfind)
    grouping = ".," if text.count(mark) > 1 else ".,".replace(mark, "")
    if any(each in text for each in grouping + " '\xa0"):
        text = re.sub(rf"(?<=\d)[{grouping} '\xa0](?=\d\d\d(?!\d))", "", text)
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return None


class Row:
    """One `%R` line. A field that the table lacks is empty.

    Like P6, it passes over a value that makes no sense. If it was asked for, it is added to the file's `doubts`.
    """

    __slots__ = ("_cells", "doubts", "fields", "line")

    def __init__(self, fields: dict[str, int], cells: Sequence[str], line: int, doubts: list["FieldError"]) -> None:
        self.fields, self._cells, self.line, self.doubts = fields, cells, line, doubts

    def __getitem__(self, name: str) -> str:
        at, cells = self.fields.get(name), self._cells
        if at is None or at >= len(cells):
            return ""
        return cells[at] and cells[at].strip().replace('""', '"')

    @property
    def width(self) -> int:
        return len(self._cells)

    def go_on(self, lines: list[str], *, ends_in_text: bool) -> None:
        """Takes in the lines after it, if a line break in a text cut it short."""
        cells = [*self._cells[:-1], *" ".join([self._cells[-1].rstrip("\r"), *lines]).split("\t")]
        if len(cells) == len(self.fields) and (ends_in_text or len(cells) > len(self._cells)):
            self._cells = cells

    def bad(self, name: str, expected: str) -> "FieldError":
        problem = f"{name} is {quoted(self[name])}, which is not {expected}. Correct it, or export the project again."
        return FieldError(self, problem)

    def doubt(self, name: str, expected: str, outcome: str = "it is left out") -> None:
        self.warn(f"{name} is {quoted(self[name])}, which is not {expected}, so {outcome}")

    def warn(self, problem: str) -> None:
        self.doubts.append(FieldError(self, problem))

    def number(self, name: str, default: float = 0) -> float:
        if not (text := self[name]):
            return default
        value = parse_number(text)
        if value is None:
            self.doubt(name, "a number", f"{default:g} is used")
            return default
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
        found = parse_date(text := self[name])
        if text and found is None:
            self.doubt(name, "a date such as 2026-03-02 08:00")
        return found

    def code(self, name: str, meanings: Mapping[str, T], usual: str) -> T:
        """What one of P6's codes means. The `usual` one stands in for an empty or unknown one."""
        text = self[name] or usual
        if text not in meanings:
            text = next((code for code in meanings if code.casefold() == text.casefold()), "")
            if not text:
                self.doubt(name, "one of P6's codes", f"{usual} is used" if usual else "it is left out")
        return meanings[text or usual]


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


def line_end(text: str) -> str:
    """What parts the lines. A carriage return before it stays in a line's last cell."""
    return "\n" if "\n" in text else "\r"


def _lines(text: str) -> Iterator[list[str]]:
    """The lines, some at a time: a list of them all may not fit in memory."""
    mark, start = line_end(text), 0
    while (end := text.find(mark, start + limits.MIB)) >= 0:
        yield text[start:end].split(mark)
        start = end + 1
    yield text[start:].split(mark)


def read_text(data: bytes, encoding: str | None, warnings: list[str]) -> str:
    encoding = encoding or marked_encoding(data)
    return decode(data, encoding, may_be_cut=True) if encoding else read_unmarked(data, warnings)


def _check_size(name: str, rows: int) -> None:
    if rows > limits.MOST_ROWS:
        raise limits.beyond(f"its {name} table", limits.MOST_ROWS, "rows", "Export fewer projects.")


def _count_rows(text: str) -> None:
    """Refuses in a moment what would take long to read."""
    mark = line_end(text)
    if text.count(mark) > limits.MOST_ROWS:
        titles = list(re.finditer(f"{mark}%T([^{mark}]*)", text))
        for title, end in zip(titles, [*(each.start() for each in titles[1:]), len(text)], strict=False):
            if (name := title[1].strip().upper()) in _WANTED:
                _check_size(name, text.count(f"{mark}%R", title.end(), end))


def read_tables(text: str, warnings: list[str], doubts: list[FieldError]) -> dict[str, list[Row]]:
    """The rows of the tables that scheduling needs, and the user-defined fields if estimates are among them."""
    _count_rows(text)
    tables: dict[str, list[Row]] = defaultdict(list)
    name, fields, loose, has_estimates = "", dict[str, int](), list[str](), False
    texts: dict[str, str] = {}  # Most cells repeat, and are held once.
    for number, line in enumerate(chain.from_iterable(_lines(text)), start=1):
        mark = line[:2]
        is_end = mark != "%R" and line.strip("\t\r \0\x1a") == "%E"
        if not (is_end or mark in ("%R", "%T", "%F")):
            if name in _WANTED and tables[name] and line.strip("\r ") and len(loose) < limits.MOST_ROWS:
                loose.append(line.rstrip("\r"))
            continue
        if loose:
            tables[name][-1].go_on(loose, ends_in_text=name == "CALENDAR")
            loose = []
        if is_end:
            return tables
        if mark == "%T":
            name, fields = line[2:].strip().upper(), {}
            has_estimates = any(re.search(HINT, row["udf_type_label"]) for row in tables["UDFTYPE"])
        elif mark == "%F":
            fields = {field.strip().lower(): at for at, field in enumerate(line.split("\t"))}
        elif name in _WANTED or name == "UDFTYPE" or (name == "UDFVALUE" and has_estimates):
            cells, rows = line.split("\t"), tables[name]
            rows.append(Row(fields, tuple(map(texts.setdefault, cells, cells)), number, doubts))
            if len(texts) > _SHARED_TEXTS:
                texts.clear()
            _check_size(name, len(rows))
    cut = "it ends before its %E line. Copy it again, or export the project again."
    if name in _WANTED or not fields or not (tables["TASK"] and tables["TASKPRED"]):
        raise InputError(f"the file is cut off: {cut}")
    warnings.append(f"The activities and links are whole, but resources may be missing from the file: {cut}")
    return tables
