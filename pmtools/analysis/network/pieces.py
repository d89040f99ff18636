"""A schedule as pieces of fixed length with finish-to-start links alone, which is all that arrows can say.

Every other link is a lag from the predecessor's finish to the successor's start, and every date a lag from the
project's start or to its end. Lengths are ticks of the project's calendar, measured at the early dates.
"""

from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

from pmtools.engine import Dates, Edge, Node, Role
from pmtools.model.calendar import CLOCK
from pmtools.model.time import HOUR, NEVER

START, END = 0, 1


class Piece(NamedTuple):
    """An activity has a `node` and a lag a `text`. The project's ends and a summary's helpers have no length."""

    length: int | None = None
    node: Node | None = None
    text: str | None = None


@dataclass(slots=True)
class _Tie:
    """An edge from finish to start. It is `bent` where dates, and not the link, decide what it passes on."""

    edge: Edge
    length: int
    bent: bool


class Pieces:
    """`links` join places in `pieces`. With `only`, the other activities are left out and the times stay."""

    def __init__(self, dates: Dates, only: Collection[Node] | None = None) -> None:
        self.dates, self.schedule = dates, dates.schedule
        self.pieces = [Piece(), Piece()]
        self.links: list[tuple[int, int]] = []
        self._end = self.reading(dates.finish)
        self._nodes = self._needed(only)
        self._start = {node: self.reading(dates.early.start_of(node)) for node in self._nodes}
        self._finish = {node: self.reading(dates.early.finish[node.index]) for node in self._nodes}
        self._place = {node: self._add_node(node) for node in self._nodes}
        self._into = {node: self._ties(node) for node in self._nodes}
        self._hold_finishes()
        for node, ties in self._into.items():
            for tie in ties:
                text = self._link_text(tie.edge) if tie.length else ""
                self._link(self._place[tie.edge.source], self._place[node], tie.length, text)
            self._hold_start(node)
        if max(self._finish.values(), default=0) < self._end:
            self._link(START, END, self._end, "project finish")

    def reading(self, instant: int) -> int:
        """The project's working time from its start to an instant."""
        return self.schedule.calendar.between(self.schedule.start, instant)

    def _counts(self, edge: Edge) -> bool:
        """A summary starts with the first activity under it, and waits for no other."""
        early, target = self.dates.early, edge.target
        return target.role is not Role.FIRST_START or early.start_of(edge.source) <= early.start[target.index]

    def _needed(self, only: Collection[Node] | None) -> list[Node]:
        """The activities, and the helpers that bear on one or on the project's end."""
        kept: dict[Node, None] = {}
        for node in reversed(self.dates.logic.nodes):
            if node.role is Role.ACTIVITY:
                needed = only is None or node in only
            else:
                leads_on = any(edge.target in kept and self._counts(edge) for edge in node.outgoing)
                needed = leads_on or (only is None and (node.ends_project or node.finish_cap < NEVER))
            if needed:
                kept[node] = None
        # Level by level, dummies come out a little fewer than in the order of the rows.
        levels: dict[Node, int] = {}
        for node in reversed(kept):
            levels[node] = max((levels.get(edge.source, 0) + 1 for edge in node.incoming), default=0)
        return sorted(levels, key=levels.__getitem__)

    def _add_node(self, node: Node) -> int:
        activity, length = self.dates.logic.activity(node), self._finish[node] - self._start[node]
        if node.role is not Role.ACTIVITY:
            self.pieces.append(Piece())
        elif activity.external:
            self.pieces.append(Piece(length, text=f"external task {activity.label}"))
        else:
            self.pieces.append(Piece(length, node))
        return len(self.pieces) - 1

    def _link(self, before: int, after: int, length: int, text: str) -> None:
        if length:
            self.links.append((before, len(self.pieces)))
            before = len(self.pieces)
            self.pieces.append(Piece(length, text=text))
        self.links.append((before, after))

    def _ties(self, node: Node) -> list[_Tie]:
        """The edges into a node. None may ask for more than its early start, and the driving ones ask for that."""
        early, start, ties, spare = self.dates.early, self._start[node], [], []
        for edge in node.incoming:
            source = edge.source
            if source not in self._start or not self._counts(edge):
                continue
            leaves = early.leaving(edge)
            asked = self.reading(edge.calendar.after(leaves, edge.lag))
            asked -= self._finish[node] - start if edge.to_finish else 0
            bent = asked > start or node.actual_start is not None or not early.carries(edge)
            ties.append(_Tie(edge, min(asked, start) - self._finish[source], bent))
            spare.append(max(start - asked, 0))
        wait = min(spare, default=0)
        dated = node.fixed or node.actual_start is not None or node.as_late_as_possible
        if wait and not dated and len(ties) == len(node.incoming) and self._floor(node) < start:
            # It waits for its own calendar, or out a leveling delay, which every link into it carries.
            for tie, room in zip(ties, spare, strict=True):
                tie.length += wait if room == wait or node.delay else 0
        return ties

    def _floor(self, node: Node) -> int:
        """The earliest start that a node's own dates allow."""
        start, finish = node.start_floor, node.finish_floor
        if node.span and start > -NEVER:
            start = node.calendar.start_at(node.calendar.work(start))
        return max(
            self.reading(start) if start > -NEVER else start,
            self.reading(finish) - self._finish[node] + self._start[node] if finish > -NEVER else finish,
        )

    def _hold_start(self, node: Node) -> None:
        """Ties a node to the project's start, where it has a date or its links alone would let it start sooner."""
        start, activity = self._start[node], self.dates.logic.activity(node)
        linked = max((self._finish[tie.edge.source] + tie.length for tie in self._into[node]), default=-NEVER)
        floors = [each.type.value.lower() for each in activity.constraints if each.type.is_floor]
        if node.actual_start is not None:
            why = "actual start"
        elif activity.manual:
            why = "manual start"
        else:
            why = floors[0] if floors and self._floor(node) >= start else "scheduled start"
        if linked < start or start < 0:
            self._link(START, self._place[node], start, f"{activity.id} {why}")
        elif floors and not activity.progress and 0 < self._floor(node) <= start:
            self._link(START, self._place[node], self._floor(node), f"{activity.id} {floors[0]}")

    def _hold_finishes(self) -> None:
        """A backward pass that ties a node to the project's end, where its links alone would let it finish later."""
        linked = dict.fromkeys(self._nodes, NEVER)
        bent: set[Node] = set()
        for node in reversed(self._nodes):
            limit, why = self._limit(node, bent=node in bent)
            # Equation 2 knows no negative float, so a date that is missed is drawn where it is just met.
            limit, missed = max(limit, self._finish[node]), self._late(node) < self._finish[node]
            if limit < linked[node] or (limit < self._end and why == "deadline"):
                text = f"{self.dates.logic.activity(node).id} {why}"
                self._link(self._place[node], END, self._end - limit, text)
            late_start = min(limit, linked[node]) - self._finish[node] + self._start[node]
            for tie in self._into[node]:
                source = tie.edge.source
                if tie.bent or missed:
                    bent.add(source)
                if tie.bent:
                    tie.length = min(tie.length, late_start - min(self._late(source), self._end))
                linked[source] = min(linked[source], late_start - tie.length)

    def _late(self, node: Node) -> int:
        late = self.dates.late.finish[node.index]
        return self.reading(late) if late < NEVER else late

    def _limit(self, node: Node, *, bent: bool) -> tuple[int, str]:
        """The latest finish that a node has whatever its links say, and why."""
        limits = [(self._end, "finish")]
        if node.finish_cap < NEVER and not node.finished:
            limits.append((self.reading(node.finish_cap), "deadline"))
        if node.start_cap < NEVER:
            limits.append((self.reading(node.start_cap) + self._finish[node] - self._start[node], "deadline"))
        unseen = any(edge.target not in self._start for edge in node.outgoing)
        if (
            bent
            or unseen
            or node.fixed
            or node.role is not Role.ACTIVITY
            or self.schedule.rules.own_finish_for_open_ends
        ):
            limits.append((self._late(node), "actual finish" if node.finished else "late finish"))
        return min(limits, key=lambda limit: limit[0])

    def _link_text(self, edge: Edge) -> str:
        """The link as a predecessors column would give it, such as `3 SS+2d`."""
        link, source = edge.link, self.dates.logic.activity(edge.source)
        if link is None:
            above = edge.source if edge.source.role in (Role.START_GATE, Role.FINISH_GATE) else edge.target
            end = "start" if above.role in (Role.START_GATE, Role.FIRST_START) else "finish"
            return f"{self.dates.logic.activity(above).id} summary {end}"
        if link.percent:
            lag = f"{link.percent:+g}%"
        elif edge.calendar is CLOCK and self.schedule.dated:
            lag = f"{edge.lag / (24 * HOUR):+g}ed"
        else:
            lag = f"{edge.lag / self.schedule.units.day:+g}d"
        return f"{source.id} {link.type.value}{lag if edge.lag else ''}"
