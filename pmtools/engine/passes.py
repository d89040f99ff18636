"""The forward and the backward pass (equations 1 and 2), on the calendars."""

from collections.abc import Mapping
from dataclasses import replace

from pmtools.engine import ordinary
from pmtools.engine.logic import Logic
from pmtools.engine.nodes import Edge, Node, Role
from pmtools.engine.placing import late_dates, latest_bounds, latest_dates, place, place_early, place_late
from pmtools.engine.times import Placed, Times
from pmtools.model.time import NEVER


def forward(logic: Logic, waits: list[int] | None = None, *, pins: bool = True) -> Placed:
    """Early dates. An activity that is as late as possible does not start before its instant in `waits`.

    Without `pins`, manual dates and constraints only hold an activity back: they never overrule a link.
    """
    shown, unread, others = Times.blank(len(logic.nodes)), Times.blank(len(logic.nodes)), {}
    for node in ordinary.early(logic.nodes, logic.ordinary_spans, shown, unread, shown):
        start, finish = shown.entering(node)
        if waits and node.as_late_as_possible:
            start = max(start, waits[node.index] - node.delay)
        dates = place(node, node.span, start, finish)
        others[node] = dates[:2]
        shown.start[node.index], shown.finish[node.index] = dates[:2] if not pins and node.is_pinned else dates[2:]
    return Placed(shown.but(others), shown)


def backward(logic: Logic, early: Times, end: int) -> Times:
    """Late dates: the latest that keep the project's end, the constraints and the deadlines."""
    starts, finishes = late = early.copy()
    set_starts = logic.set_starts(early) if logic.has_helpers else {}
    own_ends = logic.schedule.rules.own_finish_for_open_ends
    nodes = reversed(logic.nodes)
    for node in nodes if own_ends else ordinary.late(nodes, logic.ordinary_spans, late, end):
        index = node.index
        if node.role is not Role.ACTIVITY:
            starts[index] = finishes[index] = _late_helper(logic, node, late, early, set_starts)
        elif not node.finished:
            start, limit = link_limits(node, late, early)
            early_finish = finishes[index]
            if own_ends and start == limit == NEVER:
                limit = early_finish
            elif end < limit and node.ends_project:
                limit = end
            if node.start_cap < start or node.mandatory or node.late_by_finish:
                start = node.start_cap
            if node.finish_cap < limit or node.mandatory:
                limit = node.finish_cap
            if node.has_no_float:
                limit = min(limit, early_finish)
            if node.fixed:
                starts[index], finishes[index] = _late_manual(logic, node, start, limit)
                continue
            starts[index], finish = late_dates(node, start, limit)
            # Without float, the late finish is the early one, and not another instant with the same reading.
            if not node.span or early_finish > limit or node.calendar.between(early_finish, finish):
                finishes[index] = finish
    return late


def _late_manual(logic: Logic, node: Node, start: int, limit: int) -> tuple[int, int]:
    """A manual task is never late before its own dates. Where it is placed in time off, that counts as worked."""
    assert node.fixed
    (begin, finish), calendar = node.fixed, logic.schedule.float_calendar(logic.activity(node))
    if limit == NEVER or calendar.between(finish, limit) <= 0:
        return (NEVER, NEVER) if limit == NEVER else (begin, max(finish, limit))
    in_hours = calendar.between(begin, begin + 1) and calendar.between(finish - 1, finish)
    span = calendar.between(begin, finish) if in_hours or node.actual_start is not None else node.duration
    return max(begin, calendar.before(limit, span)), limit


def link_limits(node: Node, late: Times, early: Times) -> tuple[int, int]:
    """The latest start and finish that a node's links allow, with its successors at their late dates."""
    start = finish = NEVER
    for edge in node.outgoing:
        target = edge.target
        time = (late.finish if edge.to_finish else late.start)[target.index]
        if time < NEVER and early.carries(edge) and not (node.stands_alone and edge.link is None):
            if target.holds_predecessors and not edge.to_finish:
                time = min(time, early.start[target.index])
            if target.delay:
                has_float = target.calendar.between(early.start[target.index], late.start[target.index])
                time = time - target.delay if has_float else target.calendar.before(time, delayed_by(target, early))
            if edge.lag:
                time = _before_lag(edge, time)
            if edge.from_finish:
                finish = time if time < finish else finish
            elif time < start:
                start = time
    return start, finish


def delayed_by(node: Node, early: Times) -> int:
    """The working time that a levelling delay takes from a node as it is scheduled."""
    undelayed = place_early(replace(node, delay=0), node.span, *early.entering(node))[0]
    return max(node.calendar.between(undelayed, early.start[node.index]), 0)


def _before_lag(edge: Edge, time: int) -> int:
    calendar, source = edge.calendar, edge.source
    time = calendar.before(time, edge.lag)
    if edge.lag < 0 and (calendar is source.calendar or source.role is Role.LAST_FINISH):
        return calendar.finish_at(calendar.work(time))  # the evening, not the next morning
    return time


def _late_helper(logic: Logic, node: Node, late: Times, early: Times, set_starts: dict[int, int]) -> int:
    time = min(*link_limits(node, late, early), node.finish_cap)
    time = min([time, *(late[edge.to_finish][edge.target.index] for edge in logic.passing.get(node, ()))])
    if node.role is Role.START_GATE and any(edge.link for edge in node.incoming):
        time = min(time, set_starts[node.place])
    elif node.role is Role.LAST_FINISH and node.fixed and logic.schedule.rules.manual_summary_caps:
        overrun = any(early.finish[edge.source.index] > node.fixed[1] for edge in node.incoming)
        time = time if overrun else min(time, node.fixed[1])
    return time


def latest(logic: Logic, early: Times, ends: Mapping[Node, int], *, finished: bool = False) -> Times:
    """The latest start and finish from which the links alone still bring each of `ends` in by its instant.

    Unlike late dates these heed no other constraint or deadline, pass through pinned activities, and are exact to
    the tick: no path through a node overruns just if its early dates are no later than these. Finished work has
    none, unless `finished` asks for them.
    """
    passed_on, unread, own = Times.blank(len(logic.nodes), NEVER), Times.blank(len(logic.nodes)), {}
    nodes = reversed(logic.nodes if finished else logic.unfinished)
    for node in ordinary.latest(nodes, logic.ordinary_spans, ends, unread, passed_on):
        start, finish, index = NEVER, ends.get(node, NEVER), node.index
        for edge in node.outgoing:
            time = passed_on[edge.to_finish][edge.target.index]
            if time < NEVER:
                time = edge.calendar.before(time, edge.lag)
                if not (early.carries(edge) or (edge.outlasts(time) and not node.finished)):
                    continue
                if edge.from_finish:
                    finish = time if time < finish else finish
                elif time < start:
                    start = time
        if start < NEVER or finish < NEVER:
            own[node] = dates = latest_dates(node, node.span, start, finish)
            dates = latest_bounds(node, node.span, start, finish) if node.delay else dates
            passed_on.start[index], passed_on.finish[index] = dates
    return passed_on.but(own)


def wait_for_successors(logic: Logic, early: Times, end: int) -> Times:
    """Early dates in which what is as late as possible has used up its free float."""
    times = early.copy()
    for node in reversed(logic.nodes):
        if node.as_late_as_possible:
            start, finish = link_limits(node, times, early)
            start, finish = place_late(node, node.span, start, min(finish, end))
            if start > early.start[node.index]:
                times.start[node.index], times.finish[node.index] = start, finish
    return times
