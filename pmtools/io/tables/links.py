"""A table's links: from its own columns, or from a sheet with a row for each link."""

import re
from collections.abc import Iterator, Mapping

from pmtools.io.tables.grid import Cell, CellError, text_of
from pmtools.io.tables.header import Column
from pmtools.io.tables.link_text import OTHER_FILE, LinkText, Reference
from pmtools.io.tables.numbers import Length, Numbers
from pmtools.io.tables.table import Table
from pmtools.model.schedule import Activity, Link, LinkType, named

_NO_LAG = Length()


def read_links(
    table: Table, link_tables: list[Table], activities: list[Activity], index: Mapping[str, int], numbers: Numbers
) -> list[Link]:
    links: dict[Link, None] = {}
    outside: dict[int, Activity] = {}
    for field in ("predecessors", "successors"):
        # Successors mostly repeat what the predecessors say, at times without type and lag.
        known = {link[:2] for link in links}
        for at, other in _own_references(table, field, index, numbers):
            ends = (other.row, at) if field == "predecessors" else (at, other.row)
            if other.row == OTHER_FILE:
                outside[at] = activities[at]
            elif other.row == at:
                table.problem(at, field, "links the activity to itself. Remove that link.")
            elif ends not in known or other.type or other.lag:
                links[_link(*ends, other)] = None
    for each in link_tables:
        table.findings.notes.append(f"Links: the sheet {each.sheet.name}")
        links.update(dict.fromkeys(_listed_links(each, index, numbers)))
    if outside:
        table.findings.warn(f"Links to other files are left out on {named(outside.values())}.")
    return list(links)


def _link(predecessor: int, successor: int, reference: Reference) -> Link:
    ticks, elapsed, percent = reference.lag or _NO_LAG
    return Link(predecessor, successor, reference.type or LinkType.FS, ticks, percent, elapsed)


def _link_columns(table: Table, field: str) -> list[Column]:
    """The best column, or all of a series such as Predecessor 1, Predecessor 2."""
    columns = table.header.fields.get(field, [])
    found = [column for column in columns if column.rank == columns[0].rank or column.number]
    labels = table.header.labels
    for column in found:  # one header, merged over several columns
        after = column.position + 1
        if after < len(labels) and not labels[after] and table.sheet.is_merged(table.header.row, after):
            found.append(column._replace(position=after))
    return found


def _own_references(
    table: Table, field: str, index: Mapping[str, int], numbers: Numbers
) -> Iterator[tuple[int, Reference]]:
    columns = _link_columns(table, field)
    # Separate columns for type and lag go with the predecessors, or else with the successors.
    detailed = len(columns) == 1 and (field == "predecessors" or "predecessors" not in table)
    for column in columns:
        reader = LinkText(index, numbers, table.cells(column), column.unit)
        for at, references in enumerate(_with_details(table, column, reader, numbers, detailed)):
            for reference in references or ():
                yield at, reference
        for caution in reader.cautions:
            table.findings.warn(caution)


def _with_details(
    table: Table, column: Column, reader: LinkText, numbers: Numbers, detailed: bool
) -> list[list[Reference] | None]:
    """A column's references, with the types and lags that stand in columns of their own."""
    rows = table.parsed(column, reader.references)
    lag_column = table.column("lag")
    kinds = [text for text in table.texts("kind") if not table.is_blank(text)] if "kind" in table else []
    type_column = table.column(
        "kind" if "link_type" not in table and any(map(reader.link_type, kinds)) else "link_type"
    )
    if not detailed or not (lag_column or type_column):
        return rows

    def types(cell: Cell) -> list[LinkType | None]:
        found = [reader.link_type(text) for text in re.split("[,;&]", re.sub(r"\(.*?\)", "", text_of(cell)))]
        if None in found:
            raise CellError("is not a link type. Type FS, SS, FF or SF.")
        return found

    all_types = table.parsed(type_column, types) if type_column else [None] * len(rows)
    for at, (references, cell) in enumerate(zip(rows, table.cells("lag"), strict=True)):
        if not references:
            continue
        lags: list[Length | None] = [None]
        if lag_column and not table.is_blank(cell):
            pieces = re.split(";" if ";" in cell else ",", cell) if isinstance(cell, str) and references[1:] else [cell]
            try:
                lags = [numbers.length(piece, lag_column.unit) for piece in pieces]
            except CellError:
                table.problem(at, lag_column, "is not a lag. Type a number of days, such as 2 or -1, or 50%.")
        own_types = all_types[at] or [None]
        if {len(lags), len(own_types)} - {1, len(references)}:
            table.problem(at, column, "has another number of links than it has types or lags. Give one for each.")
            continue
        rows[at] = [
            Reference(each.row, each.type or own_types[n % len(own_types)], each.lag or lags[n % len(lags)])
            for n, each in enumerate(references)
        ]
    return rows


def _listed_links(table: Table, index: Mapping[str, int], numbers: Numbers) -> Iterator[Link]:
    before = table.column("predecessors") or table.column("from") or table.column("id")
    after = table.column("successors") or table.column("to") or table.column("id")
    assert before and after
    reader = LinkText(index, numbers, (), None)
    successors = table.parsed(after, reader.references)
    for at, predecessors in enumerate(_with_details(table, before, reader, numbers, detailed=True)):
        blank = [table.is_blank(table.rows[at][column.position]) for column in (before, after)]
        if blank[0] != blank[1] and "id" not in (before.field, after.field):
            table.problem(at, None, "the link has only one end. Give its predecessor and its successor.")
        for successor in successors[at] or ():
            for predecessor in predecessors or ():
                if OTHER_FILE not in (predecessor.row, successor.row):
                    details = Reference(0, predecessor.type or successor.type, predecessor.lag or successor.lag)
                    yield _link(predecessor.row, successor.row, details)
