"""A schedule's early and late dates: the passes, run in the order that its rules ask for."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import datetime
from functools import cached_property, partial
from typing import TypeVar, TypeVarTuple, cast

from pmtools.engine import passes
from pmtools.engine.driving import driving, gaps_into, longest_path
from pmtools.engine.floats import Floats, Timing
from pmtools.engine.logic import Logic
from pmtools.engine.nodes import Edge, Node, Role
from pmtools.engine.times import Placed, Times
from pmtools.errors import InputError, Notice, UsageError, count
from pmtools.model.memo import Memo
from pmtools.model.schedule import Schedule, named
from pmtools.model.time import DATES, may_leave_the_years, to_datetime

T = TypeVar("T")
Ts = TypeVarTuple("Ts")


class Dates:
    """`earliest` is `early` without the wait of what is as late as possible. `of` gives an activity's floats."""

    def __init__(self, logic: Logic, placed: Placed, early: Times, late: Times, finish: int) -> None:
        self.logic, self.schedule, self.work = logic, logic.schedule, logic.work
        self.placed, self.earliest, self.early, self.late, self.finish = placed, placed.shown, early, late, finish
        self._floats = Floats(logic, early, late, finish)
        self.of, self.days = self._floats.of, self.schedule.days
        self.gaps_into = Memo(partial(gaps_into, self.schedule, self.earliest))
        self._last_asked: dict[object, tuple[object, object]] = {}

    def date(self, instant: int) -> datetime | None:
        """An instant as a date, if the schedule has dates."""
        try:
            return to_datetime(instant) if self.schedule.dated else None
        except InputError:
            _check_years(self.logic, self.early, self.late)
            raise

    def remembered(self, question: Callable[["Dates", *Ts], T], *arguments: *Ts) -> T:
        """The answer to a question about these dates. A report asks the same several times in a row."""
        if question not in self._last_asked or self._last_asked[question][0] != arguments:
            self._last_asked[question] = arguments, question(self, *arguments)
        return cast("T", self._last_asked[question][1])

    def driving(self, node: Node) -> list[Edge]:
        """The edges that set a node's dates, or would but for a pin."""
        return driving(node, self.unpinned)

    @cached_property
    def timings(self) -> list[Timing]:
        """Those of all the `work`, in its order."""
        return list(map(self.of, self.work))

    @cached_property
    def total_floats(self) -> dict[Node, int]:
        return {node: timing.total_float for node, timing in zip(self.work, self.timings, strict=True)}

    @cached_property
    def critical(self) -> set[Node]:
        rules = self.schedule.rules
        if rules.longest_path_is_critical:
            return self.longest_path
        return {
            node for node, total in self.total_floats.items() if total <= rules.critical_float and not node.finished
        }

    @cached_property
    def longest_path(self) -> set[Node]:
        return longest_path(self.logic, self.early, self.logic.ends)

    @property
    def spans(self) -> Mapping[int, tuple[int, int]]:
        """The early start and finish of each active row by its place, rolled up for summaries."""
        return self._floats.spans

    @cached_property
    def unpinned(self) -> Times:
        """The earliest dates with every link honoured, even where a manual date or a constraint overrules it."""
        pinned = any(node.is_pinned for node in self.work)
        return passes.forward(self.logic, pins=False).shown if pinned else self.earliest

    @property
    def warnings(self) -> list[str]:
        """Those of reading the schedule, and of computing it."""
        manual_or_floored = [node for node in self.work if node.late_by_finish]
        generous = [
            node
            for node in manual_or_floored
            if passes.link_limits(node, self.late, self.early)[0] < self.late.start[node.index]
        ]
        overlapping = [
            node
            for node in manual_or_floored
            if node.fixed
            and node.actual_start is None
            and node.calendar.between(node.fixed[0], self.placed.asked.start[node.index]) > 0
        ]
        found = [*self.schedule.warnings, *self.logic.warnings]
        if generous:
            text = (
                "As in MS Project, SS and SF successors do not count in the float of a manual or "
                f"finish-no-earlier-than task. So the start of {named(map(self.logic.activity, generous))} has less "
                "room than its float says. Schedule it automatically, with no such date, to see its true float."
            )
            found.append(Notice(text))
        if overlapping:
            found.append(
                f"The manual dates of {named(map(self.logic.activity, overlapping))} are earlier than the links allow. "
                "Schedule those automatically, or mend the links. As in MS Project, the floats may not show it."
            )
        return found


def compute(schedule: Schedule) -> Dates:
    """Schedules from the logic alone."""
    if not isinstance(schedule, Schedule):
        raise UsageError(f"a schedule is needed, not a {type(schedule).__name__}. Get one with pmtools.read().")
    try:
        shared = {link.predecessor for link in schedule.links if link.percent}
        summaries = [place for place in shared if schedule.activities[place].summary]
        durations: dict[int, int] = {}
        # A percent lag from a summary needs that summary's dates first; each round settles one more in a chain.
        for _ in range(len(summaries) + 1):
            dates = _both_passes(schedule, durations)
            found = {at: schedule.calendar.between(*dates.spans[at]) for at in summaries if at in dates.spans}
            if found == durations:
                break
            durations = found
        if schedule.dated and may_leave_the_years(dates.schedule.start, dates.finish):
            _check_years(dates.logic, dates.early, dates.late)
        return dates
    except InputError as error:
        error.args = (f"{schedule.source}: {error}" if schedule.source else str(error),)
        raise


def _both_passes(schedule: Schedule, summary_durations: dict[int, int]) -> Dates:
    logic = Logic(schedule, summary_durations)
    placed = passes.forward(logic)
    if schedule.finish is not None:
        late = passes.backward(logic, placed.shown, schedule.finish)
        logic = Logic(replace(schedule, start=min(map(late.start_of, logic.node_of.values()))), summary_durations)
        placed = passes.forward(logic)
    elif placed.shown.last(logic.ends) < schedule.start:  # It then binds nothing, and days count from the work.
        logic = Logic(replace(schedule, start=min(map(placed.shown.start_of, logic.work))), summary_durations)
        placed = passes.forward(logic)
    early = placed.shown
    finish = early.last(logic.ends)
    late = passes.backward(logic, early, schedule.finish or schedule.must_finish or finish)
    waiting = any(node.as_late_as_possible for node in logic.nodes)
    if waiting and schedule.rules.waits_within_free_float:
        early = passes.wait_for_successors(logic, early, finish)
    elif waiting:
        harmless = passes.latest(logic, early, dict.fromkeys(logic.ends, finish))
        early = passes.forward(logic, list(map(min, late.start, harmless.start))).shown
    if schedule.finish is not None:
        finish = max(finish, late.last(logic.work))
    return Dates(logic, placed, early, late, finish)


def _check_years(logic: Logic, early: Times, late: Times) -> None:
    """Refuses dates outside the years 1 to 9999, at the activity where each pass first leaves them."""
    work = [node for node in logic.nodes if node.role is Role.ACTIVITY and not logic.activity(node).external]
    for kind, times, nodes in (("early", early, work), ("late", late, work[::-1])):
        for node in nodes:
            for end, instants in zip(Times._fields, times, strict=True):
                if instants[node.index] not in DATES:
                    activity = logic.activity(node)
                    days = count(activity.duration / logic.schedule.day_length(activity), "day")
                    side = "before the year 1" if instants[node.index] < DATES.start else "after the year 9999"
                    raise InputError(
                        f"the {kind} {end} of {activity.label} falls {side}, which is the limit. Check its duration "
                        f"of {days}, its calendar, and the durations, lags and constraints on its path."
                    )
