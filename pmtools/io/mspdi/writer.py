"""A schedule as MS Project XML, with every element in the schema's order."""

import re
from collections import defaultdict
from collections.abc import Iterable

from lxml import etree

from pmtools.io.mspdi import custom_fields, fitting, schema, values
from pmtools.io.mspdi.labour import CREW
from pmtools.io.mspdi.values import Element, spell_date, spell_duration
from pmtools.io.options.columns import option_columns
from pmtools.model.calendar import Calendar, Shifts
from pmtools.model.outline import outline_levels
from pmtools.model.rules import Rules
from pmtools.model.schedule import Activity, Assignment, Link, Schedule, StoredDates, named
from pmtools.model.time import DAY, HOUR, MINUTE

NAMESPACE = "http://schemas.microsoft.com/project"
_CONSTRAINT_CODES = {kind: code for code, kind in values.CONSTRAINT_TYPES.items()}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NO_RESOURCE = -65535
_FIXED_UNITS, _FIXED_DURATION = 0, 1
_CONTOURED = 8


def write_mspdi(schedule: Schedule) -> tuple[bytes, list[str]]:
    """The file and its warnings. The schedule has dates, and each activity's `stored` dates are current."""
    writer = _Writer(schedule)
    root = writer.project()
    return etree.tostring(
        root, xml_declaration=True, encoding="UTF-8", standalone=True, pretty_print=True
    ), writer.warnings


def add(parent: Element, tag: str, **fields: object) -> Element:
    """A child element with these fields, in this order. None is left out."""
    return fill(etree.SubElement(parent, f"{{{NAMESPACE}}}{tag}"), **fields)


def fill(element: Element, **fields: object) -> Element:
    for name, value in fields.items():
        if value is not None:
            plain = int(value) if isinstance(value, bool) else value
            text = schema.spell_number(plain) if isinstance(plain, float) else str(plain)
            etree.SubElement(element, f"{{{NAMESPACE}}}{name}").text = _NOT_XML.sub(_symbol, text)
    return element


def _symbol(match: re.Match[str]) -> str:
    return chr(0x2400 + ord(match[0])) if match[0] < " " else "\ufffd"


def _whole_numbers(texts: list[str]) -> list[int] | None:
    fit = all(re.fullmatch(r"[1-9][0-9]{0,8}", text) and int(text) <= schema.LARGEST_UID for text in texts)
    return [int(text) for text in texts] if fit else None


class _Writer:
    def __init__(self, schedule: Schedule) -> None:
        self.schedule, self.warnings = fitting.fitted(schedule)
        activities = schedule.activities
        rows = list(range(1, len(activities) + 1))
        # MS Project's IDs are row numbers; a few gaps become blank rows. Other IDs go into a custom field.
        ids, uids = (_whole_numbers([getattr(each, key) for each in activities]) for key in ("id", "uid"))
        self.ids = ids if ids and ids == sorted(ids) and ids[-1] <= 2 * len(ids) + 20 else rows
        self.uids = uids or rows
        self.custom = option_columns(schedule)
        self.custom.pop("Cost", None)
        for alias, key, numbers in (
            (custom_fields.ORIGINAL_UID, "uid", self.uids),
            (custom_fields.ORIGINAL_ID, "id", self.ids),
        ):
            if (texts := [getattr(each, key) for each in activities]) != list(map(str, numbers)):
                self.custom = {alias: list(texts)} | self.custom
        self.fields = self._allot_fields()
        self._check_custom_texts()
        own = (each.calendar for each in activities if each.calendar)
        self.calendars = {each: uid for uid, each in enumerate(dict.fromkeys([schedule.calendar, *own]), start=1)}
        crews = dict.fromkeys(calendar for each in activities for calendar in _crew_calendars(each) if calendar)
        self.resources = {each: uid for uid, each in enumerate(crews, start=1)}
        bases = [*self.calendars, *self.resources]
        self.calendar_names = fitting.unique_names([*(each.name for each in bases), *map(_crew, self.resources)])
        self.warnings += fitting.calendar_warnings(bases)

    def _allot_fields(self) -> dict[str, tuple[int, str]]:
        texts = [(field, f"Text{at}") for at, field in enumerate(custom_fields.TEXT_FIELDS, start=1)]
        numbers = [(field, f"Number{at}") for at, field in enumerate(custom_fields.NUMBER_FIELDS, start=1)]
        if len(self.custom) > len(texts) + len(numbers):
            lost = [each for each in self.schedule.activities if each.options]
            self.warnings.append(
                f"MS Project has too few custom fields for the options of {named(lost)}; they are left out. Keep them "
                "in a workbook."
            )
            self.custom = {alias: cells for alias, cells in self.custom.items() if alias.startswith("Original")}
        # MS Project keeps only two decimals in a number field, so those go to costs first.
        priced = sorted(self.custom, key=lambda alias: "Cost" not in alias)
        numeric = [alias for alias in priced if not any(isinstance(cell, str) for cell in self.custom[alias])]
        found = dict(zip(numeric, numbers, strict=False))
        return found | dict(zip((alias for alias in self.custom if alias not in found), texts, strict=False))

    def _check_custom_texts(self) -> None:
        """An ID or a formula is of no use once it is cut, so it stays whole."""
        most = schema.LONGEST_CUSTOM_TEXT
        for alias, cells in self.custom.items():
            rows = zip(self.schedule.activities, cells, strict=True)
            if long := [each for each, cell in rows if isinstance(cell, str) and len(cell) > most]:
                self.warnings.append(f"MS Project has room for only {most} characters of the {alias} of {named(long)}.")

    def project(self) -> Element:
        schedule, units, rules = self.schedule, self.schedule.units, self.schedule.rules
        day = next((shifts for shifts in schedule.calendar.week if shifts), ((8 * HOUR, 17 * HOUR),))
        finishes = (
            each.stored.finish for each in schedule.activities if each.stored and each.stored.finish and each.is_work
        )
        root = fill(
            etree.Element(f"{{{NAMESPACE}}}Project", nsmap={None: NAMESPACE}),  # type: ignore[dict-item]
            SaveVersion=14,
            BuildNumber=_build(rules),
            Name=schedule.name,
            Title=schedule.name,
            ScheduleFromStart=schedule.finish is None,
            StartDate=spell_date(schedule.start),
            FinishDate=spell_date(schedule.finish or max(finishes)),
            CriticalSlackLimit=rules.critical_float // units.day,
            CurrencyDigits=2,
            CurrencyCode="USD",  # required, and the only value that the schema names
            CalendarUID=1,
            DefaultStartTime=_time(day[0][0]),
            DefaultFinishTime=_time(day[-1][1]),
            MinutesPerDay=round(units.day / MINUTE),
            MinutesPerWeek=round(units.week / MINUTE),
            DaysPerMonth=round(units.month / units.day),
            DurationFormat=values.DAYS,
            HonorConstraints=rules.constraints_beat_links,
            MultipleCriticalPaths=rules.own_finish_for_open_ends,
            NewTasksEstimated=False,
            SplitsInProgressTasks=rules.retained_logic,
            StatusDate=spell_date(schedule.status_date),
            NewTasksAreManual=False,
            ProjectExternallyEdited=False,
        )
        attributes = add(root, "ExtendedAttributes")
        for alias, (field, name) in self.fields.items():
            add(attributes, "ExtendedAttribute", FieldID=field, FieldName=name, Alias=alias)
        self._calendars(add(root, "Calendars"))
        self._tasks(add(root, "Tasks"))
        self._resources(add(root, "Resources"), add(root, "Assignments"))
        for empty in [each for each in root if each.text is None and not len(each)]:
            root.remove(empty)
        return root

    def _calendars(self, parent: Element) -> None:
        offset = len(self.calendars)
        for calendar, uid in [*self.calendars.items(), *((each, offset + uid) for each, uid in self.resources.items())]:
            name = self.calendar_names[uid - 1]
            _calendar(add(parent, "Calendar", UID=uid, Name=name, IsBaseCalendar=True, BaseCalendarUID=-1), calendar)
        for uid in self.resources.values():
            own = offset + len(self.resources) + uid
            name = self.calendar_names[own - 1]
            add(parent, "Calendar", UID=own, Name=name, IsBaseCalendar=False, BaseCalendarUID=offset + uid)

    def _tasks(self, parent: Element) -> None:
        before = defaultdict(list)
        for link in self.schedule.links:
            before[link.successor].append(link)
        numbers: list[int] = []
        for place, level in enumerate(outline_levels(self.schedule.activities)):
            numbers = [*numbers[: level - 1], numbers[level - 1] + 1 if len(numbers) >= level else 1]
            number = ".".join(map(str, numbers))
            task = self._task(parent, place, number if len(number) <= schema.LONGEST_NAME else None, level)
            self._links(task, before[place])
            for alias, (field, _) in self.fields.items():
                if (value := self.custom[alias][place]) is not None:
                    add(task, "ExtendedAttribute", FieldID=field, Value=value)
            activity = self.schedule.activities[place]
            start, finish = activity.manual or (activity.stored or StoredDates())[:2]
            fill(
                task,
                ManualStart=spell_date(start),
                ManualFinish=spell_date(finish),
                ManualDuration=spell_duration(activity.duration),
            )

    def _task(self, parent: Element, place: int, number: str | None, level: int) -> Element:
        activity = self.schedule.activities[place]
        stored, progress = activity.stored or StoredDates(), activity.progress
        start, finish = activity.manual or stored[:2]
        remaining = activity.remaining
        done = max(activity.duration - remaining, 0)
        stop, resume = self._pause(activity)
        constraint = activity.constraints[0] if activity.constraints else None
        return add(
            parent,
            "Task",
            UID=self.uids[place],
            ID=self.ids[place],
            Name=activity.name,
            Active=activity.active,
            Manual=activity.manual is not None and not activity.external,
            # A fixed duration does not change on opening the file, but once started it would not wait for its Resume.
            Type=_FIXED_DURATION if resume is None else _FIXED_UNITS,
            IsNull=False,
            WBS=number,
            OutlineNumber=number,
            OutlineLevel=level,
            Priority=500,
            Start=spell_date(start),
            Finish=spell_date(finish),
            Duration=spell_duration(activity.duration),
            DurationFormat=values.ELAPSED_DAYS if activity.elapsed else values.DAYS,
            Stop=spell_date(stop),
            Resume=spell_date(resume),
            EffortDriven=False,
            Estimated=False,
            Milestone=(activity.marked_milestone or not activity.duration) and not activity.summary,
            Summary=activity.summary,
            ExternalTask=activity.external,
            LateStart=spell_date(stored.late_start),
            LateFinish=spell_date(stored.late_finish),
            FixedCost=activity.cost * 100.0 if activity.cost and not activity.summary else None,
            FixedCostAccrual=3,
            PercentComplete=_percent(activity),
            Cost=activity.cost * 100.0 if activity.cost and not activity.summary else None,
            ActualStart=spell_date(progress.start if progress else None),
            ActualFinish=spell_date(progress.finish if progress else None),
            ActualDuration=spell_duration(done),
            RemainingDuration=spell_duration(remaining),
            ConstraintType=_CONSTRAINT_CODES[constraint.type] if constraint else 0,
            CalendarUID=self.calendars[activity.calendar] if activity.calendar else -1,
            ConstraintDate=spell_date(constraint.date or None if constraint else None),
            Deadline=spell_date(activity.deadline),
            LevelingDelay=activity.leveling_delay,
            LevelingDelayFormat=values.ELAPSED_DAYS,
            IgnoreResourceCalendar=False,
        )

    def _pause(self, activity: Activity) -> tuple[int | None, int | None]:
        """Where the work done on a started activity stops, and where the rest resumes."""
        progress = activity.progress
        if not progress or activity.finished:
            return None, None
        done = max(activity.duration - activity.remaining, 0)
        stop = self.schedule.work_calendar(activity).after(progress.start, done)
        resume = progress.resume or stop
        return min(stop, resume) if progress.underway else resume, resume

    def _links(self, task: Element, links: Iterable[Link]) -> None:
        for link in links:
            add(
                task,
                "PredecessorLink",
                PredecessorUID=self.uids[link.predecessor],
                Type=values.LINK_CODES[link.type],
                CrossProject=False,
                LinkLag=link.percent or link.lag,
                LagFormat=values.lag_format(link),
            )

    def _resources(self, resources: Element, assignments: Element) -> None:
        """MS Project takes resource calendars, splits and progress from assignments, so some are made to carry them."""
        for uid in self.resources.values():
            own = len(self.calendars) + len(self.resources) + uid
            name = self.calendar_names[own - 1]
            add(resources, "Resource", UID=uid, ID=uid, Name=name, Type=1, MaxUnits=1, CalendarUID=own)
        for place, activity in enumerate(self.schedule.activities):
            carries = activity.resource_calendar or activity.split or activity.assignments or activity.progress
            if carries and not (activity.summary or activity.external):
                whole = Assignment(self.schedule.work_calendar(activity), activity.remaining, activity.split)
                for each, crew in zip(activity.assignments or [whole], _crew_calendars(activity), strict=True):
                    self._assignment(assignments, place, each, self.resources[crew] if crew else _NO_RESOURCE)
            if activity.has_empty_assignment:
                empty = {
                    "TaskUID": self.uids[place],
                    "ResourceUID": _NO_RESOURCE,
                    "Units": 0,
                    "Work": spell_duration(0),
                }
                add(assignments, "Assignment", UID=len(assignments) + 1, **empty)

    def _assignment(self, parent: Element, place: int, assignment: Assignment, resource: int) -> None:
        activity, uid = self.schedule.activities[place], len(parent) + 1
        progress, stored = activity.progress, activity.stored or StoredDates()
        calendar, left, idle = assignment.calendar, max(assignment.work, 0), assignment.idle
        done, (stop, resume) = max(activity.duration - activity.remaining, 0), self._pause(activity)
        at, finish = 0, stored.finish
        if finish and (idle or activity.assignments):
            at = calendar.work(activity.goes_on(finish, self.schedule.work_calendar(activity)))
            finish = calendar.finish_at(at + left + idle)
        element = add(
            parent,
            "Assignment",
            UID=uid,
            TaskUID=self.uids[place],
            ResourceUID=resource,
            PercentWorkComplete=_percent(activity),
            ActualFinish=spell_date(progress.finish if progress else None),
            ActualStart=spell_date(progress.start if progress else None),
            ActualWork=spell_duration(done),
            Finish=spell_date(finish),
            RemainingWork=spell_duration(left),
            Start=spell_date(stored.start),
            Stop=spell_date(stop),
            Resume=spell_date(resume),
            Units=1,
            Work=spell_duration(done + left),
            WorkContour=_CONTOURED if idle else None,
        )
        # Started work is read from where it resumes, and a wait for its predecessors is no pause of its own.
        at = calendar.work(resume) if resume and at else at
        for span, work in (
            ((left // 2, left // 2), (idle, 0), (left - left // 2, left - left // 2)) if idle and at else ()
        ):
            dates = {"Start": spell_date(calendar.start_at(at)), "Finish": spell_date(calendar.finish_at(at + span))}
            add(element, "TimephasedData", Type=1, UID=uid, **dates, Unit=2, Value=spell_duration(work))
            at += span


def _crew_calendars(activity: Activity) -> list[Calendar | None]:
    return [each.calendar for each in activity.assignments] or [activity.resource_calendar]


def _build(rules: Rules) -> str | None:
    """The version of MS Project whose rules the stored dates follow, where that is known."""
    return "14.0" if not rules.started_work_holds_predecessors else None if rules.manual_summary_caps else "16.0"


def _percent(activity: Activity) -> int:
    done = max(activity.duration - activity.remaining, 0)
    return 100 if activity.finished else min(99, round(100 * done / (activity.duration or 1)))


def _crew(calendar: Calendar) -> str:
    return re.sub(r"[,;\[\]]", " ", CREW + calendar.name)


def _time(ticks: int) -> str:
    return f"{ticks % DAY // HOUR:02}:{ticks % HOUR // MINUTE:02}:{ticks % MINUTE * 6:02}"


def _working_times(parent: Element, shifts: Shifts) -> None:
    if shifts:
        times = add(parent, "WorkingTimes")
        for begin, end in fitting.few_shifts(shifts):
            add(times, "WorkingTime", FromTime=_time(begin), ToTime=_time(end))


def _calendar(element: Element, calendar: Calendar) -> None:
    week = add(element, "WeekDays")
    for day_type in range(1, 8):
        shifts = calendar.week[(day_type - 2) % 7]
        _working_times(add(week, "WeekDay", DayType=day_type, DayWorking=bool(shifts)), shifts)
    exceptions = add(element, "Exceptions") if calendar.exceptions else element
    for first, last, shifts in calendar.periods():
        exception = add(exceptions, "Exception", EnteredByOccurrences=False)
        add(exception, "TimePeriod", FromDate=spell_date(first * DAY), ToDate=spell_date((last + 1) * DAY - MINUTE))
        name = "Other hours" if shifts else "Holiday"
        _working_times(
            fill(exception, Occurrences=last - first + 1, Name=name, Type=1, DayWorking=bool(shifts)), shifts
        )
