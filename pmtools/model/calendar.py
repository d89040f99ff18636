"""Working time: a weekly pattern, and the days that differ from it.

All calendar arithmetic goes through one scale. `work(instant)` is the working time that has passed by an instant;
`start_at` and `finish_at` lead back from that scale to the last and the first instant with a given reading.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, cached_property
from itertools import accumulate
from operator import add, pos, sub

from pmtools.errors import InputError, quoted
from pmtools.model.memo import Memo
from pmtools.model.time import DAY, HOUR, NEVER, weekday

# The working stretches of one day, in ticks from its midnight.
Shifts = tuple[tuple[int, int], ...]

OFFICE_DAY: Shifts = ((8 * HOUR, 12 * HOUR), (13 * HOUR, 17 * HOUR))
OFFICE_WEEK: tuple[Shifts, ...] = (OFFICE_DAY,) * 5 + ((), ())
WHOLE_DAY: Shifts = ((0, DAY),)


def merged(stretches: Iterable[tuple[int, int]]) -> Shifts:
    """The same time, in order and with nothing counted twice."""
    result: list[tuple[int, int]] = []
    for begin, end in sorted(stretches):
        if result and begin <= result[-1][1]:
            result[-1] = (result[-1][0], max(end, result[-1][1]))
        elif begin < end:
            result.append((begin, end))
    return tuple(result)


def office_day(work: int, begin: int = 8 * HOUR, end: int | None = None) -> Shifts:
    """A day with this much work and a break in the middle, of an hour unless `end` says otherwise."""
    end = end or begin + work + HOUR
    return ((DAY - work, DAY),) if end > DAY else ((begin, begin + work // 2), (end - work + work // 2, end))


def length(shifts: Shifts) -> int:
    """The working time in a day."""
    return sum(end - begin for begin, end in shifts)


def _own_hours(yesterday: Shifts, today: Shifts) -> Shifts:
    """A day's working time, with what a night shift carries over from the day before."""
    carried = [(0, end - DAY) for _, end in yesterday if end > DAY]
    return merged([*carried, *((begin, min(end, DAY)) for begin, end in today)])


class Calendar:
    """`week` runs from Monday; `exceptions` maps a day's ordinal to its shifts. A shift may end after midnight."""

    def __init__(
        self, name: str, week: Sequence[Shifts] = OFFICE_WEEK, exceptions: Mapping[int, Shifts] | None = None
    ) -> None:
        given = exceptions or {}
        self.name = name
        self.week = tuple(_own_hours(week[day - 1], week[day]) for day in range(7))
        self._before_weekday = [0, *accumulate(map(length, self.week))]

        @cache  # There may be a million exceptions, but they are of few kinds.
        def differing(index: int, yesterday: Shifts | None, today: Shifts | None) -> tuple[Shifts, int] | None:
            shifts = _own_hours(
                week[index - 1] if yesterday is None else yesterday, week[index] if today is None else today
            )
            return None if shifts == self.week[index] else (shifts, length(shifts) - length(self.week[index]))

        self.exceptions: dict[int, Shifts] = {}
        self._gained = [0]
        for day in sorted({*given, *(day + 1 for day in given)}):
            if found := differing(weekday(day), given.get(day - 1), given.get(day)):
                self.exceptions[day] = found[0]
                self._gained.append(self._gained[-1] + found[1])
        self._days = list(self.exceptions)
        self._remember()

    def _remember(self) -> None:
        """Dates repeat, so these three methods give way to look-ups of what they have answered."""
        readings = Memo(self.work)
        readings |= {each: each for each in (-NEVER, NEVER, NEVER + 1)}  # A bound that is absent stays so.
        memos = {"work": readings, "start_at": Memo(self.start_at), "finish_at": Memo(self.finish_at)}
        for name, memo in memos.items():
            setattr(self, name, memo.__getitem__)

    def __reduce__(self) -> str | tuple[object, ...]:
        return Calendar, (self.name, self.week, self.exceptions)

    def __repr__(self) -> str:
        return f"Calendar({self.name!r})"

    @cached_property
    def pattern(self) -> object:
        """Equal for calendars with the same working time, whatever their names."""
        return self.week, tuple(self.exceptions.items())

    @cached_property
    def _before_exception(self) -> list[int]:
        return [self._regular(day) + self._gained[at] for at, day in enumerate(self._days)]

    @property
    def is_empty(self) -> bool:
        return not self._before_weekday[7] and not self.exceptions

    @property
    def weekly_work(self) -> int:
        """The working time in a week without exceptions."""
        return self._before_weekday[7]

    def shifts(self, day: int) -> Shifts:
        """The working time of the day with this ordinal."""
        return self.exceptions.get(day, self.week[weekday(day)])

    def periods(self) -> list[tuple[int, int, Shifts]]:
        """The exceptions as runs of like days: first day, last day, shifts."""
        runs: list[tuple[int, int, Shifts]] = []
        for day, shifts in self.exceptions.items():
            last = runs[-1][1] if runs and runs[-1][2] == shifts else day - 9
            if day - last < 8 and all(self.shifts(between) == shifts for between in range(last, day)):
                runs[-1] = (runs[-1][0], day, shifts)
            else:
                runs.append((day, day, shifts))
        return runs

    def work(self, instant: int) -> int:
        """The working time that has passed by an instant."""
        day, time = divmod(instant, DAY)
        reading = self._regular(day) + self._gained[bisect_right(self._days, day - 1)]
        for begin, end in self.shifts(day):
            if begin < time:
                reading += (end if end < time else time) - begin
        return reading

    def start_at(self, work: int) -> int:
        """The moment at which work goes on, once this much has passed."""
        day, rest = self._day_of(work)
        for begin, end in self.shifts(day):
            if rest < end - begin:
                break
            rest -= end - begin
        return day * DAY + begin + rest

    def finish_at(self, work: int) -> int:
        """The moment at which this much work has just passed."""
        return self.start_at(work - 1) + 1

    def after(self, instant: int, work: int) -> int:
        """The first moment that lies this much working time after an instant."""
        return self.finish_at(self.work(instant) + work) if work else instant

    def before(self, instant: int, work: int) -> int:
        """The last moment that lies this much working time before an instant."""
        return self.start_at(self.work(instant) - work) if work else instant

    def between(self, begin: int, end: int) -> int:
        """The working time from one instant to another; negative if the second comes first."""
        return self.work(end) - self.work(begin)

    def _regular(self, day: int) -> int:
        weeks, rest = divmod(day - 1, 7)
        return weeks * self._before_weekday[7] + self._before_weekday[rest]

    def _day_of(self, work: int) -> tuple[int, int]:
        """The day in which the next tick of work falls, and the work done on that day before it."""
        passed = bisect_right(self._before_exception, work)
        if passed:
            day, rest = self._days[passed - 1], work - self._before_exception[passed - 1]
            if rest < length(self.exceptions[day]):
                return day, rest
        if not self._before_weekday[7]:
            raise InputError(
                f"the calendar {quoted(self.name)} has too little working time for its activities. "
                "Give it working days, or give them another calendar."
            )
        weeks, rest = divmod(work - self._gained[passed], self._before_weekday[7])
        day_of_week = bisect_right(self._before_weekday, rest) - 1
        return weeks * 7 + day_of_week + 1, rest - self._before_weekday[day_of_week]


class _Clock(Calendar):
    """Every moment counts: the calendar of elapsed time, and of a schedule without dates."""

    def _remember(self) -> None:
        """Its arithmetic is Python's own."""
        for name, plain in {"work": pos, "start_at": pos, "finish_at": pos, "after": add, "before": sub}.items():
            setattr(self, name, plain)

    def between(self, begin: int, end: int) -> int:
        return end - begin

    def __reduce__(self) -> str:
        return "CLOCK"  # A copied schedule must still find it by identity.


CLOCK: Calendar = _Clock("24 hours", (WHOLE_DAY,) * 7)


def one_of_a_kind() -> Callable[[Calendar], Calendar]:
    """A function that gives one object for all calendars with the same working time: the first that it met."""
    first: dict[object, Calendar] = {}
    return cache(lambda calendar: first.setdefault(calendar.pattern, calendar))  # A pattern is slow to hash.


def exception_days(calendars: Iterable[Calendar]) -> set[int]:
    """The days on which any of the calendars differs from its week."""
    return set[int]().union(*(calendar.exceptions for calendar in calendars))


def _combine(name: str, calendars: Sequence[Calendar], rule: Callable[[list[Shifts]], Shifts]) -> Calendar:
    if all(calendar.pattern == calendars[0].pattern for calendar in calendars):
        return calendars[0]

    @cache  # The days are of few kinds.
    def combined(index: int, *given: Shifts | None) -> Shifts:
        return rule([each.week[index] if own is None else own for each, own in zip(calendars, given, strict=True)])

    week = [rule([calendar.week[day] for calendar in calendars]) for day in range(7)]
    days = exception_days(calendars)
    shifts = map(combined, map(weekday, days), *(map(calendar.exceptions.get, days) for calendar in calendars))
    return Calendar(name, week, dict(zip(days, shifts, strict=True)))


def union(calendars: Sequence[Calendar]) -> Calendar:
    """The time in which any of the calendars works."""
    name = " or ".join(calendar.name for calendar in calendars)
    return _combine(name, calendars, lambda days: merged(shift for day in days for shift in day))


def intersection(first: Calendar, second: Calendar) -> Calendar:
    """The time in which both calendars work. A few shared days without a shared weekday count as none."""

    def shared(days: list[Shifts]) -> Shifts:
        return merged((max(a, c), min(b, d)) for a, b in days[0] for c, d in days[1])

    both = _combine(f"{first.name} and {second.name}", [first, second], shared)
    return both if any(both.week) else Calendar(both.name, both.week)
