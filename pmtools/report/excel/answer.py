"""The first page as a sheet. Its columns are a fine grid: words take runs of them, and bars are filled cells."""

from collections.abc import Sequence
from datetime import datetime
from itertools import accumulate
from typing import NamedTuple

from openpyxl.utils import get_column_letter

from pmtools.io.output.text import width
from pmtools.io.output.workbook import HEADER, Book, Drawn, Look, Value
from pmtools.report import words
from pmtools.report.axes import Scale, range_of, ticks_of
from pmtools.report.excel.chart import lines_chart
from pmtools.report.excel.tables import format_of
from pmtools.report.first_page import cells_within, lines_in_print, row_heights
from pmtools.report.model.questions import Bars, FirstPage, Lines, Question
from pmtools.report.model.tables import Kind, Table

_GRID, _LONGEST_LABEL = 110, 44  # columns, each about a character wide
_LINE = 15  # points
_TEXT = Look(wrap=True, align="left")
_QUIET = Look(size=10, colour="56616E", align="left")
_HEADING = Look(bold=True, size=13, colour=HEADER.fill, edges=(("bottom", "thin"),))
_RULES = (("medium", "┃"), ("dotted", "┊"))


class _Run(NamedTuple):
    """Columns that are joined into one cell."""

    columns: int
    value: Value = None
    look: Look = _TEXT


def add_answer(book: Book, title: str, page: FirstPage) -> None:
    sheet = _Sheet(book)
    sheet.paragraph(words.shortened(title, 90), _QUIET._replace(bold=True, size=12))
    sheet.paragraph(page.headline, _TEXT._replace(bold=True, size=16))
    for question in page.questions:
        sheet.question(question)
    sheet.close()


class _Sheet:
    def __init__(self, book: Book) -> None:
        self._book, self._sheet, self._rows = book, book.sheet("Answer", [0.95] * _GRID), 0
        self._sheet.sheet_view.showGridLines = False
        self._sheet.page_setup.orientation, self._sheet.page_setup.fitToHeight = "portrait", 1
        self._sheet.page_margins.top = self._sheet.page_margins.bottom = 0.5
        self._sheet.oddFooter.center.text = None

    def close(self) -> None:
        self._sheet.print_area = f"A1:{get_column_letter(_GRID)}{self._rows}"

    def question(self, question: Question) -> None:
        if question.title:
            self._row([], _LINE / 2)
            self._row([_Run(_GRID, question.title, _HEADING)], _LINE * 1.3)
        self.paragraph(" ".join(question.sentences), _TEXT)
        if question.bars:
            self._bars(question.bars)
        if question.table:
            self._table(question.table)
        if question.lines and (lines := question.lines()):
            self._lines(lines)
        self.paragraph(": ".join(question.command or ()), _TEXT)
        for point in question.points:
            self.paragraph(f"• {point}", _TEXT)

    def paragraph(self, text: str, look: Look) -> None:
        if lines := lines_in_print(text, (_GRID + 4) * 11 / look.size / (1.15 if look.bold else 1)):
            self._row([_Run(_GRID, words.visible(text), look._replace(wrap=True))], lines * _LINE * look.size / 11)

    def _row(self, runs: Sequence[_Run], height: float = _LINE * 1.1) -> None:
        self._rows += 1
        cells: list[Drawn] = []
        for columns, value, look in runs:
            if columns > 1:
                first, last = (get_column_letter(len(cells) + at) for at in (1, columns))
                self._sheet.merged_cells.add(f"{first}{self._rows}:{last}{self._rows}")
            cells += [(None if at else value, look) for at in range(columns)]
        self._book.row(self._sheet, cells, height)

    def _table(self, table: Table) -> None:
        texts, widths = cells_within(table)
        ends = [round(end * _GRID / (sum(widths) + 3 * len(widths))) for end in accumulate(w + 3 for w in widths)]
        sizes = [end - start for start, end in zip([0, *ends], ends, strict=False)]
        headers, columns = [], []
        for place, (size, column) in enumerate(zip(sizes, texts.columns, strict=True)):
            values = [row[table.columns.index(column)] for row in table.rows]
            style = "d mmm yyyy" if column.kind is Kind.DATE else format_of(values, column.kind)
            look = Look(
                style,
                wrap=column.kind is Kind.TEXT,
                align="right" if column.kind.is_numeric else "left",
                indent=min(place, 1),
            )
            headers.append(_Run(size, column.title, look._replace(bold=True, colour=_QUIET.colour)))
            typed = (
                value if isinstance(value, float | int | datetime) and column.kind is not Kind.FLAG else row[place]
                for value, row in zip(values, texts.rows, strict=True)
            )
            columns.append([_Run(size, value, look) for value in typed])
        self._row(headers)
        heights = row_heights(texts, widths)
        for at, runs in enumerate(zip(*columns, strict=True)):
            strong = bool(table.marks and table.marks[at])
            self._row([run._replace(look=run.look._replace(bold=strong)) for run in runs], _LINE * (heights[at] + 0.1))
        self.paragraph(table.note, _QUIET)

    def _bars(self, bars: Bars) -> None:
        labels = words.told_apart([span.label for span in bars.spans], _LONGEST_LABEL)
        left, right = max(map(width, labels)) + 3, max(width(span.note) for span in bars.spans) + 4
        track, (low, high) = _GRID - left - right, range_of(bars)
        place = Scale(low, high, 0, track - 1)
        ticks = {round(place(at)): label for at, label in ticks_of(bars.axis, low, high, 6)}
        starts, ticked = [*ticks, track + right], _QUIET._replace(edges=(("left", "hair"),))
        scale = [_Run(end - at, ticks[at], ticked) for at, end in zip(ticks, starts[1:], strict=True)]
        self._row([_Run(left + starts[0], bars.axis.title or None, _QUIET), *scale])
        rules = {round(place(rule.at)): (("left", _RULES[rule.faint][0]),) for rule in bars.rules}
        for span, label in zip(bars.spans, labels, strict=True):
            first, fill = round(place(span.start)), "C9D6E6" if span.hollow else "5B8CC0"
            filled = range(first, max(round(place(span.end)), first + 1))
            lane = [_Run(1, None, Look(fill=fill * (at in filled), edges=rules.get(at, ()))) for at in range(track)]
            self._row([_Run(left, label, Look()), *lane, _Run(right, words.visible(span.note), Look(align="right"))])
        if bars.rules:
            keys = "    ".join(f"{_RULES[rule.faint][1]} {words.visible(rule.label)}" for rule in bars.rules)
            self._row([_Run(left), _Run(track + right, keys, _QUIET)])

    def _lines(self, lines: Lines) -> None:
        self._row([], _LINE * (lines.height + 2))
        self._sheet.add_chart(lines_chart(self._book, lines, (0, self._rows - 1), (_GRID, self._rows)))
