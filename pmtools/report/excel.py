"""The report as a workbook."""

import io

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from pmtools._version import __version__
from pmtools.report import words
from pmtools.report.model import Cell, Kind, Mark, Report, Story, Table
from pmtools.sheets.text import width

_FORMATS = {Kind.DATE: "yyyy-mm-dd hh:mm", Kind.MONEY: "#,##0.00"}
_FILLS = {
    Mark.CRITICAL: PatternFill("solid", fgColor="FCE4E4"),
    Mark.NEAR_CRITICAL: PatternFill("solid", fgColor="FFF4D6"),
}
_LONGEST_TEXT = 32_767


def render_excel(report: Report) -> bytes:
    story, book = report.story(), Workbook()
    _summary(book.worksheets[0], report, story)
    for table in story.tables:
        if table.in_files:
            _table(book.create_sheet(table.title), table)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _put(sheet: Worksheet, row: int, column: int, value: Cell, kind: Kind = Kind.TEXT) -> None:
    cell = sheet.cell(row, column)
    if isinstance(value, str | bool):
        cell.value = words.cell(value, kind)[:_LONGEST_TEXT]
        cell.data_type = "s"
    else:
        cell.value = value
        fraction = isinstance(value, float) and round(value, 2) != value
        cell.number_format = _FORMATS.get(kind, "0.00" if fraction else "General")


def _summary(sheet: Worksheet, report: Report, story: Story) -> None:
    sheet.title = "Summary"
    rows: list[tuple[str, Cell, Kind]] = [("Project", report.title, Kind.TEXT)]
    rows += [("", sentence, Kind.TEXT) for sentence in story.sentences]
    rows += [fact for fact in story.facts if fact.value is not None]
    about = [("Source", report.source), ("Made by", f"pmtools {__version__}"), *report.settings.items()]
    about += [*(("Warning", warning) for warning in report.warnings), *story.definitions]
    rows += [(label, text, Kind.TEXT) for label, text in about]
    for row, (label, value, kind) in enumerate(rows, start=1):
        _put(sheet, row, 1, label)
        _put(sheet, row, 2, value, kind)
        sheet.cell(row, 1).font = Font(bold=True)
        sheet.cell(row, 1).alignment = Alignment(vertical="top")
        sheet.cell(row, 2).alignment = Alignment(horizontal="left", vertical="top", wrap_text=True)
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = 26, 100


def _table(sheet: Worksheet, table: Table) -> None:
    for at, column in enumerate(table.columns, start=1):
        _put(sheet, 1, at, column.title)
        sheet.cell(1, at).font = Font(bold=True)
        for number, row in enumerate(table.rows):
            _put(sheet, number + 2, at, row[at - 1], column.kind)
            mark = table.marks[number] if table.marks else None
            if mark in _FILLS:
                sheet.cell(number + 2, at).fill = _FILLS[mark]
        widest = max((width(words.cell(row[at - 1], column.kind)) for row in table.rows), default=0)
        sheet.column_dimensions[get_column_letter(at)].width = min(max(widest, len(column.title) + 2), 70) + 2
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = sheet.dimensions
