"""Bounds on the dates of a schedule whose durations are open, in two passes.

Each activity has a start port and a finish port. A path crosses it forwards (+d), backwards (-d) or touches one port,
and meets it once. Taking for each port the duration that makes it earliest gives a bound that no plan beats; taking
the one that makes it latest gives a bound that none exceeds. With only FS links these are the passes of Theorems 13
to 15, at the shortest and at the longest durations.

Where links may take other forms, the worst case has all of them at once, and the best only what they all ask.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from pmtools.engine import ordinary, placing
from pmtools.engine.finish import UNLIMITED, Limits
from pmtools.engine.logic import Logic
from pmtools.engine.nodes import Edge, Node, Role
from pmtools.engine.times import Placed, Times
from pmtools.model.time import NEVER

# Whether a duration would keep every path through an activity within its limits.
Fits = Callable[[int], bool]


def telling(node: Node, durations: Sequence[int]) -> Sequence[int]:
    """Of some rising durations, those among which a node's earliest and latest dates are found."""
    if len(durations) < 3 or node.is_erratic:
        return durations
    # What takes no time does not wait for working time, so it is a case apart.
    return (durations[0], durations[-1]) if node.span_at(durations[0]) else (*durations[:2], durations[-1])


def _moved(nodes: Iterable[Node], stale: set[Node], times: Times, *, backwards: bool) -> Iterator[Node]:
    """The stale nodes, for a pass. Where that changes a node's `times`, those next along its links go stale too."""
    for node in filter(stale.__contains__, nodes):
        before = times.of(node)
        yield node
        if times.of(node) != before:
            stale.update([e.source for e in node.incoming] if backwards else [e.target for e in node.outgoing])


class Bounds:
    """The best or the worst that can happen. With one duration for each activity, both are that plan's own dates.

    `entering` is what each node's links ask of its start and finish, and `placed` where that puts it. `hold_to` adds
    `leaving`: the latest that its successors allow.
    """

    def __init__(
        self,
        logic: Logic,
        durations: Mapping[Node, Sequence[int]],
        *,
        worst: bool,
        lags: Mapping[Edge, int] | None = None,
    ) -> None:
        """`durations` rise, and so do the values of switches. `lags` replace those of some edges."""
        self.logic, self._worst = logic, worst
        self._durations: dict[Node, Sequence[int]] = {}
        self._spans: dict[Node, list[int]] = {}
        self._lags: dict[Edge, int] = {}
        self._ordinary, self._shortest = logic.ordinary_spans.copy(), dict[Node, int]()
        possible = {edge for edge in logic.switched_edges if all(at in durations[switch] for switch, at in edge.when)}
        # At best, these count only for what they have in common.
        self._unsure = set() if worst else {e for e in possible if any(durations[switch][1:] for switch, _ in e.when)}
        self._off = set(logic.switched_edges) - possible | self._unsure
        self._take(durations, lags or {})
        self.entering, self.leaving, self._allowed, shown = (Times.blank(len(logic.nodes), NEVER) for _ in range(4))
        self.placed, self.limits = Placed(shown, shown), Limits({}, {})
        self._asked: dict[Node, tuple[int, ...]] = {}
        self._forward(logic.nodes)

    def hold_to(self, limits: Limits) -> "Bounds":
        """The backward pass."""
        self.limits = limits
        self._backward(reversed(self.logic.unfinished))
        return self

    def widen(self, durations: Mapping[Node, Sequence[int]]) -> None:
        """Gives some activities more durations, and works out again only the bounds that this moves."""
        self._take(durations, {})
        nodes, changed = self.logic.nodes, {*durations, *(node for node in self.logic.nodes if node.hard)}
        stale = changed | {edge.target for edge in self._lags if edge.source in durations}
        self._forward(_moved(nodes, stale, self.placed.shown, backwards=False))
        stale = changed | {edge.source for node in nodes if node.role is Role.FIRST_START for edge in node.incoming}
        self._backward(_moved(reversed(self.logic.unfinished), stale, self._allowed, backwards=True))

    def overruns(self, node: Node, duration: int) -> tuple[bool, bool]:
        """Whether a path through a node, at one duration, overruns from its start, and whether from its finish."""
        return self._overruns(node, duration, self.entering.of(node), self.leaving.of(node))

    def margin(self, node: Node) -> int | None:
        """The working time by which the longest path through a node beats its limit; None if none has a limit."""
        times = (*self.placed.shown.of(node), *self.placed.asked.of(node))
        limits = (*self.leaving.of(node), *self.limits.asked.get(node, UNLIMITED))
        calendar = self.logic.schedule.float_calendar(self.logic.activity(node))
        margins = [
            min(calendar.between(time, limit), -1 if time > limit else NEVER)
            for time, limit in zip(times, limits, strict=True)
            if limit < NEVER
        ]
        return min(margins, default=None)

    def late(self) -> list[Node]:
        """The unfinished nodes on a path that overruns."""
        (starts, finishes), (latest_starts, latest_finishes) = self.placed.shown, self.leaving
        broken = set(self.limits.broken(self.placed))
        return [
            node
            for node in self.logic.unfinished
            if starts[(at := node.index)] > latest_starts[at] or finishes[at] > latest_finishes[at] or node in broken
        ]

    def pressed(self) -> set[Node]:
        """Those, and the switches of the links on such a path."""
        overrun = filter(self.is_overrun_by, self.logic.switched_edges)
        return {*self.late(), *(switch for edge in overrun for switch, _ in edge.when)}

    def allowed(self, node: Node) -> tuple[int, int]:
        """The latest bounds on a node's start and finish, from its links or its own dates, that overrun nothing."""
        return self._allowed.of(node)

    def arrival(self, edge: Edge) -> int:
        """What an edge asks of its target, if it is in force."""
        return edge.calendar.after(self.placed.shown.leaving(edge), self._lags.get(edge, edge.lag))

    def is_overrun_by(self, edge: Edge) -> bool:
        """Whether a path along an edge overruns."""
        return self.arrival(edge) > self.allowed(edge.target)[edge.to_finish]

    def is_crossed(self, node: Node) -> bool:
        """Whether a path overruns that runs through a node from its start to its finish."""
        entering, limit = (self.entering.start[node.index], -NEVER), self.limits.asked.get(node, UNLIMITED)[1]
        dates = (placing.place(node, span, *entering) for span in self._spans.get(node) or [node.span])
        return any(asked > limit or shown > self.leaving.finish[node.index] for _, asked, _, shown in dates)

    def choose_again(self, choose: Callable[[Node, Fits], int]) -> dict[Node, int]:
        """New durations, chosen from the first activity to the last. Each choice knows what the earlier ones left."""
        times, lags, chosen = Times.blank(len(self.logic.nodes)), dict(self._lags), {}

        def own_lags(duration: int) -> dict[Edge, int]:
            return {edge: edge.lag_at(duration) for edge in node.outgoing if edge.percent}

        def fits(duration: int) -> bool:
            return True not in self._overruns(node, duration, entering, self._link_limits(node, own_lags(duration)))

        for node in self.logic.nodes:
            entering, span = times.entering(node, lags, self._off), node.span
            if node in self._spans:
                chosen[node] = duration = choose(node, fits)
                span = node.span_at(duration)
                lags |= own_lags(duration)
            times.start[node.index], times.finish[node.index] = placing.place(node, span, *entering)[2:]
        return chosen

    def _take(self, durations: Mapping[Node, Sequence[int]], lags: Mapping[Edge, int]) -> None:
        self._durations |= durations
        self._is_one_plan = all(len(each) == 1 for each in self._durations.values())
        reversible, end = self.logic.reversible, -1 if self._worst else 0
        for node, each in durations.items():
            tried = telling(node, each) if node in reversible else (each[end],)
            self._spans[node] = spans = list(map(node.span_at, tried))
            if node.is_ordinary:
                self._ordinary[node.index] = spans[-1] if self._worst or len(spans) == 1 else 0
                if len(spans) > 1:
                    self._shortest[node] = spans[0]
        self._lags |= {
            edge: (max if self._worst else min)(edge.lag_at(durations[edge.source][end]) for end in (0, -1))
            for edge in self.logic.percent_edges
            if edge.source in durations
        }
        self._lags |= lags
        for edge in (*self._lags, *self._off):
            self._ordinary[edge.source.index] = self._ordinary[edge.target.index] = 0

    def _forward(self, nodes: Iterable[Node]) -> None:
        pick, entering, shown = max if self._worst else min, self.entering, self.placed.shown
        unsettled = {edge.target for edge in self._unsure}
        for node in ordinary.early(nodes, self._ordinary, shown, entering, shown, self._shortest):
            index, (start, finish) = node.index, shown.entering(node, self._lags, self._off)
            if node in unsettled:
                start = self._under_any_form(node, start, finish)
            entering.start[index], entering.finish[index] = start, finish
            spans = self._spans.get(node) or [node.span]
            if len(spans) > 1:
                dates = tuple(map(pick, *[self.place(node, span, start, finish) for span in spans]))
            else:
                dates = self.place(node, spans[0], start, finish)
            self._asked[node] = dates[:2]
            shown.start[index], shown.finish[index] = dates[2:]
        self.placed = Placed(shown.but(self._asked), shown)

    def _backward(self, nodes: Iterable[Node]) -> None:
        allowed, spans = self._allowed, self._ordinary.copy()
        for node in self.limits.asked:
            spans[node.index] = 0
        for node in ordinary.latest(nodes, spans, self.limits.shown, self.leaving, allowed, self._shortest):
            index = node.index
            self.leaving.start[index], self.leaving.finish[index] = latest = self._link_limits(node, self._lags)
            allowed.start[index], allowed.finish[index] = self._may_enter(node, *latest)

    def _under_any_form(self, node: Node, start: int, finish: int) -> int:
        """The bound on a node's start, once each switch adds the least that one of its forms asks."""
        span = node.span_at(self._durations[node][-1]) if node in self._durations else node.span
        asked = {
            edge: placing.start_for(node, span, self.arrival(edge)) if edge.to_finish else self.arrival(edge)
            for edge in node.incoming
            if edge in self._unsure
        }
        for switch in {switch for edge in asked for switch, _ in edge.when}:
            forms = ([t for edge, t in asked.items() if edge.when == ((switch, at),)] for at in self._durations[switch])
            start = max(start, min(max(times, default=-NEVER) for times in forms))
        # What nothing else holds is held by one of these, be it the project's start.
        is_loose = not node.fixed and max(start, finish, node.start_floor, node.finish_floor) == -NEVER
        return min(asked.values()) if is_loose else start

    def place(self, node: Node, span: int, start: int, finish: int) -> tuple[int, int, int, int]:
        """A node's asked and shown dates after two bounds. Later bounds never give earlier dates."""
        dates = placing.place(node, span, start, finish)
        if not node.hard or self._is_one_plan:
            return dates
        start, finish = placing.ceiling(node, span, worst=self._worst)
        return dates[0], dates[1], min(dates[0], start), min(dates[1], finish)

    def _overruns(
        self, node: Node, duration: int, entering: tuple[int, int], leaving: tuple[int, int]
    ) -> tuple[bool, bool]:
        asked_start, asked_finish, start, finish = self.place(node, node.span_at(duration), *entering)
        own = self.limits.asked.get(node, UNLIMITED)
        return asked_start > own[0] or start > leaving[0], asked_finish > own[1] or finish > leaving[1]

    def _link_limits(self, node: Node, lags: Mapping[Edge, int]) -> tuple[int, int]:
        """The latest start and finish that a node's successors allow."""
        start, finish, allowed = NEVER, self.limits.shown.get(node, NEVER), self._allowed
        for edge in node.outgoing:
            target = edge.target
            time = allowed[edge.to_finish][target.index]
            if time == NEVER or edge in self._off or (target.role is Role.FIRST_START and not self._may_be_first(edge)):
                continue
            time = edge.calendar.before(time, lags.get(edge, edge.lag))
            if edge.from_finish:
                finish = time if time < finish else finish
            elif time < start and (node.actual_start is None or edge.outlasts(time)):
                start = time
        return start, finish

    def _may_be_first(self, edge: Edge) -> bool:
        """A summary starts in time if one of its activities does. At worst, any of them may have to be that one."""
        shown = self.placed.shown
        first, own = shown.start[edge.target.index], shown.leaving(edge)
        return self._worst and (own <= first or first > self._allowed.start[edge.target.index])

    def _may_enter(self, node: Node, start: int, finish: int) -> tuple[int, int]:
        """The latest bounds that may enter a node that must be shown by a start and a finish."""
        own = self.limits.asked.get(node)
        if own is None and start == finish == NEVER:
            return UNLIMITED
        spans = self._spans.get(node) or [node.span]
        if node.hard and not self._worst:
            # A pin may be in time only from some span between those that are tried.
            pins = [placing.ceiling(node, span, worst=False) for span in spans]
            start = NEVER if any(pin <= start for pin, _ in pins) else start
            finish = NEVER if any(pin <= finish for _, pin in pins) else finish
        latest, own = (start, finish), own or UNLIMITED
        if len(spans) == 1:
            return placing.latest_entering(node, spans[0], latest, own, worst=self._worst)
        found = [placing.latest_entering(node, span, latest, own, worst=self._worst) for span in spans]
        start, finish = map(min if self._worst else max, *found)
        return start, finish
