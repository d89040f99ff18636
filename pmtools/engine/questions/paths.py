"""The paths of a schedule, longest first.

Theorem 1: a path is shorter than the project by the free floats along it. So each link gets its gap, the time by
which it fails to drive its successor, and the paths are drawn in order of their summed gaps. The work grows with the
paths drawn, not with those that exist.
"""

import heapq
from collections.abc import Collection, Container, Iterator
from dataclasses import replace
from itertools import count

from pmtools.engine.dates import Dates
from pmtools.engine.driving import gap_at
from pmtools.engine.nodes import Edge, Node, Role
from pmtools.model.time import NEVER

_END = -1
_MOST_TIES = 20  # that pass through one end of a summary, where each would drive all beyond it


class PathSearch:
    """Paths that end at one of `ends`, whose float is counted up to `finish`.

    They begin at one of `begins`, or else wherever the logic does; with `through`, they pass one of those nodes.
    A path begins at an activity that no link drives, and ends at one whose successors would make it no longer.
    Finished work is in no path. With `driving`, only those without float are drawn, and the rest is never looked at.
    """

    def __init__(
        self,
        dates: Dates,
        ends: Collection[Node],
        finish: int,
        begins: Collection[Node] | None = None,
        through: Collection[Node] | None = None,
        *,
        driving: bool = False,
    ) -> None:
        self._dates, self._nodes = dates, dates.logic.nodes
        self._through = None if through is None else set(through)
        self._onward: dict[int, list[tuple[int, int]]] = {}
        self._after: dict[int, dict[int, int]] = {}
        self._most = 0 if driving else NEVER // 2
        schedule, (starts, finishes) = dates.schedule, dates.earliest
        if driving:
            last = (work := schedule.calendar.work)(finish)
            ends = [node for node in ends if work(finishes[node.index]) >= last]
        self._ends = {node: gap_at(schedule, node, finishes[node.index], finish) for node in ends}
        self._least = self._least_floats()
        if begins is None:
            searched = (node for node in self._nodes if self._least[2 * node.index + 1] <= self._most)
            self._begins = {node.index: 0 for node in searched if all(dates.gaps_into[node].values())}
        else:
            origin = min(starts[node.index] for node in begins)
            self._begins = {node.index: gap_at(schedule, node, origin, starts[node.index]) for node in begins}

    def __iter__(self) -> Iterator[tuple[int, list[Node]]]:
        """Each path's float in ticks, and its activities."""
        order, first = count(), self._first_steps()
        # Each entry holds the turnings not yet taken off one path drawn: (float, steps kept, vertex turned to).
        waiting: list[tuple[int, int, list[tuple[int, int, int]], list[int]]] = []

        def keep(turnings: list[tuple[int, int, int]], path: list[int]) -> None:
            if turnings and turnings[0][0] <= self._most:
                heapq.heappush(waiting, (turnings[0][0], next(order), turnings, path))

        keep(sorted((gap + self._least[vertex], 0, vertex) for vertex, gap in first.items()), [])
        while waiting:
            _, _, turnings, before = heapq.heappop(waiting)
            total, kept, vertex = heapq.heappop(turnings)
            keep(turnings, before)
            path = before[:kept]
            turnings = self._follow(path, vertex, total)
            heapq.heapify(turnings)
            keep(turnings, path)
            yield total, [self._nodes[vertex // 2] for vertex in path]

    def chains(self, listed: Container[Node]) -> Iterator[tuple[int, Iterator[Node]]]:
        """For each activity, least float first: the float of the longest path through it, and that path from there on.

        A chain keeps out of `listed` as that stands when the chain is read, so it is empty for an activity in it.
        """
        least = self._least
        totals = {vertex: gap + least[vertex] for vertex, gap in self._first_steps().items()}
        waiting = sorted((total, vertex) for vertex, total in totals.items())

        def chain(vertex: int) -> Iterator[Node]:
            onward = [vertex]
            while free := [each for each in onward if each != _END and self._nodes[each // 2] not in listed]:
                vertex = free[0]
                yield self._nodes[vertex // 2]
                steps = self._activities_after(vertex).items()
                onward = [each for each, gap in steps if gap + least[each] == least[vertex]]

        while waiting and waiting[0][0] <= self._most:
            total, vertex = heapq.heappop(waiting)
            if total == totals[vertex]:
                yield total, chain(vertex)
                for following, gap in self._activities_after(vertex).items():
                    own = total + gap + least[following] - least[vertex]
                    if following != _END and own < totals.get(following, NEVER):
                        totals[following] = own
                        heapq.heappush(waiting, (own, following))

    def _first_steps(self) -> dict[int, int]:
        """The vertices that paths begin at, each with the gap before it."""
        first: dict[int, int] = {}
        for index, gap in self._begins.items():
            vertex = self._enter(index, False)
            node = self._nodes[index]
            # A summary stands in a path only where its own fixed date begins it.
            onward = {vertex: 0} if node.role is Role.ACTIVITY or node.fixed else self._activities_after(vertex)
            first |= {each: gap for each, extra in onward.items() if not extra and each != _END}
        return first

    def _follow(self, path: list[int], vertex: int, total: int) -> list[tuple[int, int, int]]:
        """Extends a path by the least float to its end, and returns the turnings that it passes."""
        turnings, least = [], self._least
        while vertex != _END:
            path.append(vertex)
            best, here = None, least[vertex]
            for following, gap in self._activities_after(vertex).items():
                extra = gap + least[following] - here
                if best is None and not extra:
                    best = following
                else:
                    turnings.append((total + extra, len(path), following))
            assert best is not None
            vertex = best
        return turnings

    def _activities_after(self, vertex: int) -> dict[int, int]:
        """The least gap to each next activity. Two ways to one, such as through a summary and direct, are one path."""
        if vertex not in self._after:
            found: dict[int, int] = {}
            waiting = [(0, vertex)]
            while waiting:
                so_far, current = waiting.pop()
                for gap, following in self._choices(current):
                    if so_far + gap < found.get(following, NEVER):
                        found[following] = so_far + gap
                        if not self._is_activity(following):
                            waiting.append((so_far + gap, following))
            self._after[vertex] = {each: gap for each, gap in found.items() if self._is_activity(each)}
        return self._after[vertex]

    def _is_activity(self, vertex: int) -> bool:
        return vertex == _END or self._nodes[vertex // 2].role is Role.ACTIVITY

    def _enter(self, index: int, passed: bool) -> int:
        """A vertex is a node and whether the path has passed `through`, which is its lowest bit."""
        return index * 2 + (passed or self._through is None or self._nodes[index] in self._through)

    def _choices(self, vertex: int) -> list[tuple[int, int]]:
        if vertex not in self._onward:
            node, passed, gaps = self._nodes[vertex // 2], bool(vertex % 2), self._dates.gaps_into
            edges = sorted((e for e in node.outgoing if e in gaps[e.target]), key=lambda edge: edge.target.index)
            self._onward[vertex] = [(gaps[edge.target][edge], self._enter(edge.target.index, passed)) for edge in edges]
            if passed and node in self._ends:
                self._onward[vertex].append((self._ends[node], _END))
        return self._onward[vertex]

    def _least_floats(self) -> list[int]:
        """From each vertex to an end, with one more entry for the end itself. An end that is outlasted is none."""
        least, ends = [NEVER] * (2 * len(self._nodes)) + [0], self._ends
        for node in reversed(self._dates.logic.unfinished):
            vertex = 2 * node.index + 1
            if ends.get(node, NEVER) < least[vertex]:
                least[vertex] = ends[node]
            else:
                ends.pop(node, None)
            if least[vertex] > self._most:
                continue
            for passed in (True,) if self._through is None else (True, False):
                onward = least[self._enter(node.index, passed)]
                for edge, gap in self._dates.gaps_into[node].items():
                    before = 2 * edge.source.index + passed
                    if gap + onward < least[before]:
                        least[before] = gap + onward
        return least


def driving_paths(dates: Dates, ends: Collection[Node]) -> Iterator[list[Node]]:
    """The activities along each chain of driving links to the last of some nodes."""
    return (nodes for _, nodes in PathSearch(dates, ends, dates.earliest.last(ends), driving=True))


def driving_links(dates: Dates) -> Iterator[Edge]:
    """The links without a gap in the work that remains. One through a summary joins the activities at its two ends."""
    into: dict[Node, list[Edge]] = {}
    for node in dates.logic.nodes:
        found: dict[Node, Edge] = {}
        for edge, gap in dates.gaps_into[node].items():
            if not gap:
                for first in into.get(edge.source, [edge]):
                    found.setdefault(first.source, edge if first is edge else _joined(first, edge))
        if node.role is Role.ACTIVITY:
            yield from found.values()
        elif found or not node.fixed:
            into[node] = list(found.values())[:_MOST_TIES]


def _joined(first: Edge, last: Edge) -> Edge:
    return replace(first, target=last.target, to_finish=last.to_finish, link=last.link or first.link)
