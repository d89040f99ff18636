"""Our dates beside those that the file's own program stored."""

from typing import NamedTuple

from pmtools.engine import Dates, Node, Timing
from pmtools.errors import Notice, count, quoted, some
from pmtools.model.schedule import named
from pmtools.model.time import DAY, MINUTE, spell

_NAMES = ("start", "finish", "late start", "late finish")
_NO_DATES = (None,) * 4


class _Difference(NamedTuple):
    """`field` is a place in `_NAMES`."""

    field: int
    later_in_file: bool
    text: str


def compare(dates: Dates) -> list[str]:
    """Warnings for what the file says and we compute otherwise. With a new status date, its dates are out of date."""
    return [] if dates.schedule.rules.moves_overdue_work else _other_dates(dates) + _other_durations(dates)


def all_warnings(dates: Dates) -> list[str]:
    """Those of reading and computing a schedule, and of comparing it with its file."""
    return [*dates.warnings, *compare(dates)]


def _other_durations(dates: Dates) -> list[str]:
    """A stray indent makes an activity a summary. That shows as a duration which its rows do not add up to."""
    schedule, doubtful = dates.schedule, []
    for place, row in enumerate(schedule.activities):
        if row.summary and row.stored and row.stored.duration and place in dates.spans:
            rolled_up = schedule.calendar.between(*dates.spans[place])
            if abs(rolled_up - row.stored.duration) > schedule.units.day / 50:
                doubtful.append(row)
    text = (
        f"By their indents or codes these rows are summaries, so their own durations are not used: {named(doubtful)}. "
        "The rows under them add up to other durations. If they are activities, remove the indents or add a Level "
        "column."
    )
    return [text] if doubtful else []


def _other_dates(dates: Dates) -> list[str]:
    """One warning if any activity's dates differ. An evening and the next morning count as the same time."""
    activities, found = dates.schedule.activities, {}
    for at, node in enumerate(dates.work):
        stored = activities[node.place].stored
        if stored and stored[:4] != _NO_DATES and (difference := _first_difference(dates, node, dates.timings[at])):
            found[node] = difference
    if not found:
        return []
    # Other early dates move the finish, and with it every late date.
    early = {node for node, each in found.items() if each.field < 2}
    first = dates.logic.first_among(early or set(found), backwards=not early)
    causes = sorted(first, key=lambda node: (dates.early.start[node.index], node.place), reverse=not early)
    verb = "has" if len(found) == 1 else "have"
    cause = _likely_cause(dates, causes[0], found[causes[0]])
    text = (
        f"{len(found):,} of {len(dates.work):,} activities {verb} dates that differ from those stored in the file. The "
        f"difference arises at {some((found[node].text for node in causes), 3)}. {cause}"
    )
    first_row = activities[causes[0].place]
    where = quoted(first_row.name or first_row.id, 40)
    gist = f"The file has other dates for {count(len(early), 'activity')}, from {where} on. {cause}"
    return [Notice(text, gist if early else "")]  # Late dates alone move no forecast.


def _likely_cause(dates: Dates, node: Node, difference: _Difference) -> str:
    """Why the file differs at an activity, and so whose date to believe."""
    activity, is_later = dates.logic.activity(node), difference.later_in_file
    if activity.row:
        return "pmtools works its dates out from the links and the calendar. Add a link or a constraint to keep a date."
    if activity.has_outside_link:
        return "The likely cause is a link to another file, which pmtools does not follow. Believe the file's dates."
    if difference.field == 0 and is_later and (activity.has_resources or activity.leveling_delay):
        return (
            "The likely cause is resource levelling, which pmtools does not do. Its dates are those of the links "
            "alone, so believe the file's if the resources are limited."
        )
    other = ", or else a rule for late dates that pmtools lacks" * (difference.field > 1)
    return (
        f"The likely cause is that the file was saved without being recalculated{other}. Recalculate it (F9) and "
        "save it again; if the dates then still differ, believe the file's."
    )


def _first_difference(dates: Dates, node: Node, timing: Timing) -> _Difference | None:
    activity = dates.logic.activity(node)
    if activity.stored is None or node.finished:
        return None
    calendar = dates.schedule.work_calendar(activity)
    for field, stored in enumerate(activity.stored[:4]):
        if stored is None or stored == timing[field]:
            continue
        # A finish without a time is stored as the midnight that ends its day.
        if activity.stored.whole_days and (stored - field % 2) // DAY == (timing[field] - field % 2) // DAY:
            continue
        # Worked back from its finish, a schedule stores late dates as its start and finish.
        ours = (timing[field], timing[field | 2]) if dates.schedule.finish is not None else (timing[field],)
        if all(abs(calendar.between(stored, time)) >= MINUTE for time in ours):
            theirs = spell(stored - field % 2)[:10] if activity.stored.whole_days else spell(stored)
            text = f"{activity.label} ({_NAMES[field]} {spell(ours[-1])}, in the file {theirs})"
            return _Difference(field, stored > ours[-1], text)
    return None
