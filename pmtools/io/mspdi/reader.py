"""Reads MS Project XML into a schedule. Tasks stream past, so memory follows the model and not the file."""

import os
from collections import Counter
from datetime import date
from operator import itemgetter
from typing import BinaryIO

from pmtools import limits
from pmtools.errors import InputError, quoted, refuse
from pmtools.io.mspdi.assignments import ASSIGNMENT_TAGS, Assignments
from pmtools.io.mspdi.calendars import Calendars
from pmtools.io.mspdi.tasks import TASK_TAGS, Kinds, Task, read_task
from pmtools.io.mspdi.values import Fields
from pmtools.io.mspdi.work import Work
from pmtools.io.xml import Stream, restored
from pmtools.model.calendar import Calendar
from pmtools.model.outline import in_one_branch, nest
from pmtools.model.rules import Rules
from pmtools.model.schedule import (
    Activity,
    Constraint,
    ConstraintType,
    Link,
    LinkType,
    Progress,
    Schedule,
    Units,
    named,
)
from pmtools.model.time import DAY, HOUR, MINUTE, instant, spell

_LISTS = {"Task": "Tasks", "Resource": "Resources", "Assignment": "Assignments"}
_NO_CALENDAR = "The file names no project calendar that it holds"


def read_mspdi(file: BinaryIO, default_name: str) -> Schedule:
    """The schedule in an MS Project XML file."""
    _count_tasks(file)
    tasks: list[Task] = []
    problems: list[str] = []
    assignments, kinds, unassigned = Assignments(), Kinds(), set[str]()
    stream = Stream(file, _LISTS, {*TASK_TAGS.split(), *ASSIGNMENT_TAGS.split()})
    for kind, element in stream:
        fields = Fields(element, f"the {kind.lower()} on line {element.sourceline}", stream.texts)
        try:
            if kind == "Assignment":
                assignments.add_assignment(fields)
            elif kind == "Resource":
                assignments.add_resource(fields)
            elif task := read_task(fields, len(tasks) + 1, kinds):
                tasks.append(task)
        except InputError as error:
            if kind == "Assignment":
                unassigned.add(fields.text("TaskUID"))
            else:
                problems.append(str(error))
        _check_size(len(tasks) + len(problems))
    refuse(problems)
    for task in tasks if unassigned else ():
        if task.activity.uid in unassigned:
            task.doubts.append("An assignment with an unreadable value is left out on")
    return _Builder(Fields(stream.root, "the project"), tasks, assignments).build(default_name)


def _check_size(tasks: int) -> None:
    if tasks > limits.MOST_ROWS:
        raise limits.beyond("its list of tasks", limits.MOST_ROWS, "rows", "Split the schedule.")


def _count_tasks(file: BinaryIO) -> None:
    """Refuses in a moment what would take a minute to parse."""
    tasks, chunk, end = 0, b"", b"</Task>"
    if file.seek(0, os.SEEK_END) > limits.MOST_ROWS * len("<Task></Task>"):
        file.seek(0)
        while more := file.read(limits.MIB):
            chunk = chunk[1 - len(end) :] + more  # A tag may be cut in two.
            _check_size(tasks := tasks + chunk.count(end))
    file.seek(0)


class _Builder:
    """Joins what streamed past into one schedule."""

    def __init__(self, project: Fields, tasks: list[Task], assignments: Assignments) -> None:
        self.project = project
        self.warnings: list[str] = []
        self.tasks = _outlined(tasks, self.warnings)
        self.activities = [task.activity for task in self.tasks]
        self.assignments = assignments
        self.start = self._start()
        finish = project.lenient(project.date, "FinishDate") or self.start
        self.calendars = Calendars(project, range(self.start // DAY, max(self.start, finish) // DAY + 1), self.warnings)
        self.version = _version(project)

    def build(self, default_name: str) -> Schedule:
        project, units = self.project, self._units()
        is_unique = len({each.uid for each in self.activities}) == len(self.activities)
        links = self._links()
        self._settle_summaries(links)
        self._drop_false_starts(links)
        if not any(activity.is_work for activity in self.activities):
            raise InputError("it has no active tasks to schedule. Check that this is the file you meant.")
        start, is_old = self.start, 0 < self.version < 16
        schedule = Schedule(
            name=restored(project.text("Title") or project.text("Name").removesuffix(".xml")) or default_name,
            activities=self.activities,
            links=links,
            calendar=self._project_calendar(),
            start=start,
            finish=None if project.flag("ScheduleFromStart", default=True) else project.date("FinishDate"),
            status_date=project.date("StatusDate"),
            units=units,
            rules=Rules(
                constraints_beat_links=project.flag("HonorConstraints", default=True),
                own_finish_for_open_ends=project.flag("MultipleCriticalPaths"),
                retained_logic=project.flag("SplitsInProgressTasks", default=True),
                start_binds_all=not (self.version or self._begins_before(start, links)),
                manual_summary_caps=self.version < 16,
                started_work_holds_predecessors=not is_old,
                critical_float=round(project.number("CriticalSlackLimit") * units.day),
            ),
            has_unique_uids=is_unique and not any(task.embeds for task in self.tasks),
            warnings=self.warnings,
        )
        work = Work(schedule, self.assignments, self.calendars)
        self._set_calendars()
        work.set_calendars(self.tasks)
        for task in self.tasks:
            self._complete_dates(task, schedule, work)
            task.activity.labour = self.assignments.payroll.labour(task.activity, task.effort)
        self._warn(
            work.clashing, "Resource calendars that leave no working time are ignored on", "Check those calendars."
        )
        for text in dict.fromkeys(text for task in self.tasks for text in task.doubts):
            self._warn([task.activity for task in self.tasks if text in task.doubts and task.activity.active], text)
        if project.each("ExtendedAttributes", "ExtendedAttribute"):
            from pmtools.io.mspdi.custom_fields import read_custom_fields

            read_custom_fields(project, self.tasks, schedule)
        return schedule

    def _warn(self, activities: list[Activity], text: str, mend: str = "") -> None:
        if activities:
            self.warnings.append(f"{text} {named(activities)}. {mend}".rstrip())

    def _units(self) -> Units:
        def setting(name: str, default: float, most: int) -> float:
            value = self.project.lenient(self.project.number, name) if self.project.text(name) else 0
            if value is None or not (value == 0 or 1 <= value <= most):
                text = quoted(self.project.text(name))
                self.warnings.append(f"{name} is {text}, which is not between 1 and {most}, so {default:g} is used.")
                return default
            return value or default

        day = setting("MinutesPerDay", 480, 1440) * MINUTE
        week = setting("MinutesPerWeek", day / MINUTE * 5, 10080) * MINUTE
        return Units(round(day), round(week), round(setting("DaysPerMonth", 20, 31) * day))

    def _project_calendar(self) -> Calendar:
        calendar = self.calendars.get(self.project.text("CalendarUID"))
        if calendar and not calendar.is_empty:
            return calendar
        other = self.calendars.standard()
        used = quoted(other.name) if other else "Monday to Friday, 08:00-12:00 and 13:00-17:00,"
        fault = f"The project calendar {quoted(calendar.name)} has no working time" if calendar else _NO_CALENDAR
        self.warnings.append(f"{fault}, so {used} is used.")
        return other or Calendar("Standard")

    def _start(self) -> int:
        project = self.project
        start = project.date("StartDate")
        if start is None and not project.flag("ScheduleFromStart", default=True):
            start = project.date("FinishDate")
        if start is None:
            first = min((a.stored.start for a in self.activities if a.stored and a.stored.start), default=None)
            today = project.lenient(project.date, "CurrentDate") or instant(date.today()) + 8 * HOUR
            start, used = (first, "its first task's start") if first else (today, "the current date")
            self.warnings.append(f"The file has no project start date, so {used} is used: {spell(start)}.")
        return start

    def _begins_before(self, start: int, links: list[Link]) -> bool:
        """Whether the file shows that its program, like MS Project, lets a linked task begin before the project."""
        tasks = (self.activities[link.successor] for link in links)
        free = (task for task in tasks if not (task.constraints or task.manual or task.progress))
        return any(task.stored and (task.stored.start or start) < start for task in free)

    def _places(self) -> dict[str, int]:
        """The tasks by UID. Of those that share one, the first keeps it, with its successors and assignments."""
        places: dict[str, int] = {}
        for place, task in enumerate(self.tasks):
            activity = task.activity
            if places.setdefault(activity.uid, place) != place:
                activity.uid += f"#{place + 1}"
                task.doubts.append("Links and assignments go to the first task with a UID, and not to its repeat on")
        return places

    def _links(self) -> list[Link]:
        places, links, outside, dangling = self._places(), [], {}, {}
        for place, task in enumerate(self.tasks):
            activity = task.activity
            for uid, (details, other_file, unknown_type) in task.predecessors:
                before = self.activities[places[uid]] if uid in places else None
                if unknown_type:
                    task.doubts.append("A link of an unknown type is read as FS on")
                if before and before.external:
                    outside[place] = activity
                elif before and activity.external:
                    outside[places[uid]] = before
                elif other_file:
                    outside[place] = activity
                    continue
                if before is None:
                    dangling[place] = activity
                elif before is activity or (
                    (before.summary or activity.summary) and in_one_branch(self.activities, places[uid], place)
                ):
                    task.doubts.append("A link between a task and itself or its own summary is left out on")
                elif (before.manual or not before.external) and (activity.manual or not activity.external):
                    links.append(Link(places[uid], place, *details))
        for activity in (*outside.values(), *dangling.values()):
            activity.has_outside_link = True
        self._warn(
            list(outside.values()),
            "Links to other files are not followed; where this file holds the other task's dates, those are kept. See",
            "Update the links before you save the file.",
        )
        self._warn(
            list(dangling.values()),
            "A link from a task that is not in the file is left out on",
            "Remove it, or save the whole plan.",
        )
        return links

    def _settle_summaries(self, links: list[Link]) -> None:
        """A summary with nothing under it is a task, if it has a duration or a link, or stands for another file."""
        parents = {activity.parent for activity in self.activities}
        linked = {*map(itemgetter(0), links), *map(itemgetter(1), links)}
        inserted = []
        for place, task in enumerate(self.tasks):
            if place not in parents and (
                task.kind.subproject or place in linked or (task.activity.duration and task.activity.uid != "0")
            ):
                task.activity.summary = False
                if task.kind.subproject and not task.activity.external:
                    inserted.append(task.activity)
                    start = task.activity.stored and task.activity.stored.start
                    if start and not (task.predecessors or task.activity.constraints):  # that project's own start
                        task.activity.constraints = (Constraint(ConstraintType.SNET, start),)
        self._warn(
            inserted,
            "An inserted project is not opened and counts as one activity:",
            "Insert it without its link to the file, and save again.",
        )

    def _drop_false_starts(self, links: list[Link]) -> None:
        """Some tools give every task an ActualStart, even those that still wait for an unbegun predecessor."""
        tasks = {place: task for place, task in enumerate(self.tasks) if task.activity.is_work}
        if not all(task.activity.progress for task in tasks.values()):
            return
        idle = {at: t.activity for at, t in tasks.items() if not t.percent_complete and not t.activity.finished}
        if any(link.type is LinkType.FS and link.predecessor in idle and link.successor in idle for link in links):
            for activity in idle.values():
                activity.progress = None
            text = "Every task has an actual start, so those that are 0% complete count as not started:"
            self._warn(list(idle.values()), text, "Give a percentage to any that has begun.")

    def _set_calendars(self) -> None:
        missing = []
        for task in self.tasks:
            activity = task.activity
            activity.has_resources = self.assignments.has_resources(activity.uid)
            activity.calendar = self.calendars.get(task.kind.calendar_uid)
            if activity.calendar is None and task.kind.calendar_uid not in ("", "-1", "0"):
                missing.append(activity)
            elif activity.calendar and activity.calendar.is_empty:
                activity.calendar = None
                task.doubts.append("The project calendar replaces a task calendar with no working time on")
        self._warn(
            missing,
            "The project calendar replaces a task calendar that is not in the file on",
            "Give it a calendar again.",
        )

    def _complete_dates(self, task: Task, schedule: Schedule, work: Work) -> None:
        """Fills in what needs a calendar: the missing end of manual or finished work, and the work that is left."""
        activity = task.activity
        calendar, progress = schedule.work_calendar(activity), activity.progress
        if task.lasts_as_dated and activity.stored and activity.stored.start and activity.stored.finish:
            activity.duration = max(calendar.between(activity.stored.start, activity.stored.finish), 0)
            if progress and not (progress.remaining or activity.finished):
                left = round(activity.duration * (1 - min(max(task.percent_complete / 100, 0), 1)))
                activity.progress = progress = progress._replace(remaining=left)
        if activity.manual:
            start, finish = activity.manual
            start = start or calendar.before(finish, activity.duration)
            activity.manual = (start, finish if finish >= start else calendar.after(start, activity.duration))
        remaining = activity.remaining
        if activity.summary:
            activity.progress = None
        elif progress and not activity.finished and task.percent_complete >= 100:
            activity.progress = Progress(progress.start, calendar.after(progress.start, activity.duration))
        elif progress and not activity.finished:
            # A fixed duration runs on through a pause. A file with neither a version nor work may not mean that.
            is_known = self.version or activity.uid in self.assignments.of_task
            if task.kind.is_fixed_duration and is_known and progress.resume and task.stop and not activity.manual:
                pause = max(calendar.between(task.stop, progress.resume), 0)
                progress = progress._replace(remaining=max(remaining - pause, 0))
            activity.progress = progress._replace(underway=progress.underway or bool(self.version))
        if activity.is_work and not (activity.finished or activity.manual):
            work.assign(task, remaining)


def _version(project: Fields) -> int:
    """That of the MS Project that saved the file: 14 for 2010, and 16 from 2016 on. 0 where the file does not say.

    Every version since 2010, and many other tools, give 14 as the SaveVersion.
    """
    build, saved = project.text("BuildNumber").split(".")[0], project.text("SaveVersion")
    return int(build) if build.isdecimal() and len(build) < 4 else 12 if saved == "12" else 0


def _outlined(tasks: list[Task], warnings: list[str]) -> list[Task]:
    """The tasks in the order of their IDs, nested, and without the row that sums up the whole project."""
    ids = Counter(task.activity.id for task in tasks)
    if len(ids) < len(tasks):
        if len(ids) > 1:  # Otherwise a tool does not number its rows at all.
            repeated = quoted(ids.most_common(1)[0][0])
            warnings.append(f"Several tasks have the ID {repeated}, so all are numbered anew, in the file's order.")
        for row, task in enumerate(tasks, start=int(tasks[0].activity.uid != "0")):
            task.activity.id = str(row)
    elif all(each.isdecimal() and len(each) < 10 for each in ids):
        tasks = sorted(tasks, key=lambda task: int(task.activity.id))
    if tasks and tasks[0].activity.uid == "0" and (tasks[0].activity.summary or tasks[0].level == 0):
        whole = tasks[0].activity
        whole.summary = True
        if not (whole.deadline or whole.constraints):
            tasks = tasks[1:]
    if tasks and not any(task.activity.active for task in tasks):
        warnings.append("Every task is marked inactive, so all count as active.")
        for task in tasks:
            task.activity.active = True
    nest([task.activity for task in tasks], [task.level for task in tasks])
    return tasks
