"""Lays out the small charts. Places are percentages, so a chart fits any width and its words keep their size."""

from datetime import datetime
from typing import NamedTuple

from pmtools.report import words
from pmtools.report.axes import Scale, Tick, range_of, spread, ticks_of
from pmtools.report.model.questions import Axis, Bars, Lines
from pmtools.report.model.tables import Kind


class Side(NamedTuple):
    """An axis as it is drawn."""

    place: Scale
    ticks: list[Tick]
    kind: Kind

    def spell(self, value: float) -> str:
        return words.brief(datetime.fromordinal(int(value)) if self.kind is Kind.DATE else value, self.kind)


def bars_view(bars: Bars) -> Side:
    return _side(bars.axis, Scale(*range_of(bars)), 6)


def lines_view(lines: Lines) -> tuple[Side, Side]:
    points = [*(point for each in lines.series for point in each.points), *(spot[:2] for spot in lines.spots)]
    across = spread([*(x for x, _ in points), *(rule.at for rule in lines.rules)], 0.04)
    upward = spread([y for _, y in points], 0.1)
    return _side(lines.x, Scale(*across), 8), _side(lines.y, Scale(*upward, 100, 0), 6)


def _side(axis: Axis, place: Scale, most: int) -> Side:
    return Side(place, [Tick(place(at), label) for at, label in ticks_of(axis, place.low, place.high, most)], axis.kind)
