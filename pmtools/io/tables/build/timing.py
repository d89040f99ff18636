"""What a table says about when its activities happen: starts, constraints, manual dates and progress."""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import takewhile
from math import inf

from pmtools.errors import quoted
from pmtools.io.tables.cells.dates import Dates, Stamp, are_day_numbers
from pmtools.io.tables.cells.numbers import Length, Numbers
from pmtools.io.tables.grid import Cell, CellError, Measured, text_of
from pmtools.io.tables.layout.table import Table
from pmtools.model.calendar import Calendar
from pmtools.model.outline import in_one_branch
from pmtools.model.schedule import Activity, Constraint, ConstraintType, Progress, Schedule, StoredDates, named
from pmtools.model.spelling import plain
from pmtools.model.time import DAY

DATE_FIELDS = ("start", "finish", "actual_start", "actual_finish", "resume", "stop", "constraint_date", "deadline")
_NO_DATES = StoredDates(whole_days=True)


def read_stamps(table: Table, order: str | None, *, timed: bool) -> dict[str, list[Stamp | None]]:
    """The dates of each date column. With `timed`, midnight is a time and does not stand for a whole day."""
    fields = [field for field in DATE_FIELDS if field in table]
    dates = Dates((cell for field in fields for cell in table.cells(field)), table.vocabulary, order)

    def stamp(cell: Cell) -> Stamp:
        found = dates.stamp(cell)
        return found._replace(timed=True) if timed else found

    stamps = {}
    for field in fields:
        cells = list(table.filled(table.columns(field)[0]))
        if cells and not are_day_numbers(cells):
            stamps[field] = table.parsed(
                field, lambda c: None if table.vocabulary.says("undecided", str(c)) else stamp(c)
            )
    for doubt in dates.doubts():
        table.findings.warn(doubt)
    if stamps and len(dates.orders) == 1:
        table.findings.notes.append(f"Dates: in the order {dates.orders[0]}")
    return stamps


def begin_of(stamp: Stamp, calendar: Calendar) -> int:
    """A start. Without a time, that is when work begins on its day."""
    shifts = () if stamp.timed else calendar.shifts(stamp.instant // DAY)
    return stamp.instant + (shifts[0][0] if shifts else 0)


def end_of(stamp: Stamp, calendar: Calendar) -> int:
    """A finish. Without a time, that is when work ends on its day."""
    shifts = () if stamp.timed else calendar.shifts(stamp.instant // DAY)
    return stamp.instant + shifts[-1][1] if shifts else stamp.end


class Timing:
    """Puts a table's dates on the activities of its schedule."""

    def __init__(
        self, table: Table, schedule: Schedule, stamps: Mapping[str, list[Stamp | None]], numbers: Numbers
    ) -> None:
        self._table, self._schedule, self._stamps, self._numbers = table, schedule, stamps, numbers
        self._constraint_dates = table.cells("constraint_date")
        self._day_numbers = {
            field: self._days_from_start(field)
            for field in ("constraint_date", "deadline", *([] if schedule.dated else ["start"]))
            if field in table and field not in stamps
        }

    def apply(self, *, keep_starts: bool) -> None:
        """With `keep_starts`, an activity that has no predecessor of its own starts when the table says."""
        if not self._schedule.dated:
            self._without_dates()
            return
        table, activities = self._table, self._schedule.activities
        if not (
            self._stamps
            or self._day_numbers
            or table.columns("percent", "remaining", "split", "leveling_delay", "constraint")
        ):
            for activity in activities[: len(table)]:
                if not activity.summary:
                    activity.stored = _NO_DATES
            return
        shares, remaining = self._shares(), self._lengths("remaining")
        splits, delays = ([each.ticks if each else 0 for each in self._lengths(f)] for f in ("split", "leveling_delay"))
        kinds, modes = table.parsed("constraint", self._constraint_types), table.texts("mode")
        releases = self._releases(self._stamps.get("start", ()))
        for at, activity in enumerate(activities[: len(table)]):
            start, finish = self._at("start", at), self._at("finish", at)
            calendar = self._schedule.work_calendar(activity)
            if not activity.summary:
                timed = (start and start.timed) or (finish and finish.timed)
                activity.stored = StoredDates(start and start.instant, finish and finish.end, whole_days=not timed)
                activity.progress = self._progress(at, activity, shares[at], remaining[at])
                activity.split, activity.leveling_delay = splits[at], delays[at]
            activity.constraints = self._constraints(at, kinds[at] or [], calendar)
            activity.deadline = self._limit("deadline", at, calendar, finish=True)
            if start and modes[at] and table.vocabulary.says("manual", modes[at]):
                activity.manual = self._manual(activity, start, finish, calendar)
            elif (
                keep_starts
                and releases[at] < inf
                and not (activity.summary or activity.constraints or activity.progress)
            ):
                self._keep_start(activity, start, finish, releases[at])

    def _at(self, field: str, at: int) -> Stamp | None:
        return self._stamps[field][at] if field in self._stamps else None

    def _limit(self, field: str, at: int, calendar: Calendar, *, finish: bool) -> int | None:
        """A constraint's date or a deadline. A table that had no dates gives it in working days from the start."""
        if stamp := self._at(field, at):
            return (end_of if finish else begin_of)(stamp, calendar)
        if field in self._day_numbers and (length := self._day_numbers[field][at]):
            project = self._schedule.calendar
            return (project.finish_at if finish else project.start_at)(
                project.work(self._schedule.start) + length.ticks
            )
        return None

    def _days_from_start(self, field: str) -> list[Length | None]:
        """A column of day numbers, such as 12 or Day 12. A deadline of 0 is none, as exports write one."""
        column = self._table.column(field)

        def parse(cell: Cell) -> Length | None:
            if isinstance(cell, str) and not isinstance(cell, Measured):
                cell = text_of(cell).casefold().removeprefix("day")
            length = self._numbers.length(cell, column.unit if column else None)
            if length.ticks < 0:
                raise CellError("is before the project's start. Type a date, or the working days from the start.")
            return length if length.ticks or field != "deadline" else None

        lengths = self._table.parsed(field, parse)
        if column and field == "deadline" and any(lengths) and not self._table.sheet.like_ours:
            self._table.findings.warn(
                f"The numbers under {quoted(column.label)} are read as deadlines, in working days from the project's "
                "start. If they mean something else, rename the column."
            )
        return lengths

    def _lengths(self, field: str) -> list[Length | None]:
        column = self._table.column(field)
        return self._table.parsed(field, lambda cell: self._numbers.duration(cell, column.unit if column else None))

    def _releases(self, starts: Sequence[Stamp | None]) -> list[float]:
        """When the links of its summaries let each row start, by the table's own dates. Its own links make that inf."""
        schedule, activities = self._schedule, self._schedule.activities

        @cache
        def span(at: int) -> tuple[int, int] | None:
            activity, calendar = activities[at], schedule.work_calendar(activities[at])
            start, finish = starts[at] if starts else None, self._at("finish", at) if schedule.dated else None
            if finish:
                end = end_of(finish, calendar)
                return begin_of(start, calendar) if start else calendar.before(end, activity.duration), end
            if activity.summary:
                rows = takewhile(lambda row: in_one_branch(activities, at, row), range(at + 1, len(activities)))
                spans = [each for row in rows if not activities[row].summary and (each := span(row))]
                return (min(spans)[0], max(end for _, end in spans)) if spans else None
            return start and (begin := begin_of(start, calendar), calendar.after(begin, activity.duration))

        releases = [-inf] * len(activities)
        for link in schedule.links:
            if not activities[link.predecessor].active:
                continue
            if not activities[link.successor].summary:
                releases[link.successor] = inf
            elif ends := span(link.predecessor):
                calendar = schedule.lag_calendar(link)
                lag = link.lag + round(link.percent / 100 * calendar.between(*ends))
                time = calendar.after(ends[link.type.from_finish], lag)
                releases[link.successor] = max(releases[link.successor], time)
        for at, activity in enumerate(activities):
            if activity.parent is not None and releases[activity.parent] > releases[at]:
                releases[at] = releases[activity.parent]
        return releases

    def _keep_start(self, activity: Activity, start: Stamp | None, finish: Stamp | None, release: float) -> None:
        """A date that merely follows from a summary's link is not kept: it would stand in the way of crashing."""
        schedule, calendar = self._schedule, self._schedule.work_calendar(activity)
        if start and begin_of(start, calendar) > schedule.start:
            time = begin_of(start, calendar)
        elif finish and not start:
            time = max(calendar.before(end_of(finish, calendar), activity.duration), schedule.start)
        else:
            return
        least = 1 if start and start.timed else schedule.units.day
        if release == -inf or calendar.between(int(release), time) >= least:
            activity.constraints = (Constraint(ConstraintType.SNET, time),)

    def _manual(self, activity: Activity, start: Stamp, finish: Stamp | None, calendar: Calendar) -> tuple[int, int]:
        begin = begin_of(start, calendar)
        if finish and (activity.duration or activity.summary or finish.timed):
            return begin, max(begin, end_of(finish, calendar))
        return begin, calendar.after(begin, activity.duration)

    def _constraint_types(self, cell: Cell) -> list[ConstraintType]:
        keys = [self._table.vocabulary.constraints.get(plain(text)) for text in text_of(cell).split(";")]
        if None in keys:
            raise CellError("is not a constraint. Type one of MS Project's, such as Start No Earlier Than or SNET.")
        return [ConstraintType[key] for key in keys if key and key != "ASAP"]

    def _constraints(self, at: int, kinds: list[ConstraintType], calendar: Calendar) -> tuple[Constraint, ...]:
        found = []
        for kind in kinds:
            field = "constraint_date"
            if field not in self._table:
                field = "finish" if kind.on_finish else "start"
                self._table.findings.warn("There is no Constraint Date column, so constraints use the Start or Finish.")
            if kind is ConstraintType.ALAP:
                found.append(Constraint(kind))
            elif time := self._limit(field, at, calendar, finish=kind.on_finish):
                found.append(Constraint(kind, time))
            elif self._table.is_blank(self._constraint_dates[at]):
                self._table.problem(at, "constraint", "has no date. Give one under Constraint Date.")
        return tuple(found)

    def _shares(self) -> list[float]:
        """How much of each activity is done, from 0 to 1."""
        table = self._table
        if not any(letter.isdecimal() for text in table.texts("percent") for letter in text):
            return [0] * len(table)  # a column of words, such as "In progress"
        values, cells = table.parsed("percent", self._numbers.percent), table.cells("percent")
        bare = [value for value, cell in zip(values, cells, strict=True) if value and "%" not in str(cell)]
        # Excel keeps 50% as 0.5.
        scale = 1 if max(bare, default=0) <= 1 else 100
        return [(value or 0) / (100 if "%" in str(cell) else scale) for value, cell in zip(values, cells, strict=True)]

    def _progress(self, at: int, activity: Activity, share: float, remaining: Length | None) -> Progress | None:
        calendar = self._schedule.work_calendar(activity)
        planned_start, planned_finish = self._at("start", at), self._at("finish", at)
        start, finish = self._at("actual_start", at), self._at("actual_finish", at)
        if planned_finish and (planned_finish.actual or share >= 1):
            finish = finish or planned_finish
        if planned_start and (planned_start.actual or share > 0 or finish):
            start = start or planned_start
        start = start or finish
        if start is None:
            if share > 0:
                self._table.problem(at, "percent", "has no start. Give the activity a Start or an Actual Start.")
            return None
        begin = begin_of(start, calendar)
        if finish and (activity.duration or finish.timed):
            return Progress(begin, max(begin, end_of(finish, calendar)))
        if finish or share >= 1:
            return Progress(begin, calendar.after(begin, activity.duration))
        left = remaining.ticks if remaining else round(activity.duration * (1 - share))
        resume, stop = self._at("resume", at), self._at("stop", at)
        if resume:
            return Progress(begin, None, left, begin_of(resume, calendar), left < activity.duration or stop != resume)
        # A table that gives the finish of started work thereby says when the rest of it is done.
        goes_on = calendar.before(end_of(planned_finish, calendar), left) if planned_finish and left else None
        late = (
            goes_on is not None
            and calendar.between(begin, goes_on) >= activity.duration - left + self._schedule.units.day
        )
        return Progress(begin, None, left, goes_on if late else None, late or left < activity.duration)

    def _without_dates(self) -> None:
        table, activities = self._table, self._schedule.activities
        if not table.columns(*DATE_FIELDS, "percent"):
            return
        kinds = table.parsed("constraint", self._constraint_types)
        starts, limits, deadlines = (
            self._day_numbers.get(field) or [None] * len(table) for field in ("start", "constraint_date", "deadline")
        )
        first = min((each.ticks for each in starts if each), default=0)
        begins = [each and Stamp(each.ticks - first, timed=True) for each in starts]
        releases = self._releases(begins)
        for at, activity in enumerate(activities[: len(table)]):
            limit, deadline = limits[at], deadlines[at]
            activity.deadline = deadline.ticks if deadline else None
            if kinds[at]:
                dated = [kind for kind in kinds[at] or () if limit or kind is ConstraintType.ALAP]
                activity.constraints = tuple(Constraint(kind, limit.ticks if limit else 0) for kind in dated)
            elif releases[at] < inf and not activity.summary:
                self._keep_start(activity, begins[at], None, releases[at])
        fields = [field for field in self._stamps if field != "finish"]
        shares = self._shares()
        lost = [
            each
            for at, each in enumerate(activities[: len(table)])
            if shares[at] or any(self._at(f, at) for f in fields)
        ]
        if lost:
            table.findings.warn(
                f"Without a start date, the progress, constraints and deadlines of {named(lost)} are left out. "
                "Add a Start column or --start DATE."
            )
