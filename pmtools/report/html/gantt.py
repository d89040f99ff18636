"""Lays out the Gantt chart. Places are days from its first, which the style sheet fits to any screen or sheet."""

import json
from math import ceil, floor
from typing import NamedTuple
from urllib.parse import quote

from markupsafe import Markup

from pmtools.report import words
from pmtools.report.axes import Scale, Tick, date_ticks, round_values
from pmtools.report.html.gantt_rows import LEGEND, Rows
from pmtools.report.html.tables import signs_of, states_in
from pmtools.report.model.charts import Gantt

_MOST_TICKS = 13
_MOST_SHADED_DAYS = 250
_MOST_REQUIRED_LINES = 5  # More would hide the bars. Each date is still marked on its own row.
_STROKES = {
    "grid": 'stroke="#dde1e6"',
    "required": 'stroke="#6b21a8" stroke-dasharray="5 3"',
    "deadline": 'stroke="#6b21a8" stroke-width="2"',
    "now": 'stroke="#1c2530" stroke-width="2" stroke-dasharray="2 2"',
}


class Axis(NamedTuple):
    """It shows `days` from `first` on. Ticks and rules are at percentages, and `grid` is the picture behind a row."""

    first: float
    days: float
    ticks: list[Tick]
    rules: dict[str, float]
    grid: str


class GanttChart(NamedTuple):
    """`axes` are for the "whole" chart and, if it has a `focus`, the "focused" one. `drives` is JSON."""

    body: list[Markup]
    axes: dict[str, Axis]
    dated: bool
    rules: dict[str, Tick]
    drives: str
    focus: str
    legend: dict[str, str]
    signs: dict[str, str]
    states: list[str]


def gantt_chart(gantt: Gantt) -> GanttChart:
    extents = {view: gantt.extent(focused=view == "focused") for view in ["whole"] + ["focused"] * bool(gantt.focus)}
    origin, scales = floor(extents["whole"][0]), {view: _scale(*each) for view, each in extents.items()}
    rows, rules = Rows(gantt, origin), {}
    if gantt.deadline is not None:
        rules["deadline"] = Tick(gantt.deadline, rows.endings[gantt.deadline])
    if gantt.data_date is not None:
        rules["now"] = Tick(gantt.data_date, rows.starts[gantt.data_date])
    used = {name for classes in rows.used for name in classes.split()} | rules.keys()
    used.update(["drive"] * bool(gantt.drives), ["off"] * any(_days_off(gantt, scale) for scale in scales.values()))
    drives = [
        (source, target, rows.places[leaves], rows.places[arrives], kind)
        for source, target, leaves, arrives, kind in gantt.drives
    ]
    return GanttChart(
        rows.body,
        {view: _axis(gantt, scale, origin, rules) for view, scale in scales.items()},
        gantt.dated,
        rules,
        json.dumps(drives, separators=(",", ":")),
        gantt.focus,
        {name: meaning for name, meaning in LEGEND.items() if name in used},
        signs_of({bar.mark for bar in gantt.bars}),
        states_in({bar.state for bar in gantt.bars}),
    )


def _scale(first: float, last: float) -> Scale:
    low = floor(first)
    high = max(ceil(last), low + 1)
    margin = (high - low) * 0.02
    return Scale(low - margin, high + margin)


def _days_off(gantt: Gantt, scale: Scale) -> list[int]:
    if not gantt.dated or scale.high - scale.low > _MOST_SHADED_DAYS:
        return []
    return [day for day in range(floor(scale.low), ceil(scale.high)) if gantt.days_off(day)]


def _axis(gantt: Gantt, scale: Scale, origin: int, rules: dict[str, Tick]) -> Axis:
    if gantt.dated:
        ticks = date_ticks(scale.low, scale.high, _MOST_TICKS)
    else:
        ticks = [Tick(day, words.number(day)) for day in round_values(scale.low, scale.high, _MOST_TICKS, 1)]
    required = {bar.required for bar in gantt.bars if bar.required is not None and not bar.finished}
    uprights = [("grid", tick.at) for tick in ticks]
    uprights += [("required", day) for day in sorted(required) if len(required) <= _MOST_REQUIRED_LINES]
    uprights += [(name, rule.at) for name, rule in rules.items()]
    width = 100 / (scale.high - scale.low)
    shades = (f'<rect x="{scale(day)}%" width="{width:.3f}%" height="100%"/>' for day in _days_off(gantt, scale))
    lines = (f'<line x1="{scale(at)}%" x2="{scale(at)}%" y2="100%" {_STROKES[name]}/>' for name, at in uprights)
    grid = f'<svg xmlns="http://www.w3.org/2000/svg" fill="#0000000d">{"".join([*shades, *lines])}</svg>'
    return Axis(
        round(scale.low - origin, 3),
        round(scale.high - scale.low, 3),
        [Tick(scale(tick.at), tick.label) for tick in ticks],
        {name: scale(rule.at) for name, rule in rules.items() if scale.low <= rule.at <= scale.high},
        "data:image/svg+xml," + quote(grid),
    )
