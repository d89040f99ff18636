"""The dates that a file requires, and how its milestones stand against them."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import NamedTuple

from pmtools.engine import Dates, FinishLine
from pmtools.errors import count, quoted
from pmtools.model.schedule import Activity
from pmtools.model.time import DAY

# The project must end this long after the last required date, and after its forecast, for that to be what is meant.
_FAR_AFTER_REQUIRED, _AFTER_FORECAST = 30 * DAY, 7 * DAY
_FEW_TO_FOLLOW, _SHARE_TO_FOLLOW = 5, 1 / 3  # of the activities, that may be close-out work


class Required(NamedTuple):
    """The instant that a row must finish by. Without an ID, it is the project's."""

    id: str | None
    date: int


class Milestone(NamedTuple):
    """A forecast beside its required date. The forecast is by the links, even where a constraint shows another date.

    `days_late` are calendar days, or working days without dates. `finish` and `required` are working days from the
    start, and `forecast` and `due` the same as instants.
    """

    id: str | None
    name: str
    finish_date: datetime | None
    required_date: datetime | None
    days_late: float | None
    finish: float
    required: float | None
    finished: bool
    forecast: int
    due: int | None

    @property
    def label(self) -> str:
        if self.id is None:
            return "the project"
        return f"{self.id} {quoted(self.name)}" if self.name not in ("", self.id) else self.id

    @property
    def lateness(self) -> str:
        """`days_late` in words."""
        days = count(abs(self.days_late or 0), "calendar day" if self.finish_date else "day")
        return f"{days} {'late' if self.days_late > 0 else 'early'}" if self.days_late else "on time"

    def urgency(self) -> tuple[bool, bool, float, int]:
        """A key that puts the latest of the open required dates first."""
        return self.finished, self.due is None, -(self.days_late or 0), self.forecast


def required_dates(dates: Dates) -> tuple[Required, ...]:
    """The finish constraints, task deadlines and must-finish-by date of the work that remains."""
    activities, logic = dates.schedule.activities, dates.logic
    found = [
        Required(activities[place].id, due)
        for place, due in _own_dates(dates)
        if not all(node.finished for node in logic.under(place))
    ]
    if (due := dates.schedule.required_finish or 0) and not all(node.finished for node in logic.ends):
        found.append(Required(None, due))
    return tuple(found)


def milestones(dates: Dates, only: int | None = None) -> list[Milestone]:
    """The unfinished milestones and all that has a required date, by their forecasts; or `only` the row at one place.

    A date that the whole project must finish by is that of the activity that finishes it.
    """
    due = dates.remembered(_listed)
    found = standing(dates, due if only is None else {only: due.get(only)})
    return sorted(found, key=lambda each: each.forecast)


def _listed(dates: Dates) -> Mapping[int | None, int | None]:
    """Their places, each with its required date if it has one."""
    activities, left = dates.schedule.activities, [node for node in dates.work if not node.finished]
    due: dict[int | None, int | None] = {node.place: None for node in left if _is_milestone(activities[node.place])}
    due.update(_own_dates(dates))
    if (whole := dates.schedule.required_finish) and left:
        last = max(left, key=lambda node: (dates.early.finish[node.index], not node.span, node.index)).place
        due[last] = min(whole, due.get(last) or whole)
    return due


def standing(dates: Dates, due: Mapping[int | None, int | None]) -> Iterator[Milestone]:
    """The rows at some places, where None is the project, each against an instant."""
    schedule = dates.schedule
    for place, limit in due.items():
        line = FinishLine.of(dates.logic, place)
        forecast = max(line.reached(dates.placed), line.shown_in(dates.early))
        row = None if place is None else schedule.activities[place]
        yield Milestone(
            row.id if row else None,
            row.name if row else schedule.name,
            dates.date(forecast),
            None if limit is None else dates.date(limit),
            None if limit is None else _days_late(dates, forecast, limit),
            dates.days(forecast),
            None if limit is None else dates.days(limit),
            all(node.finished for node in line.nodes),
            forecast,
            limit,
        )


def probable_target(dates: Dates, listed: list[Milestone]) -> Milestone | None:
    """What has the last required date, if the project goes on long after it, as with a warranty visit.

    A date with much of the job's work still to follow is an interim one.
    """
    dated = [each for each in listed if each.due is not None]
    last = max(dated, key=lambda each: (each.due, each.forecast), default=None)
    if last is None or last.due is None or last.finished or not dates.schedule.dated:
        return None
    is_far = dates.finish - last.due > _FAR_AFTER_REQUIRED and dates.finish - last.forecast > _AFTER_FORECAST
    if not is_far:
        return None
    work = [node for node in dates.work if dates.logic.activity(node).duration]
    following = sum(dates.early.start[node.index] >= last.forecast for node in work)
    return last if following <= max(_FEW_TO_FOLLOW, len(work) * _SHARE_TO_FOLLOW) else None


def time_now(dates: Dates) -> int:
    """Where the time that remains begins: the data date or, in a file without one, the last recorded progress."""
    schedule = dates.schedule
    if schedule.status_date:
        return max(schedule.start, schedule.status_date)
    begun = (progress for node in dates.work if (progress := dates.logic.activity(node).progress))
    return max([schedule.start, *(each.finish or each.start for each in begun)])


def overdue(dates: Dates) -> list[Activity]:
    """The unfinished work that is shown before the data date."""
    now, early = dates.schedule.status_date, dates.early
    late = (node for node in dates.work if now and not node.finished and early.start[node.index] < now)
    return [dates.logic.activity(node) for node in late if node.calendar.between(early.start[node.index], now or 0)]


def late_starts(dates: Dates) -> list[Activity]:
    """The activities that their links put after a start constraint."""
    starts = dates.placed.asked.start
    return [dates.logic.activity(node) for node in dates.work if starts[node.index] > node.start_cap]


def _own_dates(dates: Dates) -> Iterator[tuple[int, int]]:
    for place, each in enumerate(dates.schedule.activities):
        if (due := each.required_finish) is not None and not each.external and place in dates.spans:
            yield place, due


def is_key_date(row: Activity) -> bool:
    """Whether it is a milestone, by its length or its planner's mark, or has a required date."""
    return row.required_finish is not None or (not row.summary and (row.marked_milestone or _is_milestone(row)))


def _is_milestone(activity: Activity) -> bool:
    """In P6, a task that has only run out of days is none."""
    return activity.milestone is not None or not (activity.duration or activity.progress)


def _days_late(dates: Dates, forecast: int, due: int) -> float:
    """From date to date, where midnight ends the day before. What is late within its day is late by part of one."""
    if not dates.schedule.dated:
        return dates.days(forecast) - dates.days(due)
    return (forecast - 1) // DAY - (due - 1) // DAY or max(forecast - due, 0) / DAY
