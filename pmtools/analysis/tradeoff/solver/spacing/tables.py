"""The cheap ways in which a part of a network can space the events that it shares with the rest."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy

from pmtools.analysis.tradeoff.solver.dates.tables import Array
from pmtools.analysis.tradeoff.solver.dates.timetable import TooWide
from pmtools.analysis.tradeoff.solver.spacing.order import Join


class Table(NamedTuple):
    """A row has a date for each event, of which only the distances count. `costs` rise.

    `origins` say what each row was made from. No row that was left out, here or earlier, costs less than `lost`.
    """

    dates: dict[int, Array]
    costs: Array
    origins: tuple[Array, ...]
    lost: float = math.inf

    @classmethod
    def of(cls, first: int, second: int, lengths: Sequence[int], costs: Sequence[float], lost: float) -> "Table":
        """Of the distance between two events."""
        order = numpy.argsort(costs, kind="stable")
        dates = numpy.array(lengths)[order]
        return cls({first: 0 * dates, second: dates}, numpy.array(costs)[order], (order,), lost)

    @property
    def least(self) -> float:
        """No way to do its part costs less."""
        return float(min(self.costs[0], self.lost))


class Pairs(NamedTuple):
    """Rows of two tables that space the shared events alike, and together cost no more than a ceiling."""

    own: Array
    theirs: Array
    ceiling: float


def pairs_of(first: Table, second: Table, ceiling: float, most: int) -> Pairs:
    """Where they are too many, the ceiling comes down."""
    shared, size, other = [event for event in first.dates if event in second.dates], len(first.costs), len(second.costs)
    # The second table's rows are sorted by their spacing and then their cost, so each row's partners are one run.
    if len(shared) > 1:
        columns = [numpy.concatenate((first.dates[event], second.dates[event])) for event in shared]
        kinds = numpy.unique(_spacings(columns, size + other), return_inverse=True)[1] * other
        wanted, runs = kinds[:size], numpy.sort(kinds[size:] + numpy.arange(other))
    else:
        wanted, runs = numpy.zeros(size, int), numpy.arange(other)
    begins = runs.searchsorted(wanted)
    while True:
        counts = runs.searchsorted(wanted + second.costs.searchsorted(ceiling - first.costs, "right")) - begins
        ends = counts.cumsum()
        if ends[-1] <= most:
            places = numpy.arange(ends[-1]) + (begins + counts - ends).repeat(counts)
            return Pairs(numpy.arange(size).repeat(counts), runs[places] % other, ceiling)
        if (room := ceiling - first.costs[0] - second.costs[0]) <= 1e-6 * (1 + ceiling):
            raise TooWide
        ceiling -= room / 8


def joined(first: Table, second: Table, pairs: Pairs, join: Join) -> Table:
    """The pairs that keep the gaps, and of those the cheapest for each spacing of the events that remain."""
    (own, theirs, ceiling), shared = pairs, [event for event in first.dates if event in second.dates]
    dates = {event: column[own] for event, column in first.dates.items()}
    added = {event: column[theirs] for event, column in second.dates.items() if event not in shared[1:]}
    if shared:
        shift = dates[shared[0]] - added.pop(shared[0])
    else:
        holding = (gap for gap in join.gaps if gap.earlier in dates and gap.later in added)
        shift = numpy.max([dates[gap.earlier] + gap.lag - added[gap.later] for gap in holding], axis=0)
    dates |= {event: column + shift for event, column in added.items()}
    costs = first.costs[own] + second.costs[theirs]
    for gap in join.gaps:
        slack = dates[gap.later] - dates[gap.earlier] - gap.lag
        costs = numpy.where(slack < 0, math.inf, costs + gap.price * slack)
    rows = (costs <= ceiling).nonzero()[0] if join.gaps else numpy.arange(len(costs))
    rows = rows[_cheapest_of_each(_spacings([dates[event][rows] for event in join.events], len(rows)), costs[rows])]
    lost = min(ceiling, first.lost + second.least, second.lost + first.least)
    return Table({event: dates[event][rows] for event in join.events}, costs[rows], (own[rows], theirs[rows]), lost)


def _spacings(columns: list[Array], size: int) -> Array:
    """A number for each row, which is the same for rows that space the events alike."""
    if len(columns) < 3 or not size:
        return columns[1] - columns[0] if len(columns) > 1 else numpy.zeros(size, int)
    distances = [column - columns[0] for column in columns[1:]]
    distances = [each - each.min() for each in distances]
    widths = [int(each.max()) + 1 for each in distances]
    if math.prod(widths) >= 2**62:
        raise TooWide
    return numpy.ravel_multi_index(distances, widths)


def _cheapest_of_each(kinds: Array, costs: Array) -> Array:
    """The place of each kind's cheapest row, by rising cost."""
    if not len(kinds):
        return kinds
    order = kinds.argsort()
    kinds, ordered = kinds[order], costs[order]
    is_new = numpy.concatenate(([True], kinds[1:] != kinds[:-1]))
    begins = is_new.nonzero()[0]
    least = numpy.minimum.reduceat(ordered, begins)
    firsts = numpy.minimum.reduceat(numpy.where(ordered == least[is_new.cumsum() - 1], order, len(order)), begins)
    return firsts[least.argsort(kind="stable")]
