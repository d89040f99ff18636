"""The report as a workbook."""

from collections.abc import Callable

from openpyxl.utils import get_column_letter

from pmtools._version import __version__
from pmtools.report import words
from pmtools.report.model import Cell, Kind, Mark, Report, Story, Table
from pmtools.sheets.workbook import DATE_AND_TIME, HEADER, MONEY, Book, Look, Value, fitted

_FORMATS = {Kind.DATE: DATE_AND_TIME, Kind.MONEY: MONEY}
_FILLS = {Mark.CRITICAL: "FCE4E4", Mark.NEAR_CRITICAL: "FFF4D6"}


def render_excel(report: Report, more: Callable[[Book], None] | None = None) -> bytes:
    """`more` adds sheets of its own after the report's."""
    story, book = report.story(), Book()
    _summary(book, report, story)
    for table in (*story.tables, *story.extras().tables):
        if table.in_files:
            _table(book, table)
    if more:
        more(book)
    return book.save()


def _value(value: Cell) -> Value:
    return words.cell(value, Kind.TEXT) if isinstance(value, str | bool) else value


def _format(value: Cell, kind: Kind) -> str:
    return _FORMATS.get(kind, "0.00" if isinstance(value, float) and round(value, 2) != value else "General")


def _summary(book: Book, report: Report, story: Story) -> None:
    sheet = book.sheet("Summary", [26, 100])
    rows: list[tuple[str, Cell, Kind]] = [("Project", report.title, Kind.TEXT)]
    rows += [("", sentence, Kind.TEXT) for sentence in story.sentences]
    rows += [fact for fact in story.facts if fact.value is not None]
    about = [("Source", report.source), ("Made by", f"pmtools {__version__}"), *report.settings.items()]
    about += [*(("Warning", warning) for warning in report.warnings), *story.definitions]
    for label, value, kind in rows + [(label, text, Kind.TEXT) for label, text in about]:
        look = Look(_format(value, kind), wrap=True, align="left")
        sheet.append([book.cell(sheet, label, Look(bold=True)), book.cell(sheet, _value(value), look)])


def _table(book: Book, table: Table) -> None:
    headers = [column.title for column in table.columns]
    sheet = book.sheet(table.title, fitted(headers, table.rows), header_rows=1)
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(headers))}{len(table.rows) + 1}"
    sheet.append([book.cell(sheet, header, HEADER) for header in headers])
    for row, mark in zip(table.rows, table.marks or [None] * len(table.rows), strict=True):
        fill = _FILLS.get(mark, "") if mark else ""
        pairs = zip(row, table.columns, strict=True)
        sheet.append(
            [book.cell(sheet, _value(value), Look(_format(value, column.kind), fill=fill)) for value, column in pairs]
        )
