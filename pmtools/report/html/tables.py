"""Tables and facts as the text that the page shows. Rows are joined here, since a template's loop is slow."""

from collections.abc import Collection, Iterable, Iterator
from datetime import datetime
from itertools import islice
from typing import NamedTuple

from markupsafe import Markup, escape

from pmtools.model.memo import Memo
from pmtools.report import words
from pmtools.report.model.tables import STATE, Cell, Column, Fact, Kind, Mark, State, Table

ROWS_A_PAGE = 200
SIGNS = {Mark.CRITICAL: "▲", Mark.NEAR_CRITICAL: "△", Mark.BEST: "★"}
# A row's mark and state, whether it is put aside at first, and its level in the outline.
Standing = tuple[Mark | None, Cell, bool, int]


class TableView(NamedTuple):
    """`signs` has the sign of each mark that occurs, and `states` the states that do."""

    table: Table
    body: list[Markup]
    signs: dict[str, str]
    states: list[str]


def fact_text(fact: Fact) -> str:
    return words.day(fact.value) if isinstance(fact.value, datetime) else words.cell(fact.value, fact.kind)


def signs_of(marks: set[Mark | None]) -> dict[str, str]:
    return {mark.value: sign for mark, sign in SIGNS.items() if mark in marks}


def states_in(values: Collection[Cell]) -> list[str]:
    return [state.value for state in State if state.value in values]


def escaped(texts: Collection[str]) -> list[str]:
    """All at once, which is quicker."""
    shown = texts if "".join(texts).isprintable() else map(words.visible, texts)
    return str(escape("\n".join(shown))).split("\n")


def body_of(columns: Iterable[Iterable[str]], standings: Iterable[Standing]) -> list[Markup]:
    """A page of rows at a time, from columns that are markup already."""
    rows, pages = zip(map(Memo(_attributes).__getitem__, standings), *columns, strict=True), list[Markup]()
    while page := list(map("".join, islice(rows, ROWS_A_PAGE))):
        opening = '<tr class="away"' if pages else "<tr"
        pages.append(Markup("".join([f"{opening}{row}</tr>\n" for row in page])))
    return pages


def _attributes(standing: Standing) -> str:
    mark, state, aside, level = standing
    named = "".join(f' data-{name}="{escape(each)}"' for name, each in (("mark", mark), ("state", state)) if each)
    return named + " data-aside" * aside + f' style="--depth:{level - 1}"' * (level > 1) + ">"


def table_view(table: Table) -> TableView:
    size = len(table.rows)
    values = [words.column(table.rows, at) for at in range(len(table.columns))]
    marks, levels = table.marks or [None] * size, table.levels or [1] * size
    states = values[table.columns.index(STATE)] if STATE in table.columns else [None] * size
    body = body_of(map(_cells, table.columns, values), zip(marks, states, [False] * size, levels, strict=True))
    return TableView(table, body, signs_of(set(marks)), states_in(set(states)))


def _cells(column: Column, values: list[Cell]) -> Iterator[str]:
    """Dates and floats repeat, so each value is spelled once."""
    distinct, tag = dict.fromkeys(values), _opening(column)
    texts = escaped([each if isinstance(each, str) else words.cell(each, column.kind) for each in distinct])
    return map({value: f"{tag}{text}</td>" for value, text in zip(distinct, texts, strict=False)}.__getitem__, values)


def _opening(column: Column) -> str:
    if column.kind is not Kind.TEXT:
        return '<td class="n">' if column.kind.is_numeric else "<td>"
    return f'<td dir="auto" class="{ {"Name": "words name", "ID": "id"}.get(column.title, "words") }">'
