"""A deadline as the user gives it, and what must finish by it."""

import re
from collections.abc import Mapping
from datetime import date, datetime, time
from typing import NamedTuple

from pmtools import engine
from pmtools.analysis.common.milestones import (
    Milestone,
    Required,
    late_starts,
    milestones,
    probable_target,
    required_dates,
    standing,
    time_now,
)
from pmtools.engine import Dates, FinishLine, Node
from pmtools.errors import UsageError, count, quoted, some
from pmtools.model.question import When as When
from pmtools.model.schedule import Activity, Schedule, Units, named
from pmtools.model.time import DATES, DAY, HOUR, instant, spell, to_datetime

_AMOUNT = r"([-+]?)\s*(\d+(?:[.,]\d{1,2}|\.\d+)?|\.\d+)\s*([a-z%]*)"
_FORMS = "Give a date (2027-05-28), working days from the start (385), a cut (-10d, -2w, -5%), or required."
_NONE_REQUIRED = (
    "the file requires no date of the work that remains: it has no finish constraint, task deadline or must-finish-by "
    "date. Give a date, or a cut such as -10d."
)
_LONGEST_DAYS, _LONGEST_CUT = 100_000_000, 10_000


class Sooner(str):
    """The deadline "required", with every date some working days sooner."""

    days: float

    def __new__(cls, days: float) -> "Sooner":
        self = super().__new__(cls, "required")
        self.days = days
        return self


class Goal(NamedTuple):
    """What must finish, which is the project, one target or all that has a `required` date, and when it is due to.

    With required dates, `finish` and `reached` are no dates to show. They are as far from the last required date as
    the worst of those dates is from being met.
    """

    dates: Dates
    target: Activity | None
    line: FinishLine
    finish: int
    required: tuple[Required, ...] = ()

    @property
    def ends(self) -> list[Node]:
        return self.line.nodes

    @property
    def reached(self) -> int:
        """The finish that is held against a deadline."""
        return self.line.reached(self.dates.placed)

    @property
    def last(self) -> list[Node]:
        """The ends that set `reached`."""
        reached, placed = self.reached, self.dates.placed
        return [node for node in self.ends if self.line.finish_of(node, placed) == reached]

    @property
    def driven(self) -> list[Node]:
        """The ends that paths are drawn to. Of several required dates, they are those of the one that stands worst."""
        line = self.line
        return self.ends_by(line.last)[line.due(self.last[0], line.last)] if line.sooner else self.ends

    def ends_by(self, limit: int) -> dict[int, list[Node]]:
        """Its ends, by the instant that a deadline gives them."""
        found: dict[int, list[Node]] = {}
        for node in self.ends:
            found.setdefault(self.line.due(node, limit), []).append(node)
        return found

    @property
    def is_project(self) -> bool:
        return not (self.target or self.required)

    @property
    def name(self) -> str:
        return self.target.label if self.target else "the work with a required date" if self.required else "the project"

    @property
    def milestones(self) -> list[Milestone]:
        """How each of its required dates stands, the worst first."""
        places = _places(self.dates.schedule)
        return sorted(standing(self.dates, {places[key]: date for key, date in self.required}), key=Milestone.urgency)

    def on(self, dates: Dates) -> "Goal":
        """The same goal, in a schedule with other durations or links."""
        if self.required:
            return _all_of(dates, self.required)
        return goal_of(dates, self.target.id if self.target else None)

    def resolve(self, when: When, option: str = "--deadline", *, any_cut: bool = False) -> int:
        """The last instant at which the goal may finish. With `any_cut`, a cut may be longer than the project."""
        schedule = self.dates.schedule
        if isinstance(when, Sooner):
            return self.after(round((self.dates.days(self._required(option)) - when.days) * schedule.units.day))
        if is_required(when):
            return self._required(option)
        if isinstance(when, date):
            # pandas has no dates without a time, and gives them midnight.
            return self._at(when.date() if isinstance(when, datetime) and when.time() == time() else when, option)
        text = (when if isinstance(when, str) else f"{when:.6f}").strip().lower().replace("\u2212", "-")
        amount = re.fullmatch(_AMOUNT, text)
        if not amount:
            from pmtools.model.spelling import typed_date

            return self._at(typed_date(str(when).strip(), option, _FORMS), option)
        sign, number, unit = amount.groups()
        present = schedule.calendar.between(schedule.start, self.finish)
        day, week, month = _calendar_units(schedule)
        sizes = {"": day, "%": present / 100, "h": HOUR, "hour": HOUR, "d": day, "day": day}
        sizes |= {"w": week, "wk": week, "week": week, "mo": month, "mon": month, "month": month}
        size = sizes.get(unit.removesuffix("s") or unit)
        if size is None or (unit == "%" and not sign):
            raise UsageError(f"{option}: {quoted(when)} is not understood. {_FORMS}")
        ticks = float(number.replace(",", ".")) * size
        ticks = present - ticks if sign == "-" else present + ticks if sign else ticks
        if ticks < min(present, 0) and not (sign and (present <= 0 or (any_cut and ticks > -_LONGEST_CUT * day))):
            raise UsageError(f"{option}: {quoted(when)} is before the project starts. {_FORMS}")
        if ticks > max(present, (_LONGEST_DAYS / 1000 if schedule.dated else _LONGEST_DAYS) * day):
            raise UsageError(f"{option}: {quoted(when)} is too many working days. {_FORMS}")
        limit = self.after(round(ticks))
        if schedule.dated and limit not in DATES:
            raise UsageError(f"{option}: {quoted(when)} falls after the year 9999, which is the limit. {_FORMS}")
        return limit

    def _required(self, option: str) -> int:
        if self.required:
            return self.line.last
        schedule, listed = self.dates.schedule, required_dates(self.dates)
        if self.target:
            own = milestones(self.dates, _places(schedule)[self.target.id])
            if (found := own[0].due) is not None:
                return found
        elif [each.id for each in listed] == [None]:
            return listed[0].date
        if not listed:
            raise UsageError(f"{option} required: {_NONE_REQUIRED}")
        rows = [each for each in milestones(self.dates) if each.due is not None and not each.finished]
        choices = some(f"{each.label} ({_when(self.dates, each.due or 0)})" for each in rows)
        what = f"{self.name} has no required date" if self.target else "it takes the date of one finish"
        raise UsageError(f"{option} required: {what}. Give --target with one that has: {choices}.")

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
        if limit <= min(schedule.start, *map(self.dates.early.start_of, self.dates.work)):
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
        """Whether a deadline is missed, and by how many working days; negative where it is beaten."""
        schedule, finish = self.dates.schedule, self.reached
        days = schedule.calendar.between(limit, finish) / schedule.units.day
        if finish > limit and not days:  # The last activity may work while the project's calendar rests.
            last = self.last[0]
            due, own = self.line.sooner.get(last, limit), self.line.own_finish(last, self.dates.placed)
            days = last.calendar.between(due, own) / schedule.day_length(self.dates.logic.activity(last))
            days *= bool(last.span)
        return finish > limit, days

    def immovable(self, limit: int) -> list[str]:
        """A sentence for what ends after a date, and no shortening can bring forward."""
        late = [node for node in self.ends if self.dates.earliest.finish[node.index] > self.line.due(node, limit)]
        rows = [self.dates.logic.activity(node) for node in late]
        kinds = {
            "actual finish": [each for each in rows if each.finished],
            "finish that is typed on the manual summary": [each for each in rows if each.summary],
        }
        return [f"No shortening can move the {kind}: {named(found)}." for kind, found in kinds.items() if found]

    def held(self, limit: int, margins: Mapping[Node, int | None]) -> list[str]:
        """A warning for the dates that would keep shortening from helping."""
        early, held = self.dates.earliest, []
        for node, margin in margins.items():
            if margin is None or margin >= 0 or node.actual_start is not None:
                continue
            activity = self.dates.logic.activity(node)
            floored = node.start_floor >= early.start[node.index] or node.finish_floor >= early.finish[node.index]
            if activity.manual or (activity.constraints and floored and node.incoming):
                held.append(activity)
        text = (
            f"A manual date or a constraint holds {named(held)} on a path that overruns the deadline. Shortening what "
            "comes before helps only once that date is moved."
        )
        return [text] * bool(held) + [f"The deadline cannot be met. {each}" for each in self.immovable(limit)]

    def caveats(self, limit: int) -> list[str]:
        """Warnings for where the dates that are shown, or the links alone, tell another story than `reached`."""
        dates, reached, found = self.dates, self.reached, []
        if reached > self.line.shown_in(dates.earliest):
            pinned = [node for node in self.last if node in self.line.by_links]
            finish = _when(dates, self.line.own_finish(pinned[0], dates.placed))
            found.append(
                f"A manual date or a constraint shows {named(map(dates.logic.activity, pinned))} earlier than the "
                f"links allow. That cannot do the finishing, so {'it' if self.required else self.name} counts as "
                f"finishing on {finish}."
            )
        if (linked := self.line.shown_in(dates.unpinned)) > max(reached, limit):
            asked, shown = dates.placed
            before_an_end = dates.logic.leading_to(edge.source for node in self.ends for edge in node.incoming)
            hiding = (
                node
                for node, margin in self.margins(max(reached, limit)).items()
                if (margin or 0) < 0 and node in before_an_end and asked.finish[node.index] > shown.finish[node.index]
            )
            outcome = (
                f"a required date is missed by {count(dates.days(linked) - dates.days(limit), 'working day')}"
                if self.required
                else f"{self.name} finishes on {_when(dates, linked)} and misses the deadline"
            )
            found.append(
                f"A manual date or a constraint shows {named(map(dates.logic.activity, hiding))} earlier than the "
                f"links allow, and the finish counts on that date being kept. If it slips to where the links put it, "
                f"{outcome}."
            )
        evening = None if self.required else self.shown(limit)
        if evening and reached <= limit and to_datetime(reached - 1).date() > evening.date():
            found.append(
                f"The finish, {spell(reached)}, is on a day off of the project's calendar, or before its hours. In "
                f"working days it counts as {evening:%Y-%m-%d}. To finish by then, give the deadline as a date."
            )
        if self.finish > limit >= reached:
            found.append("The deadline is met only if the activities that are as late as possible start sooner.")
        found += self.other_target() if time_now(dates) > dates.schedule.start else []
        if self.required and (late := late_starts(dates)):
            found.append(f"Only finish dates count as required. The start constraint of {named(late)} is still missed.")
        return found

    def other_target(self) -> list[str]:
        """A sentence, if the project's finish is probably not the date that matters."""
        if not (self.is_project and (meant := probable_target(self.dates, milestones(self.dates)))):
            return []
        key = meant.id if re.fullmatch(r"[\w.-]+", meant.id or "") else f'"{meant.id}"'
        return [
            f"The project ends {count((self.finish - (meant.due or 0)) // DAY, 'day')} after its last required date, "
            f"that of {meant.label}. If that is the date that matters, add --target {key}."
        ]

    def margins(self, limit: int) -> Mapping[Node, int | None]:
        return engine.margins(self.dates, self.line, limit)

    def overrunning(self, limit: int) -> set[Node]:
        return engine.overrunning(self.dates, self.line, limit)


def is_required(when: When | None) -> bool:
    return isinstance(when, str) and when.strip().lower() == "required"


def goal_of(dates: Dates, target: str | None, deadline: When | None = None, option: str = "--deadline") -> Goal:
    """The project's finish, that of the activity or summary that the user names, or all that the file requires."""
    if target is None and is_required(deadline):
        if not (required := required_dates(dates)):
            raise UsageError(f"{option} required: {_NONE_REQUIRED}")
        return _all_of(dates, required)
    if target is None:
        return Goal(dates, None, FinishLine.of_project(dates.logic), dates.finish)
    place = place_of(dates, target, "--target")
    activity, line = dates.schedule.activities[place], FinishLine.of_target(dates.logic, place)
    if not line.nodes:
        raise UsageError(f"--target: {activity.label} has no activities under it. Name an activity.")
    return Goal(dates, activity, line, dates.early.last(line.nodes))


def place_of(dates: Dates, text: str, option: str) -> int:
    """The row that the user means. Where several match, their dates tell them apart."""

    def note(place: int) -> str:
        if place not in dates.spans:
            return ""
        finish, due = dates.spans[place][1], dates.schedule.activities[place].required_finish
        done = all(node.finished for node in dates.logic.under(place))
        required = "" if due is None else f", required {_when(dates, due)}"
        return f" ({'finished' if done else 'finishes'} {_when(dates, finish)}{required})"

    return dates.schedule.find(str(text), option, note)


def _all_of(dates: Dates, required: tuple[Required, ...]) -> Goal:
    places = _places(dates.schedule)
    line = FinishLine.of_dates(dates.logic, ((FinishLine.of(dates.logic, places[key]), due) for key, due in required))
    return Goal(dates, None, line, line.shown_in(dates.early), required)


def _places(schedule: Schedule) -> dict[str | None, int | None]:
    """By ID, where None stands for the project."""
    return {None: None, **{each.id: place for place, each in enumerate(schedule.activities) if not each.external}}


def _when(dates: Dates, instant: int) -> str:
    return spell(instant) if dates.schedule.dated else f"day {round(dates.days(instant), 2):g}"


def _calendar_units(schedule: Schedule) -> Units:
    """A deadline's week is one of the project's calendar, whatever a week of duration stands for in the file."""
    day, week, month = schedule.units
    worked = (schedule.dated and schedule.calendar.weekly_work) or week
    return Units(day, worked, month * worked // week)
