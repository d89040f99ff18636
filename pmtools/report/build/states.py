"""What a deadline makes of each activity: forced, open or redundant. Finished work is counted apart."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from pmtools.errors import count
from pmtools.report.model.tables import Column, Fact, Kind, State, Table

if TYPE_CHECKING:
    from pmtools.analysis.floats import ActivityFloats
    from pmtools.analysis.simplify import Kept, Simplification

_MOST_NAMED = 5


def state_of(row: "ActivityFloats | Kept") -> State | None:
    """None without a deadline."""
    if row.redundant is None:
        return None
    if row.finished:
        return State.FINISHED
    return State.FORCED if row.forced else State.REDUNDANT if row.redundant else State.OPEN


def states_of(rows: "Iterable[ActivityFloats | Kept]") -> dict[str, State]:
    """By ID, and empty without a deadline."""
    return {row.id: state for row in rows if (state := state_of(row))}


class Room(NamedTuple):
    """An activity's planned duration, and the least and most that step 3 left it, in its own days.

    `Kept` has only what steps 5 and 6 left of those, which is no limit on a plan.
    """

    row: "Kept"
    planned: float
    least: float
    most: float
    set_aside: bool


def rooms(result: "Simplification") -> Iterator[Room]:
    logic, matter = result.problem.logic, result.reduction.matter
    for node, row in zip(logic.work, result.activities, strict=True):
        activity = logic.activity(node)
        choices, day = result.reduction.possible.get(node), logic.schedule.day_length(activity)
        left = choices.durations if choices else [activity.duration]
        yield Room(row, activity.duration / day, left[0] / day, left[-1] / day, node not in matter)


def _forced(result: "Simplification | None") -> list[Room]:
    return [room for room in rooms(result) if room.row.forced] if result else []


def off_plan(result: "Simplification | None") -> list[Room]:
    """The redundant activities whose cheapest duration is not the planned one."""
    return [r for r in rooms(result) if r.row.redundant and r.row.max_duration != r.planned] if result else []


def _limit(room: Room) -> str:
    if room.most < room.planned:
        return f"at most {count(room.most, 'day')}"
    if room.least > room.planned:
        return f"at least {count(room.least, 'day')}"
    return f"not {count(room.planned, 'day')}"


def _named(notes: Sequence[tuple["Kept", str]]) -> str:
    names = [
        f"{row.id}{f' {row.name}' if row.name not in ('', row.id) else ''} ({note})"
        for row, note in notes[:_MOST_NAMED]
    ]
    return ", ".join(names) + (f", and {len(notes) - len(names):,} more" if len(notes) > len(names) else "")


def sentences(rows: "Sequence[ActivityFloats | Kept]", result: "Simplification | None") -> list[str]:
    """The forced activities by name, then how many are in each state."""
    tally, forced, moved = Counter(map(state_of, rows)), _forced(result), off_plan(result)
    told, finished = [], tally[State.FINISHED]
    if forced:
        change = "shorten" if all(room.most < room.planned for room in forced) else "change"
        told.append(f"Forced: every plan must {change} {_named([(room.row, _limit(room)) for room in forced])}.")
    parts = f"{len(forced):,} forced, {tally[State.OPEN]:,} open"
    matter = count(len(forced) + tally[State.OPEN], "activity matters", "activities matter")
    told.append(
        f"{matter}{f': {parts}' if forced else ''}. Redundant{'' if moved else ', and safe to ignore'}: "
        f"{tally[State.REDUNDANT]:,} of {len(rows) - finished:,}{' unfinished' * bool(finished)}."
    )
    if moved:
        notes = [(room.row, count(room.row.max_duration, "day")) for room in moved]
        told.append(f"Redundant, but cheapest at a duration that is not the planned one: {_named(notes)}.")
    return told


def facts(forced: int, matter: int, redundant: int, finished: int) -> list[Fact]:
    """The `finished` are among the `redundant`, as JSON counts them."""
    parts = [Fact("Forced activities", forced), Fact("Open activities", matter - forced)] if forced else []
    return [*parts, Fact("Activities that matter", matter), Fact("Redundant activities", redundant - finished)]


def forced_tables(result: "Simplification | None") -> list[Table]:
    """One table, or none where nothing is forced."""
    columns = [Column("ID"), Column("Name"), *(Column(t, Kind.NUMBER) for t in ("Planned", "At most", "At least"))]
    rows = [(room.row.id, room.row.name, room.planned, room.most, room.least) for room in _forced(result)]
    note = "Working days. No plan goes outside these limits, and keeping to them may not be enough."
    return [Table("Forced", columns, rows, note)] if rows else []
