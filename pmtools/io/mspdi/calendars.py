"""MS Project's calendars, with what each inherits from its base."""

import math
from collections.abc import Sequence
from datetime import date
from functools import reduce
from operator import or_

from pmtools import limits
from pmtools.errors import InputError, quoted
from pmtools.io.mspdi import recurrence
from pmtools.io.mspdi.values import Fields
from pmtools.model.calendar import OFFICE_DAY, OFFICE_WEEK, Calendar, Shifts
from pmtools.model.time import DAY, MINUTE, weekday

_DATED = 0  # the DayType of an exception, as Project 2003 writes one


class _Layers:
    """A calendar's three layers, each of which overrides the one before."""

    def __init__(self, week: Sequence[Shifts] = OFFICE_WEEK) -> None:
        self.week = list(week)
        self.work_weeks: list[dict[int, Shifts]] = [{} for _ in range(7)]  # by weekday
        self.exceptions: dict[int, Shifts] = {}


class _Own(_Layers):
    """What one calendar adds to its base. It sets `weekdays` itself, and `days` count against the limit."""

    def __init__(self, week: Sequence[Shifts], weekdays: set[int]) -> None:
        super().__init__(week)
        self.weekdays, self.days = weekdays, 0


class Calendars:
    """A file's calendars by UID. Each is worked out when first asked for, since most belong to idle resources.

    `days` are those that the project is known to span.
    """

    def __init__(self, project: Fields, days: range, warnings: list[str]) -> None:
        self._fields = {calendar.text("UID"): calendar for calendar in project.each("Calendars", "Calendar")}
        self._week_start, self._project_uid = project.whole("WeekStartDay"), project.text("CalendarUID")
        self._days, self._warnings = days, warnings
        self._built: dict[str, Calendar] = {}
        self._own: dict[tuple[Fields, tuple[Shifts, ...]], _Own] = {}
        self._counted = limits.ExceptionDays()
        for uid, calendar in self._fields.items():
            calendar.owner = f"calendar {quoted(calendar.text('Name') or uid)}"

    def get(self, uid: str) -> Calendar | None:
        if uid not in self._fields:
            return None
        if uid not in self._built:
            own, *bases = self._ancestry(uid)
            # Most resources' calendars add nothing to their base, whose exceptions may be many.
            adds = not bases or any(own.each(kind + "s", kind) for kind in ("WeekDay", "WorkWeek", "Exception"))
            base = None if adds else self.get(bases[0].text("UID"))
            self._built[uid] = base or self._build(own.text("Name") or f"Calendar {uid}", [own, *bases])
        return self._built[uid]

    def standard(self) -> Calendar | None:
        """The calendar to fall back on: the one named Standard, or else the first base calendar that has work."""
        bases = [uid for uid in self._fields if len(self._ancestry(uid)) == 1]
        bases.sort(key=lambda uid: self._fields[uid].text("Name") != "Standard")
        return next((each for each in map(self.get, bases) if each and not each.is_empty), None)

    def _build(self, name: str, ancestry: list[Fields]) -> Calendar:
        layers = _Layers()
        for calendar in reversed(ancestry):
            self._apply(calendar, layers)
        dated = reduce(or_, [*layers.work_weeks, layers.exceptions])
        if any(layers.week) or not any(dated.values()):
            return Calendar(name, layers.week, dated)
        # Floats and deadlines reach beyond the few days on which such a calendar works.
        known = [*(day for day, shifts in dated.items() if shifts), *self._days[:1], *self._days[-1:]]
        days = range(min(known), max(known) + 1)
        self._counted.add(len(days), ancestry[0].owner)
        self._warnings.append(
            f"The calendar {quoted(name)} works only on days that it lists. Before {date.fromordinal(days[0])} and "
            f"after {date.fromordinal(days[-1])} it is taken to work Monday to Friday."
        )
        return Calendar(name, OFFICE_WEEK, {day: dated.get(day, ()) for day in days})

    def _ancestry(self, uid: str) -> list[Fields]:
        line: dict[str, Fields] = {}
        while uid in self._fields:
            calendar = line[uid] = self._fields[uid]
            if len(line) > limits.DEEPEST_INHERITANCE:
                mend = "Base it on a base calendar."
                raise limits.beyond(calendar.owner, limits.DEEPEST_INHERITANCE, "levels of inheritance", mend)
            base = calendar.text("BaseCalendarUID") or "-1"
            if calendar.flag("IsBaseCalendar") and (base == "0" or base in line):
                break
            base = "-1" if base == uid else base
            if base in line:
                names = " -> ".join(each.owner for each in (*line.values(), line[base]))
                raise InputError(f"calendars inherit from each other in a loop: {names}. Make one a base calendar.")
            # A resource's calendar whose base is missing takes the project's.
            orphan = base not in self._fields and not calendar.flag("IsBaseCalendar", default=base == "-1")
            uid = self._project_uid if orphan and self._project_uid not in line else base
        return list(line.values())

    def _apply(self, calendar: Fields, layers: _Layers) -> None:
        # A base is read once, however many calendars inherit from it.
        key = (calendar, tuple(layers.week))
        if key in self._own:
            self._counted.add(self._own[key].days, calendar.owner)
        else:
            self._own[key] = self._read(calendar, layers.week)
        own = self._own[key]
        layers.week = own.week
        for day, dated in enumerate(layers.work_weeks):
            if day in own.weekdays:
                dated.clear()
            dated.update(own.work_weeks[day])
        layers.exceptions |= own.exceptions

    def _read(self, calendar: Fields, inherited: list[Shifts]) -> _Own:
        def count(days: int) -> None:
            own.days += days
            self._counted.add(days, calendar.owner)

        days = calendar.each("WeekDays", "WeekDay")
        week = _week(days, inherited)
        own = _Own([week.get(day, shifts) for day, shifts in enumerate(inherited)], weekdays=set(week))
        for work_week in calendar.each("WorkWeeks", "WorkWeek"):
            changed = _week(work_week.each("WeekDays", "WeekDay") + work_week.each("WeekDay"), own.week)
            period = recurrence.period(work_week)
            count(math.ceil(len(period) * max(len(changed), 1) / 7))
            for day, shifts in changed.items():
                own.work_weeks[day] |= dict.fromkeys(period[(day - weekday(period.start)) % 7 :: 7], shifts)
        # Later versions repeat their exceptions in the 2003 form, which cannot say all that they mean.
        exceptions = calendar.each("Exceptions", "Exception") or [day for day in days if day.whole("DayType") == _DATED]
        for exception in sorted(exceptions, key=recurrence.precedence):
            shifts = _shifts(exception, OFFICE_DAY)
            found = dict.fromkeys(recurrence.days_of(exception, self._week_start), shifts)
            count(len(found))
            own.exceptions |= found
        return own


def _week(days: list[Fields], inherited: list[Shifts]) -> dict[int, Shifts]:
    """The weekdays that a calendar sets for itself, 0 for Monday."""
    own = {}
    for day in days:
        day_type = day.whole("DayType")
        if not 0 <= day_type <= 7:
            raise day.bad("DayType", "0 to 7")
        if day_type != _DATED and (day.text("DayWorking") or day.each("WorkingTimes")):
            index = (day_type - 2) % 7
            own[index] = _shifts(day, inherited[index] or OFFICE_DAY)
    return own


def _shifts(day: Fields, default: Shifts) -> Shifts:
    shifts = []
    for stretch in day.each("WorkingTimes", "WorkingTime"):
        begin, end = stretch.time("FromTime"), stretch.time("ToTime")
        if begin is not None and end is not None and (begin != end or begin == 0):
            end = DAY if end >= DAY - MINUTE else end  # 23:59 is how some tools spell midnight
            shifts.append((begin, end if end > begin else end + DAY))
    return (tuple(shifts) or default) if day.flag("DayWorking", default=bool(shifts)) else ()
