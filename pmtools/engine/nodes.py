"""What the engine computes on. An activity's constraints, progress and manual dates become bounds on its node."""

import math
from dataclasses import dataclass, field, fields
from operator import attrgetter

from pmtools.model.calendar import CLOCK, Calendar
from pmtools.model.schedule import Activity, ConstraintType, Link, Milestone, Schedule
from pmtools.model.time import NEVER

_from_finish, _to_finish = attrgetter("from_finish"), attrgetter("to_finish")


class Role:
    """What a node stands for. All but the first are helpers, which take no time."""

    ACTIVITY = "activity"
    START_GATE = "holds back the start of everything under the summary"
    FINISH_GATE = "holds back the finish of everything under the summary"
    FIRST_START = "the earliest start under the summary"
    LAST_FINISH = "the latest finish under the summary"
    BRIDGE = "carries a wait through an activity that was finished out of sequence"
    PROJECT_START = "holds back what a change of links leaves without a predecessor"
    SWITCH = "stands for a choice that is no duration, and has no dates"


@dataclass(slots=True, eq=False, repr=False)
class Node:
    """`index` is its place in `Logic.nodes`, and `place` that of its activity or summary in the schedule."""

    place: int
    role: str
    calendar: Calendar = CLOCK
    span: int = 0  # working time from the start of the work still to do to its finish
    start_floor: int = -NEVER
    duration: int = 0  # of the activity, as planned
    float_calendar: Calendar = CLOCK
    is_ordinary: bool = False  # work that takes time, and that nothing but its links and its floors bears on
    shortest: int = 0  # the least duration that it can be given
    finish_floor: int = -NEVER
    start_cap: int = NEVER
    finish_cap: int = NEVER
    hard: tuple[int, int] | None = None  # the latest start and finish, whatever the links say
    not_before: int = -NEVER  # the status date, where it overrules that too
    fixed: tuple[int, int] | None = None  # start and finish, where they are not the engine's to set
    actual_start: int | None = None
    finished: bool = False
    mandatory: bool = False
    milestone: Milestone | None = None
    crews: tuple[tuple[Calendar, int], ...] = ()  # each assignment's calendar, and its span less the node's
    keeps_hours: bool = False  # even if it takes no time, it does not sit in the middle of time off
    ends_with_work: bool = False  # a bound on its finish that falls in time off does not draw it out to there
    delay: int = 0
    as_late_as_possible: bool = False
    stands_alone: bool = False  # it has a date of its own, so the links of its manual summary pass it by
    has_no_float: bool = False  # as in MS Project, started work that must start on a date
    late_by_finish: bool = False  # as in MS Project, links from its start do not limit its late dates
    holds_predecessors: bool = False  # as in MS Project, their late dates stop where its remaining work starts now
    ends_project: bool = False  # the project is not over until it is
    index: int = -1
    incoming: list["Edge"] = field(default_factory=list)
    outgoing: list["Edge"] = field(default_factory=list)

    def __getstate__(self) -> dict[str, object]:
        """Its `Logic` carries the edges. A copy that followed them would recurse along the longest chain."""
        return {each.name: getattr(self, each.name) for each in fields(self)} | {"incoming": [], "outgoing": []}

    def __setstate__(self, state: dict[str, object]) -> None:
        for name, value in state.items():
            setattr(self, name, value)
        self.role = next(each for each in vars(Role).values() if each == self.role)  # It is known by its identity.

    def span_at(self, duration: int) -> int:
        """Its span if the activity had another duration."""
        return self.span + duration - self.duration

    @property
    def is_pinned(self) -> bool:
        """Whether a manual date or a constraint can overrule the links of work that is still to do."""
        return bool(self.hard or self.fixed) and self.role is Role.ACTIVITY and not self.finished

    @property
    def finish_is_held(self) -> bool:
        return self.finish_floor > -NEVER or any(map(_to_finish, self.incoming))

    @property
    def is_reversible(self) -> bool:
        """Whether a path can cross it backwards, so that a shorter duration means a later start."""
        return bool(self.hard) or self.finish_is_held

    @property
    def is_hurt_by_reversal(self) -> bool:
        """Whether that later start can make anything else later."""
        # In P6, a task with nothing left moves from the evening that holds its finish to the next morning.
        moves_when_empty = self.keeps_hours and self.span and self.finish_is_held
        is_start_watched = self.fixed or self.delay or self.start_cap < NEVER
        return bool(moves_when_empty or is_start_watched) or not all(map(_from_finish, self.outgoing))

    @property
    def is_erratic(self) -> bool:
        """Whether its finish goes back and forth as it grows: its levelling delay may or may not fall on days off."""
        return bool(self.delay) and self.finish_is_held


@dataclass(slots=True, eq=False, repr=False)
class Edge:
    """One end of `target` comes at least `lag` after one end of `source`. A summary's own edges have no `link`.

    It is in force only `when` these switches have these values.
    """

    source: Node
    target: Node
    from_finish: bool
    to_finish: bool
    lag: int = 0
    calendar: Calendar = CLOCK
    link: Link | None = None
    when: tuple[tuple[Node, int], ...] = ()

    @property
    def percent(self) -> float:
        return self.link.percent if self.link else 0

    def attach(self) -> None:
        self.source.outgoing.append(self)
        self.target.incoming.append(self)

    def detach(self) -> None:
        self.source.outgoing.remove(self)
        self.target.incoming.remove(self)

    def outlasts(self, latest: int) -> bool:
        """Whether it leaves an actual start after an instant. That cannot move, but a percent lag can shrink."""
        begun = self.source.actual_start
        return bool(self.percent) and not (begun is None or self.from_finish or self.target.finished) and begun > latest

    def lag_at(self, duration: int) -> int:
        """A percent lag, if its source had another duration."""
        return percent_lag(self.percent, duration)


def percent_lag(percent: float, duration: int) -> int:
    """In ticks, of which a half is rounded up."""
    return math.floor((duration * percent + 50) // 100)


def activity_node(schedule: Schedule, place: int, activity: Activity, origin: int) -> Node:
    """`origin` is the instant before which it does not start, unless it has a date of its own."""
    node = _as_planned(schedule, place, activity, origin)
    if schedule.status_date and not (node.finished or activity.external):
        if schedule.rules.schedules_remaining_work:
            node.start_floor = max(node.start_floor, schedule.status_date)
        elif schedule.rules.moves_overdue_work:
            _hold_back(node, schedule.status_date)
    return node


def _hold_back(node: Node, status_date: int) -> None:
    """What remains of an activity goes on after the status date, whatever its constraint or its manual dates say."""
    node.not_before = now = node.calendar.start_at(node.calendar.work(status_date))
    if not node.fixed:
        node.start_floor = max(node.start_floor, now)
    elif node.fixed[0] < status_date:
        node.fixed = (now, node.calendar.after(now, node.span))


def _as_planned(schedule: Schedule, place: int, activity: Activity, origin: int) -> Node:
    calendar, progress, rules = schedule.work_calendar(activity), activity.progress, schedule.rules
    node = Node(place, Role.ACTIVITY, calendar, activity.duration + activity.split, origin, activity.duration, calendar)
    node.ends_project, node.milestone = not activity.external, activity.milestone
    node.keeps_hours = rules.empty_work_keeps_hours or activity.milestone is not None
    if activity.resource_calendar:
        node.float_calendar = schedule.float_calendar(activity)
        node.ends_with_work = rules.resources_set_the_finish and not activity.assignments
    if activity.deadline is not None:
        node.finish_cap = activity.deadline
    if progress:
        if progress.finish is not None:
            node.fixed, node.actual_start, node.finished, node.span = (
                (progress.start, progress.finish),
                progress.start,
                True,
                0,
            )
            return node
        node.span, done = progress.remaining + activity.split, max(activity.duration - progress.remaining, 0)
        node.shortest = min(activity.duration, done + 1)  # What is done stays done, and the rest takes some time yet.
        node.start_floor = progress.resume or calendar.after(progress.start, done)
        if not rules.schedules_remaining_work:
            node.start_floor = max(node.start_floor, progress.start)
            node.actual_start = progress.start
            node.holds_predecessors = progress.underway and rules.started_work_holds_predecessors
    elif activity.external and not activity.manual:
        node.start_floor = -NEVER  # Its own project's start is among its constraints.
    if activity.parent is not None and schedule.activities[activity.parent].manual:
        node.stands_alone = not activity.manual and any(each.type.is_floor for each in activity.constraints)
    if activity.manual:
        start, finish = activity.manual
        node.fixed = (min(node.start_floor, finish) if progress else start, finish)
        node.span, node.late_by_finish = calendar.between(*node.fixed), True
        # It cannot lose more time than its dates span.
        node.shortest = max(node.shortest, min(node.duration, node.duration - node.span + bool(progress)))
        if not progress:
            node.start_floor = -NEVER
        if activity.external and activity.stored and activity.stored.late_finish:
            node.finish_cap = activity.stored.late_finish
        return node
    if not progress:
        node.delay = activity.leveling_delay
    if activity.assignments:
        node.crews = tuple({(each.calendar, each.work + each.idle - node.span): 0 for each in activity.assignments})
        node.shortest = max(node.shortest, node.duration - max(each.work for each in activity.assignments) + 1)
    node.is_ordinary = node.span > 0 and not activity.is_special
    if activity.constraints:
        _constrain(node, activity, schedule)
    return node


def _constrain(node: Node, activity: Activity, schedule: Schedule) -> None:
    rules, begun = schedule.rules, activity.progress is not None
    # Without a status date to hold it, work with a date of its own may come before the project's start.
    free = not (begun or rules.schedules_remaining_work)
    for kind, date, mandatory in activity.constraints:
        node.is_ordinary &= kind is ConstraintType.SNET and not (mandatory or node.stands_alone)
        if kind is ConstraintType.ALAP:
            node.as_late_as_possible = not begun and schedule.finish is None
        elif kind is ConstraintType.FNET:
            node.late_by_finish = rules.finish_floor_ignores_starts
        if begun and not kind.on_finish:
            node.has_no_float = kind is ConstraintType.MSO and not rules.schedules_remaining_work
            continue
        if kind.is_floor and kind.on_finish:
            node.finish_floor = max(node.finish_floor, date)
            node.start_floor = -NEVER if free and (kind.is_cap or not rules.start_binds_all) else node.start_floor
        elif kind.is_floor:
            node.start_floor = date if free else max(node.start_floor, date)
        if kind.is_cap and kind.on_finish:
            node.finish_cap = min(node.finish_cap, date)
        elif kind.is_cap:
            node.start_cap = min(node.start_cap, date)
        node.mandatory |= mandatory
        if kind.is_cap and (mandatory or (rules.constraints_beat_links and not begun)):
            node.hard = (NEVER, date) if kind.on_finish else (date, NEVER)
