"""The short cut for a bare network: durations and links, with no calendar, date or progress.

Each link is then a least distance from one start to another, and the dates and floats are the paper's equations 1, 2
and 4 to 7 over those. They need no graph, which is most of the time and memory of a large analysis. A property test
holds them equal to the engine's.
"""

from itertools import compress
from operator import add, sub

from pmtools.engine.floats import Timings
from pmtools.model.rules import Rules
from pmtools.model.schedule import Schedule

_Distance = tuple[int, int, int]  # to a successor from a predecessor, by their places, and the ticks between them


def bare_timings(schedule: Schedule) -> Timings | None:
    """Those of the schedule's work. None unless it is bare and has no loop."""
    rows, dates = schedule.activities, (schedule.finish, schedule.must_finish, schedule.status_date)
    if schedule.dated or schedule.rules != Rules() or dates != (None, None, None):
        return None
    if any(row.is_special or row.constraints or row.stored or row.calendar or row.resource_calendar for row in rows):
        return None
    is_work, durations = [row.is_work for row in rows], [row.duration for row in rows]
    distances = [
        (after, before, lag + kind.from_finish * durations[before] - kind.to_finish * durations[after])
        for before, after, kind, lag, percent, _ in schedule.links
        if is_work[before] and is_work[after] and not percent
    ]
    if len(distances) < len(schedule.links) or not _put_in_order(distances, len(rows)):
        return None
    early = [schedule.start] * len(rows)
    for after, before, ticks in distances:
        if (time := early[before] + ticks) > early[after]:
            early[after] = time
    finish = max(compress(map(add, early, durations), is_work))
    late = [finish - duration for duration in durations]
    for after, before, ticks in reversed(distances):
        if (time := late[after] - ticks) < late[before]:
            late[before] = time
    # The last start that delays no successor, and the first that no late predecessor delays.
    harmless, safe = late.copy(), early.copy()
    for after, before, ticks in distances:
        if (time := early[after] - ticks) < harmless[before]:
            harmless[before] = time
        if (time := late[before] + ticks) > safe[after]:
            safe[after] = time
    times = (early, map(add, early, durations), late, map(add, late, durations))
    floats = (map(sub, last, first) for first in (early, safe) for last in (late, harmless))
    return Timings(*(list(compress(column, is_work)) for column in (*times, *floats)))


def _put_in_order(distances: list[_Distance], size: int) -> bool:
    """Sorts them so that all into a row come before any out of it. Returns whether they can be."""
    if all(before < after for after, before, _ in distances):
        distances.sort()
        return True
    leaving, waiting = list[list[_Distance]]([] for _ in range(size)), [0] * size
    for each in distances:
        leaving[each[1]].append(each)
        waiting[each[0]] += 1
    ordered = [each for row, count in enumerate(waiting) if not count for each in leaving[row]]
    for after, _, _ in ordered:  # It grows as rows are reached.
        waiting[after] -= 1
        if not waiting[after]:
            ordered += leaving[after]
    distances[:] = ordered
    return not any(waiting)
