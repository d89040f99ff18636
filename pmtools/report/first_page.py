"""Completes a report's first page, and cuts it to the room that a sheet or a screen has."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from math import ceil

from pmtools.errors import count
from pmtools.io.output.text import width
from pmtools.report import words
from pmtools.report.gists import gist
from pmtools.report.model.questions import FirstPage, Question
from pmtools.report.model.story import Report, Story
from pmtools.report.model.tables import Kind, Table

BELIEF = "Can we believe it?"
# What A4 and Letter both hold, in characters and lines of the page's type.
SHEET_COLUMNS, SHEET_LINES = 105, 55
_MOST_ROWS, _WRAPPED_LINES = 30, 5
_LONGEST_SENTENCE, _AMPLE_TEXT, _NARROWEST_TEXT = 400, 42, 14


def opening(story: Story) -> FirstPage:
    """A story's own first page, or one of its sentences."""
    if story.first_page:
        return story.first_page()
    headline, *rest = story.sentences
    return FirstPage(headline, [Question("", rest)], asked=True)


def with_belief(page: FirstPage, warnings: Sequence[str]) -> FirstPage:
    """With its last question, which has a line for each doubt and for each warning that could change the answer."""
    gists = (gist(each) for each in warnings if each not in page.told)
    doubts = list(dict.fromkeys(filter(None, (*gists, *page.doubts))))
    told = [page.grounds] * bool(page.grounds)
    told += ["Nothing was found that could change this answer."] * (not (doubts or page.asked))
    return page._replace(questions=[*page.questions, *[Question(BELIEF, told, points=doubts)] * bool(told or doubts)])


def on_a_sheet(report: Report, story: Story) -> FirstPage:
    page = with_belief(opening(story), report.warnings)
    questions = [each._replace(lines=cache(each.lines)) if each.lines else each for each in page.questions]
    return fitted(page._replace(questions=questions), lambda each: _height(each) <= SHEET_LINES)


def fitted(page: FirstPage, fits: Callable[[FirstPage], bool]) -> FirstPage:
    """As much of a page as fits. Every list is cut to the same length, so the longest give way first."""
    page = page._replace(headline=words.clipped(page.headline, _LONGEST_SENTENCE))
    for rows, sentences in _economies():
        cut = page._replace(questions=[_cut(each, rows, sentences) for each in page.questions])
        if fits(cut):
            break
    return cut


def _economies() -> Iterator[tuple[int, int]]:
    """The most rows and sentences that a question may keep, from the most generous to the meanest."""
    yield from ((rows, _MOST_ROWS) for rows in range(_MOST_ROWS, 2, -1))
    yield from ((3, 4), (3, 3), (3, 2), (3, 1), (2, 1), (1, 1))


def _cut(question: Question, rows: int, sentences: int) -> Question:
    table, points = question.table if question.table and question.table.rows else None, question.points
    if table and len(table.rows) > rows + (not table.note):  # else the note would take the line that it saves
        note = f"And {len(table.rows) - rows:,} more. {table.note}".strip()
        table = table._replace(rows=table.rows[:rows], marks=table.marks[:rows], note=note)
    if len(points) > (most := max(rows - 2, 1)):
        points = [*points[: most - 1], f"{points[most - 1]} ({count(len(points) - most, 'more warning')}.)"]
    told = [words.clipped(each, _LONGEST_SENTENCE) for each in question.sentences[:sentences]]
    return question._replace(sentences=told, table=table, points=points, command=question.command if rows > 2 else None)


def _height(page: FirstPage) -> float:
    """On paper, in lines of the page's type."""
    lines = 1.4 * lines_in_print(page.headline, SHEET_COLUMNS * 0.6)
    for title, sentences, table, bars, chart, points, command in page.questions:
        texts = [" ".join(sentences), *points, ": ".join(command or ()), table.note if table else ""]
        lines += 2 * bool(title) + sum(lines_in_print(each, SHEET_COLUMNS) for each in texts)
        lines += 1.1 + sum(0.1 + each for each in row_heights(*cells_within(table))) if table else 0
        lines += 1.1 * (len(bars.spans) + 1 + bool(bars.rules)) if bars else 0
        lines += drawn.height if chart and (drawn := chart()) else 0
    return lines


def row_heights(texts: Table, widths: Sequence[int]) -> list[int]:
    """The lines of each row in print, where a table has a tenth more room than its widths, as its type is smaller."""
    stretch = 1.1 * SHEET_COLUMNS / _total(widths)
    worded = [at for at, column in enumerate(texts.columns) if column.kind is Kind.TEXT]
    return [max([1, *(lines_in_print(str(row[at]), widths[at] * stretch + 1) for at in worded)]) for row in texts.rows]


def lines_in_print(text: str, columns: float) -> int:
    return ceil(_printed_width(text) / columns)


def _printed_width(text: str) -> float:
    """In letters of ordinary text. Capitals are wider."""
    return width(text) + 0.25 * sum(map(str.isupper, text))


def cells_within(table: Table, room: int = SHEET_COLUMNS, lines: int = _WRAPPED_LINES) -> tuple[Table, list[int]]:
    """A table as text, and its columns' widths. Empty columns go, and spare ones before names are squeezed far."""
    columns = table.columns
    texts = [
        [words.brief(value, column.kind) for value, column in zip(row, columns, strict=True)] for row in table.rows
    ]
    natural = [max(map(width, (column.title, *(row[at] for row in texts)))) for at, column in enumerate(columns)]
    wanted = [min(size, _AMPLE_TEXT + 12 * column.wraps) for size, column in zip(natural, columns, strict=True)]
    shown = [at for at in range(len(columns)) if any(row[at] for row in texts)]
    while _total([wanted[at] for at in shown]) > room and (spare := max(columns[at].spare for at in shown)):
        shown = [at for at in shown if columns[at].spare != spare]
    widths = {at: min(natural[at], room) for at in shown}
    squeezed = [at for at in shown if columns[at].kind is Kind.TEXT]
    while squeezed and _total(list(widths.values())) > room:
        widest = max(squeezed, key=widths.__getitem__)
        if widths[widest] <= _NARROWEST_TEXT:
            break
        widths[widest] -= 1
    cells = (_within([row[at] for row in texts], widths[at], lines if columns[at].wraps else 1) for at in shown)
    rows = list(zip(*cells, strict=True))
    return table._replace(columns=[columns[at] for at in shown], rows=rows), list(widths.values())


def _within(texts: Sequence[str], room: int, lines: int) -> list[str]:
    """A name loses its middle. A sentence would then say something else, so it loses its end."""
    if lines > 1:
        texts = [words.clipped(text, room * lines - len(" ...")) for text in texts]
    return words.told_apart(texts, room * lines)


def _total(widths: Sequence[int]) -> int:
    return sum(widths) + 2 * (len(widths) - 1)
