"""A plan's cost as the linear relaxation's bound, plus parts that are never negative.

The relaxation prices a unit of time on each link, and these prices flow through the network. A link's part is its price
times its slack. An activity's is its cost plus its duration at the price that flows through it, less the least of that.
A good plan is small in every part, which rules out most distances between neighbouring events.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pmtools.analysis.tradeoff.choices import FEW
from pmtools.analysis.tradeoff.solver.dates.timetable import TooWide
from pmtools.analysis.tradeoff.solver.frame import Frame
from pmtools.analysis.tradeoff.solver.milp import highs
from pmtools.analysis.tradeoff.solver.milp.model import Lessons, Model
from pmtools.analysis.tradeoff.solver.milp.program import Terms
from pmtools.analysis.tradeoff.watch import Watch
from pmtools.engine import Node

ORIGIN = 0  # the event that dates count from


class Gap(NamedTuple):
    """One event comes at least `lag` after another."""

    earlier: int
    later: int
    lag: int
    price: float


class Span(NamedTuple):
    """An activity's distance from one event to another at each of its durations, and its part of the cost."""

    start: int
    finish: int
    lengths: list[int]
    costs: list[float]
    node: Node


class Network:
    """Some nodes as `spans` and `gaps`. A plan costs their parts more than `least`, give or take `precision`.

    `undecided` is how many activities the relaxation leaves between two of their durations.
    """

    def __init__(self, frame: Frame, nodes: set[Node], watch: Watch) -> None:
        if frame.problem.is_switched or any(
            len(frame.domains[n].durations) > FEW for n in frame.domains.keys() & nodes
        ):
            raise TooWide
        self._frame, self._model = frame, Model(frame, nodes, Lessons(), loose=True)
        self._events: dict[Terms, int] = {(): ORIGIN}
        self._start_of = {ORIGIN: ORIGIN}
        for ports in self._model.asked.values():
            start, finish = (self._events.setdefault(port.terms, len(self._events)) for port in ports)
            self._start_of[start] = self._start_of[finish] = start
        if not all(a in self._events and b in self._events for a, b, _ in self._model.program.orders):
            raise TooWide  # A pin, a summary's start or a percent lag is no mere distance.
        relaxed = highs.solve(self._model.program, self._model.objective, watch, relaxed=True)
        if relaxed.values is None or not relaxed.finished:
            raise TooWide
        self._dates = [sum(relaxed.values[at] * factor for at, factor in terms) for terms in self._events]
        lengths = {
            node: each.duration.at(relaxed.values) * frame.scales.unit for node, each in self._model.decisions.items()
        }
        self.undecided = sum(abs(frame.domains[node].nearest(each) - each) > 0.5 for node, each in lengths.items())
        self.precision, self._outflow = relaxed.precision, [0.0] * len(self._events)
        gaps = [*self._links(relaxed.prices), *self._bounds()]
        self._parts = [frame.problem.cost(frame.cheapest), *(gap.price * gap.lag for gap in gaps)]
        spans = list(self._spans())
        self.least = math.fsum(self._parts)
        self.precision += 1e-15 * math.fsum(map(abs, self._parts))
        self.spans, self.gaps = self._tightened(spans, self._near(gaps, spans))

    def _gap(self, earlier: int, later: int, lag: float, price: float) -> Gap:
        self._outflow[earlier] += price
        self._outflow[later] -= price
        return Gap(earlier, later, math.floor(lag + 1e-6), price)

    def _links(self, prices: Sequence[float]) -> Iterator[Gap]:
        program = self._model.program
        for earlier, later, row in program.orders:
            yield self._gap(self._events[earlier], self._events[later], program.least[row], max(prices[row], 0))

    def _bounds(self) -> Iterator[Gap]:
        """Each start's window. It carries whatever price the links leave over, so that every flow is balanced."""
        program, left = self._model.program, defaultdict[int, float](float)
        for event, start in self._start_of.items():
            left[start] += self._outflow[event]
        for port, _ in self._model.asked.values():
            if port.terms:
                event, variable = self._events[port.terms], port.terms[0][0]
                yield self._gap(ORIGIN, event, program.lower[variable], max(left[event], 0))
                yield self._gap(event, ORIGIN, -program.upper[variable], max(-left[event], 0))

    def _spans(self) -> Iterator[Span]:
        frame, unit = self._frame, self._frame.scales.unit
        for node, decision in self._model.decisions.items():
            start, finish = (self._events[port.terms] for port in self._model.asked[node])
            if start != finish:
                choices, price = frame.domains[node], self._outflow[finish]
                lengths = [round(each / unit - decision.duration.constant) for each in choices.durations]
                costs = [choices.cost(each) + price * at for each, at in zip(choices.durations, lengths, strict=True)]
                least = min(costs)
                self._parts += least, -choices.cost(frame.cheapest[node])
                yield Span(start, finish, lengths, [each - least for each in costs], node)

    def _near(self, gaps: list[Gap], spans: list[Span]) -> dict[int, list[Gap]]:
        """The gaps into each activity. Those with much slack are left out, but for its tightest."""
        near = 2 * max((span.lengths[-1] - span.lengths[0] for span in spans), default=0)
        into: dict[int, list[Gap]] = defaultdict(list)
        slacks = {gap: self._dates[gap.later] - self._dates[gap.earlier] - gap.lag for gap in gaps}
        for gap in sorted(slacks, key=slacks.__getitem__):
            own = into[self._start_of[gap.later]]
            if slacks[gap] <= near or not own:
                own.append(gap)
        return into

    def _tightened(self, spans: list[Span], into: dict[int, list[Gap]]) -> tuple[list[Span], list[Gap]]:
        """An activity with one gap into it need never wait. So that gap's two events are one, at a fixed distance."""
        where, gaps = {event: (event, 0) for event in self._start_of}, list[Gap]()
        for start in sorted(into):
            if start != ORIGIN and len(into[start]) == 1:
                (gap,) = into[start]
                event, offset = where[gap.earlier]
                where[gap.later] = event, offset + gap.lag
            else:
                gaps += into[start]

        def moved(first: int, second: int, lengths: list[int]) -> tuple[int, int, list[int]]:
            (first, ahead), (second, behind) = where[first], where[second]
            return first, second, [each + ahead - behind for each in lengths]

        ends = (moved(gap.earlier, gap.later, [gap.lag]) for gap in gaps)
        return (
            [Span(*moved(span.start, span.finish, span.lengths), span.costs, span.node) for span in spans],
            [Gap(earlier, later, lag, gap.price) for (earlier, later, (lag,)), gap in zip(ends, gaps, strict=True)],
        )
