"""The Gantt sheet. Its bars are conditional formats on the dates beside them, so a row costs no cell for each day.

It opens on what matters: a filter hides the other rows, and the columns of other times are folded away.
"""

import math
from datetime import datetime
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Border, PatternFill, Side
from openpyxl.utils import get_column_letter

from pmtools.io.output.workbook import DATE, HEADER, Book, Drawn, Look, Value, fitted
from pmtools.model.time import DAY, to_datetime, weekday
from pmtools.report import words
from pmtools.report.excel.tables import LOOKS, value_of
from pmtools.report.model.charts import Bar, Gantt
from pmtools.report.model.tables import STATE, Kind, Mark, State

_MOST_DAYS, _MOST_SHOWN, _MOST_PERIODS = 70, 110, 700
_LEGEND_COLUMNS = 48
_KEY = {"critical": "C00000", "near-critical": "E69500", "other": "2F6DB5", "finished": "8C8C8C", "summary": "1F3A5F"}
_STATES = {State.FORCED: "7B1FA2", State.REDUNDANT: "7FB77E"}
_FLOAT, _BEFORE, _DUE = "BDD7EE", "E2D4F0", "6B21A8"
_DATA_DATE, _DEADLINE, _GAP = Side("dashed", "000000"), Side("thin", _DUE), Side("thin", "FFFFFF")
_MILESTONE, _REQUIRED = "◆", "▼"
_SIGN = Look(align="center", size=9)
_MATTERS = "Matters"


class _Periods(NamedTuple):
    """The chart's columns: `number` of them from the time `first`, each of `size` days. It opens on those `shown`."""

    first: int
    size: int
    number: int
    shown: range

    def ending(self, time: float) -> int:
        """The one in which something ends that ends at a time. It may lie beyond the chart."""
        return math.ceil((time - self.first) / self.size) - 1


def add_gantt(book: Book, gantt: Gantt) -> None:
    periods, columns = _periods(gantt), _columns(gantt)
    titles, rows = list(columns), list(zip(*columns.values(), strict=True))
    widths = [*fitted(titles[:3], rows), *[11.5] * (len(titles) - 3)]
    widths[:2] = min(widths[0], 20), min(widths[1] * 1.08 + 3, 48)  # P6's WBS codes grow with each level.
    widths += [2.7] * max(periods.number, periods.shown.start + _LEGEND_COLUMNS)
    deepest = max(bar.level for bar in gantt.bars)
    sheet = book.sheet("Gantt", widths, header_rows=2, frozen_columns=2, grouped=deepest - 1)
    sheet.page_setup.orientation = "landscape"
    sheet.auto_filter.ref = f"A2:{get_column_letter(len(titles))}{len(rows) + 2}"
    letters = [get_column_letter(len(titles) + 1 + at) for at in range(periods.number)]
    if gantt.focus:
        sheet.auto_filter.add_filter_column(titles.index(_MATTERS), ["yes"])
    for letter in (*letters[: periods.shown.start], *letters[periods.shown.stop :]):
        sheet.column_dimensions[letter].hidden, sheet.column_dimensions[letter].outlineLevel = True, 1
        sheet.column_dimensions.max_outline = 1
    lines = _lines(gantt, periods)
    _add_legend(book, sheet, gantt, periods, widths[: len(titles)])
    turned = HEADER._replace(
        format=DATE if gantt.dated else "0", turned=True, wrap=False, bold=False, size=9, align="center"
    )
    starts = (_moment(gantt, periods.first + at * periods.size) for at in range(periods.number))
    book.row(
        sheet, [*((each, HEADER) for each in titles), *((each, turned) for each in starts)], 64 if gantt.dated else 40
    )
    whole_days = all(time % 1 == 0 for bar in gantt.bars for time in (bar.start, bar.finish, bar.float_end))
    for bar, row in zip(gantt.bars, rows, strict=True):
        cells = zip(map(value_of, row), _looks(bar.mark, bar.level, tuple(map(type, row)), whole_days), strict=True)
        book.row(sheet, [*cells, *_signs(bar, periods)], level=bar.level, hidden=not bar.matters)
    # A column with a line has rules of its own, since LibreOffice applies only one rule to a cell.
    cuts = sorted({0, periods.number, *lines, *(at + 1 for at in lines)})
    for first, stop in pairwise(cuts):
        area = f"{letters[first]}3:{letters[stop - 1]}{len(rows) + 2}"
        for rule in _rules(gantt, f"{letters[first]}$2", periods.size, lines.get(first, {})):
            sheet.conditional_formatting.add(area, rule)


def _periods(gantt: Gantt) -> _Periods:
    (first, last), (begin, end) = gantt.extent(focused=False), gantt.extent(focused=bool(gantt.focus))
    first, last, week = min(first, begin), max(last, end), 7 if gantt.dated else 5
    days = max((end - begin) / _MOST_SHOWN, (last - first) / _MOST_PERIODS)
    size = 1 if end - begin <= _MOST_DAYS and days <= 1 else week * math.ceil(days / week)
    # The data date falls between two columns, so that its line is exact. Without one, they begin on Mondays.
    start = math.floor(first)
    if gantt.data_date is not None:
        start -= (start - round(gantt.data_date)) % size
    elif gantt.dated and size > 1:
        start -= weekday(start)
    number, opening = max(1, math.ceil((last - start) / size + 1e-9)), int((begin - start) // size)
    closing = max(math.ceil((end - start) / size + 1e-9), opening + _LEGEND_COLUMNS)
    return _Periods(start, size, number, range(opening, closing))


def _moment(gantt: Gantt, time: float | None) -> Value:
    return to_datetime(round(time * DAY)) if gantt.dated and time is not None else time


def _columns(gantt: Gantt) -> dict[str, list[Value]]:
    """The values beside the bars, by title. `_rules` relies on the order of the first eight."""
    bars = gantt.bars
    columns: dict[str, list[Value]] = {
        "ID": [bar.id for bar in bars],
        "Name": [bar.name for bar in bars],
        "Status": [_status(bar) for bar in bars],
        "Start": [_moment(gantt, bar.start) for bar in bars],
        "Finish": [_moment(gantt, bar.finish) for bar in bars],
        "Float until": [_moment(gantt, bar.float_end) for bar in bars],
    }
    optional: dict[str, list[Value]] = {
        "Start before": [_moment(gantt, bar.before[0] if bar.before else None) for bar in bars],
        "Finish before": [_moment(gantt, bar.before[1] if bar.before else None) for bar in bars],
        STATE.title: [bar.state.value if bar.state else None for bar in bars],
        "Required": [_ending(gantt, bar.required) for bar in bars],
        _MATTERS: [("yes" if bar.matters else "no") if gantt.focus else None for bar in bars],
    }
    return columns | {title: values for title, values in optional.items() if any(each is not None for each in values)}


def _ending(gantt: Gantt, time: float | None) -> Value:
    """An ending at midnight belongs to the day before."""
    return datetime.fromordinal(math.ceil(time) - 1) if gantt.dated and time is not None else time


def _status(bar: Bar) -> str:
    plain = State.REDUNDANT.value if bar.state is State.REDUNDANT else ""
    return "finished" if bar.finished else bar.mark.value if bar.mark else plain


@lru_cache
def _looks(mark: Mark | None, level: int, kinds: tuple[type, ...], whole_days: bool) -> list[Look]:
    """For a row whose values are of these kinds."""
    look = LOOKS[mark]._replace(fill="")
    looks = [look, look._replace(indent=min(level - 1, 15)), look]
    for kind in kinds[3:]:
        shown = DATE if kind is datetime else "0" if whole_days else "0.00"
        looks.append(look._replace(indent=1) if kind is str else look._replace(format=shown))
    return looks


def _signs(bar: Bar, periods: _Periods) -> list[Drawn | None]:
    """The cells under the bar, as far as the last that marks a milestone or a required date."""
    signs = {max(periods.ending(bar.finish), 0): _MILESTONE} if bar.start == bar.finish else {}
    if bar.required is not None and 0 <= (at := periods.ending(bar.required)) < periods.number:
        signs[at] = signs.get(at, "") + _REQUIRED
    return [(signs[at], _SIGN) if at in signs else None for at in range(max(signs, default=-1) + 1)]


def _lines(gantt: Gantt, periods: _Periods) -> dict[int, dict[str, Side]]:
    """The borders of the periods that have any: at the data date, and after the deadline."""
    lines: dict[int, dict[str, Side]] = {}
    if gantt.data_date is not None:
        lines[round((gantt.data_date - periods.first) / periods.size)] = {"left": _DATA_DATE}
    if gantt.deadline is not None:
        lines.setdefault(periods.ending(gantt.deadline), {})["right"] = _DEADLINE
    return {at: sides for at, sides in lines.items() if 0 <= at < periods.number}


def _caption(gantt: Gantt, size: int) -> str:
    def said(time: Value) -> str:
        return words.day(time) if isinstance(time, datetime) else f"day {words.cell(time, Kind.NUMBER)}"

    week = 7 if gantt.dated else 5
    told = [f"Each column is {'a day' if size == 1 else 'a week' if size == week else f'{size // week} weeks'}."]
    if gantt.data_date is not None:
        told.append(f"Dashed line: the data date, {said(_moment(gantt, gantt.data_date))}.")
    if gantt.deadline is not None:
        told.append(f"Solid line: the deadline, {said(_ending(gantt, gantt.deadline))}.")
    if any(bar.required is not None for bar in gantt.bars):
        told.append(f"{_REQUIRED} is a required date.")
    if gantt.focus:
        told.append(
            f"Shown: {gantt.focus}. For the rest, clear the filter on {_MATTERS}, and open any + above the columns."
        )
    return words.visible(" ".join(told))


def _add_legend(book: Book, sheet: Any, gantt: Gantt, periods: _Periods, widths: list[float]) -> None:
    """`widths` are those of the columns beside the bars, over which the caption stands."""
    states = {bar.state for bar in gantt.bars if bar.state}
    keys = {state.value: colour for state, colour in _STATES.items() if state in states}
    keys |= {
        "other open" if states and name == "other" else name: colour
        for name, colour in _KEY.items()
        if name != Mark.SUMMARY.value
    }
    keys |= {"total float": _FLOAT} | ({"before": _BEFORE} if any(bar.before for bar in gantt.bars) else {})
    caption = _caption(gantt, periods.size)
    sheet.merged_cells.add(f"A1:{get_column_letter(len(widths))}1")
    cells: list[Drawn | None] = [(caption, Look(wrap=True)), *[None] * (len(widths) - 1 + periods.shown.start)]
    for name, colour in keys.items():
        cells += [(None, Look(fill=colour)), (name, Look(size=9)), *[None] * (len(name) // 3)]
    book.row(sheet, cells, 15 * math.ceil(len(caption) / sum(widths)))


def _rules(gantt: Gantt, period: str, size: int, lines: dict[str, Side]) -> list[Any]:
    """The formats that draw the bars, and `lines` through them, for cells whose first heading is `period`."""

    def during(start: str, finish: str) -> str:
        return f"${start}3<{period}+{size},${finish}3>{period},${finish}3>${start}3"

    states, compared = {bar.state for bar in gantt.bars}, any(bar.before for bar in gantt.bars)
    tests = [(f'$G3="{state.value}",$C3<>"finished"', colour) for state, colour in _STATES.items() if state in states]
    tests += [(f'$C3="{name}"', colour) for name, colour in _KEY.items() if name != "other"]
    fills = [(f"AND({during('D', 'E')},{test})", colour) for test, colour in tests]
    fills.append((f"AND({during('D', 'E')})", _KEY["other"]))
    fills += [(f"AND({during('G', 'H')})", _BEFORE)] * compared + [(f"AND({during('E', 'F')})", _FLOAT)]
    sides: dict[str, Any] = lines
    formats = [
        (formula, PatternFill(bgColor=colour), Border(top=_GAP, bottom=_GAP, **sides)) for formula, colour in fills
    ]
    return [
        FormulaRule(formula=[formula], fill=fill, border=border, stopIfTrue=True)  # type: ignore[no-untyped-call]
        for formula, fill, border in [*formats, *[("TRUE", None, Border(**sides))] * bool(lines)]
    ]
