"""A deadline as the user gives it, and the activities that it makes redundant (Theorem 13)."""

import re
from datetime import date, datetime, time
from typing import NamedTuple

from pmtools.analysis import passes
from pmtools.analysis.dates import Dates
from pmtools.analysis.nodes import Node
from pmtools.errors import UsageError, quoted
from pmtools.model.schedule import Activity, named
from pmtools.model.time import DATES, DAY, HOUR, NEVER, instant, spell

# What the Python functions take as a deadline: text as on the command line, working days, or a date.
When = str | float | date

_AMOUNT = re.compile(r"([-+]?)\s*(\d+(?:[.,]\d{1,2}|\.\d+)?|\.\d+)\s*([a-z%]*)")
_NUMERIC_DATE = r"(\d{1,2})([./-])(\d{1,2})\2(\d{4}|(?<=\.)\d\d)"
_DATE_FORMS = ("%Y-%m-%d", "%Y/%m/%d", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%d-%b-%Y", "%d-%b-%y")
_FORMS = "Give a date (2027-05-28), working days from the start (385), or a cut (-10d, -2w, -5%)."
_LONGEST_DAYS = 100_000_000
MUST_NOT_WAIT = "The deadline is met only if the activities that are as late as possible start sooner."


class Goal(NamedTuple):
    """What must finish, which is the project or one target, and when it is scheduled to."""

    dates: Dates
    target: Activity | None
    ends: list[Node]
    finish: int

    @property
    def name(self) -> str:
        return self.target.label if self.target else "the project"

    def resolve(self, when: When, option: str = "--deadline") -> int:
        """The last instant at which the goal may finish."""
        schedule = self.dates.schedule
        if isinstance(when, date):
            # pandas has no dates without a time, and gives them midnight.
            return self._at(when.date() if isinstance(when, datetime) and when.time() == time() else when, option)
        text = (when if isinstance(when, str) else f"{when:.6f}").strip().lower().replace("\u2212", "-")
        amount = _AMOUNT.fullmatch(text)
        if not amount:
            return self._at(_parse_date(str(when).strip(), option), option)
        sign, number, unit = amount.groups()
        present = schedule.calendar.between(schedule.start, self.finish)
        day, week, month = schedule.units
        sizes = {"": day, "%": present / 100, "h": HOUR, "hour": HOUR, "d": day, "day": day}
        sizes |= {"w": week, "wk": week, "week": week, "mo": month, "mon": month, "month": month}
        size = sizes.get(unit.removesuffix("s") or unit)
        if size is None or (unit == "%" and not sign):
            raise UsageError(f"{option}: {quoted(when)} is not understood. {_FORMS}")
        ticks = float(number.replace(",", ".")) * size
        ticks = present - ticks if sign == "-" else present + ticks if sign else ticks
        if ticks < 0:
            raise UsageError(f"{option}: {quoted(when)} is before the project starts. {_FORMS}")
        if ticks > max(present, (_LONGEST_DAYS / 1000 if schedule.dated else _LONGEST_DAYS) * day):
            raise UsageError(f"{option}: {quoted(when)} is too many working days. {_FORMS}")
        limit = self.after(round(ticks))
        if schedule.dated and limit not in DATES:
            raise UsageError(f"{option}: {quoted(when)} falls after the year 9999, which is the limit. {_FORMS}")
        return limit

    def after(self, ticks: int) -> int:
        """The last instant by which this much of the project's working time has passed."""
        schedule = self.dates.schedule
        return schedule.calendar.start_at(schedule.calendar.work(schedule.start) + ticks)

    def _at(self, when: date, option: str) -> int:
        schedule = self.dates.schedule
        if not schedule.dated:
            raise UsageError(
                f"{option}: this schedule has no dates. Give working days (385) or a cut (-10d), or add --start DATE."
            )
        limit = instant(when) + (0 if isinstance(when, datetime) else DAY)
        if limit <= schedule.start:
            raise UsageError(f"{option}: {when:%Y-%m-%d} is before the project starts, on {spell(schedule.start)}.")
        return limit

    def shown(self, limit: int) -> datetime | None:
        """A deadline as a planner reads it: the end of the last working time before it."""
        calendar = self.dates.schedule.calendar
        evening = calendar.finish_at(calendar.work(limit))
        if limit % DAY == 0 and evening <= limit - DAY:
            return self.dates.date(limit - 10)  # a date that is no working day stays that date
        return self.dates.date(evening)

    def overrun(self, limit: int) -> tuple[bool, float]:
        """Whether the longest path misses a deadline, and by how many working days; negative where it beats it."""
        schedule, times = self.dates.schedule, self.dates.unpinned
        last = max(self.ends, key=lambda node: times.finish[node.index])
        finish = times.finish[last.index]
        days = schedule.calendar.between(limit, finish) / schedule.units.day
        if finish > limit and not days and last.span:  # it works while the project's calendar rests
            days = last.calendar.between(limit, finish) / schedule.day_length(self.dates.logic.activity(last))
        return finish > limit, days

    def warnings(self, limit: int, margins: dict[Node, int | None]) -> list[str]:
        """What a planner must know before shortening anything for this deadline."""
        dates, held, hiding = self.dates, [], []
        early, unpinned = dates.earliest, dates.unpinned
        for node, margin in margins.items():
            activity, index = dates.logic.activity(node), node.index
            if margin is None or margin >= 0 or node.actual_start is not None:
                continue
            floored = node.start_floor >= early.start[index] or node.finish_floor >= early.finish[index]
            if activity.manual or (activity.constraints and floored and node.incoming):
                held.append(activity)
            if (node.hard or node.fixed) and unpinned.finish[index] > early.finish[index]:
                hiding.append(activity)
        found = []
        if held:
            found.append(
                f"A manual date or a constraint holds {named(held)} on a path that overruns the deadline. Shortening "
                "what comes before helps only once that date is moved."
            )
        if hiding:
            found.append(
                f"A manual date or a constraint shows {named(hiding)} earlier than the links allow. The days to "
                "recover and the margins follow the links."
            )
        if self.finish > limit >= unpinned.last(self.ends):
            found.append(MUST_NOT_WAIT)
        return found

    def margins(self, limit: int, *, overruns_only: bool = False) -> dict[Node, int | None]:
        """By how much the longest path through each activity beats a deadline; negative where it overruns.

        None is for an activity on no path to the goal, or a finished one. Theorem 13: an activity whose margin is
        not negative is redundant.
        """
        dates = self.dates
        early = dates.unpinned
        latest = passes.latest(dates.logic, early, dict.fromkeys(self.ends, limit), overruns_only=overruns_only)
        found: dict[Node, int | None] = {}
        for node in dates.work:
            index = node.index
            if node.finished or latest.start[index] == NEVER:
                found[node] = None
                continue
            calendar = dates.schedule.float_calendar(dates.logic.activity(node))
            margin = calendar.between(early.start[index], latest.start[index])
            overruns = early.start[index] > latest.start[index] or early.finish[index] > latest.finish[index]
            found[node] = min(margin, -1) if overruns else max(margin, 0)
        return found


def goal_of(dates: Dates, target: str | None) -> Goal:
    """The project's finish, or that of the activity or summary that the user names."""
    if target is None:
        return Goal(dates, None, [node for node in dates.logic.nodes if node.ends_project], dates.finish)
    place = dates.schedule.find(str(target), "--target")
    activity, ends = dates.schedule.activities[place], dates.logic.under(place)
    if not ends:
        raise UsageError(f"--target: {activity.label} has no activities under it. Name an activity.")
    return Goal(dates, activity, ends, dates.early.last(ends))


def _parse_date(text: str, option: str) -> date:
    try:
        if numeric := re.fullmatch(_NUMERIC_DATE, text):
            first, second, year = int(numeric[1]), int(numeric[3]), int(numeric[4])
            year += 2000 * (year < 100)
            if numeric[2] == "." or first > 12 or first == second:
                return date(year, second, first)
            if second > 12:
                return date(year, first, second)
            raise UsageError(
                f"{option}: {quoted(text)} could be {date(year, second, first)} or {date(year, first, second)}. "
                "Write it in one of these forms."
            )
        moment = datetime.fromisoformat(text)
        return moment if ":" in text or moment.time() != time() else moment.date()
    except ValueError:
        for form in _DATE_FORMS:
            try:
                return datetime.strptime(text.replace(",", ""), form).date()
            except ValueError:
                continue
    raise UsageError(f"{option}: {quoted(text)} is not understood. {_FORMS}")
