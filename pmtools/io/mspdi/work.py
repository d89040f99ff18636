"""What its assignments do to a task's dates. It ends with the last of them, each on its own calendar."""

from pmtools.io.crews import Crews
from pmtools.io.mspdi.assignments import Assigned, Assignments
from pmtools.io.mspdi.calendars import Calendars
from pmtools.io.mspdi.tasks import Task
from pmtools.model.calendar import Calendar, merged
from pmtools.model.schedule import Activity, Assignment, Schedule
from pmtools.model.time import MINUTE


class Work:
    """`clashing` collects the tasks whose resources' calendars leave them no working time."""

    def __init__(self, schedule: Schedule, assignments: Assignments, calendars: Calendars) -> None:
        self._schedule, self._assignments, self._calendars, self._crews = schedule, assignments, calendars, Crews()
        self.clashing: list[Activity] = []

    def set_calendars(self, tasks: list[Task]) -> None:
        """A task's duration is counted in the time in which any of its resources works."""
        tasks = [task for task in tasks if task.activity.uid in self._assignments.of_task]
        staffed = [(task.activity, own) for task in tasks if (own := list(self._resource_calendars(task).values()))]
        for activity, crew in [(activity, self._crews.add(activity, own)) for activity, own in staffed]:
            self._work_on(activity, self._crews.working_time(crew))

    def assign(self, task: Task, remaining: int) -> None:
        """Gives an unfinished task its assignments or, on one calendar, just the split that they amount to.

        `remaining` is the task's remaining duration as the file has it.
        """
        activity, progress = task.activity, task.activity.progress
        if not (assigned := self._assignments.of_task.get(activity.uid)):
            return
        calendars = self._resource_calendars(task)
        activity.has_empty_assignment = any(each.is_empty for each in assigned)
        whole, done = self._schedule.work_calendar(activity), activity.duration - activity.remaining
        resume = progress and (progress.resume or whole.after(progress.start, done))
        # No one works for longer than the task lasts, whatever another tool has left in the file.
        most, left = activity.duration if len(assigned) > 1 else remaining, []
        for each in assigned:
            if each.resource in calendars:
                calendar = self._crews.working_time(self._crews.add(activity, [calendars[each.resource]]))
            elif each.pieces or each.resource in self._assignments.calendar_of:
                calendar = self._schedule.float_calendar(activity)
            else:
                continue
            found = _left(each, self._crews.kind(whole if calendar.is_empty else calendar), resume, remaining, most)
            left += [found] * (found.work > 0)
        kinds = list({each.calendar: 0 for each in left})
        if len(kinds) > 1 and activity.remaining and not activity.elapsed:
            activity.assignments = tuple(left)
            self._work_on(activity, self._crews.any_of(activity, kinds))
        elif kinds:
            self._work_on(activity, kinds[0] if calendars else whole)
            beyond = max(each.work + each.idle for each in left) - activity.remaining
            if beyond >= MINUTE and activity.remaining:
                activity.split = beyond
            elif progress and -MINUTE < beyond < 0:  # The remaining duration was rounded from a percentage.
                activity.progress = progress._replace(remaining=progress.remaining + beyond)

    def _resource_calendars(self, task: Task) -> dict[str, Calendar]:
        """By resource, for those that do the task's work. Empty where their calendars have no say."""
        activity, calendar_of = task.activity, self._assignments.calendar_of
        is_overruled = activity.elapsed or (activity.calendar and task.kind.ignores_resource_calendars)
        if not (calendar_of and activity.is_work) or is_overruled:
            return {}
        resources = (each.resource for each in self._assignments.of_task.get(activity.uid, ()))
        found = {each: self._calendars.get(calendar_of[each]) for each in resources if each in calendar_of}
        return {each: own or self._schedule.calendar for each, own in found.items()} if any(found.values()) else {}

    def _work_on(self, activity: Activity, calendar: Calendar) -> None:
        if calendar.is_empty:
            self.clashing.append(activity)
        else:
            is_usual = self._crews.kind(calendar) is self._crews.kind(self._schedule.float_calendar(activity))
            activity.resource_calendar = None if is_usual else calendar


def _left(assigned: Assigned, calendar: Calendar, resume: int | None, usual: int, most: int) -> Assignment:
    """What is left of an assignment, counted from its task's start or from where the task will `resume`."""
    if pieces := merged(assigned.pieces):
        first, work = pieces[0][0], sum(calendar.between(*each) for each in pieces)
        gaps = calendar.between(first, pieces[-1][1]) - work
    else:
        first, work, gaps = assigned.resume or resume or 0, usual if assigned.length is None else assigned.length, 0
    wait = assigned.delay if resume is None else calendar.between(resume, first)
    return Assignment(calendar, min(work + min(wait, 0), most), max(wait, 0) + gaps, assigned.uid)
