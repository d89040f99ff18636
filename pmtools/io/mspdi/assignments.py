"""What resources and their assignments do to a task's dates: working time, and splits."""

from collections import defaultdict

from pmtools.io.mspdi.calendars import Calendars
from pmtools.io.mspdi.tasks import Task
from pmtools.io.mspdi.values import Fields, parse_duration
from pmtools.model.calendar import Calendar, merged

_WORK_RESOURCE = 1
REMAINING_WORK = "1"  # as the Type of TimephasedData


def does_work(resource: Fields) -> bool:
    """Whether a resource is people or plant, and not a material or a cost."""
    return resource.whole("Type", _WORK_RESOURCE) == _WORK_RESOURCE and not resource.flag("IsCostResource")


class Assignments:
    """Collects Resource and Assignment elements as they stream past."""

    def __init__(self) -> None:
        self._calendar_of: dict[str, str] = {}
        self._resources: dict[str, list[str]] = defaultdict(list)
        self._worked: dict[str, list[tuple[int, int]]] = defaultdict(list)
        self._staffed: set[str] = set()

    def add_resource(self, resource: Fields) -> None:
        if does_work(resource) and resource.text("UID") != "0":
            self._calendar_of[resource.text("UID")] = resource.text("CalendarUID")

    def add_assignment(self, assignment: Fields) -> None:
        task = assignment.text("TaskUID")
        self._resources[task].append(assignment.text("ResourceUID"))
        if assignment.whole("ResourceUID") > 0:
            self._staffed.add(task)
        for piece in assignment.each("TimephasedData"):
            if piece.text("Type") == REMAINING_WORK and parse_duration(piece.text("Value")):
                begin, end = piece.date("Start"), piece.date("Finish")
                if begin and end:
                    self._worked[task].append((begin, end))

    def has_resources(self, task: Task) -> bool | None:
        """None in a file that assigns no resources at all."""
        return task.activity.uid in self._staffed if self._staffed else None

    def calendars(self, task: Task, calendars: Calendars, default: Calendar) -> list[Calendar]:
        """The calendars of a task's work resources."""
        resources = [each for each in self._resources.get(task.activity.uid, ()) if each in self._calendar_of]
        found = [calendars.get(self._calendar_of[resource]) for resource in resources]
        return [each or default for each in found] if any(found) else []

    def split(self, task: Task, calendar: Calendar, remaining: int) -> int:
        """The working time inside a task's remaining work in which nobody works on it."""
        pieces = merged(self._worked.get(task.activity.uid, ()))
        if len(pieces) < 2:
            return 0
        whole = calendar.between(pieces[0][0], pieces[-1][1])
        gaps = whole - sum(calendar.between(begin, end) for begin, end in pieces)
        # Idle time that the duration already counts is a resource's pause, not a split.
        return max(0, min(gaps, whole - remaining))
