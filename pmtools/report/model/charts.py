"""What a workbook or a page draws at full size: a Gantt chart, a curve, an arrow diagram or a form."""

from collections.abc import Callable, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from pmtools.model.arrows import Arc, Event
from pmtools.report.model.tables import Cell, Mark, State


class Bar(NamedTuple):
    """A row of a Gantt chart. `float_end` ends its total float, and `before` is where it was before a crash plan.

    The chart opens on the rows that `matter`. `lateness` is against the `required` date, and `held_by` is what sets
    the dates, other than a link from another row.
    """

    id: str
    name: str
    level: int
    mark: Mark | None
    start: float
    finish: float
    float_end: float
    finished: bool = False
    state: State | None = None
    before: tuple[float, float] | None = None
    matters: bool = True
    required: float | None = None
    lateness: str = ""
    held_by: str = ""


class Drive(NamedTuple):
    """A driving link, from one bar at one time to another. Bars are given by their places, and `kind` is as SS+2d."""

    source: int
    target: int
    leaves: float
    arrives: float
    kind: str


_DAYS_BACK, _NEAR_DAYS = 7, 90


class Gantt(NamedTuple):
    """Times are days: with `dated`, as `date.toordinal()` counts them, with fractions; else working days from 0.

    `focus` says which bars matter, unless all do.
    """

    bars: Sequence[Bar]
    dated: bool
    deadline: float | None = None
    days_off: Callable[[int], bool] = lambda _: False
    data_date: float | None = None
    drives: Sequence[Drive] = ()
    focus: str = ""

    def extent(self, *, focused: bool) -> tuple[float, float]:
        """The times that all the bars need, or the work that matters. A date far from those would squeeze them."""
        bars = [bar for bar in self.bars if bar.matters or not focused]
        work = [bar for bar in bars if bar.mark is not Mark.SUMMARY] if focused else bars
        times = [time for bar in work for time in (bar.start, bar.finish, *(bar.before or ()))]
        if not focused:
            times += [bar.float_end for bar in bars]
        elif self.data_date is not None:  # What is done of started work may reach a long way back.
            earliest = min(self.data_date, *(bar.finish for bar in work)) - _DAYS_BACK
            times = [max(time, earliest) for time in times]
        first, last = min(times), max(times)
        near = max(last - first, _NEAR_DAYS)
        dates = (self.deadline, self.data_date, *(bar.required for bar in bars))
        times += [date for date in dates if date is not None and first - near <= date <= last + near]
        return min(times), max(times)


class Plot(NamedTuple):
    """A time-cost curve, by rising duration. `total` is empty where time costs nothing; `best` is a place in it."""

    durations: Sequence[float]
    direct: Sequence[float]
    total: Sequence[float]
    best: int
    in_days: bool = False  # `direct` holds days that are cut, and not money


class Arrows(NamedTuple):
    """An arrow diagram. `states` are by ID, and `note` says what is left out.

    `choices` are the durations that are left to an activity, by ID. A page can switch from this `view` to the `other`.
    """

    title: str
    events: Sequence[Event]
    arcs: Sequence[Arc]
    states: Mapping[str, State]
    note: str = ""
    choices: Mapping[str, str] = MappingProxyType({})
    view: str = "Full network"
    other: "Arrows | None" = None


class Form(NamedTuple):
    """The sheet to fill in. The first `marked` rows are to be priced first."""

    headers: list[str]
    rows: list[list[Cell]]
    inputs: Sequence[str]  # the headers of the cells to fill in
    folded: int  # how many columns at the right are rarely needed
    marked: int
    left: str  # the header of the days that remain to do
