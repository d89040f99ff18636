"""A first page: a headline, then questions in the order that a reader asks them.

The command gives words and figures, the most important first. `first_page` adds the warnings and cuts the page to a
sheet or a screen, so no command counts lines. There are two kinds of chart: `Bars` (a path in time, a tornado) and
`Lines` (a curve, a trend). A new kind is a field of `Question`, with its height in `first_page.py`, and its drawing in
`html/figures.py` and `excel/answer.py`.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from pmtools.report.model.tables import Kind, Table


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
