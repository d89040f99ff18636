"""A schedule whose durations are open, and the dates that no choice of them may pass."""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

from pmtools.analysis import passes
from pmtools.analysis.dates import Dates, compute
from pmtools.analysis.deadline import Goal
from pmtools.analysis.logic import Logic
from pmtools.analysis.nodes import Edge, Node, Role
from pmtools.analysis.passes import Times
from pmtools.analysis.tradeoff.choices import FEW, Choices, choices_of
from pmtools.errors import UsageError
from pmtools.limits import A_LENGTH
from pmtools.model.options import Linear
from pmtools.model.schedule import ConstraintType, Schedule, named
from pmtools.model.time import LONGEST, NEVER

# A duration for each open activity, and the durations still open to each.
Plan = dict[Node, int]
Domains = dict[Node, Choices]

UNLIMITED = (NEVER, NEVER)


class Problem:
    """`limits` holds the latest start and finish that keep a node's own constraints no worse than they are today."""

    def __init__(self, goal: Goal, step: float = 1) -> None:
        if not 0 <= step < math.inf:
            raise UsageError(f"--step: {step:g} is not 0 or more. Give the grain of a duration in days.")
        if step * goal.dates.schedule.units.day > LONGEST:
            raise UsageError(f"--step: {step:g} days is not {A_LENGTH}. Give the grain of a duration in days.")
        self.goal, self.schedule = goal, _from_its_start(goal.dates.schedule)
        schedule = self.schedule
        self.logic = logic = Logic(schedule, goal.dates.logic.summary_durations)
        self.nodes = logic.nodes
        self.ends = [self.nodes[node.index] for node in goal.ends]
        self.project_ends = [node for node in self.nodes if node.ends_project]
        for node in self.ends:
            if goal.target or not node.outgoing:
                node.hard = None  # A constraint on the very thing that must finish cannot do the finishing.
        self.domains: Domains = {}
        for place, node in logic.node_of.items():
            activity = schedule.activities[place]
            if activity.options and (
                choices := choices_of(activity, max(1, round(step * schedule.day_length(activity))))
            ):
                self.domains[node] = choices
        self.planned: Plan = {node: choices.planned for node, choices in self.domains.items()}
        self.fixed_cost = math.fsum(
            logic.activity(node).cost for node in goal.dates.work if self.nodes[node.index] not in self.domains
        )
        self.percent_edges = [
            edge for node in self.domains for edge in node.outgoing if edge.link and edge.link.percent
        ]
        # No path crosses these backwards, so the longer they are, the later all their dates.
        self.forward_only = {
            node
            for node, choices in self.domains.items()
            if not (node.fixed or node.hard or node.finish_floor > -NEVER)
            and self.span(node, choices.durations[0])
            and not any(edge.to_finish for edge in node.incoming)
        }
        # A percent lag from a summary changes with everything around it, which no bound here follows.
        self.is_exact = not logic.summary_durations
        self.limits = self._todays_limits()

    def span(self, node: Node, duration: int) -> int:
        return max(0, node.span + duration - self.planned[node])

    def cost(self, plan: Mapping[Node, int]) -> float:
        return self.fixed_cost + math.fsum(self.domains[node].cost(duration) for node, duration in plan.items())

    def rescheduled(self, plan: Mapping[Node, int]) -> Dates:
        """A plan's dates by the engine itself."""
        return compute(self.schedule.with_durations({node.place: duration for node, duration in plan.items()}))

    def place(self, node: Node, span: int, start: int, finish: int) -> tuple[int, int, int, int]:
        """Between two bounds: the start and finish that the links ask for, and those that the node then has."""
        if node.fixed:
            begin, end = node.fixed
            if span != node.span:
                end = max(begin, node.calendar.after(end, span - node.span))
            if node.finished:
                return begin, end, begin, end
            return *passes.place_early(node, span, max(start, begin), finish), begin, end
        start, finish = passes.place_early(node, span, start, finish)
        if node.hard and (start > node.hard[0] or finish > node.hard[1]):
            return start, finish, *passes.place_late(node, span, *node.hard)
        return start, finish, start, finish

    def incoming(self, node: Node, times: Times) -> tuple[int, int]:
        """The bounds that a node's links set, with its predecessors at `times`."""
        if node.role is Role.FIRST_START:
            return min(passes.start_of(edge.source, times) for edge in node.incoming), -NEVER
        return passes.bounds(node, times)

    def warnings(self) -> list[str]:
        """What is odd about the options."""
        rising, negative = [], []
        for node, choices in self.domains.items():
            few = choices.extremes if isinstance(choices.options, Linear) else choices.durations
            costs = list(map(choices.cost, few[:: len(few) // FEW + 1]))
            if any(later > earlier + 1e-9 for earlier, later in pairwise(costs)):
                rising.append(self.logic.activity(node))
            if min(costs) < 0:
                negative.append(self.logic.activity(node))
        found = [f"The cost rises somewhere as the duration grows, on {named(rising)}. Check it."] if rising else []
        found += [f"The cost is negative somewhere on {named(negative)}. Check it."] if negative else []
        if not self.domains:
            found.append("No activity has crash options. `pmtools template` writes a sheet to price them in.")
        if not self.is_exact:
            summaries = named(self.schedule.activities[place] for place in self.logic.summary_durations)
            found.append(f"A percent lag leaves the summary {summaries}, so nothing can be ruled out or proved.")
        return found

    def _todays_limits(self) -> dict[Node, tuple[int, int]]:
        capped = [
            node
            for node in self.nodes
            if not node.finished and (node.fixed or min(node.start_cap, node.finish_cap) < NEVER)
        ]
        today, limits = passes.forward(self.logic) if capped else Times([], []), {}
        for node in capped:
            start, finish, _, _ = self.place(node, node.span, *self.incoming(node, today))
            limits[node] = (start if node.fixed else max(start, node.start_cap), max(finish, node.finish_cap))
        return limits


def is_open(edge: Edge) -> bool:
    """Whether any choice of durations can move the end that an edge leaves from, and with it the other."""
    return not edge.target.finished and (edge.from_finish or edge.source.actual_start is None)


def _from_its_start(schedule: Schedule) -> Schedule:
    """A schedule that is worked back from its finish keeps its start while it is crashed."""
    if schedule.finish is None:
        return schedule
    activities = [
        replace(each, constraints=tuple(c for c in each.constraints if c.type is not ConstraintType.ALAP))
        for each in schedule.activities
    ]
    return replace(schedule, activities=activities, finish=None)
