"""A neutral table as a sheet: filtered, frozen, fitted, and grouped where it has an outline."""

from collections.abc import Iterable
from functools import cache
from itertools import repeat
from typing import Any

from openpyxl.utils import get_column_letter

from pmtools.io.output.workbook import (
    DATE_AND_TIME,
    DEEPEST_GROUP,
    HEADER,
    LONGEST_TEXT,
    MONEY,
    MOST_ROWS,
    WIDEST,
    Book,
    Look,
    Value,
    fitted,
)
from pmtools.report import words
from pmtools.report.model.tables import Cell, Kind, Mark, Table

# Each stands out in print too: by weight or slant, besides the word in the table's own Status column.
LOOKS = {
    None: Look(),
    Mark.CRITICAL: Look(bold=True, fill="FBDDDD"),
    Mark.NEAR_CRITICAL: Look(italic=True, fill="FFF2CC"),
    Mark.BEST: Look(bold=True, fill="DDEFDD"),
    Mark.SUMMARY: Look(bold=True, colour=HEADER.fill, fill="E4EAF2"),
}


def value_of(value: Cell) -> Value:
    return words.clipped(words.cell(value, Kind.TEXT), LONGEST_TEXT - 100) if isinstance(value, (str, bool)) else value


def format_of(values: Iterable[Cell], kind: Kind) -> str:
    """One number format for a column, so that its figures line up."""
    if not kind.is_numeric:
        return DATE_AND_TIME if kind is Kind.DATE else "General"
    whole = all(not isinstance(value, float) or abs(value - round(value)) < 0.005 for value in values)
    return (MONEY.removesuffix(".00") if whole else MONEY) if kind is Kind.MONEY else "0" if whole else "0.00"


def add_table(book: Book, table: Table) -> Any:
    """Returns the sheet. A table with more rows than a sheet holds goes on in further ones."""
    room = MOST_ROWS - 1
    sheets = [_add_part(book, table, slice(first, first + room)) for first in range(0, len(table.rows) or 1, room)]
    return sheets[0]


def _add_part(book: Book, table: Table, part: slice) -> Any:
    rows, levels, headers = table.rows[part], table.levels[part], [column.title for column in table.columns]
    name_at = headers.index("Name") if "Name" in headers else -1
    widths = [size * 1.08 + 2 for size in fitted(headers, rows)]  # room for bold type
    if levels and name_at >= 0:
        widths[name_at] += 1.5 * min(max(levels), DEEPEST_GROUP)
    sheet = book.sheet(
        table.title + (f" from row {part.start + 1}" if part.start else ""),
        widths,
        header_rows=1,
        frozen_columns=name_at + 1 if name_at == 1 else 0,
        grouped=max(levels, default=1) - 1,
    )
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(headers))}{len(rows) + 1}"
    # Figures stand to the right, under their headers and clear of the filter's button and of the next column.
    shapes: list[dict[str, Any]] = [
        {"align": "right", "indent": 2} if each.kind.is_numeric else {"align": "left", "indent": 1}
        for each in table.columns
    ]
    book.row(sheet, [(header, HEADER._replace(**shape)) for header, shape in zip(headers, shapes, strict=True)])
    for at, (shape, column) in enumerate(zip(shapes, table.columns, strict=True)):
        shape |= {"format": format_of((row[at] for row in rows), column.kind), "wrap": widths[at] > WIDEST}

    @cache
    def looks(mark: Mark | None, level: int | None) -> list[Look]:
        own = [LOOKS[mark]._replace(**shape) for shape in shapes]
        return [
            each._replace(indent=min(level, 15)) if level and at == name_at else each for at, each in enumerate(own)
        ]

    for row, mark, level in zip(rows, table.marks[part] or repeat(None), levels or repeat(None), strict=False):
        book.wrapped_row(sheet, list(zip(map(value_of, row), looks(mark, level), strict=True)), level or 1)
    return sheet
