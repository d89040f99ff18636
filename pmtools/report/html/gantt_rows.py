"""The rows of the Gantt chart. Dates repeat, so each is spelled once."""

from datetime import datetime
from functools import partial
from math import ceil, floor

from pmtools.model.memo import Memo
from pmtools.report import words
from pmtools.report.html.tables import body_of, escaped
from pmtools.report.model.charts import Bar, Gantt
from pmtools.report.model.tables import Mark, State

LEGEND = {
    "forced": "Forced",
    "critical": "Critical",
    "near-critical": "Near-critical",
    "task": "Activity",
    "open": "Open",
    "redundant": "Redundant",
    "finished": "Finished",
    "summary": "Summary",
    "milestone": "Milestone",
    "tail": "Total float",
    "before": "Before the crash plan",
    "drive": "Driving link",
    "required": "Required date",
    "deadline": "Deadline",
    "now": "Data date",
    "off": "Day off",
}


class Rows:
    """Places are days from `origin`. `used` has the classes of the shapes in `body`."""

    def __init__(self, gantt: Gantt, origin: int) -> None:
        self._dated, self.used = gantt.dated, set[str]()
        self.starts, self.endings = (Memo(partial(self._when, ending=each)) for each in (False, True))
        self.places = Memo[float, float](lambda time: round(time - origin, 2))
        self._styles = Memo[float, str](lambda time: str(self.places[time]))
        self._finishes = [Memo(partial(self._short, ending=each)) for each in (False, True)]
        bars, self._has_states = gantt.bars, any(bar.state for bar in gantt.bars)
        ids, names = escaped([bar.id for bar in bars]), escaped([bar.name for bar in bars])
        standings = [(bar.mark, bar.state, not bar.matters, bar.level) for bar in bars]
        self.body = body_of([map(self._cells, bars, ids, names)], standings)

    def _cells(self, bar: Bar, key: str, name: str) -> str:
        start, finish, look = bar.start, bar.finish, _look(bar)
        shapes, tip = "", f"{LEGEND[look]}: {self._span(start, finish)}"
        if bar.float_end > finish:
            shapes = self._shape("tail", finish, bar.float_end)
            tip += f"; float until {self.endings[bar.float_end]}"
        if bar.before and bar.before != (start, finish):
            shapes = self._shape("before", *bar.before) + shapes
            tip += f"; before, {self._span(*bar.before)}"
        shapes += self._shape(f"{look} milestone" if start == finish else look, start, finish)
        if bar.required is not None:
            shapes += self._shape("required", bar.required, bar.required)
            tip += f"; required by {self.endings[bar.required]}: {bar.lateness}"
        lateness = f' data-lateness="{bar.lateness}"' if bar.lateness else ""
        held = f' data-held="{escaped([bar.held_by])[0]}"' if bar.held_by else ""
        state = f'<td class="spare">{bar.state or ""}</td>' if self._has_states else ""
        return (
            f'<td dir="auto" class="id">{key}</td><td dir="auto" class="words name"{lateness}>{name}</td>{state}'
            f'<td class="spare n">{self._finishes[finish > start][finish]}</td>'
            f'<td class="track" title="{tip}"{held}>{shapes}</td>'
        )

    def _shape(self, classes: str, start: float, end: float) -> str:
        self.used.add(classes)
        return f'<i class="{classes}" style="--a:{self._styles[start]};--b:{self._styles[end]}"></i>'

    def _span(self, start: float, finish: float) -> str:
        return f"{self.starts[start]} to {self.endings[finish]}" if finish > start else self.starts[start]

    def _when(self, time: float, *, ending: bool) -> str:
        return words.day(_date(time, ending=ending)) if self._dated else f"day {words.number(time)}"

    def _short(self, time: float, *, ending: bool) -> str:
        if not self._dated:
            return words.number(time)
        date = _date(time, ending=ending)
        return f"{date.day} {date:%b %y}"


def _look(bar: Bar) -> str:
    if bar.finished:
        return "finished"
    if bar.state and (bar.state is State.FORCED or (bar.state is State.REDUNDANT and bar.mark is not Mark.CRITICAL)):
        return bar.state
    return bar.mark or bar.state or "task"


def _date(time: float, *, ending: bool) -> datetime:
    """An ending at midnight belongs to the day before."""
    return datetime.fromordinal(max(ceil(time) - 1 if ending else floor(time), 1))
