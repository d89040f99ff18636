"""The four floats, which follow from the early and the late dates."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from pmtools.engine import ordinary
from pmtools.engine.logic import Logic
from pmtools.engine.nodes import Node, Role
from pmtools.engine.passes import delayed_by, link_limits
from pmtools.engine.placing import place, place_early
from pmtools.engine.times import Times
from pmtools.model.rules import TotalFloat
from pmtools.model.time import NEVER


class Timing(NamedTuple):
    """One activity's dates as instants, and its floats in ticks of its own calendar."""

    early_start: int
    early_finish: int
    late_start: int
    late_finish: int
    total_float: int
    free_float: int
    safety_float: int
    interference_float: int


class Timings(NamedTuple):
    """The same for all of a schedule's work, in its order."""

    early_starts: Sequence[int]
    early_finishes: Sequence[int]
    late_starts: Sequence[int]
    late_finishes: Sequence[int]
    total_floats: Sequence[int]
    free_floats: Sequence[int]
    safety_floats: Sequence[int]
    interference_floats: Sequence[int]


class Floats:
    """`finish` is the project's."""

    def __init__(self, logic: Logic, early: Times, late: Times, finish: int) -> None:
        self._logic, self._early, self._late, self._finish = logic, early, late, finish
        measured = logic.schedule.rules.total_float
        self._is_free_within_total = logic.schedule.rules.free_float_within_total
        self._by_start, self._by_finish = measured is not TotalFloat.FINISH, measured is not TotalFloat.START

    def of(self, node: Node) -> Timing:
        """Safety and interference float are total and free float, less what late predecessors take away."""
        early, late, index = self._early, self._late, node.index
        start, finish = early.start_of(node), early.finish[index]
        if node.finished:
            return Timing(start, finish, start, finish, 0, 0, 0, 0)
        activity, calendar = self._logic.activity(node), node.float_calendar
        late_start, late_finish = late.start[index], late.finish[index]
        total = calendar.between(finish, late_finish)
        if node.actual_start is not None:
            late_finish = max(late_finish, finish)
            late_start = node.calendar.before(late_finish, node.duration) if node.fixed and total > 0 else start
        elif self._by_start and not node.fixed:
            # A constraint that overrules the links hides an overrun, which counts as negative float.
            asked = max(start, place_early(node, node.span, *early.entering(node))[0]) if node.hard else start
            at_start = calendar.between(asked, late_start)
            total = total if self._by_finish and total < at_start else at_start
        most = total if self._is_free_within_total else NEVER
        free = self._free(node, most) if most > 0 and activity.expected_finish is None else 0
        if free == NEVER:
            free = max(calendar.between(finish, self._finish), 0)
        taken = 0
        if total > 0:
            pushed = self._pushed[index]
            if pushed > finish and (taken := calendar.between(finish, pushed)) > total:
                taken = total
        if activity.has_empty_assignment and not (node.fixed or node.hard or activity.progress):
            start, late_finish = self._out_of_hours(node, start, late_finish)
        return tuple.__new__(Timing, (start, finish, late_start, late_finish, total, free, total - taken, free - taken))

    def _out_of_hours(self, node: Node, start: int, late_finish: int) -> tuple[int, int]:
        """The same start and late finish in working time, but at the very instants that its links give."""
        first, last = self._early.entering(node)[0], link_limits(node, self._late, self._early)[1]
        between = node.calendar.between
        return start if between(first, start) else first, late_finish if between(late_finish, last) else last

    def _free(self, node: Node, most: int) -> int:
        """The least room on the activity's own links. As in MS Project, its summaries' links do not count."""
        early, work = self._early, node.float_calendar.work
        for edge in node.outgoing:
            target = edge.target
            if edge.link is None or target.finished:
                continue
            if target.role is Role.ACTIVITY or target.role is Role.BRIDGE:
                theirs = early.finish[target.index] if edge.to_finish else early.start_of(target)
                if target.delay:  # A levelling delay is no float of what comes before it.
                    theirs = target.calendar.before(theirs, delayed_by(target, early))
            elif edge.to_finish:
                theirs = self._first_finishes[target.place]
            else:
                theirs = self.spans.get(target.place, early.of(target))[0]
            own = early.finish[node.index] if edge.from_finish else early.start_of(node)
            room = work(edge.calendar.before(theirs, edge.lag) if edge.lag else theirs) - work(own)
            if room <= 0:
                return 0
            most = room if room < most else most
        return most

    @cached_property
    def spans(self) -> Mapping[int, tuple[int, int]]:
        activities, early = self._logic.schedule.activities, self._early
        spans = {node.place: (early.start_of(node), early.finish[node.index]) for node in self._logic.work}
        for at, activity in reversed(list(enumerate(activities))):
            if activity.manual and ((activity.summary and at in spans) or activity.external):
                spans[at] = activity.manual
            if at in spans and activity.parent is not None and not activity.external:
                (start, finish), (first, last) = spans[at], spans.get(activity.parent, spans[at])
                spans[activity.parent] = (min(start, first), max(finish, last))
        return spans

    @cached_property
    def _first_finishes(self) -> dict[int, int]:
        """The earliest finish under each summary."""
        return self._logic.least_under({at: self._early.finish[node.index] for at, node in self._logic.node_of.items()})

    @cached_property
    def _pushed(self) -> list[int]:
        """Where each activity finishes after predecessors that are as late as they may be."""
        logic, delayed, pushed = self._logic, self._delayed(), Times.blank(len(self._logic.nodes))
        for node in ordinary.early(logic.node_of.values(), logic.ordinary_spans, delayed, pushed, pushed):
            if not node.finished:
                pushed.finish[node.index] = place_early(node, node.span, *delayed.entering(node))[1]
        return pushed.finish

    def _delayed(self) -> Times:
        """Every activity as late as it may be. One with negative float cannot come before its early dates."""
        ends = zip(self._early, self._late, strict=True)
        times = Times(*([late if late > early else early for early, late in zip(*each, strict=True)] for each in ends))
        for node in self._logic.nodes if self._logic.has_helpers else ():
            if node.role is not Role.ACTIVITY:
                times.start[node.index] = times.finish[node.index] = place(node, 0, *times.entering(node))[2]
        return times
