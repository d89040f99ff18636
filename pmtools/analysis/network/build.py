"""`network`: the activity-on-arc network, with the event times of equations 1 and 2."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import product

from pmtools.analysis.common.frames import DataFrame, frame
from pmtools.analysis.network.drawing import draw
from pmtools.analysis.network.pieces import Piece, Pieces
from pmtools.engine import Dates, Node, compute
from pmtools.model.arrows import Arc, Event
from pmtools.model.schedule import Schedule, named
from pmtools.model.time import NEVER

ARC_KEYS = ("from", "to", "kind", "activity", "duration", "name", "link")

_Arrow = tuple[int, int, Piece]


@dataclass(frozen=True)
class Network:
    """The first event is the project's start and the last its end. `ends` has each activity's (i, j) by its ID."""

    events: list[Event] = field(repr=False)
    arcs: list[Arc] = field(repr=False)
    ends: dict[str, tuple[int, int]] = field(repr=False)
    warnings: list[str]
    dates: Dates = field(repr=False, compare=False)

    def to_frame(self) -> DataFrame:
        """A row for each arc, with the keys of the JSON output as columns."""
        return frame(self.arcs, ARC_KEYS)

    def keeping(self, ids: Collection[str]) -> "Network":
        """Only some activities, with the dummies and lags that join them to each other or to an end (step 5).

        The events keep their numbers and times, and the last stays even if no arc is left to it.
        """
        kept, joins = [arc for arc in self.arcs if arc.activity in ids], [a for a in self.arcs if a.activity is None]
        after_start, after_work = {self.events[0].id}, {arc.head for arc in kept}
        before_end, before_work = {self.events[-1].id}, {arc.tail for arc in kept}
        for arc, reached in product(joins, (after_start, after_work)):
            if arc.tail in reached:
                reached.add(arc.head)
        for arc, reached in product(reversed(joins), (before_end, before_work)):
            if arc.head in reached:
                reached.add(arc.tail)
        kept += [
            arc
            for arc in joins
            if (arc.tail in after_work and (arc.head in before_work or arc.head in before_end))
            or (arc.tail in after_start and arc.head in before_work)
        ]
        used = {self.events[-1].id, *(end for arc in kept for end in arc[:2])}
        return replace(
            self,
            events=[event for event in self.events if event.id in used],
            arcs=sorted(kept, key=lambda arc: arc[:2]),
            ends={key: pair for key, pair in self.ends.items() if key in ids},
        )


def network(schedule: Schedule) -> Network:
    """Draws the schedule with its activities on arcs, with exactly its precedence and few dummies."""
    return network_of(compute(schedule))


def network_of(dates: Dates, only: Collection[Node] | None = None) -> Network:
    """The network of a computed schedule, or of `only` some of its activities, at their times in the whole."""
    parts = Pieces(dates, None if only is None else set(only))
    size, drawn = draw([piece.length for piece in parts.pieces], parts.links)
    arrows = [(tail, head, Piece() if at is None else parts.pieces[at]) for tail, head, at in drawn]
    earliest, latest = _event_times(size, arrows)
    timings = {piece.node: dates.of(piece.node) for _, _, piece in arrows if piece.node}
    critical = dates.critical & timings.keys()
    heavy = _critical_arcs(arrows, critical, earliest, latest)
    arcs = [_arc(dates, arrow, critical=flag) for arrow, flag in zip(arrows, heavy, strict=True)]
    differing = [
        piece.node
        for _, head, piece in arrows
        if piece.node and latest[head] != parts.reading(timings[piece.node].late_finish)
    ]
    return Network(
        events=_events(dates, arrows, earliest, latest),
        arcs=arcs,
        ends={arc.activity: (arc.tail, arc.head) for arc in arcs if arc.activity is not None},
        warnings=[*dates.warnings, *_warnings(dates, arrows, differing)],
        dates=dates,
    )


def _event_times(size: int, arrows: list[_Arrow]) -> tuple[list[int], list[int]]:
    """Equations 1 and 2, by event number."""
    earliest = [0, 0] + [-NEVER] * (size - 1)
    for tail, head, piece in arrows:
        earliest[head] = max(earliest[head], earliest[tail] + (piece.length or 0))
    latest = [NEVER] * size + earliest[-1:]
    for tail, head, piece in reversed(arrows):
        latest[tail] = min(latest[tail], latest[head] - (piece.length or 0))
    return earliest, latest


def _critical_arcs(arrows: list[_Arrow], critical: set[Node], earliest: list[int], latest: list[int]) -> list[bool]:
    """The critical activities, and the dummies and lags without float that join them to each other or to an end."""

    def passes_on(tail: int, head: int, piece: Piece) -> bool:
        return piece.node is None and latest[head] - earliest[tail] == (piece.length or 0)

    after, before = {1}, {len(latest) - 1}
    for tail, head, piece in arrows:
        if piece.node in critical or (tail in after and passes_on(tail, head, piece)):
            after.add(head)
    for tail, head, piece in reversed(arrows):
        if piece.node in critical or (head in before and passes_on(tail, head, piece)):
            before.add(tail)
    return [
        piece.node in critical or (tail in after and head in before and passes_on(tail, head, piece))
        for tail, head, piece in arrows
    ]


def _arc(dates: Dates, arrow: _Arrow, *, critical: bool) -> Arc:
    tail, head, piece = arrow
    days = (piece.length or 0) / dates.schedule.units.day
    if piece.node is None:
        return Arc(tail, head, "lag" if piece.text else "dummy", None, days, None, piece.text, critical)
    activity = dates.logic.activity(piece.node)
    return Arc(tail, head, "activity", activity.id, days, activity.name, None, critical)


def _events(dates: Dates, arrows: list[_Arrow], earliest: list[int], latest: list[int]) -> list[Event]:
    schedule = dates.schedule
    calendar, day = schedule.calendar, schedule.units.day
    starts = {tail for tail, _, piece in arrows if piece.node and piece.length}
    finishes = {head for _, head, piece in arrows if piece.node and piece.length} | {len(latest) - 1}

    def date(time: int, *, morning: bool) -> datetime | None:
        """One reading is both an evening and the next morning: work starts on the one and finishes on the other."""
        if not schedule.dated:
            return None
        work = calendar.work(schedule.start) + time
        return dates.date(calendar.start_at(work) if morning or not time else calendar.finish_at(work))

    events = []
    for at in range(1, len(latest)):
        first = date(earliest[at], morning=at in starts)
        last = date(latest[at], morning=at in starts and at not in finishes)
        events.append(Event(at, earliest[at] / day, latest[at] / day, first, first and last and max(first, last)))
    return events


def _warnings(dates: Dates, arrows: list[_Arrow], differing: list[Node]) -> list[str]:
    """Names the activities whose arc is not their duration, and the `differing`, which end at another late time."""
    activity = dates.logic.activity
    behind = {node for node in differing if dates.of(node).total_float < 0}
    resized = {piece.node for _, _, piece in arrows if piece.node and piece.length != activity(piece.node).duration}
    texts = {
        "An arc is the project's working time from start to finish. With progress, a split or another calendar, "
        "that is not the duration of {}.": resized,
        "An arrow network cannot show negative float, so its latest times are not the late finishes of {}. "
        "`pmtools analyze` has their floats.": behind,
        "The network's latest times differ from the late finishes of {}. An arc cannot follow a second calendar, "
        "nor every rule for late dates. `pmtools analyze` has their floats.": set(differing) - behind,
    }
    return [
        text.format(named(activity(node) for node in dates.work if node in nodes))
        for text, nodes in texts.items()
        if nodes
    ]
