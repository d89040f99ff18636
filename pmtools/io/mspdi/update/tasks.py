"""The user's own MS Project XML with new durations and links, what follows from them, and all else as it was."""

from dataclasses import dataclass

from pmtools.io.mspdi.custom_fields import ORIGINAL_UID
from pmtools.io.mspdi.tasks import Kinds, read_task
from pmtools.io.mspdi.update.elements import Editable, items, parsed, serialized
from pmtools.io.mspdi.update.estimates import Estimates
from pmtools.io.mspdi.update.links import put_links
from pmtools.io.mspdi.update.prices import Prices
from pmtools.io.mspdi.update.work import Workload, add_work
from pmtools.io.mspdi.values import CONSTRAINT_TYPES, FIXED_DURATION
from pmtools.model.schedule import Activity, ConstraintType, Schedule
from pmtools.model.time import NEVER

_SLACKS = ("FreeSlack", "TotalSlack", "StartSlack", "FinishSlack")
_PERCENT_COMPLETE, _FIXED_UNITS = "11", 0


@dataclass
class _Total:
    """What a row gives to its summary. `work` and `cost` are changes."""

    start: int = NEVER
    finish: int = -NEVER
    late_start: int = NEVER
    late_finish: int = -NEVER
    duration: int = 0
    done: int = 0
    work: int = 0
    cost: float = 0
    critical: bool = False
    changed: bool = False
    open: bool = False

    def add(self, other: "_Total") -> None:
        self.start, self.late_start = min(self.start, other.start), min(self.late_start, other.late_start)
        self.finish, self.late_finish = max(self.finish, other.finish), max(self.late_finish, other.late_finish)
        self.duration += other.duration
        self.done += other.done
        self.work += other.work
        self.cost += other.cost
        self.critical |= other.critical
        self.changed |= other.changed
        self.open |= other.open


def updated_xml(original: bytes, before: Schedule, after: Schedule, encoding: str | None = None) -> bytes:
    """`before` is what was read from `original`, and `after` has other durations or links. Both are stamped."""
    root = parsed(original, encoding)
    project = Editable(root)
    tasks, whole = _task_elements(project, before)
    put_links(tasks, before, after)
    workload, prices = Workload(root), Prices(project, original, encoding)
    estimates = Estimates(project, after)
    totals: dict[int | None, _Total] = {None: _Total()}
    for place in reversed(range(len(tasks))):
        task, old, new = tasks[place], before.activities[place], after.activities[place]
        if new.external or not new.stored:
            continue
        if new.summary:
            total = totals.get(place, _Total())
            total.start, total.finish = new.manual or (total.start, total.finish)
            _put_summary(task, total, after)
        else:
            total = _put_activity(task, old, new, after, workload)
            if new.duration != old.duration:
                total.cost = prices.settle(task, place, new.duration)
                estimates.follow(task, new)
            if total.cost:
                task.put("FixedCost", task.number("FixedCost") + total.cost, add=True)
            _put_sums(task, total, add_cost=True)
        totals.setdefault(new.parent, _Total()).add(total)
    if whole:
        _put_summary(whole, totals[None], after)
    if after.finish is None:
        project.put_date("FinishDate", totals[None].finish, add=True)
    if project.date("StartDate") != after.start:
        project.put_date("StartDate", after.start, add=True)
    if after.status_date and project.date("StatusDate") != after.status_date:
        project.put_date("StatusDate", after.status_date, add=True)
    return serialized(root, original)


def _task_elements(project: Editable, schedule: Schedule) -> tuple[list[Editable], Editable | None]:
    """The element of each activity, and that of the project's summary if the schedule has no row for it."""
    definitions = project.each("ExtendedAttributes", "ExtendedAttribute")
    field = {each.text("Alias"): each.text("FieldID") for each in definitions}.get(ORIGINAL_UID, "")
    elements: dict[str, Editable] = {}
    originals, kinds = dict[str, str](), Kinds()
    for element in items(project.element, "Task"):
        if task := read_task(element, len(elements) + 1, kinds):
            elements[task.activity.uid], originals[task.activity.uid] = element, task.custom.get(field, "")
    whole = elements.pop("0", None) if len(elements) > len(schedule.activities) else None
    renamed = {originals[uid]: element for uid, element in elements.items()}
    if all(activity.uid in renamed for activity in schedule.activities):
        elements = renamed
    return [elements[activity.uid] for activity in schedule.activities], whole


def _put_activity(task: Editable, old: Activity, new: Activity, schedule: Schedule, workload: Workload) -> _Total:
    assert new.stored
    start, finish, late_start, late_finish = (time or 0 for time in new.stored[:4])
    total = _Total(start, finish, late_start, late_finish, new.duration, max(new.duration - new.remaining, 0))
    if new.finished:
        return total
    total.open, total.changed = True, new.duration != old.duration
    _put_floats(task, new, total, schedule)
    if new.manual:
        total.start, total.finish = new.manual
    elif (
        schedule.finish is not None
        and not new.progress
        and any(each.type is ConstraintType.ALAP for each in new.constraints)
    ):
        total.start, total.finish = late_start, late_finish
    # A Start would make progress count that the reader has left out for want of one.
    moved = _put_span(task, total, add_start=bool(new.progress) or not task.number("PercentComplete"))
    is_fixed = task.text("Type") == FIXED_DURATION
    _put_constraint(task, old, new)
    slips = schedule.status_date is not None and finish > (task.end("Finish") or finish)
    resume = _resume(new, finish, schedule, slips=slips)
    was, held = (each.progress and each.progress.resume for each in (old, new))
    if is_fixed and (resume if slips else held) != was:
        task.put("Type", _FIXED_UNITS)  # A fixed duration would not wait for its Resume.
        is_fixed, total.changed = False, True
    if total.changed:
        # A fixed duration's remaining part holds its pause too.
        pause = max((task.duration("RemainingDuration") or 0) - old.remaining, 0) if is_fixed else 0
        _put_duration(task, new.duration, new.remaining + pause, started=new.progress is not None)
    if moved or total.changed:
        calendar = schedule.work_calendar(new)
        total.work = workload.follow(task, old, new, calendar, (total.start, total.finish))
    if not is_fixed and resume and resume != task.date("Resume"):
        task.put_date("Resume", resume, add=True)
    return total


def _put_constraint(task: Editable, old: Activity, new: Activity) -> None:
    """A constraint holds work at the status date or the project's start. The date it had to meet is its deadline."""
    for kind, date, _ in new.constraints if new.constraints != old.constraints else ():
        task.put("ConstraintType", next(code for code, each in CONSTRAINT_TYPES.items() if each is kind), add=True)
        task.put_date("ConstraintDate", date, add=True)
    if new.deadline and new.deadline != old.deadline:
        task.put_date("Deadline", new.deadline, add=True)


def _resume(activity: Activity, finish: int, schedule: Schedule, *, slips: bool) -> int | None:
    """When started work goes on: later than the file says, if it waits for a predecessor.

    Where it `slips` past the file's finish, even work that is not underway must say so, or its wait reads as a split.
    """
    progress, calendar = activity.progress, schedule.work_calendar(activity)
    if not progress or not (progress.underway or slips) or activity.manual:
        return progress.resume if progress else None
    floor = progress.resume or calendar.after(progress.start, max(activity.duration - progress.remaining, 0))
    goes_on = activity.goes_on(finish, calendar)
    return goes_on if calendar.between(floor, goes_on) > 0 else progress.resume


def _put_span(task: Editable, total: _Total, *, add_start: bool = True) -> bool:
    """Writes the start and finish, and says whether either has moved."""
    moved = False
    for name, time in (("Start", total.start), ("Finish", total.finish)):
        if task.date(name) != time:
            task.put_date(name, time, add=add_start or name == "Finish")
            task.put_date("Manual" + name, time)
            task.put(name + "Variance", None)
            moved = True
    return moved


def _put_dates(task: Editable, total: _Total) -> None:
    times = (total.start, total.finish, total.late_start, total.late_finish)
    for name, time in zip(("EarlyStart", "EarlyFinish", "LateStart", "LateFinish"), times, strict=True):
        task.put_date(name, time)
    task.put("Critical", int(total.critical), add=total.critical and task.has("LateFinish"))


def _put_floats(task: Editable, activity: Activity, total: _Total, schedule: Schedule) -> None:
    """Slack that the four dates do not settle is removed, for MS Project to work out."""
    calendar = schedule.float_calendar(activity)
    at_start = calendar.between(total.start, total.late_start)
    at_finish = calendar.between(total.finish, total.late_finish)
    slack = at_finish if activity.progress else min(at_start, at_finish)
    total.critical = slack <= schedule.rules.critical_float
    _put_dates(task, total)
    values: list[int | None] = [0 if slack <= 0 else None, slack, at_start, at_finish]
    # The dates of started work, and those that a constraint holds, do not show how far below 0 their slack is.
    if slack <= 0 if activity.progress else any(each.type.is_cap for each in activity.constraints):
        values[1:] = [None] * 3
    for name, value in zip(_SLACKS, values, strict=True):
        task.put(name, value, add=bool(value) and task.has("LateFinish"))


def _put_duration(task: Editable, duration: int, left: int, *, started: bool) -> None:
    task.put_duration("Duration", duration, add=True)
    task.put_duration("ManualDuration", duration)
    if task.text("DurationText"):
        task.put("DurationText", None)
    task.put_duration("RemainingDuration", left, add=started)
    was = task.number("PercentComplete")
    if not (started and was > 0 and duration):
        return
    percent = max(1, min(round(100 * (duration - left) / duration), 99)) if left else 100
    task.put("PercentComplete", percent)
    for piece in task.children("TimephasedData"):
        if piece.text("Type") == _PERCENT_COMPLETE and piece.text("Value").replace(".", "", 1).isdecimal():
            piece.put("Value", round(piece.number("Value") * percent / was, 2))


def _put_sums(task: Editable, total: _Total, *, add_cost: bool = False) -> None:
    add_work(task, total.work)
    if total.cost:
        task.put("Cost", task.number("Cost") + total.cost, add=add_cost)
        task.put("RemainingCost", task.number("RemainingCost") + total.cost)


def _put_summary(task: Editable, total: _Total, schedule: Schedule) -> None:
    if not total.open:
        return
    _put_dates(task, total)
    for name in _SLACKS:
        task.put(name, None)
    if _put_span(task, total) or total.changed:
        duration = schedule.calendar.between(total.start, total.finish)
        done = round(duration * total.done / total.duration) if total.duration else 0
        _put_duration(task, duration, duration - done, started=done > 0)
        task.put_duration("ActualDuration", done)
    _put_sums(task, total)
