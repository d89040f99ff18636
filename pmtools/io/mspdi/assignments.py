"""Resources and their assignments, as they stream past."""

from collections import defaultdict
from typing import NamedTuple

from pmtools.io.mspdi.labour import Payroll
from pmtools.io.mspdi.values import Fields, parse_duration
from pmtools.model.time import LONGEST

_WORK_RESOURCE = 1
REMAINING_WORK = "1"  # as the Type of TimephasedData
# All that is read of resources and assignments, here and in `labour`.
ASSIGNMENT_TAGS = """
    UID Name Type IsCostResource CalendarUID Group AccrueAt Rates RateTable StandardRate CostPerUse TaskUID ResourceUID
    Delay LevelingDelay Units Work RemainingWork ActualWork ActualFinish Resume WorkContour Cost RemainingCost
    CostRateTable TimephasedData Start Finish Value
"""


def does_work(resource: Fields) -> bool:
    """Whether a resource is people or plant, and not a material or a cost."""
    return resource.whole("Type", _WORK_RESOURCE) == _WORK_RESOURCE and not resource.flag("IsCostResource")


class Assigned(NamedTuple):
    """An Assignment element. Its remaining work lies in `pieces` or, if it is even, takes `length` of working time."""

    uid: str
    resource: str
    delay: int
    pieces: list[tuple[int, int]]
    length: int | None
    resume: int | None
    is_empty: bool  # it has neither units nor work


class Assignments:
    """`calendar_of` has the calendar's UID for each resource that does work."""

    def __init__(self) -> None:
        self.calendar_of: dict[str, str] = {}
        self.of_task: dict[str, list[Assigned]] = defaultdict(list)
        self.payroll = Payroll()
        self._staffed: set[str] = set()

    def add_resource(self, resource: Fields) -> None:
        if does_work(resource) and resource.text("UID") != "0":
            self.calendar_of[resource.text("UID")] = resource.text("CalendarUID")
            self.payroll.add_worker(resource)

    def add_assignment(self, assignment: Fields) -> None:
        task, pieces = assignment.text("TaskUID"), []
        if has_resource := assignment.whole("ResourceUID") > 0:
            self._staffed.add(task)
        for piece in assignment.each("TimephasedData"):
            if piece.text("Type") == REMAINING_WORK and parse_duration(piece.text("Value")):
                begin, end = piece.date("Start"), piece.date("Finish")
                if begin and end:
                    pieces.append((begin, end))
        work, left, done = map(parse_duration, map(assignment.text, ("Work", "RemainingWork", "ActualWork")))
        left, units = work - (done or 0) if left is None and work else left, assignment.number("Units", 1)
        is_even = left is not None and units > 0 and not assignment.whole("WorkContour")
        delay = assignment.number("Delay") + assignment.number("LevelingDelay")
        self.of_task[task].append(
            Assigned(
                assignment.text("UID"),
                assignment.text("ResourceUID"),
                round(min(max(delay, 0), LONGEST)),
                pieces,
                0 if assignment.text("ActualFinish") else round(min((left or 0) / units, LONGEST)) if is_even else None,
                assignment.date("Resume"),
                not (units or work),
            )
        )
        if has_resource:
            self.payroll.add_job(assignment, units)

    def has_resources(self, task: str) -> bool | None:
        """None in a file that assigns no resources at all."""
        return task in self._staffed if self._staffed else None
