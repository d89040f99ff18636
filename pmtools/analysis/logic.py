"""A schedule as the engine sees it: nodes with a start and a finish, and edges between those ends, in order.

Constraints, progress and manual dates become bounds on a node. A summary has no node of its own: where one is linked
or constrained, zero-length helper nodes carry that to and from the activities under it.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum

from pmtools.errors import InputError, some
from pmtools.model.calendar import CLOCK, Calendar
from pmtools.model.schedule import Activity, ConstraintType, Link, LinkType, Schedule, named
from pmtools.model.time import NEVER


class Role(Enum):
    """What a node stands for. All but the first are a summary's helpers."""

    ACTIVITY = "activity"
    START_GATE = "holds back the start of everything under the summary"
    FINISH_GATE = "holds back the finish of everything under the summary"
    FIRST_START = "the earliest start under the summary"
    LAST_FINISH = "the latest finish under the summary"


@dataclass(slots=True, eq=False)
class Node:
    """`index` is its place in `Logic.nodes`, and `place` that of its activity or summary in the schedule."""

    place: int
    role: Role
    calendar: Calendar = CLOCK
    span: int = 0  # working time from the start of the work still to do to its finish
    start_floor: int = -NEVER
    finish_floor: int = -NEVER
    start_cap: int = NEVER
    finish_cap: int = NEVER
    hard: tuple[int, int] | None = None  # the latest start and finish, whatever the links say
    fixed: tuple[int, int] | None = None  # start and finish, where they are not the engine's to set
    actual_start: int | None = None
    finished: bool = False
    delay: int = 0
    as_late_as_possible: bool = False
    late_by_finish: bool = False  # as in MS Project, links from its start do not limit its late dates
    holds_predecessors: bool = False  # as in MS Project, their late dates stop where its remaining work starts now
    ends_project: bool = False  # the project is not over until it is
    index: int = -1
    incoming: list["Edge"] = field(default_factory=list)
    outgoing: list["Edge"] = field(default_factory=list)


@dataclass(slots=True, eq=False)
class Edge:
    """One end of `target` comes at least `lag` after one end of `source`. A summary's own edges have no `link`."""

    source: Node
    target: Node
    from_finish: bool
    to_finish: bool
    lag: int = 0
    calendar: Calendar = CLOCK
    link: Link | None = None


class Logic:
    """The nodes of a schedule, each after all that it depends on."""

    def __init__(self, schedule: Schedule, summary_durations: Mapping[int, int] | None = None) -> None:
        """`summary_durations` are what percent lags from summaries are a share of."""
        self.schedule = schedule
        self.summary_durations = summary_durations or {}
        self.warnings: list[str] = []
        self.node_of: dict[int, Node] = {}
        self._helpers: dict[tuple[int, Role], Node] = {}
        self._children: dict[int, list[int]] = {}
        activities = schedule.activities
        for place in reversed(range(len(activities))):
            activity = activities[place]
            if activity.active and (not activity.summary or place in self._children) and activity.parent is not None:
                self._children.setdefault(activity.parent, []).append(place)
        for place, activity in enumerate(activities):
            if activity.active and not activity.summary:
                self.node_of[place] = _activity_node(schedule, place, activity)
        self._add_links()
        for place in self._children:
            self._bound_summary(place, activities[place])
        self._connect_helpers()
        self.nodes = self._in_order([*self.node_of.values(), *self._helpers.values()])

    def under(self, place: int) -> list[Node]:
        """The node of an activity, or those of all the activities under a summary."""
        found, waiting = [], [place]
        while waiting:
            current = waiting.pop()
            if current in self.node_of:
                found.append(self.node_of[current])
            waiting += self._children.get(current, ())
        return found

    def activity(self, node: Node) -> Activity:
        return self.schedule.activities[node.place]

    def _add_links(self) -> None:
        schedule, node_of, unusual = self.schedule, self.node_of, {}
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
                lag = percent_lag(link, self.summary_durations.get(before, 0) if whole.summary else whole.duration)
                elapsed = elapsed or (whole.elapsed and not whole.summary)
            pulls = lag < 0 or kind is LinkType.SF
            if pulls and not schedule.rules.start_binds_all and target.start_floor == schedule.start:
                target.start_floor = -NEVER
            calendar = CLOCK if elapsed else schedule.activities[after].calendar or schedule.calendar
            self._join(Edge(source, target, kind.from_finish, kind.to_finish, lag, calendar, link))
        if unusual:
            self.warnings.append(
                "An FF or SF link into a summary holds back the finish of every activity under it: "
                f"{named(unusual.values())}. Link it to the activity that you mean."
            )

    def _join(self, edge: Edge) -> None:
        if edge.target.actual_start is None or edge.to_finish or self.schedule.rules.retained_logic:
            edge.source.outgoing.append(edge)
            edge.target.incoming.append(edge)

    def _helper(self, place: int, role: Role) -> Node:
        if (place, role) not in self._helpers:
            self._helpers[place, role] = Node(place, role)
        return self._helpers[place, role]

    def _bound_summary(self, place: int, summary: Activity) -> None:
        if summary.deadline is not None:
            self._helper(place, Role.LAST_FINISH).finish_cap = summary.deadline
        if summary.manual:
            self._helper(place, Role.START_GATE).start_floor = summary.manual[0]
            for role, time in zip((Role.FIRST_START, Role.LAST_FINISH), summary.manual, strict=True):
                self._helper(place, role).fixed = (time, time)
            self._helper(place, Role.LAST_FINISH).ends_project = not summary.external
            return
        for kind, date in summary.constraints:
            if kind.is_floor:
                self._helper(place, Role.FINISH_GATE if kind.on_finish else Role.START_GATE).start_floor = date
            if kind.is_cap:
                node = self._helper(place, Role.LAST_FINISH if kind.on_finish else Role.FIRST_START)
                node.finish_cap = min(node.finish_cap, date)

    def _connect_helpers(self) -> None:
        waiting = list(self._helpers.values())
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

    def _in_order(self, nodes: list[Node]) -> list[Node]:
        waiting = {node: len(node.incoming) for node in nodes}
        ordered = [node for node in nodes if not node.incoming]
        for index, node in enumerate(ordered):
            node.index = index
            for edge in node.outgoing:
                waiting[edge.target] -= 1
                if not waiting[edge.target]:
                    ordered.append(edge.target)
        if len(ordered) < len(nodes):
            raise LoopError(self.schedule, _loop(next(node for node in nodes if node.index < 0)))
        return ordered


def percent_lag(link: Link, duration: int) -> int:
    """A percent lag in ticks, for a duration of the predecessor. Half a tick is rounded up."""
    return int((duration * link.percent + 50) // 100)


class LoopError(InputError):
    """Links that lead back to where they began."""

    def __init__(self, schedule: Schedule, nodes: list[Node]) -> None:
        activities = [schedule.activities[node.place] for node in nodes]
        names = [("summary " if each.summary else "") + each.label for each in activities]
        names = [f"{name} (row {each.row})" if each.row else name for name, each in zip(names, activities, strict=True)]
        loop = " -> ".join([*names, names[0]]) if len(names) <= 200 else some(names, 200)
        super().__init__(f"the links form a loop: {loop}. Remove one of these links.")


def _loop(node: Node) -> list[Node]:
    """A loop upstream of a node that could not be put in order, starting with its first row."""
    seen: dict[Node, int] = {}
    while node not in seen:
        seen[node] = len(seen)
        node = next(edge.source for edge in node.incoming if edge.source.index < 0)
    loop = list(seen)[seen[node] :][::-1]
    first = min(range(len(loop)), key=lambda at: loop[at].place)
    return loop[first:] + loop[:first]


def _activity_node(schedule: Schedule, place: int, activity: Activity) -> Node:
    calendar, progress = schedule.work_calendar(activity), activity.progress
    node = Node(place, Role.ACTIVITY, calendar, activity.duration + activity.split, ends_project=not activity.external)
    if activity.deadline is not None:
        node.finish_cap = activity.deadline
    if progress:
        node.actual_start = progress.start
        if progress.finish is not None:
            node.fixed, node.finished, node.span = (progress.start, progress.finish), True, 0
            return node
        node.span, node.holds_predecessors = progress.remaining + activity.split, progress.underway
        done = max(activity.duration - progress.remaining, 0)
        node.start_floor = max(progress.start, progress.resume or calendar.after(progress.start, done))
    if activity.manual:
        start, finish = activity.manual
        node.fixed = (min(node.start_floor, finish) if progress else start, finish)
        node.span, node.late_by_finish = calendar.between(*node.fixed), True
        if activity.external and activity.stored and activity.stored.late_finish:
            node.finish_cap = activity.stored.late_finish
        return node
    if not progress:
        node.delay = activity.leveling_delay
        node.start_floor = schedule.start
    if activity.constraints:
        _constrain(node, activity, schedule)
    return node


def _constrain(node: Node, activity: Activity, schedule: Schedule) -> None:
    for kind, date in activity.constraints:
        if kind is ConstraintType.ALAP:
            node.as_late_as_possible = not activity.progress and schedule.finish is None
        elif kind is ConstraintType.FNET:
            node.late_by_finish = True
        if activity.progress and not kind.on_finish:
            continue
        if kind.is_floor and kind.on_finish:
            node.finish_floor = date
            if kind.is_cap and not activity.progress:
                node.start_floor = -NEVER
        elif kind.is_floor:
            node.start_floor = date
        if kind.is_cap:
            if kind.on_finish:
                node.finish_cap = min(node.finish_cap, date)
            else:
                node.start_cap = date
            if schedule.rules.constraints_beat_links and not activity.progress:
                node.hard = (NEVER, date) if kind.on_finish else (date, NEVER)
