"""The order in which tables are joined, two at a time, so that few events are in any one of them."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pmtools.analysis.tradeoff.solver.dates.timetable import TooWide
from pmtools.analysis.tradeoff.solver.spacing.network import Gap

WIDEST = 12


class Join(NamedTuple):
    """Of two tables, by their numbers; the result takes the next. It settles some `gaps`, and keeps some `events`."""

    first: int
    second: int
    gaps: list[Gap]
    events: list[int]


def order_of(scopes: Iterable[Iterable[int]], gaps: Sequence[Gap]) -> list[Join]:
    """Joins that make one table of all. `scopes` are each table's events, and `gaps` are those that have no table."""
    return _Order(scopes, gaps).joins()


class _Order:
    def __init__(self, scopes: Iterable[Iterable[int]], gaps: Sequence[Gap]) -> None:
        self._scopes: dict[int, frozenset[int]] = {}
        self._sizes: list[int] = []
        self._tables_at, self._gaps_at = defaultdict[int, set[int]](set), defaultdict[int, list[Gap]](list)
        self._waiting: list[tuple[int, int, int, int, int]] = []
        for gap in gaps:
            for event in {gap.earlier, gap.later}:
                self._gaps_at[event].append(gap)
        for scope in scopes:
            self._add(scope, 1)
        for table in self._scopes:
            self._offer(table, (other for other in self._neighbours(table) if other < table))

    def joins(self) -> list[Join]:
        found: list[Join] = []
        while self._waiting:
            width, *_, first, second = heapq.heappop(self._waiting)
            if first in self._scopes and second in self._scopes:
                if width > WIDEST:
                    raise TooWide
                found.append(self._join(first, second))
        if len(self._scopes) > 1:
            raise TooWide
        return found

    def _add(self, scope: Iterable[int], size: int) -> int:
        table = len(self._sizes)
        self._sizes.append(size)
        self._scopes[table] = frozenset(scope)
        for event in self._scopes[table]:
            self._tables_at[event].add(table)
        return table

    def _join(self, first: int, second: int) -> Join:
        kept, both, settled = self._kept(first, second), self._scopes.pop(first) | self._scopes.pop(second), []
        for event in sorted(both):
            self._tables_at[event] -= {first, second}
            if gaps := self._gaps_at.get(event):
                settled += [gap for gap in gaps if gap.later == event and gap.earlier in both]
                gaps[:] = [gap for gap in gaps if not both.issuperset(gap[:2])]
        table = self._add(kept, self._sizes[first] + self._sizes[second])
        self._offer(table, self._neighbours(table))
        return Join(first, second, settled, sorted(kept))

    def _kept(self, first: int, second: int) -> list[int]:
        """The events that something else still depends on."""
        pair, both = {first, second}, self._scopes[first] | self._scopes[second]
        return [
            event
            for event in both
            if not self._tables_at[event] <= pair
            or any(not both.issuperset(g[:2]) for g in self._gaps_at.get(event, ()))
        ]

    def _neighbours(self, table: int) -> set[int]:
        scope = self._scopes[table]
        linked = (end for event in scope for gap in self._gaps_at.get(event, ()) for end in gap[:2])
        return {other for event in (*scope, *linked) for other in self._tables_at[event]} - {table}

    def _offer(self, table: int, others: Iterable[int]) -> None:
        """The narrowest result comes first. Then the widest pair, and the smallest, which keeps the joins balanced."""
        for other in others:
            pairs = [(table, other)]
            if self._scopes[table].isdisjoint(self._scopes[other]):
                pairs = [pair for pair in ((table, other), (other, table)) if self._hangs_on(*pair)]
            for first, second in pairs[:1]:
                widths = len(self._scopes[first]) + len(self._scopes[second])
                size = self._sizes[first] + self._sizes[second]
                heapq.heappush(self._waiting, (len(self._kept(first, second)), -widths, size, first, second))

    def _hangs_on(self, first: int, second: int) -> bool:
        """Whether only gaps from the first table hold the second back. It can then be as early as they allow."""
        own = self._scopes[second]
        if any(len(self._tables_at[event]) > 1 for event in own):
            return False
        holders = {gap.earlier for event in own for gap in self._gaps_at.get(event, ())} - own
        return bool(holders) and holders <= self._scopes[first]
