"""The rows under a header, read a column at a time, with every problem noted by its row."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

from pmtools.errors import quoted
from pmtools.io.tables.grid import Cell, CellError, Sheet, Unsaved, text_of
from pmtools.io.tables.header import Column, Header

T = TypeVar("T")

_RULE = re.compile(r"[\s\-=:_+]*|\s*```\w*\s*")
_LETTER = re.compile(r"\w")


@dataclass
class Findings:
    """Problems stop the reading, warnings do not, and notes are what `-v` shows."""

    problems: list[tuple[int, str]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    def in_order(self) -> list[str]:
        return [text for _, text in sorted(dict.fromkeys(self.problems), key=lambda problem: problem[0])]


class Table:
    """`rows` leaves out empty rows, rules, repeated headers and totals; `numbers` are their rows as Excel counts."""

    def __init__(self, sheet: Sheet, header: Header, findings: Findings, *, name_sheet: bool = False) -> None:
        self.sheet, self.header, self.findings = sheet, header, findings
        self.vocabulary = header.vocabulary
        self._prefix = f"sheet {quoted(sheet.name)}, " if name_sheet else ""
        self.rows: list[list[Cell]] = []
        self.numbers: list[int] = []
        self.empty_numbers: list[int] = []
        self._refused: set[int] = set()
        self._collect()

    def __contains__(self, field: str) -> bool:
        return field in self.header

    def __len__(self) -> int:
        return len(self.rows)

    def column(self, field: str) -> Column | None:
        return self.header.fields[field][0] if field in self.header else None

    def cells(self, which: str | Column) -> list[Cell]:
        """A column's cells; all empty if the table has no such column."""
        column = self.column(which) if isinstance(which, str) else which
        if column is None:
            return [""] * len(self.rows)
        index = column.position
        return [row[index] for row in self.rows]

    def texts(self, which: str | Column) -> list[str]:
        return list(map(text_of, self.cells(which)))

    def parsed(self, which: str | Column, parse: Callable[[Cell], T]) -> list[T | None]:
        """What `parse` makes of each cell that says something. Its errors become problems, and None."""
        column = self.column(which) if isinstance(which, str) else which
        if column is None:
            return [None] * len(self.rows)
        values: list[T | None] = []
        known: dict[Cell, T | None] = {"": None}
        for at, cell in enumerate(self.cells(column)):
            if cell not in known:
                try:
                    if isinstance(cell, Unsaved):
                        raise CellError(UNSAVED)
                    known[cell] = None if self.is_blank(cell) else parse(cell)
                except CellError as error:
                    self.problem(at, column, str(error))
            values.append(known.get(cell))
        return values

    def is_blank(self, cell: Cell) -> bool:
        """Whether a cell is empty, a dash, or a word for nothing."""
        if not isinstance(cell, str) or cell[:1].isdecimal():
            return False
        return not cell.strip(" \t\xa0-–—−_/.") or (cell[:1] != "#" and self.vocabulary.says("none", cell))

    def where(self, at: int) -> str:
        return f"{self._prefix}row {self.numbers[at]}"

    def problem(self, at: int, which: str | Column | None, text: str) -> None:
        """Notes what is wrong in a row. With a column, `text` goes on from the cell's value."""
        column = self.column(which) if isinstance(which, str) else which
        if column:
            text = f", {column.label}: {quoted(text_of(self.rows[at][column.position]))} {text}"
        self._refused.add(self.numbers[at])
        self.findings.problems.append((self.numbers[at], self.where(at) + (text if column else f": {text}")))

    def has_problem(self, at: int) -> bool:
        """Whether a row is already refused, so that what merely follows from that need not be said."""
        return self.numbers[at] in self._refused

    def keep(self, wanted: list[int]) -> None:
        """Leaves only these rows."""
        self.rows, self.numbers = [self.rows[at] for at in wanted], [self.numbers[at] for at in wanted]

    def _collect(self) -> None:
        header, width = self.header, len(self.header.labels)
        used = [column.position for columns in header.fields.values() for column in columns]
        first = min(used)
        titles = {
            text_of(row[first]).casefold()
            for row in self.sheet.rows[max(header.row - 1, 0) : header.row + 1]
            if len(row) > first
        } - {""}
        key = self.column("id")
        for number, row in enumerate(self.sheet.rows[header.row + 1 :], start=header.row + 2):
            if len(row) < width:
                row += [""] * (width - len(row))
            numbered = key is not None and str(row[key.position])[-1:].isdecimal()
            if not numbered:
                if all(isinstance(cell, str) and _RULE.fullmatch(cell) for cell in map(row.__getitem__, used)):
                    self.empty_numbers.append(number)
                    continue
                if (text_of(row[first]).casefold() in titles and self._is_header(row, used)) or self._is_total(row):
                    self.findings.notes.append(f"Row {number} is passed over as a header or a total")
                    continue
            self.rows.append(row)
            self.numbers.append(number)
            if len(row) > width and self.sheet.separator and any(map(text_of, row[width:])):
                self.problem(
                    len(self.rows) - 1,
                    None,
                    f"{quoted(self.sheet.separator.join(map(text_of, row)))} has more cells than the header. "
                    f'Put quotation marks around a cell that holds "{self.sheet.separator}".',
                )

    def _is_header(self, row: list[Cell], used: list[int]) -> bool:
        rows = self.sheet.rows[max(self.header.row - 1, 0) : self.header.row + 1]
        return any(
            len(above) > max(used) and all(text_of(row[at]).casefold() == text_of(above[at]).casefold() for at in used)
            for above in rows
        )

    def _is_total(self, row: list[Cell]) -> bool:
        def text(field: str) -> str:
            column = self.column(field)
            return text_of(row[column.position]) if column else ""

        def is_total(words: str, exact: bool) -> bool:
            first = re.split(r"[\s:(]", words)[0]
            return self.vocabulary.says("total", words) or (not exact and self.vocabulary.says("total", first))

        if text("id"):
            return is_total(text("id"), exact=False)
        if any(_LETTER.search(text(field)) and not is_total(text(field), False) for field in _LINK_FIELDS):
            return False
        # Without an ID column, "Total station survey" is an activity.
        return any(isinstance(cell, str) and is_total(text_of(cell), "id" not in self) for cell in row if cell)


_LINK_FIELDS = ("predecessors", "successors", "from", "to")
UNSAVED = "is a formula with no saved value. Open the workbook in Excel and save it, or type the value."
