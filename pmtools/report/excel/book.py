"""The sheets of a report, in order: the answer, the tables, the Gantt chart, the definitions, the summary."""

from collections.abc import Callable

from pmtools._version import __version__
from pmtools.io.output.workbook import HEADER, Book, Look, Value
from pmtools.report import first_page, words
from pmtools.report.excel.answer import add_answer
from pmtools.report.excel.chart import add_chart
from pmtools.report.excel.gantt import add_gantt
from pmtools.report.excel.tables import add_table, format_of, value_of
from pmtools.report.model.story import Report, Story
from pmtools.report.model.tables import Cell

_LABEL, _TEXT = Look(bold=True, wrap=True), Look(wrap=True, align="left")
_LONGEST_SENTENCE = 900


def render_excel(report: Report, more: Callable[[Book], None] | None = None) -> bytes:
    """`more` adds sheets of its own after the report's tables."""
    story, book = report.story(), Book()
    extras = story.extras()
    tables = [table for table in (*story.tables, *extras.tables) if table.in_files]
    add_answer(book, report.title, first_page.on_a_sheet(report, story))
    for table in tables:
        sheet = add_table(book, table)
        if story.plot and table is tables[0]:
            add_chart(sheet, table, story.plot)
    if extras.gantt:
        add_gantt(book, extras.gantt)
    if more:
        more(book)
    notes = [(f"Sheet {table.title}", table.note) for table in tables if table.note]
    if terms := [*story.definitions, *extras.definitions, *notes]:
        sheet = book.sheet("Definitions", [28, 72], header_rows=1)
        book.row(sheet, [(title, HEADER) for title in ("Term", "Meaning")])
        for term, meaning in terms:
            book.wrapped_row(sheet, [(term, _LABEL), (words.visible(meaning), _TEXT)])
    _summary(book, report, story)
    return book.save()


def _summary(book: Book, report: Report, story: Story) -> None:
    """Every figure beside its label, where a formula or a program can look it up."""
    sheet = book.sheet("Summary", [32, 68])
    sheet.sheet_view.showGridLines = False

    lines: list[list[tuple[Value, Look]]] = [
        [(words.visible(report.title), Look(bold=True, size=16, colour=HEADER.fill))]
    ]

    def section(title: str, rows: list[tuple[str, Cell, Look]]) -> None:
        lines.extend([[], [(title, HEADER), (None, HEADER)]] if rows else [])
        lines.extend([(label or None, _LABEL), (value_of(value), look)] for label, value, look in rows)

    sentences = [words.clipped(each, _LONGEST_SENTENCE) for each in story.sentences]
    section(
        "The answer",
        [("", each, _TEXT._replace(size=12 if at else 13, bold=not at)) for at, each in enumerate(sentences)],
    )
    figures = [fact for fact in story.facts if fact.value is not None]
    section(
        "Figures", [(label, value, _TEXT._replace(format=format_of([value], kind))) for label, value, kind in figures]
    )
    section("Warnings", [("", warning, _TEXT) for warning in report.warnings])
    about = [("Source file", report.source), *report.settings.items(), ("Made by", f"pmtools {__version__}")]
    section("Made from", [(label, text, _TEXT) for label, text in about])
    for line in lines:
        book.wrapped_row(sheet, line)
