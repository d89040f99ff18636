"""The scale on which each date is a variable, and the steps between scales.

On one calendar, working time adds up, and the whole problem is linear. A link from one calendar to another is a rising
staircase. A program gets straight lines under that, and more of its steps wherever a solution slips beneath one.
"""

import math
from collections.abc import Callable, Iterable
from itertools import pairwise

from pmtools.analysis.logic import Node, Role, percent_lag
from pmtools.analysis.tradeoff.choices import FEW
from pmtools.analysis.tradeoff.problem import Problem
from pmtools.analysis.tradeoff.program import Program, Sum
from pmtools.model.calendar import CLOCK, Calendar, union
from pmtools.model.time import DAY, NEVER

_MOST_POINTS = 4000


class Scales:
    """`unit` is the ticks that every date is a whole number of."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._same = problem, dict[object, Calendar]()
        self._known: dict[Calendar, Calendar] = {}
        self.project = self.one(problem.schedule.calendar)
        self.of: list[Calendar] = []
        for node in problem.nodes:
            self.of.append(self._scale(node))
        lags = {
            self.one(edge.calendar)
            for node in problem.nodes
            for edge in node.incoming
            if edge.lag or (edge.link and edge.link.percent)
        }
        used = {self.project, *self.of, *lags}
        self.is_single = len(used) == 1 and not any(node.delay for node in problem.nodes)
        self.unit = math.gcd(*self._lengths(used)) or problem.schedule.units.day

    def one(self, calendar: Calendar) -> Calendar:
        """One object for all calendars with the same working time."""
        if calendar not in self._known:
            self._known[calendar] = self._same.setdefault(calendar.pattern, calendar)
        return self._known[calendar]

    def reading(self, scale: Calendar, instant: int) -> float:
        """An instant in units of a scale, from the project's start."""
        return scale.between(self._problem.schedule.start, instant) / self.unit

    def instant(self, scale: Calendar, reading: int, *, starts: bool = False) -> int:
        """The first instant with a reading or, if something `starts` at it, the last."""
        work = scale.work(self._problem.schedule.start) + reading * self.unit
        return scale.start_at(work) if starts else scale.finish_at(work)

    def _scale(self, node: Node) -> Calendar:
        if node.role is Role.ACTIVITY and (node.span or node in self._problem.domains):
            return self.one(node.calendar)
        if node.fixed:
            return self.project
        # What has no duration keeps its driver's instant, so it needs the working time of all its drivers.
        drivers = (self.one(edge.calendar) if edge.lag else self.of[edge.source.index] for edge in node.incoming)
        scales = list(dict.fromkeys(drivers))
        return self.one(CLOCK if node.delay or CLOCK in scales else union(scales or [self.project]))

    def _lengths(self, calendars: set[Calendar]) -> Iterable[int]:
        problem = self._problem
        for node in problem.nodes:
            yield from (node.span, node.delay, *(edge.lag for edge in node.incoming))
            instants = (node.start_floor, node.finish_floor, node.actual_start, *(node.fixed or ()), *(node.hard or ()))
            for instant in {each for each in instants if each is not None and abs(each) < NEVER}:
                yield self.project.between(problem.schedule.start, instant) if self.is_single else instant
        for choices in problem.domains.values():
            few = (
                choices.durations if len(choices.durations) <= FEW else [*choices.durations[:3], choices.durations[-1]]
            )
            yield from (choices.planned, *few)
        for edge in problem.percent_edges:
            durations = problem.domains[edge.source].durations
            yield from (
                (percent_lag(edge.link, each) for each in durations if edge.link) if len(durations) <= FEW else (1,)
            )
        if not self.is_single:
            days = {shifts for each in calendars for shifts in (*each.week, *each.exceptions.values())}
            yield from (DAY, problem.schedule.start, *(time for shifts in days for shift in shifts for time in shift))


class Staircase:
    """One date must be at least `height` of another, which lies between `low` and `high`. `steps` are kept exactly."""

    def __init__(self, height: Callable[[int], float], low: int, high: int) -> None:
        self.height, self._low = height, low
        stride = (high - low) // _MOST_POINTS + 1
        # Between two points that are tried, the staircase is at least as high as at the first.
        self._points = [(min(at + stride - 1, high), height(at)) for at in range(low, high + 1, stride)]
        if self._points[0][0] > low:
            self._points.insert(0, (low, self._points[0][1]))
        self.steps: set[int] = set()

    def hold(self, program: Program, before: Sum, after: Sum) -> None:
        """Adds the lines under the staircase, and its exact steps."""
        hull = _lower_hull(self._points)
        program.require(after, hull[0][1])
        for (x, y), (next_x, next_y) in pairwise(hull):
            slope = (next_y - y) / (next_x - x)
            program.require(after.plus(before, -slope), y - slope * x)
        earlier = Sum(1)
        for step in sorted(self.steps):
            reached, height = program.binary(), self.height(step)
            slope = max(0, min(((y - height) / (x - step) for x, y in self._points if x > step), default=0))
            program.require(earlier.plus(reached, -1))
            program.require_if(Sum(1).plus(reached, -1), Sum(step - 1).plus(before, -1))
            program.require_if(reached, after.plus(before, -slope).plus(slope * step - height))
            program.require_if(reached, after.plus(-height))
            earlier = reached

    def tighten(self, before: float, after: float, day: int) -> bool:
        """Adds the step that a solution slips beneath, if there is one, with those of the days around it."""
        at = math.floor(before + 1e-4)
        if after >= self.height(at) - 1e-4 or at in self.steps:
            return False
        self.steps |= {
            each for each in range(at - 2 * day, at + 3 * day, day) if self._low <= each <= self._points[-1][0]
        } | {at}
        return True


def _lower_hull(points: list[tuple[int, float]]) -> list[tuple[int, float]]:
    hull: list[tuple[int, float]] = []
    for x, y in points:
        while len(hull) > 1 and (hull[-1][1] - hull[-2][1]) * (x - hull[-2][0]) >= (y - hull[-2][1]) * (
            hull[-1][0] - hull[-2][0]
        ):
            hull.pop()
        hull.append((x, y))
    return hull
