"""Driving links, and P6's longest path: what finishes last, and every chain of such links that leads to it."""

from pmtools.engine.logic import Logic
from pmtools.engine.nodes import Edge, Node, Role
from pmtools.engine.times import Times
from pmtools.model.schedule import Schedule
from pmtools.model.time import NEVER


def longest_path(logic: Logic, early: Times, ends: list[Node]) -> set[Node]:
    """It stops where a constraint or the status date, and no link, sets an activity's dates."""
    ends = [node for node in ends if not node.finished]
    work = logic.schedule.calendar.work
    last = work(early.last(ends)) if ends else 0
    found = {node for node in ends if work(early.finish[node.index]) == last}
    for node in reversed(logic.nodes):
        if node in found:
            found.update(edge.source for edge in node.incoming if early.carries(edge) and _drives(edge, early))
    return {node for node in found if not node.finished}


def driving(node: Node, early: Times) -> list[Edge]:
    """The edges that set a node's dates, also those that reach it through a summary or through finished work."""
    found, waiting, seen = [], [node], {node}
    while waiting:
        edges = [edge for edge in waiting.pop().incoming if early.carries(edge) and _drives(edge, early)]
        helpers = {edge.source for edge in edges if edge.source.role is not Role.ACTIVITY} - seen
        found += edges
        waiting += sorted(helpers, key=lambda each: each.index)
        seen |= helpers
    return found


def driving_chain(logic: Logic, early: Times, ends: list[Node]) -> list[tuple[Node, bool]]:
    """One chain to the last of some nodes: each activity, and whether the chain leaves it by its finish.

    Where no link drives what has begun, or what waits for the status date, it goes on through the work as it was built.
    """
    node, by_finish = max(ends, key=lambda each: (early.finish[each.index], each.index)), True
    chain, now = [], logic.schedule.status_date or -NEVER
    while True:
        if node.role is Role.ACTIVITY:
            chain.append((node, by_finish))
        edges = [edge for edge in node.incoming if not node.finished and _drives(edge, early)]
        if node.role is Role.FIRST_START:
            edges = [edge for edge in edges if early.leaving(edge) <= early.start[node.index]]
        elif not edges and node.role is Role.ACTIVITY:
            is_due = logic.activity(node).progress or node.calendar.between(now, early.start[node.index]) <= 0
            edges = [edge for edge in node.incoming if is_due and edge.source.finished]
        if not edges:
            return chain[::-1]
        edge = max(edges, key=lambda each: (early.reach(each), not each.source.finished))
        node, by_finish = edge.source, edge.from_finish


def _drives(edge: Edge, early: Times) -> bool:
    return edge.target.calendar.between(early.reach(edge), early[edge.to_finish][edge.target.index]) <= 0


def gaps_into(schedule: Schedule, early: Times, node: Node) -> dict[Edge, int]:
    """The edges that could pass a delay on to a node, each with the time by which it fails to drive that."""
    found, calendar, start = {}, node.calendar, early.start[node.index]
    for edge in node.incoming:
        if not edge.source.finished and early.carries(edge):
            time = (early.finish if edge.from_finish else early.start)[edge.source.index]
            time = edge.calendar.after(time, edge.lag) if edge.lag else time
            if node.span:
                time = calendar.start_at(calendar.work(time) - (node.span if edge.to_finish else 0))
            if node.delay:
                time = calendar.start_at(calendar.work(time + node.delay)) if node.span else time + node.delay
            found[edge] = gap_at(schedule, node, time, start)
    return found


def gap_at(schedule: Schedule, node: Node, begin: int, end: int) -> int:
    """Working time of the project; where that stands still, of the activity, so that only what drives has none."""
    if begin >= end:
        return 0
    gap = schedule.calendar.between(begin, end)
    if gap or not node.span or node.role is not Role.ACTIVITY:
        return gap
    return min(node.calendar.between(begin, end), schedule.units.day)
