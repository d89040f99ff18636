"""The search for the best plan: solve a relaxation, reschedule its answer, add what that shows to be missing.

A model holds only the nearly critical activities, and holds calendars and finely cut curves from below. Each round is
a relaxation, so its optimum is a true lower bound. A plan is optimal once its own value, by the engine, meets a bound.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from pmtools.analysis.tradeoff.aim import Aim
from pmtools.analysis.tradeoff.choices import FEW
from pmtools.analysis.tradeoff.problem import Plan, Problem
from pmtools.analysis.tradeoff.reduction import Reduction, reduce, unreduced
from pmtools.analysis.tradeoff.solver.dates.branching import Branching
from pmtools.analysis.tradeoff.solver.dates.timetable import Impossible, TooWide
from pmtools.analysis.tradeoff.solver.frame import Frame
from pmtools.analysis.tradeoff.solver.milp import highs
from pmtools.analysis.tradeoff.solver.milp.model import Lessons, Model
from pmtools.analysis.tradeoff.solver.polish import may_be_needless, relaxed, repaired
from pmtools.analysis.tradeoff.solver.scales import Scales
from pmtools.analysis.tradeoff.watch import Watch
from pmtools.engine import Bounds, Limits, Node, Role

# With fewer open activities than this, all of them go into the first model.
SMALL = 150
# Rounds are counted, not timed, so that the same input gives the same plan.
_LEAST_ROUNDS, _ROUNDS_TIMES_NODES = 40, 6000


class Outcome(NamedTuple):
    """The best plan found, its value, and a bound on the value of any plan."""

    plan: Plan | None
    value: float
    bound: float
    proved: bool

    @property
    def is_impossible(self) -> bool:
        return self.plan is None and self.proved

    def is_within(self, budget: float) -> bool:
        return self.value <= budget + slack(budget)

    def is_beyond(self, budget: float) -> bool:
        """Whether it is proved that no plan is within a budget."""
        return self.bound > budget + slack(budget)


class Solver:
    """Solves one problem for one aim after another. Without `simplify`, each model holds the whole network."""

    def __init__(self, problem: Problem, watch: Watch, *, simplify: bool = True) -> None:
        self.problem, self.watch, self.simplify = problem, watch, simplify
        self.scales = Scales(problem)
        self._reduced: dict[int | None, Reduction | None] = {}

    def solve(self, aim: Aim, *hints: Plan, near: Plan | None = None, floor: float = -math.inf) -> Outcome:
        """`hints` are plans that may be good, `near` one that nearly fits, and `floor` a value that none beats."""
        frame = self.frame(aim)
        if frame is None:
            return Outcome(None, math.inf, math.inf, True)
        if near:
            problem, limits = self.problem, frame.best.limits
            hints += (relaxed(problem, repaired(problem, problem.domains, near, limits), limits),)
        return _Search(frame, self.watch, floor).run(hints, plain=not self.simplify)

    def reduced(self, limit: int | None) -> Reduction | None:
        """The six steps for a deadline. The last one is kept, since a plan's report asks for it again."""
        if limit not in self._reduced:
            self._reduced = {limit: reduce(self.problem, Aim(limit).limits(self.problem))}
        return self._reduced[limit]

    def frame(self, aim: Aim) -> Frame | None:
        """The simplified problem for an aim; None if the aim is impossible."""
        problem = self.problem
        wanted = required = aim.limits(problem)
        reduction: Reduction | None
        if not self.simplify:
            reduction = unreduced(problem, required)
        elif aim.values_time or aim.indirect_cost:
            best = problem.bounds(problem.domains, worst=False).placed
            for line in [problem.project] * bool(aim.indirect_cost) + [problem.line] * aim.values_time:
                wanted = wanted.by(line, line.reached(best))
            reduction = reduce(problem, required, wanted)
        else:
            reduction = self.reduced(aim.limit)
        return (
            Frame.of(problem, self.scales, aim, reduction, may_wait=self.simplify and problem.is_exact)
            if reduction
            else None
        )


class _Search:
    def __init__(self, frame: Frame, watch: Watch, floor: float) -> None:
        self._frame, self._problem, self._aim, self._watch = frame, frame.problem, frame.aim, watch
        problem, self._limits = frame.problem, frame.best.limits
        self._plan: Plan | None = None
        self._lessons = Lessons()
        self._value, self._stuck, self._may_cut = math.inf, False, False
        self._ruled_out = math.inf  # the best value among the plans that the model no longer allows
        finishes = [line.reached(frame.best.placed) for line in (problem.line, problem.project)]
        if not problem.is_exact:
            finishes = [min(finish, problem.schedule.start) for finish in finishes]
        self._least = self._worth(frame.cheapest, *finishes)
        self._bound, self._precision = max(floor, self._least), 0.0

    def run(self, hints: tuple[Plan, ...], *, plain: bool) -> Outcome:
        frame, problem, nodes = self._frame, self._problem, set(self._frame.matter)
        shortest = problem.shortest(frame.domains)
        for plan in (frame.cheapest, *hints, *([shortest] if self._aim.soonest else [])):
            self._offer(plan)
        last, choices = frame.cheapest, sum(len(frame.domains[n].durations) > 1 for n in nodes if n in shortest)
        self._may_cut = frame.scales.is_single and not plain
        is_too_wide = not (plain or frame.scales.is_single or self._by_dates(self._by_cuts))
        if choices > SMALL and not (plain or self._stuck or self._is_settled()):
            nodes, last = self._near_critical(nodes)
            if frame.scales.is_single and not (self._aim.indirect_cost and problem.project is not problem.line):
                self._by_dates(self._by_front)
            if frame.scales.is_single and not (self._aim.indirect_cost or self._aim.values_time):
                self._growing(nodes, self._by_spacing)
            if is_too_wide:
                self._growing(nodes, self._by_cuts)
        for _ in range(max(_LEAST_ROUNDS, _ROUNDS_TIMES_NODES // (len(nodes) + 10))):
            if self._is_settled() or self._stuck or self._watch.is_over:
                break
            last = self._round(nodes) or last
        # "There is no plan" gets the same test as a search that ran out.
        if self._plan is None or not (self._is_settled() and problem.is_exact):
            for plan in (repaired(problem, frame.domains, last, self._limits), shortest, problem.planned):
                self._offer(plan, polish=True)
        if self._plan is not None and (
            not self._is_closed() or self._aim.soonest or may_be_needless(problem, self._plan)
        ):
            self._offer(self._plan, polish=True)
        if not problem.is_exact or self._contradicts(self._bound):
            self._bound, self._precision = self._least, 0
        proved = self._is_closed()
        return Outcome(self._plan, self._value, self._value if proved else self._bound - self._precision, proved)

    def _by_dates(self, method: Callable[[], tuple[float, float]]) -> bool:
        """Takes the bound of a method that chooses dates, and its precision. Returns whether the method could run."""
        if not self._problem.is_exact or self._is_settled() or self._stuck or self._watch.is_over:
            return False
        try:
            bound, precision = method()
        except TooWide:
            return False
        except Impossible:
            bound, precision = math.inf, 0
        self._precision = max(self._precision, precision)
        self._bound = self._bound if self._contradicts(bound) else max(self._bound, bound)
        return True

    def _growing(self, nodes: set[Node], method: Callable[[set[Node]], tuple[float, float]]) -> None:
        """The nearly critical part may be narrow enough for a method. It grows by what its plans leave late."""
        size = -1
        while size < len(nodes):
            size = len(nodes)
            self._by_dates(partial(method, nodes))

    def _by_spacing(self, nodes: set[Node]) -> tuple[float, float]:
        from pmtools.analysis.tradeoff.solver.spacing.joining import Joining

        found = Joining(self._frame, nodes, self._watch)
        self._offer_part(nodes, found.plan, found.bound)
        return found.bound, found.precision

    def _offer_part(self, nodes: set[Node] | None, plan: Plan, bound: float, *, polish: bool = False) -> float:
        """Offers the plan of some nodes, which gain those that it leaves late. Returns the best value so far."""
        dates, value = self._offer(plan, polish=polish)
        if nodes and value == math.inf:
            nodes.update(dates.hold_to(self._limits).late())
        self._watch.hear(self._value, bound)
        return self._value

    def _by_cuts(self, nodes: set[Node] | None = None) -> tuple[float, float]:
        """Of all that matters, or else of some nodes."""
        branching = Branching(self._frame._replace(matter=set(nodes or self._frame.matter)), self._watch)
        bound = branching.solve(self._value, partial(self._offer_part, nodes, polish=True))
        self._stuck = branching.is_exhausted and self._plan is not None and not self._frame.ties
        return bound, branching.precision

    def _by_front(self) -> tuple[float, float]:
        from pmtools.analysis.tradeoff.solver.front import Front

        problem, aim, front = self._problem, self._aim, Front(self._frame, self._watch)
        values = [
            ticks / problem.schedule.units.day if aim.soonest else cost + aim.of_time(problem, ticks)
            for ticks, cost in zip(front.lengths, front.costs, strict=True)
            if aim.limit is None or ticks <= problem.ticks(aim.limit)
        ]
        if values:
            self._offer(front.plan(values.index(min(values))))
        return min(values, default=math.inf), front.precision

    def _round(self, nodes: set[Node]) -> Plan | None:
        """Solves one relaxation and returns its plan. Unless that settles the search, it makes the next one tighter."""
        frame = self._frame
        model = Model(frame, nodes, self._lessons)
        values = self._solve(model)
        if values is None:
            self._stuck = True
            return None
        plan = model.plan(values)
        dates, value = self._offer(plan)
        if self._narrow_curves() or self._is_settled() or self._watch.is_over:
            return plan
        late = dates.hold_to(self._promised(model, values)).late()
        tightened = [each.tighten(plan[node]) for node, each in self._lessons.envelopes.items() if node in nodes]
        if not nodes.issuperset(late):
            nodes.update(late)
        elif not any([self._tighten_calendars(model, values, set(late)), *tightened]):
            if self._may_cut:  # Dates tell an evening from the next morning, which readings do not.
                self._may_cut = False
                self._by_dates(self._by_cuts)
                return plan
            # One plan at a time gets nowhere among the durations of a finely cut range.
            self._stuck = any(len(frame.domains[node].durations) > FEW for node in model.decisions)
            self._ruled_out = min(self._ruled_out, value)
            self._rule_out(plan, nodes, dates)
        return plan

    def _solve(self, model: Model) -> list[float] | None:
        """An answer with no solution, or with a bound above a plan that is in hand, needs a second opinion."""

        def is_enough(value: float, bound: float) -> bool:
            self._watch.hear(min(value, self._value), max(min(bound, self._ruled_out), self._bound))
            budget = self._aim.budget
            return budget is not None and (value < budget - slack(budget) or bound > budget + 1e-9 * abs(budget) + 1)

        curves = () if self._aim.soonest else self._lessons.envelopes.values()
        for settings in ({}, highs.CAUTIOUS):
            solution = highs.solve(model.program, model.objective, self._watch, is_enough=is_enough, settings=settings)
            self._precision = max(self._precision, solution.precision + sum(each.tolerance for each in curves))
            doubtful = self._contradicts(bound := min(solution.bound, self._ruled_out))
            stopped = not solution.finished and (solution.bound > -math.inf or self._watch.is_over)
            if not doubtful and (solution.values is not None or stopped):
                break
        if not doubtful:
            self._bound = max(self._bound, bound)
        return solution.values

    def _narrow_curves(self) -> bool:
        """A curve's tolerance follows its dearest duration. Those that no good plan uses must go first."""
        envelopes, gap = self._lessons.envelopes, math.inf if self._aim.soonest else self._value - self._least
        narrowed = {node: new for node, each in envelopes.items() if (new := each.narrowed(gap)) is not each}
        if narrowed:
            envelopes |= narrowed
            self._bound, self._precision = self._bound - self._precision, 0
        return bool(narrowed)

    def _contradicts(self, bound: float) -> bool:
        """Whether a bound is above the value of a plan that works."""
        return self._problem.is_exact and bound > self._value + self._precision + slack(self._value)

    def _near_critical(self, nodes: set[Node]) -> tuple[set[Node], Plan]:
        """The nodes with little float where durations may take any value between their choices, and that rounded."""
        frame = self._frame
        model = Model(frame, nodes, self._lessons, loose=True)
        solution = highs.solve(model.program, model.objective, self._watch, relaxed=True)
        if solution.values is None:
            return nodes, frame.cheapest
        self._bound = max(self._bound, solution.bound - solution.precision / 2)
        values, unit = solution.values, frame.scales.unit
        plan = frame.cheapest | {node: round(each.duration.at(values) * unit) for node, each in model.decisions.items()}
        rounded = plan | {node: frame.domains[node].at_most(plan[node]) for node in model.decisions}
        if rounded == plan:
            self._precision = max(self._precision, solution.precision)
            self._offer(plan)
        dates = self._problem.dates(plan).hold_to(self._promised(model, values))
        ranges = sorted(each.durations[-1] - each.durations[0] for node, each in frame.domains.items() if node in nodes)
        # Much less often needs another round, and more only makes this one slower.
        near = ranges[len(ranges) // 2] // 2
        return {node for node in nodes if (margin := dates.margin(node)) is not None and margin <= near}, rounded

    def _promised(self, model: Model, values: list[float]) -> Limits:
        """The limits that a solution counts on."""
        problem, promised = self._problem, self._limits
        for finish, line in ((model.finish, problem.line), (model.project_finish, problem.project)):
            if finish:
                promised = promised.by(line, problem.goal.after(round(finish.at(values) * self._frame.scales.unit)))
        return promised

    def _tighten_calendars(self, model: Model, values: list[float], late: set[Node]) -> bool:
        crossed = [(stairs, before, after) for node, stairs, before, after in model.crossings if node in late]
        return any([stairs.tighten(before.at(values), after.at(values)) for stairs, before, after in crossed])  # noqa: C419

    def _rule_out(self, plan: Plan, nodes: set[Node], dates: Bounds) -> None:
        """The last resort, for what no line can tell apart."""
        broken = self._limits.broken(dates.placed) if self._problem.is_exact else []
        causes = self._problem.logic.leading_to(broken[:1] or self._problem.nodes)
        causes.update(
            node for edge in self._problem.logic.switched_edges if edge.target in causes for node, _ in edge.when
        )
        causes.update(() if broken else self._frame.ties)
        open_ones = {
            node: plan[node] for node in plan if node in causes and len(self._frame.domains[node].durations) > 1
        }
        nodes.update(node for node in open_ones if node.role is Role.ACTIVITY)
        self._lessons.ruled_out.append(open_ones)

    def _offer(self, plan: Plan, *, polish: bool = False) -> tuple[Bounds, float]:
        """Keeps a plan if it is the best so far. Returns its dates and its value, infinite if it passes a limit."""
        problem, aim, plan = self._problem, self._aim, self._problem.packages.packed(plan)
        dates = problem.dates(plan)
        if self._limits.broken(dates.placed):
            return dates, math.inf
        finish, project_finish = (line.reached(dates.placed) for line in (problem.line, problem.project))
        value = self._worth(plan, finish, project_finish)
        if value <= self._value + slack(value):
            self._plan, self._value = plan, value
        if polish:
            limits = self._limits.by(problem.project, project_finish if aim.indirect_cost else None)
            if (better := relaxed(problem, plan, limits.by(problem.line, finish if aim.values_time else None))) != plan:
                self._offer(better)
        return dates, value

    def _worth(self, plan: Plan, finish: int, project_finish: int) -> float:
        if self._aim.soonest:
            return self._problem.goal.dates.days(finish)
        return self._problem.cost(plan) + self._aim.time_cost(self._problem, finish, project_finish)

    def _is_closed(self) -> bool:
        """Whether the best plan meets the bound, or there is proved to be none."""
        return self._bound == math.inf or self._value < self._bound + self._precision + slack(self._bound)

    def _is_settled(self) -> bool:
        so_far, budget = Outcome(None, self._value, self._bound - self._precision, False), self._aim.budget
        return self._is_closed() or (budget is not None and (so_far.is_within(budget) or so_far.is_beyond(budget)))


def slack(value: float) -> float:
    """What rounding alone can do to a sum of costs."""
    return 1e-6 + 1e-15 * abs(value)
