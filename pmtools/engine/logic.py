"""A schedule as the engine sees it: nodes with a start and a finish, and edges between those ends, in order.

Constraints, progress and manual dates become bounds on a node. A summary has no node of its own: where one is linked
or constrained, zero-length helper nodes carry that to and from the activities under it.
"""

from collections.abc import Iterable, Mapping
from functools import cached_property
from operator import itemgetter

from pmtools.engine.nodes import Edge, Node, Role, activity_node, percent_lag
from pmtools.engine.order import in_order
from pmtools.engine.times import Times
from pmtools.model.calendar import CLOCK
from pmtools.model.schedule import Activity, Link, LinkType, Schedule, named
from pmtools.model.time import NEVER

_State = tuple[dict[str, object], list[tuple[list[Edge], list[Edge]]]]  # of a copy: attributes, and each node's edges


class Logic:
    """The nodes of a schedule, each after all that it depends on."""

    def __init__(self, schedule: Schedule, summary_durations: Mapping[int, int] | None = None) -> None:
        """`summary_durations` are what percent lags from summaries are a share of."""
        self.schedule = schedule
        self.summary_durations = summary_durations or {}
        self.warnings: list[str] = []
        self.node_of: dict[int, Node] = {}
        self._helpers: dict[tuple[int, str], Node] = {}
        self.passing: dict[Node, list[Edge]] = {}
        self.switched_edges: list[Edge] = []
        self._past: list[Edge] = []
        self._children: dict[int, list[int]] = {}
        activities = schedule.activities
        for place in reversed(range(len(activities))):
            activity = activities[place]
            if activity.parent is not None and activity.active and (not activity.summary or place in self._children):
                self._children.setdefault(activity.parent, []).append(place)
        for place, (activity, origin) in enumerate(zip(activities, self._origins(), strict=True)):
            if activity.active and not activity.summary:
                self.node_of[place] = activity_node(schedule, place, activity, origin)
        self._add_links()
        self._add_bridges()
        for place in self._children:
            self._bound_summary(place, activities[place])
        self._connect_helpers()
        self.nodes = in_order(schedule, [*self.node_of.values(), *self._helpers.values()])
        for node in self.node_of.values():
            if node.stands_alone:
                self._pass_by(node)
        self.work = [node for place, node in self.node_of.items() if not activities[place].external]  # as listed
        self.ends = [node for node in self.nodes if node.ends_project]
        self.unfinished = [node for node in self.nodes if not node.finished]
        self.ordinary_spans = [node.span if node.is_ordinary else 0 for node in self.nodes]

    def __getstate__(self) -> _State:
        return vars(self), [(node.incoming, node.outgoing) for node in self.nodes]

    def __setstate__(self, state: _State) -> None:
        vars(self).update(state[0])
        for node, edges in zip(self.nodes, state[1], strict=True):
            node.incoming, node.outgoing = edges

    @property
    def has_helpers(self) -> bool:
        return bool(self._helpers)

    def under(self, place: int) -> list[Node]:
        """The node of an activity, or those of all the activities under a summary."""
        found, waiting = [], [place]
        while waiting:
            current = waiting.pop()
            if current in self.node_of:
                found.append(self.node_of[current])
            waiting += self._children.get(current, ())
        return found

    def helper(self, place: int, role: str) -> Node | None:
        """The node that stands for one end of a summary, or that bridges a finished activity, if there is one."""
        return self._helpers.get((place, role))

    def least_under(self, values: Mapping[int, int]) -> dict[int, int]:
        """Values of activities by their places, and for each summary the least of those under it."""
        least = dict(values)
        for place in sorted(self._children, reverse=True):
            least[place] = min(least.get(each, NEVER) for each in (place, *self._children[place]))
        return least

    def set_starts(self, early: Times) -> dict[int, int]:
        """For each summary, the first start under it that is actual or typed. Its late start is no later than that."""
        first = self.least_under({at: early.start_of(node) for at, node in self.node_of.items()})
        found = {at: first[at] for at, node in self.node_of.items() if node.fixed or node.actual_start is not None}
        for at in self._children:
            if manual := self.schedule.activities[at].manual:
                found[at] = min(manual[0], first[at])
        found = self.least_under(found)
        return {at: min(found.get(child, NEVER) for child in children) for at, children in self._children.items()}

    @cached_property
    def percent_edges(self) -> list[Edge]:
        """The edges whose lag is a share of a duration."""
        if not any(link.percent for link in self.schedule.links):
            return []
        return [edge for node in self.nodes for edge in node.outgoing if edge.percent]

    @cached_property
    def reversible(self) -> set[Node]:
        """The nodes that a path can cross backwards, so that a shorter duration means a later start."""
        return {node for node in self.nodes if node.is_reversible}

    @cached_property
    def backfiring(self) -> set[Node]:
        """The nodes whose shortening can make anything later."""
        leading = {edge.source for edge in self.percent_edges if edge.percent < 0}
        return leading | {node for node in self.reversible if node.is_hurt_by_reversal}

    def first_among(self, nodes: set[Node], *, backwards: bool = False) -> set[Node]:
        """Those of some activities that follow none of the others or, `backwards`, that lead to none of them."""
        reached: set[Node] = set()
        for node in reversed(self.nodes) if backwards else self.nodes:
            if node in nodes or (node in reached and node.role is not Role.ACTIVITY):
                reached.update(
                    edge.source if backwards else edge.target for edge in (node.outgoing, node.incoming)[backwards]
                )
        return nodes - reached

    def leading_to(self, nodes: Iterable[Node]) -> set[Node]:
        """Some nodes, and all that their dates depend on."""
        found = set(nodes)
        for node in reversed(self.nodes if found else ()):
            if node in found:
                found.update(edge.source for edge in node.incoming)
        return found

    def linked(self, *, into: bool, links: Iterable[Link] | None = None) -> set[int]:
        """The places of the rows that a link leads into, or else out of, and of all that stand under those."""
        activities, links = self.schedule.activities, self.schedule.links if links is None else links
        live = [each.active and (not each.summary or at in self._children) for at, each in enumerate(activities)]
        found = {b if into else a for a, b in map(itemgetter(0, 1), links) if live[a] and live[b]}
        for place, activity in enumerate(activities):
            if activity.parent in found:
                found.add(place)
        return found

    def _origins(self) -> list[int]:
        """The start that binds each row: its nearest manual summary's, or else the project's."""
        schedule, typed = self.schedule, dict[int | None, int]()
        for place, activity in enumerate(schedule.activities):
            if activity.summary and (activity.manual or activity.parent in typed):
                typed[place] = activity.manual[0] if activity.manual else typed[activity.parent]
        free = set[int]() if schedule.rules.start_binds_all else self._unbound()
        return [
            typed.get(activity.parent, -NEVER if place in free else schedule.start)
            for place, activity in enumerate(schedule.activities)
        ]

    def _unbound(self) -> set[int]:
        """The rows that their links may pull before the project's start. An FF link never does."""
        return self.linked(into=True) - {link.successor for link in self.schedule.links if link.type is LinkType.FF}

    def activity(self, node: Node) -> Activity:
        return self.schedule.activities[node.place]

    def _add_links(self) -> None:
        schedule, node_of, unusual = self.schedule, self.node_of, {}
        dated = schedule.dated or any(each.calendar for each in schedule.activities)
        join = self._join if any(each.progress for each in schedule.activities) else Edge.attach
        for link in schedule.links:
            before, after, kind, lag, percent, elapsed = link
            source, target = node_of.get(before), node_of.get(after)
            if source is None or target is None:
                if not all(end in node_of or end in self._children for end in (before, after)):
                    continue
                if target is None and kind.to_finish:
                    unusual[after] = schedule.activities[after]
                source = source or self._helper(before, Role.LAST_FINISH if kind.from_finish else Role.FIRST_START)
                target = target or self._helper(after, Role.FINISH_GATE if kind.to_finish else Role.START_GATE)
            if percent:
                whole = schedule.activities[before]
                lag = percent_lag(percent, self.summary_durations.get(before, 0) if whole.summary else whole.duration)
                elapsed = elapsed or (whole.elapsed and not whole.summary)
            calendar = schedule.lag_calendar(link) if dated and (lag or percent) and not elapsed else CLOCK
            join(Edge(source, target, kind.from_finish, kind.to_finish, lag, calendar, link))
        if unusual:
            self.warnings.append(
                "An FF or SF link into a summary holds back the finish of every activity under it: "
                f"{named(unusual.values())}. Link it to the activity that you mean."
            )

    def _join(self, edge: Edge) -> None:
        """Attaches an edge, as far as progress has left anything of it."""
        rules, source, target = self.schedule.rules, edge.source, edge.target
        overrides = not (rules.retained_logic or edge.to_finish)
        if overrides and target.role is Role.ACTIVITY and self.activity(target).progress:
            return
        if rules.schedules_remaining_work and source.role is Role.ACTIVITY:
            if source.finished or target.finished:
                self._past.append(edge)
            status = self.schedule.status_date or NEVER
            if source.finished and self._actual(edge) > status:  # An actual date in the future counts as today's.
                time = edge.calendar.after(status, edge.lag)
                side = "finish_floor" if edge.to_finish else "start_floor"
                setattr(target, side, max(getattr(target, side), time))
                return
            if self.activity(source).progress and not (source.finished or edge.from_finish):
                edge.lag = self._lag_left(edge, source.start_floor if rules.start_lag_from_actual else status)
        edge.attach()

    def _actual(self, edge: Edge) -> int:
        progress = self.activity(edge.source).progress
        assert progress
        return (progress.finish if edge.from_finish else None) or progress.start

    def _lag_left(self, edge: Edge, now: int) -> int:
        """The part of a lag after an actual date that is not used up by now."""
        actual = self._actual(edge)
        used = edge.calendar.between(actual, max(actual, now) if now < NEVER else actual)
        return max(edge.lag - used, min(edge.lag, 0))

    def _add_bridges(self) -> None:
        """Retained logic: what follows a finished activity still waits for that activity's unfinished predecessors."""
        leaving: dict[Node, list[Edge]] = {}
        for edge in self._past if self.schedule.rules.retained_logic else ():
            leaving.setdefault(edge.source, []).append(edge)
        waiting = [edge for source, edges in leaving.items() if not source.finished for edge in edges]
        while waiting:
            edge = waiting.pop()
            target = edge.target
            if target.finished:
                bridged = (target.place, Role.BRIDGE) in self._helpers
                target = self._helper(target.place, Role.BRIDGE)
                waiting += () if bridged else leaving.get(edge.target, ())
            source = self._helper(edge.source.place, Role.BRIDGE) if edge.source.finished else edge.source
            lag = self._lag_left(edge, self.schedule.status_date or NEVER) if edge.source.finished else edge.lag
            to_finish = edge.to_finish and not edge.target.finished
            Edge(source, target, edge.from_finish, to_finish, lag, edge.calendar, edge.link).attach()

    def _helper(self, place: int, role: str) -> Node:
        if (place, role) not in self._helpers:
            self._helpers[place, role] = Node(place, role)
        return self._helpers[place, role]

    def _bound_summary(self, place: int, summary: Activity) -> None:
        if summary.deadline is not None:
            self._helper(place, Role.LAST_FINISH).finish_cap = summary.deadline
        if summary.manual:
            for role, time in zip((Role.FIRST_START, Role.LAST_FINISH), summary.manual, strict=True):
                self._helper(place, role).fixed = (time, time)
            self._helper(place, Role.LAST_FINISH).ends_project = not summary.external
            return
        for kind, date, _ in summary.constraints:
            if kind.is_floor:
                self._helper(place, Role.FINISH_GATE if kind.on_finish else Role.START_GATE).start_floor = date
            if kind.is_cap:
                node = self._helper(place, Role.LAST_FINISH if kind.on_finish else Role.FIRST_START)
                node.finish_cap = min(node.finish_cap, date)

    def _pass_by(self, node: Node) -> None:
        """The links into its manual summary do not hold a node back, though its late dates count in theirs."""
        for edge in [edge for edge in node.incoming if edge.link is None]:
            edge.detach()
            self.passing.setdefault(edge.source, []).append(edge)

    def _connect_helpers(self) -> None:
        waiting = [helper for helper in self._helpers.values() if helper.role is not Role.BRIDGE]
        while waiting:
            helper = waiting.pop()
            role = helper.role
            for child in reversed(self._children[helper.place]):
                node = self.node_of.get(child) or self._helpers.get((child, role))
                if node is None:
                    node = self._helper(child, role)
                    waiting.append(node)
                if role in (Role.START_GATE, Role.FINISH_GATE):
                    self._join(Edge(helper, node, True, role is Role.FINISH_GATE))
                else:
                    self._join(Edge(node, helper, role is Role.LAST_FINISH, False))
