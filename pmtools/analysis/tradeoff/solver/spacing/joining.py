"""The cheapest durations of a long and narrow network, by joining its tables until one is left.

The first pass keeps only the rows that are nearly as cheap as their table's best, and so finds a good plan. That often
proves it too, since every table knows the least that it lost. Later passes keep more, of what could still beat it.
"""

import math
from collections.abc import Sequence

from pmtools.analysis.tradeoff.problem import Plan
from pmtools.analysis.tradeoff.solver.dates.timetable import TooWide
from pmtools.analysis.tradeoff.solver.frame import Frame
from pmtools.analysis.tradeoff.solver.spacing.network import Gap, Network
from pmtools.analysis.tradeoff.solver.spacing.order import order_of
from pmtools.analysis.tradeoff.solver.spacing.tables import Table, joined, pairs_of
from pmtools.analysis.tradeoff.watch import Watch
from pmtools.engine import Node

# The most pairs of rows in one join, pass by pass.
PAIRS = (30_000, 150_000, 750_000, 3_000_000)
# And in all joins together. HiGHS is quick where the relaxation leaves little undecided, so they grow as that does.
_LEAST_PAIRS, _MOST_PAIRS = 30_000, 15_000_000
# As multiples of the highest price: how much dearer than its table's best a row may be at first, and a cheap gap.
ROOM, _CHEAP = 2.0, 1 / 32
_MOST_SLACK = 2000


class Joining:
    """`plan` is the best for some nodes alone, and no plan costs less than `bound`."""

    def __init__(self, frame: Frame, nodes: set[Node], watch: Watch) -> None:
        self._frame, self._watch = frame, watch
        self._network = network = Network(frame, nodes, watch)
        self._pairs_left = min(_LEAST_PAIRS * (network.undecided + 1) ** 2, _MOST_PAIRS)
        price = max((gap.price for gap in network.gaps), default=0) or 1
        # A cheap gap has too many slacks to list. It is checked once both its events are in one table.
        self._listed, checked = list[Gap](), list[Gap]()
        for gap in network.gaps:
            (self._listed if gap.price > price * _CHEAP and gap.earlier != gap.later else checked).append(gap)
        scopes = [span[:2] for span in network.spans] + [gap[:2] for gap in self._listed]
        self._alone = sorted({end for gap in checked for end in gap[:2]}.difference(*scopes))
        self._joins = order_of([*scopes, *zip(self._alone)], checked)
        if not self._joins:
            raise TooWide
        tables = self._best_pass(ROOM * price)
        self.plan, self.bound, self.precision = self._plan(tables), network.least + tables[-1].least, network.precision

    def _best_pass(self, room: float) -> list[Table]:
        tables, ceilings = None, [math.inf] * (2 * len(self._joins) + 1)
        for pairs in PAIRS:
            tables = self._pass(room, ceilings, pairs) or tables
            if self._pairs_left < 0 or (tables and tables[-1].costs[0] <= tables[-1].lost):
                break
            if tables is None:
                room *= 2
            else:
                room, ceilings = math.inf, self._ceilings(tables)
        if tables is None:
            raise TooWide
        return tables

    def _pass(self, room: float, ceilings: Sequence[float], most_pairs: int) -> list[Table] | None:
        """All the tables, in the order of their making. None if it comes to no plan."""
        tables = [Table.of(*span[:4], math.inf) for span in self._network.spans]
        for gap in self._listed:
            slacks = range(int(min(min(room, ceilings[len(tables)]) / gap.price, _MOST_SLACK)) + 1)
            lengths, costs = [gap.lag + each for each in slacks], [gap.price * each for each in slacks]
            tables.append(Table.of(gap.earlier, gap.later, lengths, costs, gap.price * len(slacks)))
        tables += [Table.of(event, event, [0], [0.0], math.inf) for event in self._alone]
        for join in self._joins:
            first, second = tables[join.first], tables[join.second]
            ceiling = min(first.costs[0] + second.costs[0] + room, ceilings[len(tables)])
            pairs = pairs_of(first, second, ceiling, most_pairs)
            self._pairs_left -= len(pairs.own)
            if self._pairs_left < 0 or self._watch.is_over:
                return None
            tables.append(joined(first, second, pairs, join))
            if not len(tables[-1].costs):
                return None
        return tables

    def _ceilings(self, tables: list[Table]) -> list[float]:
        """The most that each table may cost in a plan as good as the one found, given the least of all the others."""
        ceilings = [float(tables[-1].costs[0]) * (1 + 1e-9) + 1e-9] * len(tables)
        for number, join in zip(reversed(range(len(tables))), reversed(self._joins), strict=False):
            ceilings[join.first] = ceilings[number] - tables[join.second].least
            ceilings[join.second] = ceilings[number] - tables[join.first].least
        return ceilings

    def _plan(self, tables: list[Table]) -> Plan:
        rows, domains = [0] * len(tables), self._frame.domains
        for number, join in zip(reversed(range(len(tables))), reversed(self._joins), strict=False):
            rows[join.first], rows[join.second] = (each[rows[number]] for each in tables[number].origins)
        chosen = zip(self._network.spans, tables, rows, strict=False)
        return self._frame.cheapest | {
            span.node: domains[span.node].durations[table.origins[0][row]] for span, table, row in chosen
        }
