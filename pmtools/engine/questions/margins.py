"""How far the paths through each activity are from a date (Theorem 13). They follow the links, also through pins."""

from collections.abc import Mapping

from pmtools.engine import passes
from pmtools.engine.bounds import Bounds
from pmtools.engine.dates import Dates, compute
from pmtools.engine.finish import FinishLine
from pmtools.engine.nodes import Node
from pmtools.engine.placing import place_early
from pmtools.engine.times import Times
from pmtools.model.time import NEVER


def margins(dates: Dates, line: FinishLine, limit: int) -> Mapping[Node, int | None]:
    """By how much the longest path through each activity beats a deadline; negative where it overruns.

    None is for an activity on no path to the line, or a finished one.
    """
    return dates.remembered(_margins, line, limit)


def _margins(dates: Dates, line: FinishLine, limit: int) -> Mapping[Node, int | None]:
    starts, latest = dates.unpinned.start, dates.remembered(_latest, line, limit).start
    overruns = overrunning(dates, line, limit)
    found: dict[Node, int | None] = dict.fromkeys(dates.work)
    for node in dates.work:
        if (last_start := latest[node.index]) < NEVER and not node.finished:
            margin = node.float_calendar.between(starts[node.index], last_start)
            found[node] = min(margin, -1) if node in overruns else max(margin, 0)
    return found


def overrunning(dates: Dates, line: FinishLine, limit: int) -> set[Node]:
    """The activities with a negative margin, which are not redundant."""
    (starts, finishes), (last_starts, last_finishes) = dates.unpinned, dates.remembered(_latest, line, limit)
    return {
        node
        for node in dates.work
        if (starts[node.index] > last_starts[node.index] or finishes[node.index] > last_finishes[node.index])
        and not node.finished
    }


def _latest(dates: Dates, line: FinishLine, limit: int) -> Times:
    return passes.latest(dates.logic, dates.unpinned, line.dues(limit))


def early_if_lasting(dates: Dates, node: Node, duration: int) -> Times:
    """The early dates if one activity had another duration. Unless they depend on later ones, one pass gives them."""
    if dates.early is dates.earliest and not dates.logic.summary_durations:
        return Bounds(dates.logic, {node: (duration,)}, worst=True).placed.shown
    return compute(dates.schedule.with_durations({node.place: duration})).early


def delayed_by_a_cut(dates: Dates) -> list[Node]:
    """Activities held by their finish, so that they start later when shortened, and whose start drives the project."""
    logic, early, found = dates.logic, dates.unpinned, []
    latest = dates.remembered(_latest, FinishLine.of_project(logic), early.last(logic.ends))
    for node in filter(logic.backfiring.__contains__, dates.work):
        if logic.activity(node).progress or node.fixed or not node.span:
            continue
        cut = min(dates.schedule.day_length(logic.activity(node)), node.span // 2)
        start = place_early(node, node.span - cut, *early.entering(node))[0]
        if start > early.start[node.index] and any(
            edge.calendar.after(start, edge.lag) > latest[edge.to_finish][edge.target.index]
            for edge in node.outgoing
            if not edge.from_finish and early.carries(edge)
        ):
            found.append(node)
    return found
