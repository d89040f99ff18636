"""The neutral form of a result, which every renderer takes.

A command's `Story` opens with a `FirstPage`: a headline, then questions in the order that a reader asks them. The
command gives words and figures, the most important first. `first_page` adds the warnings and cuts the page to a sheet
or a screen, so no command counts lines. There are two kinds of chart: `Bars` (a path in time, a tornado) and `Lines`
(a curve, a trend). A new kind is a field of `Question`, with its height in `first_page.py`, and its drawing in
`html/figures.py` and `excel/answer.py`.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import datetime
from enum import Enum, StrEnum
from functools import cache
from types import MappingProxyType
from typing import NamedTuple

from pmtools.model.arrows import Arc, Event

Cell = str | float | bool | datetime | None
Row = Sequence[Cell]


class Kind(Enum):
    TEXT = "text"
    NUMBER = "number"
    MONEY = "money"
    DATE = "date"
    FLAG = "flag"

    @property
    def is_numeric(self) -> bool:
        return self in (Kind.NUMBER, Kind.MONEY)


class Column(NamedTuple):
    """`short` is its title in a terminal, where a narrow one drops the columns of the highest `spare` first."""

    title: str
    kind: Kind = Kind.TEXT
    short: str = ""
    spare: int = 0
    wraps: bool = False  # rather than being cut, as the last column does anyway


class Mark(StrEnum):
    """How a row stands out."""

    CRITICAL = "critical"
    NEAR_CRITICAL = "near-critical"
    BEST = "best total"
    SUMMARY = "summary"


class State(StrEnum):
    """What a deadline makes of an activity, in the order that reports give them."""

    FORCED = "forced"
    OPEN = "open"
    REDUNDANT = "redundant"
    FINISHED = "finished"


STATE = Column("State")


class Table(NamedTuple):
    """`marks` and `levels`, if given, have an entry for each row. Level 1 is the top of an outline."""

    title: str
    columns: Sequence[Column]
    rows: Sequence[Row]
    note: str = ""
    marks: Sequence[Mark | None] = ()
    levels: Sequence[int] = ()
    on_screen: bool = True
    in_files: bool = True
    screen_order: Sequence[int] = ()  # the places of the rows, where a screen has another order than a pipe


class Records(NamedTuple):
    """A list as JSON and CSV give it, held as a column for each key."""

    keys: Sequence[str]
    columns: Sequence[Sequence[object]]

    @classmethod
    def of(cls, keys: Sequence[str], rows: Sequence[Sequence[object]]) -> "Records":
        """A row may be longer than the keys; the rest is left out."""
        return cls(keys, [[row[at] for row in rows] for at in range(len(keys))])

    def dicts(self) -> Iterator[dict[str, object]]:
        return (dict(zip(self.keys, row, strict=True)) for row in zip(*self.columns, strict=True))


class Fact(NamedTuple):
    label: str
    value: Cell
    kind: Kind = Kind.NUMBER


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


class Extras(NamedTuple):
    """What only a workbook or a page shows. Its tables and definitions come after the story's own."""

    tables: Sequence[Table] = ()
    gantt: Gantt | None = None
    arrows: Callable[[], Arrows] | None = None
    definitions: Sequence[tuple[str, str]] = ()


class Axis(NamedTuple):
    """Values on an axis of dates are days as `date.toordinal()` counts them, with fractions."""

    title: str = ""
    kind: Kind = Kind.NUMBER


class Rule(NamedTuple):
    """An upright line through a chart, such as a deadline."""

    at: float
    label: str
    faint: bool = False


class Span(NamedTuple):
    """A bar, with its name to the left and a few characters of `note` to the right."""

    label: str
    start: float
    end: float
    note: str = ""
    hollow: bool = False


class Bars(NamedTuple):
    """A few bars along one axis. None is ever left out, so give six or fewer."""

    axis: Axis
    spans: Sequence[Span]
    rules: Sequence[Rule] = ()


class Series(NamedTuple):
    label: str
    points: Sequence[tuple[float, float]]


class Spot(NamedTuple):
    """A point that is ringed and named."""

    x: float
    y: float
    label: str


class Lines(NamedTuple):
    """Up to five series on two axes."""

    x: Axis
    y: Axis
    series: Sequence[Series]
    spots: Sequence[Spot] = ()
    rules: Sequence[Rule] = ()
    height: int = 10  # in lines of text


class Question(NamedTuple):
    """Where room is short, the table loses its last rows, then sentences after the first go, then the command.

    A row takes one line, unless a column `wraps`. A screen draws no `lines`, so they are worked out only for
    a page or a workbook.
    """

    title: str
    sentences: Sequence[str] = ()
    table: Table | None = None
    bars: Bars | None = None
    lines: Callable[[], Lines | None] | None = None
    points: Sequence[str] = ()  # a list, which is cut as a table is
    command: tuple[str, str] | None = None  # a purpose, and the command line to run for it


class FirstPage(NamedTuple):
    """The last question, "Can we believe it?", is made of the `grounds` for belief, the warnings and the `doubts`.

    A screen shows the story's tables too if they are what was `asked` for, and otherwise only with `--all`.
    """

    headline: str
    questions: Sequence[Question]
    doubts: Sequence[str] = ()
    asked: bool = False
    grounds: str = ""
    told: Sequence[str] = ()  # the warnings that the page has put in its own words


class Story(NamedTuple):
    """What a person reads: the first page, and the figures and tables behind it.

    A pipe gets the `sentences`, or the first page if there are none. Without a `first_page`, they make one.
    """

    sentences: Sequence[str]
    facts: Sequence[Fact]
    tables: Sequence[Table]
    definitions: Sequence[tuple[str, str]] = ()
    plot: Plot | None = None
    extras: Callable[[], Extras] = Extras
    first_page: Callable[[], FirstPage] | None = None


class Report(NamedTuple):
    """`main` is what CSV prints. `document` and `story` are worked out only for the formats that need them."""

    title: str
    source: str
    warnings: Sequence[str]
    main: Records
    document: Callable[[], dict[str, object]]
    story: Callable[[], Story]
    settings: Mapping[str, str] = MappingProxyType({})

    def told_once(self) -> "Report":
        """The same report, whose story is worked out only once for all the outputs that need it."""

        @cache
        def story() -> Story:
            whole = self.story()
            return whole._replace(extras=cache(whole.extras))

        return self._replace(story=story)
