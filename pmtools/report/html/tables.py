"""Tables and facts as the text that the page shows. Rows are joined here, since a template's loop is slow."""

from collections.abc import Collection, Iterable, Iterator
from datetime import datetime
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
    body: Markup
    signs: dict[str, str]
    states: list[str]


def fact_text(fact: Fact) -> str:
    return words.day(fact.value) if isinstance(fact.value, datetime) else words.cell(fact.value, fact.kind)


def signs_of(marks: set[Mark | None]) -> dict[str, str]:
    return {mark.value: sign for mark, sign in SIGNS.items() if mark in marks}


def states_in(values: Collection[Cell]) -> list[str]:
    return [state.value for state in State if state.value in values]


def escaped(texts: Iterable[str]) -> list[str]:
    """All at once, which is quicker."""
    return str(escape("\n".join(map(words.visible, texts)))).split("\n")


def body_of(cells: Iterable[str], standings: Iterable[Standing]) -> Markup:
    """From each row's cells, which are markup already."""
    attributes, lines = Memo(_attributes), list[str]()
    for own, standing in zip(cells, standings, strict=True):
        away = "" if len(lines) < ROWS_A_PAGE else ' class="away"'
        lines.append(f"<tr{away}{attributes[standing]}>{own}</tr>\n")
    return Markup("".join(lines))


def _attributes(standing: Standing) -> str:
    mark, state, aside, level = standing
    named = "".join(f' data-{name}="{escape(each)}"' for name, each in (("mark", mark), ("state", state)) if each)
    return named + " data-aside" * aside + f' style="--depth:{level - 1}"' * (level > 1)


def table_view(table: Table) -> TableView:
    size = len(table.rows)
    values = [words.column(table.rows, at) for at in range(len(table.columns))]
    marks, levels = table.marks or [None] * size, table.levels or [1] * size
    states = values[table.columns.index(STATE)] if STATE in table.columns else [None] * size
    cells = map("".join, zip(*map(_cells, table.columns, values), strict=True))
    body = body_of(cells, zip(marks, states, [False] * size, levels, strict=True))
    return TableView(table, body, signs_of(set(marks)), states_in(set(states)))


def _cells(column: Column, values: list[Cell]) -> Iterator[str]:
    """Dates and floats repeat, so each value is spelled once."""
    distinct, tag = dict.fromkeys(values), _opening(column)
    texts = escaped(words.cell(value, column.kind) for value in distinct)
    return map({value: f"{tag}{text}</td>" for value, text in zip(distinct, texts, strict=False)}.__getitem__, values)


def _opening(column: Column) -> str:
    if column.kind is not Kind.TEXT:
        return '<td class="n">' if column.kind.is_numeric else "<td>"
    return f'<td dir="auto" class="{ {"Name": "words name", "ID": "id"}.get(column.title, "words") }">'
