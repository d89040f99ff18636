"""The short cut for ordinary work, on whose own calendar the rules of `placing` only add and compare.

Each sweep settles the nodes that it can as their turn comes, and yields the others, for its caller to settle by the
rules themselves. It saves a call for every rule, and with that most of a pass. A property test holds it equal to them.

`spans` are by a node's index. A node whose span is 0 there is always yielded. One that has a `shortest` span as well
gets the worse of its dates at the two.
"""

from collections.abc import Iterable, Iterator, Mapping

from pmtools.engine.nodes import Node, Role
from pmtools.engine.placing import latest_dates, place_early
from pmtools.engine.times import Times
from pmtools.model.time import NEVER

_NONE: Mapping[Node, int] = {}


def early(
    nodes: Iterable[Node],
    spans: list[int],
    sources: Times,
    entering: Times,
    placed: Times,
    shortest: Mapping[Node, int] = _NONE,
) -> Iterator[Node]:
    """`Times.entering` from the dates of the `sources`, and then `place_early`."""
    (source_starts, source_finishes), (first_starts, first_finishes), (starts, finishes) = sources, entering, placed
    unbound = -NEVER
    for node in nodes:
        index = node.index
        if not (span := spans[index]):
            yield node
            continue
        start = finish = unbound
        for edge in node.incoming:
            if edge.from_finish:
                time = source_finishes[edge.source.index]
            elif (time := edge.source.actual_start) is None:  # type: ignore[assignment]
                time = source_starts[edge.source.index]
            if edge.lag:
                time = edge.calendar.after(time, edge.lag)
            if edge.to_finish:
                finish = time if time > finish else finish
            elif time > start:
                start = time
        first_starts[index], first_finishes[index] = start, finish
        calendar, finish = node.calendar, finish if finish > node.finish_floor else node.finish_floor
        work = calendar.work(start if start > node.start_floor else node.start_floor)
        if finish > unbound and (held := calendar.work(finish) - span) > work:
            work = held
        starts[index], end = calendar.start_at(work), calendar.finish_at(work + span)
        finishes[index] = finish if finish > end and not node.ends_with_work else end
        if node in shortest:
            start, finish = place_early(node, shortest[node], start, finish)
            starts[index], finishes[index] = max(start, starts[index]), max(finish, finishes[index])


def late(nodes: Iterable[Node], spans: list[int], dates: Times, end: int) -> Iterator[Node]:
    """`link_limits` and then `late_dates`, which take the place of a node's early `dates`."""
    starts, finishes = dates
    for node in nodes:
        start, finish = NEVER, end
        for edge in node.outgoing:
            target = edge.target
            if not target.is_ordinary:
                break
            time = (finishes if edge.to_finish else starts)[target.index]
            if lag := edge.lag:
                time = edge.calendar.before(time, lag)
                if lag < 0 and edge.calendar is node.calendar:
                    time = edge.calendar.finish_at(edge.calendar.work(time))
            if edge.from_finish:
                finish = time if time < finish else finish
            elif time < start:
                start = time
        else:
            index, calendar = node.index, node.calendar
            if (span := spans[index]) and not (node.keeps_hours and start < NEVER):
                work = calendar.work(finish) - span
                if start < NEVER and (held := calendar.work(start)) < work:
                    work = held
                begin = calendar.start_at(work)
                starts[index] = start if start < begin else begin
                if finishes[index] > finish or calendar.work(finishes[index]) != work + span:
                    finishes[index] = calendar.finish_at(work + span)
                continue
        yield node


def latest(
    nodes: Iterable[Node],
    spans: list[int],
    ends: Mapping[Node, int],
    leaving: Times,
    allowed: Times,
    shortest: Mapping[Node, int] = _NONE,
) -> Iterator[Node]:
    """What a node's successors are `allowed` and its own end leave it, and then `latest_dates`."""
    (last_starts, last_finishes), (starts, finishes) = leaving, allowed
    for node in nodes:
        index = node.index
        if not (span := spans[index]):
            yield node
            continue
        start, finish = NEVER, ends.get(node, NEVER)
        for edge in node.outgoing:
            target = edge.target
            time = (finishes if edge.to_finish else starts)[target.index]
            if time < NEVER:
                if not target.is_ordinary and (target.finished or target.role is Role.FIRST_START):
                    yield node
                    break
                if edge.lag:
                    time = edge.calendar.before(time, edge.lag)
                if edge.from_finish:
                    finish = time if time < finish else finish
                elif time < start:
                    start = time
        else:
            last_starts[index], last_finishes[index] = start, finish
            if start < NEVER or finish < NEVER:
                calendar = node.calendar
                work = calendar.work(finish) - span
                if start < NEVER and (held := calendar.work(start + 1) - 1) < work:
                    work = held
                start, end = calendar.start_at(work), calendar.start_at(work + span)
                finish = end if node.ends_with_work or end < finish else finish
                if node in shortest:
                    other = latest_dates(node, shortest[node], last_starts[index], last_finishes[index])
                    start, finish = min(start, other[0]), min(finish, other[1])
            starts[index], finishes[index] = start, finish
