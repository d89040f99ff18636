"""One Task element as an activity, with the links that lead into it."""

from typing import NamedTuple

from pmtools import limits
from pmtools.errors import InputError, quoted
from pmtools.io.mspdi import values
from pmtools.io.mspdi.labour import Effort, read_effort
from pmtools.io.mspdi.values import Fields
from pmtools.io.xml import restored
from pmtools.model.schedule import Activity, Constraint, ConstraintType, Link, LinkType, Progress, StoredDates
from pmtools.model.time import LONGEST

# All that is read of a task, at any depth.
TASK_TAGS = """
    UID ID Name IsNull Summary Manual Active ExternalTask Milestone Type OutlineLevel OutlineNumber CalendarUID
    IgnoreResourceCalendar IsSubproject SubprojectName Project Duration DurationFormat Start Finish LateStart LateFinish
    ManualDuration ManualStart ManualFinish Deadline ConstraintType ConstraintDate LevelingDelay PercentComplete
    ActualStart ActualFinish ActualDuration RemainingDuration Stop Resume Cost Work RemainingWork ActualWork
    Baseline Number ExtendedAttribute FieldID Value PredecessorLink PredecessorUID LinkLag LagFormat CrossProject
"""
_LINK_FIELDS = ("Type", "LinkLag", "LagFormat", "CrossProject")
_KIND_FIELDS = (
    "Summary", "Manual", "Active", "ExternalTask", "DurationFormat", "Milestone", "LevelingDelay", "CalendarUID",
    "IgnoreResourceCalendar", "Type", "IsSubproject", "SubprojectName",
)  # fmt: skip


class LinkKind(NamedTuple):
    """`details` are the fields of a link after its ends."""

    details: tuple[LinkType, int, float, bool]
    other_file: bool
    unknown_type: bool


class TaskKind(NamedTuple):
    summary: bool
    manual: bool
    active: bool
    external: bool
    elapsed: bool
    milestone: bool
    delay: int
    has_negative_delay: bool
    calendar_uid: str
    ignores_resource_calendars: bool
    is_fixed_duration: bool
    subproject: bool


class Kinds:
    """A file's tasks and links are of few kinds, so each spelling of their fields is read once."""

    def __init__(self) -> None:
        self._links: dict[tuple[str | None, ...], LinkKind] = {}
        self._tasks: dict[tuple[str | None, ...], TaskKind] = {}

    def of_link(self, link: Fields) -> LinkKind:
        if (spelled := tuple(map(link.texts.get, _LINK_FIELDS))) not in self._links:
            self._links[spelled] = LinkKind(read_link(link)[2:], link.flag("CrossProject"), _link_type(link) is None)
        return self._links[spelled]

    def of_task(self, task: Fields) -> TaskKind:
        if (spelled := tuple(map(task.texts.get, _KIND_FIELDS))) not in self._tasks:
            self._tasks[spelled] = TaskKind(
                task.flag("Summary"),
                task.flag("Manual"),
                task.flag("Active", default=True),
                task.flag("ExternalTask"),
                task.whole("DurationFormat") % values.ESTIMATED in values.ELAPSED_FORMATS,
                task.flag("Milestone"),
                max(round(task.bounded("LevelingDelay", LONGEST, limits.A_LENGTH)), 0),
                task.text("LevelingDelay")[:1] == "-",
                task.text("CalendarUID"),
                task.flag("IgnoreResourceCalendar"),
                task.text("Type") == values.FIXED_DURATION,
                task.flag("IsSubproject") or bool(task.text("SubprojectName")),
            )
        return self._tasks[spelled]


class Task(NamedTuple):
    """An activity, and what about it can be settled only once the whole file is read."""

    activity: Activity
    level: int
    kind: TaskKind
    predecessors: list[tuple[str, LinkKind]]  # each after its UID
    percent_complete: float
    stop: int | None
    embeds: bool  # the element holds a whole inserted project
    lasts_as_dated: bool  # its Duration cannot be read
    doubts: list[str]  # the beginnings of warnings that should name it
    custom: dict[str, str]  # by FieldID
    effort: Effort | None


def read_task(task: Fields, row: int, kinds: Kinds) -> Task | None:
    """The task in an element, or None for a blank row."""
    uid, name = task.text("UID"), restored(task.text("Name"))
    task_id = task.text("ID") or str(row)
    task.owner = f"task {task_id} {quoted(name)}" if name else f"task {task_id}"
    if task.flag("IsNull") or not (name or task.text("Duration") or task.text("Start") or task.each("PredecessorLink")):
        return None
    doubts: list[str] = []
    kind = kinds.of_task(task)
    summary, manual = kind.summary, kind.manual
    start, finish = task.lenient(task.date, "Start", doubts), task.lenient(task.end, "Finish", doubts)
    duration, lasts_as_dated = _duration(task, manual, is_needed=not (summary or (start and finish)))
    activity = Activity(
        id=task_id,
        uid=uid,
        name=name,
        duration=max(duration, 0),
        summary=summary,
        active=kind.active,
        external=kind.external,
        elapsed=kind.elapsed,
        marked_milestone=kind.milestone,
        deadline=task.end("Deadline"),
        leveling_delay=kind.delay,
        cost=task.lenient(task.cost, "Cost", doubts) or 0.0,
        stored=StoredDates(start, finish, task.lenient(task.date, "LateStart"), task.lenient(task.date, "LateFinish")),
    )
    for baseline in task.each("Baseline"):
        if not baseline.whole("Number"):
            activity.baseline_finish = baseline.lenient(baseline.end, "Finish")
            break
    if manual or activity.external:
        start, finish = start or task.date("ManualStart"), finish or task.date("ManualFinish")
        if start or finish:
            # A missing end is 0 until the calendars are known.
            activity.manual = (start or 0, finish or 0)
    percent = task.lenient(task.number, "PercentComplete", doubts) or 0
    activity.progress = _progress(task, activity, percent, doubts)
    activity.constraints = _constraints(task, doubts)
    if duration < 0 and not summary:
        doubts.append("A negative duration counts as 0 on")
    if lasts_as_dated and not summary:
        doubts.append("An unreadable Duration is replaced by the time from Start to Finish on")
    if kind.has_negative_delay or ("-" in task.text("RemainingDuration") and not summary):
        doubts.append("A negative levelling delay or remaining duration is left out on")
    if percent > 0 and not activity.progress and not summary:
        doubts.append("Progress without a start date is left out on")
    if not lasts_as_dated and "D" in task.text("Duration").replace("P0D", "").replace("M0D", ""):
        doubts.append("A D in a duration is read as 24 working hours on")
    links = ((link.text("PredecessorUID"), link) for link in task.each("PredecessorLink"))
    return Task(
        activity,
        task.whole("OutlineLevel", task.text("OutlineNumber").count(".") + 1),
        kind,
        [(key, kinds.of_link(link)) for key, link in links if key or link.flag("CrossProject")],
        percent,
        task.date("Stop"),
        "Project" in task.texts,
        lasts_as_dated,
        doubts,
        {each.text("FieldID"): restored(each.text("Value")) for each in task.each("ExtendedAttribute")},
        read_effort(task),
    )


def _duration(task: Fields, manual: bool, *, is_needed: bool) -> tuple[int, bool]:
    """The duration, and whether it is unreadable. MS Project passes over such a one and goes by the dates."""
    try:
        duration = task.duration("Duration")
        return (task.duration("ManualDuration") if duration is None and manual else duration) or 0, False
    except InputError:
        if is_needed:
            raise
        return 0, True


def _constraints(task: Fields, doubts: list[str]) -> tuple[Constraint, ...]:
    code = task.whole("ConstraintType")
    if code in (0, -1):
        return ()
    kind = values.CONSTRAINT_TYPES.get(code)
    if kind is ConstraintType.ALAP:
        return (Constraint(kind),)
    if kind and (date := task.end("ConstraintDate") if kind.on_finish else task.date("ConstraintDate")):
        return (Constraint(kind, date),)
    doubts.append(f"A constraint {'without a date' if kind else 'of an unknown type'} is left out on")
    return ()


def _progress(task: Fields, activity: Activity, percent: float, doubts: list[str]) -> Progress | None:
    assert activity.stored
    finish, duration = task.end("ActualFinish"), activity.duration
    start = task.date("ActualStart") or (activity.stored.start or finish if percent > 0 or finish else None)
    if start is None:
        return None
    if finish or percent >= 100:
        finish = finish or activity.stored.finish
        if finish and finish < start:
            doubts.append("An actual start after the actual finish is moved back to it on")
        return Progress(min(start, finish or start), finish)
    remaining = task.lenient(task.duration, "RemainingDuration", doubts)
    if not remaining or remaining < 0:
        done = task.lenient(task.duration, "ActualDuration", doubts) or 0
        remaining = duration - (done if 0 < done <= duration else round(duration * max(percent, 0) / 100))
    resume = task.date("Resume")
    return Progress(start, None, remaining, resume, remaining < duration or task.date("Stop") != resume)


def _link_type(link: Fields) -> LinkType | None:
    return LinkType.__members__.get(link.text("Type").upper()) or values.LINK_TYPES.get(link.whole("Type", 1))


def read_link(link: Fields) -> Link:
    """A PredecessorLink element, without its ends."""
    kind, form = _link_type(link) or LinkType.FS, link.whole("LagFormat") % values.ESTIMATED
    elapsed = form in values.ELAPSED_FORMATS
    if form in (values.PERCENT, values.ELAPSED_PERCENT):
        return Link(0, 0, kind, 0, link.bounded("LinkLag", limits.LARGEST_PERCENT, limits.A_PERCENTAGE), elapsed)
    return Link(0, 0, kind, round(link.bounded("LinkLag", LONGEST, limits.A_LENGTH)), 0, elapsed)
