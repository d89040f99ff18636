"""Which rows are summaries: from a level column, from outline numbers, or from indents."""

import re
from collections import Counter
from datetime import date
from itertools import pairwise

from pmtools.errors import some
from pmtools.io.tables.grid import Cell, CellError, undated
from pmtools.io.tables.numbers import code_text
from pmtools.io.tables.table import Table

_Code = tuple[str, ...]


def read_outline(table: Table) -> tuple[list[int], bool]:
    """Each row's level, and whether the table states them, so that they are no inference."""
    if "level" in table:
        stated = [text for text in table.texts("level") if text]
        column = table.column("level")
        # A column headed Level may just as well name the storey.
        if stated and column and (column.rank != 1 or _looks_like_outline(table)):
            table.findings.notes.append(f"Outline: the column {column.label}")
            if blank := [str(table.numbers[at]) for at, cell in enumerate(table.cells(column)) if table.is_blank(cell)]:
                table.findings.warn(
                    f"A row without an outline level stands beside the row before it: row {some(blank)}."
                )
            return _filled(table.parsed("level", _level)), column.rank != 1
    for source, levels in (
        ("outline numbers", _by_codes(table, "wbs")),
        ("indents", _by_indents(table, "name") or _by_indents(table, "id")),
        ("the IDs", _by_codes(table, "id") if "wbs" not in table else None),
    ):
        if levels:
            table.findings.notes.append(f"Outline: {source}")
            return levels, False
    return [1] * len(table), True


def _level(cell: Cell) -> int:
    text = code_text(cell).replace(",", ".")
    if not re.fullmatch(r"\d{1,6}(\.0*)?", text):
        raise CellError("is not an outline level. Type 1 for the top, 2 for what is under it, and so on.")
    return int(float(text))


def _filled(levels: list[int | None]) -> list[int]:
    filled = [next((level for level in levels if level is not None), 1)]
    for level in levels:
        filled.append(filled[-1] if level is None else level)
    return filled[1:]


def _looks_like_outline(table: Table) -> bool:
    try:
        levels = [_level(cell) for cell in table.cells("level") if cell != ""]
    except CellError:
        return False
    return levels[0] == min(levels) and all(b <= a + 1 for a, b in pairwise(levels))


def _by_codes(table: Table, field: str) -> list[int] | None:
    cells = [undated(cell) for cell in table.cells(field)]
    if field == "id" and not any("." in str(cell).removesuffix(".0") for cell in cells[:50]):
        return None
    codes: list[_Code] = []
    for at, cell in enumerate(cells):
        before = next((code for code in reversed(codes) if code), ()) if not isinstance(cell, str) else ()
        code = _code(cell, before)
        if code is None:
            table.problem(
                at,
                field,
                "is an outline number that Excel made into a date. Format the column as Text and type it again.",
            )
        codes.append(code or ())
    uses = Counter(codes)
    levels: list[int] = []
    above: list[_Code] = []
    for code in codes:
        while code and above and not (len(above[-1]) < len(code) and code[: len(above[-1])] == above[-1]):
            above.pop()
        levels.append(len(above) + 1 if code else levels[-1] if levels else 1)
        # A code that several rows share only groups them, as P6's WBS does.
        if code and uses[code] == 1:
            above.append(code)
    if codes and codes[0] == ("0",) and len(codes) > 1 and field == "wbs":
        levels[0] = 0
    if len(set(levels)) == 1:
        return None
    top = min(len(code) for code in codes if code)
    if lost := [
        str(table.numbers[at]) for at, code in enumerate(codes) if not code or (len(code) > top and levels[at] == 1)
    ]:
        table.findings.warn(f"The outline number of row {some(lost)} is missing, or has no summary above it. Check it.")
    return levels


def _code(cell: Cell, before: _Code) -> _Code | None:
    """The parts of an outline number. What Excel made of it is undone by what can follow the row before."""
    if isinstance(cell, date):
        day, month, year = str(cell.day), str(cell.month), str(cell.year % 100)
        readings = [
            (day, month),
            (month, day),
            (day, month, year),
            (month, day, year),
            (year, month, day),
            (month, year),
        ]
        return next((code for code in readings if _can_follow(code, before)), None)
    parts = re.split(r"[.,]|(?<=\d)-(?=\d)", code_text(cell).rstrip("."))
    while len(parts) > 1 and not parts[-1].strip("0"):
        parts.pop()
    code = tuple(part.lstrip("0") or part for part in parts if part)
    if not isinstance(cell, str) and len(code) == 2:
        return next((each for zeros in ("0", "00") if _can_follow(each := (code[0], code[1] + zeros), before)), code)
    return code


def _can_follow(code: _Code, before: _Code) -> bool:
    at = len(code) - 1
    if code[:at] != before[:at]:
        return False
    return code[at] == "1" if at == len(before) else before[at].isdecimal() and code[at] == str(int(before[at]) + 1)


def _by_indents(table: Table, field: str) -> list[int] | None:
    column = table.column(field)
    if column is None:
        return None
    cells, indents = table.cells(column), table.sheet.indents
    spaces = [len(c) - len(c.lstrip()) if isinstance(c, str) and c.strip() else 0 for c in cells]
    if not indents and not any(spaces):
        return None
    least, durations = min(spaces), table.texts("duration")
    spaces = [each - least for each in spaces]
    deeper = [at for at in range(1, len(cells)) if spaces[at] > spaces[at - 1]]
    # One space, or a lone indented row, is a slip unless the row above has no duration of its own.
    if all(durations[at - 1] for at in deeper):
        spaces = [0] * len(spaces) if sum(each > 1 for each in spaces) < 2 else [each * (each > 1) for each in spaces]
    step = min((each for each in spaces if each), default=1)
    levels = [
        1 + indents.get((number - 1, column.position), 0) + round(each / step)
        for number, each in zip(table.numbers, spaces, strict=True)
    ]
    return levels if len(set(levels)) > 1 else None
