"""The result of an analysis: dates and floats in days, the critical paths, and the verdict of a deadline."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from itertools import islice
from operator import attrgetter, truediv
from typing import TYPE_CHECKING, Any, NamedTuple

from pmtools.analysis.common import stored
from pmtools.analysis.common.frames import DataFrame, frame
from pmtools.analysis.common.goal import Goal
from pmtools.analysis.common.mattering import mattering
from pmtools.analysis.common.milestones import Milestone, milestones, time_now
from pmtools.engine import Dates, Node, Timings, bare_timings, driving_paths
from pmtools.model.schedule import Activity, Schedule
from pmtools.model.time import HOUR

if TYPE_CHECKING:
    from pmtools.analysis.simplify import Simplification

CUTS = (5, 10, 20)
MOST_CRITICAL_PATHS = 10


class ActivityFloats(NamedTuple):
    """Times are working days from the project's start; the duration and floats are days of `hours_per_day`.

    With a deadline, `margin` is the days by which the longest path through the activity beats it, as planned. The
    activity is then `forced`, `redundant`, or neither, which reports call open.
    """

    id: str
    uid: str
    name: str
    duration: float
    hours_per_day: float
    early_start: float
    early_finish: float
    late_start: float
    late_finish: float
    early_start_date: datetime | None
    early_finish_date: datetime | None
    late_start_date: datetime | None
    late_finish_date: datetime | None
    total_float: float
    free_float: float
    safety_float: float
    interference_float: float
    critical: bool
    finished: bool
    redundant: bool | None = None
    margin: float | None = None
    forced: bool | None = None


WITHOUT_VERDICT = ActivityFloats._fields[:-3]


class Deadline(NamedTuple):
    """A deadline in working days from the project's start, and how many activities it leaves to look at.

    The `forced` ones are among those that `matter`, and the `finished` among the `redundant`. For the dates that a
    file requires, it is the last of them, `days_to_recover` are the worst one's, and `required` has each, worst first.
    """

    days: float
    date: datetime | None
    days_to_recover: float
    matter: int
    redundant: int
    met: bool
    forced: int = 0
    finished: int = 0
    required: Sequence[Milestone] = ()


@dataclass(frozen=True)
class Analysis:
    """What `analyze` found. `duration` is in working days."""

    name: str
    duration: float
    start_date: datetime | None
    finish_date: datetime | None
    activities: list[ActivityFloats] = field(repr=False)
    deadline: Deadline | None
    warnings: list[str]
    simplification: "Simplification | None" = field(repr=False, compare=False)
    goal: Goal = field(repr=False, compare=False)
    limit: int | None = field(repr=False, compare=False)

    @property
    def columns(self) -> tuple[str, ...]:
        """The fields of the activities that have values."""
        return ActivityFloats._fields if self.deadline else WITHOUT_VERDICT

    @property
    def data_date(self) -> datetime | None:
        status = self.goal.dates.schedule.status_date
        return None if status is None else self.goal.dates.date(status)

    @cached_property
    def milestones(self) -> list[Milestone]:
        """The unfinished milestones and all that has a required date, in the order of their forecasts."""
        return milestones(self.goal.dates)

    @cached_property
    def remaining_duration(self) -> float:
        """The working days from the data date to the finish or target."""
        dates = self.goal.dates
        return max(dates.days(self.goal.finish) - dates.days(time_now(dates)), 0)

    @cached_property
    def critical_paths(self) -> list[list[str]]:
        """The IDs along each chain of driving links to the finish or target, up to ten chains."""
        return critical_paths(self.goal)

    @cached_property
    def cuts(self) -> dict[int, Deadline]:
        """What a cut of 5, 10 and 20 percent of the time that remains would leave to look at."""
        goal, found = self.goal, {}
        schedule, left = goal.dates.schedule, self.remaining_duration * goal.dates.schedule.units.day
        for percent in CUTS:
            limit = goal.after(round(schedule.calendar.between(schedule.start, goal.finish) - left / 100 * percent))
            found[percent] = summarize(goal, limit, mattering(goal, limit, goal.overrunning(limit)))
        return found

    def to_frame(self) -> DataFrame:
        """A row for each activity, with the keys of the JSON output as columns."""
        return frame(self.activities, self.columns)


class Verdict(NamedTuple):
    """What a deadline leaves to look at. `margins` are at the planned durations."""

    limit: int
    margins: Mapping[Node, int | None]
    matter: set[Node]
    forced: set[Node]
    simplification: "Simplification | None"
    warnings: list[str]


def analysis_of(goal: Goal, verdict: Verdict | None = None) -> Analysis:
    dates, work = goal.dates, goal.dates.work
    activities = list(map(dates.logic.activity, work))
    columns = _columns(dates.schedule, activities, Timings(*zip(*dates.timings, strict=True)), dates.date)
    columns += [list(map(dates.critical.__contains__, work)), [node.finished for node in work]]
    columns += _verdict_columns(verdict, dates) if verdict else [[None] * len(work)] * 3
    return Analysis(
        name=dates.schedule.name,
        duration=dates.days(dates.finish),
        start_date=dates.date(dates.schedule.start),
        finish_date=dates.date(dates.finish),
        activities=list(map(ActivityFloats._make, zip(*columns, strict=True))),
        deadline=summarize(goal, verdict.limit, verdict.matter, len(verdict.forced)) if verdict else None,
        warnings=[*stored.all_warnings(dates), *(verdict.warnings if verdict else ())],
        simplification=verdict.simplification if verdict else None,
        goal=goal,
        limit=verdict.limit if verdict else None,
    )


def bare_columns(schedule: Schedule) -> list[list[Any]] | None:
    """The activities' fields `WITHOUT_VERDICT`, if the schedule is a bare network and asks no question of its own."""
    if schedule.question.aim(None, None) != (None, None) or (timings := bare_timings(schedule)) is None:
        return None
    activities = [each for each in schedule.activities if each.is_work]
    columns = _columns(schedule, activities, timings, lambda _: None)
    return [*columns, [not total for total in timings.total_floats], [False] * len(activities)]


def critical_paths(goal: Goal) -> list[list[str]]:
    paths = islice(driving_paths(goal.dates, goal.driven), MOST_CRITICAL_PATHS)
    return [[goal.dates.logic.activity(node).id for node in nodes] for nodes in paths]


def summarize(goal: Goal, limit: int, matter: set[Node], forced: int = 0) -> Deadline:
    missed, behind = goal.overrun(limit)
    work, required = goal.dates.work, tuple(goal.milestones) if goal.required else ()
    counts = (len(matter), len(work) - len(matter), not missed, forced, sum(node.finished for node in work))
    return Deadline(goal.dates.days(limit), goal.shown(limit), behind, *counts, required)


def _columns(
    schedule: Schedule, activities: list[Activity], timings: Timings, date_of: Callable[[int], datetime | None]
) -> list[list[Any]]:
    """Those up to the interference float."""
    times, floats, day_lengths = timings[:4], timings[4:], list(map(schedule.day_length, activities))
    instants = set[int]().union(*times)  # They repeat, so each is converted once.
    days, dates = ({each: convert(each) for each in instants} for convert in (schedule.days, date_of))
    hours = {day: day / HOUR for day in set(day_lengths)}
    columns: list[Iterable[object]] = [
        *(map(attrgetter(field), activities) for field in ("id", "uid", "name")),
        map(truediv, map(attrgetter("duration"), activities), day_lengths),
        map(hours.get, day_lengths),
        *(map(days.get, each) for each in times),
        *(map(dates.get, each) if schedule.dated else [None] * len(activities) for each in times),
        *(map(truediv, each, day_lengths) for each in floats),
    ]
    return list(map(list, columns))


def _verdict_columns(verdict: Verdict, dates: Dates) -> list[list[Any]]:
    work, day_lengths = dates.work, map(dates.schedule.day_length, map(dates.logic.activity, dates.work))
    margins = zip(map(verdict.margins.get, work), day_lengths, strict=True)
    return [
        [node not in verdict.matter for node in work],
        [None if margin is None else margin / day for margin, day in margins],
        [node in verdict.forced for node in work],
    ]
