"""A first page in plain characters."""

import textwrap
from collections.abc import Iterator
from itertools import zip_longest

from pmtools.io.output.text import width
from pmtools.report import words
from pmtools.report.axes import Scale, range_of
from pmtools.report.first_page import cells_within
from pmtools.report.model.questions import Bars, FirstPage, Question
from pmtools.report.model.tables import Table

_INDENT, _BRIEF_LABEL, _WRAPPED_LINES = "  ", 44, 3


def answer_lines(page: FirstPage, room: int) -> list[tuple[str, str]]:
    """Each line as the part that stands out, and the rest."""
    lines = [(line, "") for line in _wrapped(page.headline, room)]
    for question in page.questions:
        opening = _wrapped(" ".join((question.title, *question.sentences)).strip(), room)
        if question.title:
            lines.append((question.title, opening.pop(0).removeprefix(question.title)))
        lines += [("", line) for line in opening]
        lines += [("", f"{_INDENT}{line}".rstrip()) for line in _under(question, room - len(_INDENT))]
    return lines


def in_brief(page: FirstPage) -> FirstPage:
    """For a low window: bars become words, and tables that are not for a screen go."""
    questions = []
    for question in page.questions:
        if question.bars:
            spans = "; ".join(
                f"{words.shortened(span.label, _BRIEF_LABEL)}, {span.note}" for span in question.bars.spans
            )
            first, *rest = question.sentences or [""]
            question = question._replace(sentences=[f"{first} {spans}.".strip(), *rest], bars=None)
        questions.append(question if not question.table or question.table.on_screen else question._replace(table=None))
    return page._replace(questions=questions)


def text_of(page: FirstPage, room: int) -> list[str]:
    return ["".join(parts) for parts in answer_lines(page, room)]


def _under(question: Question, room: int) -> Iterator[str]:
    if question.bars:
        yield from _bars(question.bars, room)
    if question.table and question.table.rows:
        yield from _table(question.table, room)
    yield from _wrapped(": ".join(question.command or ()), room)
    for point in question.points:
        yield from (f"{' ' if at else '-'} {line}" for at, line in enumerate(_wrapped(point, room - 2)))


def _table(table: Table, room: int) -> Iterator[str]:
    table = table._replace(columns=[each._replace(title=each.short or each.title) for each in table.columns])
    table, widths = cells_within(table, room, _WRAPPED_LINES)
    for row in ([column.title for column in table.columns], *table.rows):
        parts = (_wrapped(str(text), size) for text, size in zip(row, widths, strict=True))
        for line in zip_longest(*parts, fillvalue=""):
            cells = zip(line, widths, table.columns, strict=True)
            yield "  ".join(words.padded(text, size, right=column.kind.is_numeric) for text, size, column in cells)
    yield from _wrapped(table.note, room)


def _bars(bars: Bars, room: int) -> Iterator[str]:
    """The bars alone, with no axis: their notes give the figures."""
    notes = max(width(span.note) for span in bars.spans)
    labels = min(max(width(words.visible(span.label)) for span in bars.spans), (room - notes) * 2 // 3)
    track = max(room - labels - notes - 4, 2)
    place = Scale(*range_of(bars), 0, track)
    for span in bars.spans:
        first = min(round(place(span.start)), track - 1)
        bar = " " * first + "#."[span.hollow] * max(round(place(span.end)) - first, 1)
        label = words.padded(words.shortened(span.label, labels), labels)
        yield f"{label}  {bar:{track}}  {words.padded(words.visible(span.note), notes, right=True)}"


def _wrapped(text: str, room: int) -> list[str]:
    """Lines of at most so many columns. Some scripts take two for a letter."""
    text = words.visible(text)
    for letters in range(room, 1, -1):
        lines = textwrap.wrap(text, letters, break_on_hyphens=False)
        if all(width(line) <= room for line in lines):
            return lines
    return [text]
