"""Bounds on every plan's dates, in two passes.

Each activity has a start port and a finish port. A path crosses it forwards (+d), backwards (-d) or touches one port,
and meets it once. Taking for each port the duration that makes it earliest gives a bound that no plan beats; taking
the one that makes it latest gives a bound that none exceeds. With only FS links these are the passes of Theorems 13
to 15, at the shortest and at the longest durations.
"""

from collections.abc import Mapping

from pmtools.analysis import passes
from pmtools.analysis.logic import percent_lag
from pmtools.analysis.nodes import Edge, Node, Role
from pmtools.analysis.passes import Times
from pmtools.analysis.tradeoff.problem import UNLIMITED, Domains, Plan, Problem, is_open
from pmtools.model.time import NEVER


class Bounds:
    """The best or the worst that can happen. With one duration for each activity, both are that plan's own dates.

    `entering` is what each node's links ask of its start and finish, `wanted` where that puts it, and `times` where
    it then is, which differs where it is pinned. `hold_to` adds `leaving`: the latest that its successors allow.
    """

    def __init__(self, problem: Problem, durations: Mapping[Node, tuple[int, ...]], *, worst: bool) -> None:
        self.problem, self._worst = problem, worst
        self._durations = durations
        self._lags = {
            edge: (max if worst else min)(percent_lag(edge.link, each) for each in durations[edge.source])
            for edge in problem.percent_edges
            if edge.link
        }
        size = len(problem.nodes)
        self.entering, self.wanted, self.times, self.leaving, self.allowed = (
            Times([0] * size, [0] * size) for _ in range(5)
        )
        self._ends: Mapping[Node, int] = {}
        self._forward()

    @classmethod
    def over(cls, problem: Problem, domains: Domains, *, worst: bool) -> "Bounds":
        return cls(problem, {node: choices.extremes for node, choices in domains.items()}, worst=worst)

    @classmethod
    def of(cls, problem: Problem, plan: Plan) -> "Bounds":
        return cls(problem, {node: (duration,) for node, duration in plan.items()}, worst=True)

    def finish(self, ends: list[Node]) -> int:
        return self.times.last(ends)

    def worsened(self) -> list[Node]:
        """The nodes whose own constraints are worse than today."""
        start, finish = self.wanted
        return [
            node
            for node, limit in self.problem.limits.items()
            if start[node.index] > limit[0] or finish[node.index] > limit[1]
        ]

    def hold_to(self, ends: Mapping[Node, int]) -> "Bounds":
        """The backward pass, from the instants by which nodes must finish."""
        self._ends = ends
        self._use_lags()
        for node in reversed(self.problem.nodes):
            index = node.index
            self.leaving.start[index], self.leaving.finish[index] = latest = self.link_limits(node)
            self.allowed.start[index], self.allowed.finish[index] = self._allowed(node, *latest)
        return self

    def link_limits(self, node: Node, lags: Mapping[Edge, int] | None = None) -> tuple[int, int]:
        """The latest start and finish that a node's successors allow, with other `lags` if given."""
        start, finish, allowed = NEVER, self._ends.get(node, NEVER), self.allowed
        for edge in node.outgoing:
            time = (allowed.finish if edge.to_finish else allowed.start)[edge.target.index]
            if (
                time < NEVER
                and is_open(edge)
                and (edge.target.role is not Role.FIRST_START or self._may_be_first(edge))
            ):
                if lag := lags.get(edge, edge.lag) if lags else edge.lag:
                    time = edge.calendar.before(time, lag)
                if edge.from_finish:
                    finish = time if time < finish else finish
                elif time < start:
                    start = time
        return start, finish

    def overruns(self, node: Node, duration: int) -> tuple[bool, bool]:
        """Whether a path through a node, at one duration, overruns from its start, and whether from its finish."""
        index, problem = node.index, self.problem
        placed = problem.place(
            node, problem.span(node, duration), self.entering.start[index], self.entering.finish[index]
        )
        own = problem.limits.get(node, UNLIMITED)
        return (
            placed[0] > own[0] or placed[2] > self.leaving.start[index],
            placed[1] > own[1] or placed[3] > self.leaving.finish[index],
        )

    def margin(self, node: Node) -> int | None:
        """The working time by which the longest path through a node beats its limit; None if none has a limit."""
        index, own = node.index, self.problem.limits.get(node, UNLIMITED)
        pairs = [
            (self.times.start[index], self.leaving.start[index]),
            (self.times.finish[index], self.leaving.finish[index]),
        ]
        pairs += [(self.wanted.start[index], own[0]), (self.wanted.finish[index], own[1])]
        calendar = self.problem.schedule.float_calendar(self.problem.logic.activity(node))
        margins = [
            min(calendar.between(time, limit), -1 if time > limit else NEVER) for time, limit in pairs if limit < NEVER
        ]
        return min(margins, default=None)

    def late(self) -> list[Node]:
        """The unfinished nodes on a path that overruns."""
        (starts, finishes), (latest_starts, latest_finishes), worsened = self.times, self.leaving, set(self.worsened())
        return [
            node
            for index, node in enumerate(self.problem.nodes)
            if (starts[index] > latest_starts[index] or finishes[index] > latest_finishes[index] or node in worsened)
            and not node.finished
        ]

    def _spans(self, node: Node) -> list[int]:
        """The spans among which a node's best and worst dates are found."""
        durations = self._durations.get(node)
        if not durations:
            return [node.span]
        if node in self.problem.forward_only:
            return [self.problem.span(node, durations[-1 if self._worst else 0])]
        return [self.problem.span(node, each) for each in durations]

    def _may_be_first(self, edge: Edge) -> bool:
        """A summary starts in time if one of its activities does. At worst, any of them may have to be that one."""
        first, own = self.times.start[edge.target.index], self.times.start[edge.source.index]
        return self._worst and not edge.target.fixed and (own <= first or first > self.allowed.start[edge.target.index])

    def _use_lags(self) -> None:
        for edge, lag in self._lags.items():
            edge.lag = lag

    def _forward(self) -> None:
        self._use_lags()
        problem, pick = self.problem, max if self._worst else min
        entering, wanted, times = self.entering, self.wanted, self.times
        for index, node in enumerate(problem.nodes):
            entering.start[index], entering.finish[index] = start, finish = problem.incoming(node, times)
            spans = self._spans(node)
            if len(spans) > 1:
                placed = tuple(map(pick, *[problem.place(node, span, start, finish) for span in spans]))
            else:
                placed = problem.place(node, spans[0], start, finish)
            wanted.start[index], wanted.finish[index], times.start[index], times.finish[index] = placed

    def _allowed(self, node: Node, start: int, finish: int) -> tuple[int, int]:
        """The latest bounds that may enter a node. A pin that meets its successors' needs passes none of them on."""
        spans = self._spans(node)
        if node.hard:
            pinned = (passes.place_late(node, span, *node.hard) for span in spans)
            shields = (all if self._worst else any)(begin <= start and end <= finish for begin, end in pinned)
        if node.fixed or (node.hard and shields):
            start, finish = UNLIMITED
        if own := self.problem.limits.get(node):
            start, finish = min(start, own[0]), min(finish, own[1])
        if start == finish == NEVER:
            return UNLIMITED
        if len(spans) == 1:
            return passes.latest_bounds(node, spans[0], start, finish)
        start, finish = map(
            min if self._worst else max, *(passes.latest_bounds(node, span, start, finish) for span in spans)
        )
        return start, finish
