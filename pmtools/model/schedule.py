"""A schedule: activities in an outline, the links between them, and the rules that they are computed by."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from enum import Enum
from operator import attrgetter
from typing import NamedTuple

from pmtools.errors import InputError, quoted, some
from pmtools.model.calendar import CLOCK, Calendar, length
from pmtools.model.estimates import Estimate
from pmtools.model.offers import Labour, Offer
from pmtools.model.options import Options, Ways, way_to
from pmtools.model.question import Question
from pmtools.model.rules import LagCalendar, Rules
from pmtools.model.time import HOUR


class LinkType(Enum):
    """Which end of the predecessor holds back which end of the successor."""

    FS = "FS"
    SS = "SS"
    FF = "FF"
    SF = "SF"

    __hash__ = object.__hash__  # Enum's own is a call of Python for every link that is looked up.

    def __init__(self, letters: str) -> None:
        self.from_finish = letters[0] == "F"
        self.to_finish = letters[1] == "F"


class Link(NamedTuple):
    """The ends are places in `Schedule.activities`. With `percent`, the lag is that share of the predecessor."""

    predecessor: int
    successor: int
    type: LinkType = LinkType.FS
    lag: int = 0
    percent: float = 0
    elapsed: bool = False


class ConstraintType(Enum):
    """MS Project's constraints, other than the default of as soon as possible."""

    ALAP = "As Late As Possible"
    MSO = "Must Start On"
    MFO = "Must Finish On"
    SNET = "Start No Earlier Than"
    SNLT = "Start No Later Than"
    FNET = "Finish No Earlier Than"
    FNLT = "Finish No Later Than"

    def __init__(self, words: str) -> None:
        self.on_finish = "Finish" in words
        self.is_floor = words.endswith((" On", "Earlier Than"))
        self.is_cap = words.endswith((" On", "Later Than"))


class Constraint(NamedTuple):
    type: ConstraintType
    date: int = 0
    mandatory: bool = False  # it holds in both passes whatever the links say, but not before the status date


class Milestone(Enum):
    """A milestone that keeps to its calendar's hours, as a start or a finish. Others keep their driver's instant."""

    START = "start"
    FINISH = "finish"


class Hammock(Enum):
    """An inactive row that takes its dates from other work: that which it is linked to, or that beside it."""

    LEVEL_OF_EFFORT = "level of effort"
    WBS_SUMMARY = "WBS summary"


class Progress(NamedTuple):
    """Work that has begun. Until it has a `finish`, `remaining` work is left, which goes on at `resume`."""

    start: int
    finish: int | None = None
    remaining: int = 0
    resume: int | None = None
    underway: bool = True  # False where there is an actual start, but neither work done nor an interruption


class Assignment(NamedTuple):
    """What is left of one resource's work. On its `calendar`, it ends `idle` and `work` after its activity goes on."""

    calendar: Calendar
    work: int
    idle: int = 0  # its delay and its pauses
    uid: str = ""

    def longer_by(self, change: int) -> "Assignment":
        """Its work takes the change. Where that would use the work up, its delay and pauses shrink with it."""
        whole = self.work + self.idle + change
        if self.work + change > 0 or whole <= 0:
            return self._replace(work=self.work + change)
        work = max(whole * self.work // (self.work + self.idle), 1)
        return self._replace(work=work, idle=whole - work)


class StoredDates(NamedTuple):
    """What the file's own program computed. They stand in only for a missing start, or another project's dates."""

    start: int | None = None
    finish: int | None = None
    late_start: int | None = None
    late_finish: int | None = None
    whole_days: bool = False  # the file gives no times of day
    duration: int | None = None  # of a row that is a summary only by its indent or its code


@dataclass(slots=True, eq=False, repr=False)  # Generating those two would add 1% to every run.
class Activity:
    """A row of the schedule. Lengths are ticks of working time, or of clock time where `elapsed` is set."""

    id: str
    name: str = ""
    duration: int = 0
    uid: str = ""
    parent: int | None = None  # its summary's place in `Schedule.activities`
    summary: bool = False
    active: bool = True
    external: bool = False  # belongs to another project: it drives, but is not reported
    elapsed: bool = False
    milestone: Milestone | None = None
    marked_milestone: bool = False  # its planner calls it one, though it may have a duration
    day: int | None = None  # the ticks in its day, if not the project's
    calendar: Calendar | None = None
    resource_calendar: Calendar | None = None  # when any of its resources can do the work, if they have a say
    assignments: tuple[Assignment, ...] = ()  # only where they are on several calendars
    has_empty_assignment: bool = False  # one of no work: it takes no time, so it does not wait for working time
    constraints: tuple[Constraint, ...] = ()
    deadline: int | None = None
    expected_finish: int | None = None  # its program fitted what remains to this date, so it has no free float
    manual: tuple[int, int] | None = None  # the start and finish that the planner fixed
    progress: Progress | None = None
    split: int = 0  # working time for which the work still to do is interrupted
    leveling_delay: int = 0  # clock time
    stored: StoredDates | None = None
    cost: float = 0  # at its planned duration
    options: Options | None = None
    ways: Ways = ()
    original_duration: int | None = None  # as planned, where `duration` counts all the time since its actual start
    baseline_finish: int | None = None
    has_resources: bool | None = None  # None where the file cannot say
    has_outside_link: bool = False  # to or from an activity in another file
    row: int = 0  # in the table that it came from
    hammock: Hammock | None = None
    estimate: Estimate | None = None  # of the work that remains
    labour: Labour | None = None
    labour_is_typed: bool = False  # in an options file, so that a new pricing sheet must repeat it

    def __post_init__(self) -> None:
        self.uid = self.uid or self.id
        if self.duration < 0:
            raise InputError(f"{self.label} has a negative duration. Make it 0 or more.")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Activity) and _all_fields(self) == _all_fields(other)

    def __repr__(self) -> str:
        given = zip(fields(self), _all_fields(self), strict=True)
        return f"Activity({', '.join(f'{each.name}={value!r}' for each, value in given if value != each.default)})"

    @property
    def label(self) -> str:
        """The activity as messages name it."""
        return f"{self.id} {quoted(self.name)}" if self.name and self.name != self.id else self.id

    @property
    def is_work(self) -> bool:
        """Whether results list it: summaries, inactive rows and other projects' activities are not listed."""
        return self.active and not self.summary and not self.external

    @property
    def is_special(self) -> bool:
        """Whether anything bears on its dates beside its duration, its calendar, its links and its constraints."""
        has_dates = self.manual or self.deadline is not None or self.expected_finish is not None
        has_pauses = self.leveling_delay or self.split or self.assignments or self.has_empty_assignment
        return bool(has_dates or has_pauses or self.progress or self.external)

    @property
    def binds(self) -> bool:
        """Whether it has dates of its own, which a summary passes on to all that is under it."""
        return bool(self.constraints or self.manual) or self.deadline is not None

    def lasting(self, duration: int, calendar: Calendar) -> "Activity":
        """A copy with another duration. Work already done stays done, and a manual start stays where it is.

        Each assignment gains or loses as much time as the activity, and its estimate the same share as what remains.
        """
        change, progress, manual = duration - self.duration, self.progress, self.manual
        if progress:
            progress = progress._replace(remaining=progress.remaining + change)
        if manual and change:
            manual = (manual[0], max(manual[0], calendar.after(manual[1], change)))
        assignments = tuple(each.longer_by(change) for each in self.assignments)
        copy = replace(self, duration=duration, progress=progress, manual=manual, assignments=assignments, stored=None)
        if self.estimate and self.remaining:
            copy.estimate = self.estimate.scaled(copy.remaining / self.remaining)
        return copy

    def set_labour(self, hours: float | None, cost: float | None) -> None:
        """Takes what remains of the whole activity's hours and cost. None leaves a figure as it is."""
        known, share = self.labour or Labour(), self.remaining_share
        labour = Labour(known.hours if hours is None else hours * share, known.cost if cost is None else cost * share)
        self.labour = labour if any(labour) and self.is_work else None

    def how(self, duration: int) -> str:
        """What the estimator wrote beside the option that gives a duration."""
        return "" if duration == self.duration else way_to(self.ways, duration)

    def goes_on(self, finish: int, calendar: Calendar) -> int:
        """When the work that remains must go on, to be done by an instant. `calendar` is the one that it is done on."""
        spans = [(each.calendar, each.work + each.idle) for each in self.assignments if each.work > 0]
        return min(
            own.start_at(own.work(finish) - span) for own, span in spans or [(calendar, self.remaining + self.split)]
        )

    @property
    def remaining(self) -> int:
        """The part of its duration that is still to do."""
        return 0 if self.finished else self.progress.remaining if self.progress else self.duration

    @property
    def remaining_share(self) -> float:
        """The same as a share, from 0 to 1."""
        return self.remaining / self.duration if self.duration else float(not self.finished)

    @property
    def required_finish(self) -> int | None:
        """The earliest of its deadline and its finish constraints. Manual dates put constraints out of force."""
        if self.deadline is None and not self.constraints:
            return None
        caps = [date for kind, date, _ in self.constraints if kind.is_cap and kind.on_finish and not self.manual]
        return min(caps if self.deadline is None else [*caps, self.deadline], default=None)

    @property
    def finished(self) -> bool:
        return self.progress is not None and self.progress.finish is not None


_all_fields = attrgetter(*(each.name for each in fields(Activity)))


def named(activities: Iterable[Activity]) -> str:
    """The first few activities, for a message."""
    return some(activity.label for activity in activities)


class Units(NamedTuple):
    """The ticks of working time that a day, a week and a month of duration stand for."""

    day: int = 8 * HOUR
    week: int = 40 * HOUR
    month: int = 160 * HOUR


PRICING_WORKBOOK = "file"  # among the `files`, one that was given in the schedule's place


@dataclass(slots=True, repr=False)
class Schedule:
    """Without dates, `calendar` is `CLOCK` and `start` is 0. With `finish`, the schedule is worked back from it."""

    name: str
    activities: list[Activity]
    links: list[Link]
    calendar: Calendar = CLOCK
    start: int = 0
    finish: int | None = None
    must_finish: int | None = None  # late dates are worked back from it
    status_date: int | None = None
    units: Units = field(default_factory=Units)
    rules: Rules = field(default_factory=Rules)
    source: str = ""
    files: Mapping[str, str] = field(default_factory=dict)  # the others that were read, by the option that names each
    read_with: Mapping[str, object] = field(default_factory=dict, compare=False)  # the reading options that were set
    question: Question = field(default_factory=Question)  # that its pricing sheet remembers
    has_unique_uids: bool = True  # in its file, which can otherwise not be changed in place
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # how the file was read
    estimate_problems: list[str] = field(default_factory=list)  # which stop a simulation, and nothing else
    estimate_warnings: list[str] = field(default_factory=list)
    offers: tuple[Offer, ...] = ()

    def __post_init__(self) -> None:
        if not any(activity.is_work for activity in self.activities):
            raise InputError("there are no activities to schedule. Check that this is the file you meant.")
        for place, activity in enumerate(self.activities):
            parent = activity.parent
            if parent is not None and not (0 <= parent < place and self.activities[parent].summary):
                raise InputError(f"{activity.label} is not under a summary that comes before it.")
        size = len(self.activities)
        for link in self.links:
            if not (0 <= link[0] < size and 0 <= link[1] < size):
                raise InputError("a link leads to an activity that is not in the schedule.")

    def __repr__(self) -> str:
        return f"<Schedule {self.name!r}: {len(self.activities)} rows, {len(self.links)} links>"

    @property
    def other_sources(self) -> tuple[str, ...]:
        """The paths of its other `files`, the last that was read first."""
        return tuple(reversed(list(self.files.values())))

    @property
    def dated(self) -> bool:
        return self.calendar is not CLOCK

    @property
    def required_finish(self) -> int | None:
        """The date that the whole project must finish by."""
        return self.finish or self.must_finish

    def days(self, instant: int) -> float:
        """An instant in working days from the project's start."""
        return self.calendar.between(self.start, instant) / self.units.day

    def summaries_of(self, place: int) -> list[int]:
        """The places of the summaries above a row, the outermost first."""
        found, parent = [], self.activities[place].parent
        while parent is not None:
            found.append(parent)
            parent = self.activities[parent].parent
        return found[::-1]

    def float_calendar(self, activity: Activity) -> Calendar:
        """The calendar that an activity's floats are counted on."""
        return CLOCK if activity.elapsed else activity.calendar or self.calendar

    def work_calendar(self, activity: Activity) -> Calendar:
        """The calendar that an activity's work is done on."""
        return CLOCK if activity.elapsed else activity.resource_calendar or activity.calendar or self.calendar

    def day_length(self, activity: Activity) -> int:
        """The ticks in the day that an activity's duration and floats are counted in."""
        return 24 * HOUR if activity.elapsed else activity.day or self.units.day

    def week_length(self, activity: Activity) -> int:
        """The working time in an activity's ordinary week."""
        return sum(map(length, self.work_calendar(activity).week)) if self.dated else self.units.week

    def lag_day(self, link: Link) -> int:
        """The ticks in the day that a link's lag is typed and shown in, unless that is elapsed."""
        rule = self.rules.lag_calendar
        owner = self.activities[link.successor if rule is LagCalendar.SUCCESSOR else link.predecessor]
        return self.units.day if rule is LagCalendar.PROJECT else owner.day or self.units.day

    def lag_calendar(self, link: Link) -> Calendar:
        """The calendar that a link's lag is counted on."""
        rule = self.rules.lag_calendar
        if link.elapsed or rule is LagCalendar.CLOCK:
            return CLOCK
        owner = self.activities[link.predecessor if rule is LagCalendar.PREDECESSOR else link.successor]
        return self.calendar if rule is LagCalendar.PROJECT else owner.calendar or self.calendar

    def with_durations(self, durations: Mapping[int, int]) -> "Schedule":
        """A copy in which the activities at these places last as long as given."""
        activities = self.activities.copy()
        for place, duration in durations.items():
            if duration != activities[place].duration:
                activities[place] = activities[place].lasting(duration, self.work_calendar(activities[place]))
        return replace(self, activities=activities)

    def with_links(self, changes: Mapping[Link, Link | None]) -> "Schedule":
        """A copy in which these links have become others, or none."""
        links = (changes.get(link, link) for link in self.links)
        return replace(self, links=[link for link in links if link]) if changes else self

    def find(self, text: str, option: str, note: Callable[[int], str] = lambda _: "") -> int:
        """The place of the activity or summary that the user means by an ID, a name or a part of one.

        Where several match, the error has a `note` on each.
        """
        from pmtools.model.lookup import place_meant

        return place_meant(self.activities, text, option, note)
