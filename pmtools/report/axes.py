"""Where the ticks of an axis go, and what they say."""

from collections.abc import Sequence
from datetime import date
from math import ceil, floor, log10
from typing import NamedTuple

from pmtools.report import words
from pmtools.report.model.questions import Axis, Bars
from pmtools.report.model.tables import Kind


class Tick(NamedTuple):
    at: float
    label: str


class Scale(NamedTuple):
    """Maps the values from `low` to `high` onto the places from `start` to `end`."""

    low: float
    high: float
    start: float = 0
    end: float = 100

    def __call__(self, value: float) -> float:
        return round(self.start + (value - self.low) / (self.high - self.low) * (self.end - self.start), 3)


def round_step(least: float, finest: float) -> float:
    """The first of 1, 2 or 5 times a power of ten that is large enough."""
    least = max(least, finest)
    return next(size for factor in (1, 2, 5, 10) if (size := factor * 10.0 ** floor(log10(least))) >= least)


def round_values(low: float, high: float, most: int, finest: float = 0.01) -> list[float]:
    """The multiples of a round step within a range."""
    step = round_step((high - low) / most, finest)
    return [step * each for each in range(ceil(low / step), floor(high / step) + 1)]


def date_ticks(low: float, high: float, most: int) -> list[Tick]:
    """Days, Mondays, months or years, whichever fit. Times are ordinals."""
    first, last = max(ceil(low), 1), min(floor(high), date.max.toordinal())
    for step in (1, 2, 7, 14):
        if high - low <= step * most:
            days = [date.fromordinal(day) for day in range(first, last + 1) if (day - 1) % step == 0]
            return [Tick(day.toordinal(), f"{day.day} {day:%b}\n{day.year}") for day in days]
    begin, end = (day.year * 12 + day.month - 1 for day in map(date.fromordinal, (first, last)))
    step = next((size for size in (1, 2, 3, 6) if end - begin <= size * most), 12 * ceil((end - begin) / 12 / most))
    days = [date(month // 12, month % 12 + 1, 1) for month in range(begin, end + 1) if month % step == 0]
    return [Tick(day.toordinal(), f"{day:%b}\n{day.year}") for day in days if day.toordinal() >= first]


def ticks_of(axis: Axis, low: float, high: float, most: int) -> list[Tick]:
    """Labels on one line. A date has its year only where that changes."""
    if axis.kind is not Kind.DATE:
        return [Tick(at, words.money(at)) for at in round_values(low, high, most, 1 if high - low >= 2 else 0.01)]
    ticks, last_year = [], ""
    for at, label in date_ticks(low, high, most):
        name, year = label.split("\n")
        ticks.append(Tick(at, name if year == last_year else f"{name} {year}"))
        last_year = year
    return ticks


def spread(values: Sequence[float], share: float) -> tuple[float, float]:
    """A range around some values, with a margin."""
    margin = (max(values) - min(values)) * share or 1
    return min(values) - margin, max(values) + margin


def range_of(bars: Bars) -> tuple[float, float]:
    ends = [end for span in bars.spans for end in (span.start, span.end)]
    return spread([*ends, *(rule.at for rule in bars.rules)], 0.01)
