"""The search for the best plan: solve a relaxation, reschedule its answer, add what that shows to be missing.

A model holds only the nearly critical activities, and holds calendars and finely cut curves from below. Each round is
a relaxation, so its optimum is a true lower bound, and the first plan that needs nothing added is optimal.
"""

import math
from typing import NamedTuple

from pmtools.analysis.nodes import Node
from pmtools.analysis.tradeoff.aim import Aim
from pmtools.analysis.tradeoff.bounds import Bounds
from pmtools.analysis.tradeoff.choices import FEW
from pmtools.analysis.tradeoff.model import Frame, Model
from pmtools.analysis.tradeoff.polish import may_be_needless, relaxed, repaired
from pmtools.analysis.tradeoff.problem import Plan, Problem
from pmtools.analysis.tradeoff.reduction import Reduction, reduce
from pmtools.analysis.tradeoff.scales import Scales
from pmtools.analysis.tradeoff.watch import Watch
from pmtools.model.time import NEVER

# With fewer open activities than this, all of them go into the first model.
SMALL = 150
# Rounds are counted, not timed, so that the same input gives the same plan.
_LEAST_ROUNDS, _ROUNDS_TIMES_NODES = 40, 6000
_CURVE_TOLERANCE = 2e-4


class Outcome(NamedTuple):
    """The best plan found, its value, and a bound on the value of any plan."""

    plan: Plan | None
    value: float
    bound: float
    proved: bool

    @property
    def is_impossible(self) -> bool:
        return self.plan is None and self.proved


class Solver:
    """Solves one problem for one aim after another. Without `simplify`, each model holds the whole network."""

    def __init__(self, problem: Problem, watch: Watch, *, simplify: bool = True) -> None:
        self.problem, self.watch, self.simplify = problem, watch, simplify
        self.scales = Scales(problem)
        self._reduced: dict[int | None, Reduction | None] = {}

    def solve(self, aim: Aim, *hints: Plan, near: Plan | None = None, floor: float = -math.inf) -> Outcome:
        """`hints` are plans that may be good, `near` one that nearly fits, and `floor` a value that none beats."""
        frame, nodes = self.frame(aim)
        if frame is None:
            return Outcome(None, math.inf, math.inf, True)
        if near:
            problem, ends = self.problem, aim.required(self.problem)
            hints += (relaxed(problem, repaired(problem, problem.domains, near, ends), ends),)
        return _Search(frame, self.watch, floor).run(nodes, hints, whole=not self.simplify)

    def reduced(self, limit: int | None) -> Reduction | None:
        """The six steps for a deadline. The last one is kept, since a plan's report asks for it again."""
        if limit not in self._reduced:
            self._reduced = {limit: reduce(self.problem, self.problem.domains, Aim(limit).required(self.problem))}
        return self._reduced[limit]

    def frame(self, aim: Aim) -> tuple[Frame | None, set[Node]]:
        """The simplified problem for an aim, and the nodes that matter in it; no frame if the aim is impossible."""
        problem, domains = self.problem, self.problem.domains
        required, nodes = aim.required(problem), [node for node in problem.nodes if not node.finished]
        if self.simplify:
            wanted = dict(required)
            if aim.values_time or aim.indirect_cost:
                best = Bounds.over(problem, domains, worst=False)
                for ends in [problem.project_ends] * bool(aim.indirect_cost) + [problem.ends] * aim.values_time:
                    soonest = best.finish(ends)
                    wanted |= {node: min(soonest, wanted.get(node, NEVER)) for node in ends}
            reduction = self.reduced(aim.limit) if wanted == required else reduce(problem, domains, required, wanted)
            if reduction is None:
                return None, set()
            domains, nodes, best, worst = reduction.domains, reduction.matter, reduction.best, reduction.worst
        else:
            best, worst = (Bounds.over(problem, domains, worst=each).hold_to(required) for each in (False, True))
        cheapest = {node: choices.cheapest() for node, choices in domains.items()}
        return Frame(problem, self.scales, aim, domains, best, worst, cheapest), set(nodes)


class _Search:
    def __init__(self, frame: Frame, watch: Watch, floor: float) -> None:
        self._frame, self._problem, self._aim, self._watch = frame, frame.problem, frame.aim, watch
        problem, best = frame.problem, frame.best
        self._required = self._aim.required(problem)
        self._plan: Plan | None = None
        self._value, self._stuck = math.inf, False
        finishes = (best.finish(problem.ends), best.finish(problem.project_ends))
        self._least = (
            self._worth(frame.cheapest, *finishes)
            if problem.is_exact
            else 0
            if self._aim.soonest
            else problem.cost(frame.cheapest)
        )
        self._bound = max(floor, self._least)

    def run(self, nodes: set[Node], hints: tuple[Plan, ...], *, whole: bool) -> Outcome:
        frame, problem = self._frame, self._problem
        shortest = {node: choices.durations[0] for node, choices in frame.domains.items()}
        for plan in (frame.cheapest, *hints, *([shortest] if self._aim.soonest else [])):
            self._offer(plan)
        proved, last = self._is_closed(), frame.cheapest
        if (
            not proved
            and not whole
            and sum(len(frame.domains[n].durations) > 1 for n in nodes if n in shortest) > SMALL
        ):
            nodes = self._near_critical(nodes)
        for _ in range(max(_LEAST_ROUNDS, _ROUNDS_TIMES_NODES // (len(nodes) + 10))):
            if proved or self._stuck or self._watch.is_over:
                break
            proved, last = self._round(nodes, last)
        if not proved:
            for plan in (repaired(problem, frame.domains, last, self._required), shortest, problem.planned):
                self._offer(plan, polish=True)
            proved = self._is_closed()
        if self._plan is not None and (not proved or self._aim.soonest or may_be_needless(problem, self._plan)):
            self._offer(self._plan, polish=True)
        if not problem.is_exact:
            return Outcome(self._plan, self._value, self._least, self._value <= self._least)
        return Outcome(self._plan, self._value, self._value if proved else min(self._bound, self._value), proved)

    def _round(self, nodes: set[Node], last: Plan) -> tuple[bool, Plan]:
        """Solves one relaxation. Returns whether that settles the search, and the relaxation's plan."""
        frame, watch = self._frame, self._watch
        model = Model(frame, nodes)
        solution = model.program.solve(
            model.objective, watch, report=lambda value, bound: watch.hear(value, max(bound, self._bound))
        )
        self._bound = max(self._bound, solution.bound)
        if solution.values is None:
            return solution.finished, last
        plan = model.plan(solution.values)
        dates, fits = self._offer(plan)
        if self._is_closed() or not solution.finished:
            return self._is_closed(), plan
        late = dates.hold_to(self._promised(model, solution.values)).late()
        tightened = [
            each.tighten(plan[node], _CURVE_TOLERANCE) for node, each in frame.envelopes.items() if node in nodes
        ]
        if fits and not late and not any(tightened):
            return True, plan
        if not nodes.issuperset(late):
            nodes.update(late)
        elif not any([self._tighten_calendars(model, solution.values, set(late)), *tightened]):
            # One plan at a time gets nowhere among the durations of a finely cut range.
            self._stuck = any(len(frame.domains[node].durations) > FEW for node in model.decisions)
            self._rule_out(plan, nodes, dates)
        return False, plan

    def _near_critical(self, nodes: set[Node]) -> set[Node]:
        """The nodes with little float where durations may take any value between their choices."""
        frame = self._frame
        model = Model(frame, nodes, loose=True)
        solution = model.program.solve(model.objective, self._watch, relaxed=True)
        self._bound = max(self._bound, solution.bound)
        if solution.values is None:
            return set(nodes)
        values, unit = solution.values, frame.scales.unit
        plan = frame.cheapest | {node: round(each.duration.at(values) * unit) for node, each in model.decisions.items()}
        dates = Bounds.of(self._problem, plan).hold_to(self._promised(model, values))
        ranges = sorted(each.durations[-1] - each.durations[0] for node, each in frame.domains.items() if node in nodes)
        near = (
            ranges[len(ranges) // 2] // 2
        )  # Much less often needs another round, and more only makes this one slower.
        return {node for node in nodes if (margin := dates.margin(node)) is not None and margin <= near}

    def _promised(self, model: Model, values: list[float]) -> dict[Node, int]:
        """The instants by which a solution counts on nodes finishing."""
        problem, promised = self._problem, dict(self._required)
        for finish, ends in ((model.finish, problem.ends), (model.project_finish, problem.project_ends)):
            if finish:
                limit = problem.goal.after(round(finish.at(values) * self._frame.scales.unit))
                promised |= {node: min(limit, promised.get(node, NEVER)) for node in ends}
        return promised

    def _tighten_calendars(self, model: Model, values: list[float], late: set[Node]) -> bool:
        crossed = [(stairs, before, after) for node, stairs, before, after in model.crossings if node in late]
        return any([stairs.tighten(before.at(values), after.at(values)) for stairs, before, after in crossed])  # noqa: C419

    def _rule_out(self, plan: Plan, nodes: set[Node], dates: Bounds) -> None:
        """The last resort, for what no line can tell apart, such as an evening from the next morning."""
        missed = [node for node, limit in self._required.items() if dates.times.finish[node.index] > limit]
        causes = set((missed + dates.worsened())[:1] if self._problem.is_exact else ()) or set(self._problem.nodes)
        for node in reversed(self._problem.nodes):
            if node in causes:
                causes.update(edge.source for edge in node.incoming)
        open_ones = {
            node: plan[node] for node in plan if node in causes and len(self._frame.domains[node].durations) > 1
        }
        nodes.update(open_ones)
        self._frame.ruled_out.append(open_ones)

    def _offer(self, plan: Plan, *, polish: bool = False) -> tuple[Bounds, bool]:
        """Keeps a plan if it meets the aim and is the best so far. Returns its dates, and whether it meets the aim."""
        problem, aim = self._problem, self._aim
        dates = Bounds.of(problem, plan)
        finish, project_finish = dates.finish(problem.ends), dates.finish(problem.project_ends)
        if not problem.is_exact:
            real = problem.rescheduled(plan).earliest
            finish, project_finish = real.last(problem.ends), real.last(problem.project_ends)
        on_time = (aim.limit is None or finish <= aim.limit) and not dates.worsened()
        if not on_time:
            return dates, False
        if polish:
            ends = dict.fromkeys(problem.project_ends, project_finish) if aim.indirect_cost else {}
            if aim.values_time or aim.limit is not None:
                limit = finish if aim.values_time or aim.limit is None else aim.limit
                ends |= {node: min(limit, ends.get(node, NEVER)) for node in problem.ends}
            if (better := relaxed(problem, plan, ends)) != plan and self._offer(better)[1]:
                return dates, True
        value = self._worth(plan, finish, project_finish)
        fits = aim.budget is None or self._total(plan, finish, project_finish) <= aim.budget + slack(aim.budget)
        if fits and value <= self._value + slack(value):
            self._plan, self._value = plan, value
        return dates, fits

    def _worth(self, plan: Plan, finish: int, project_finish: int) -> float:
        return self._problem.goal.dates.days(finish) if self._aim.soonest else self._total(plan, finish, project_finish)

    def _total(self, plan: Plan, finish: int, project_finish: int) -> float:
        return self._problem.cost(plan) + self._aim.time_cost(self._problem, finish, project_finish)

    def _is_closed(self) -> bool:
        return self._plan is not None and self._value <= self._bound + slack(self._value)


def slack(value: float) -> float:
    """What rounding alone can do to a sum of costs."""
    return 1e-6 + 1e-12 * abs(value)
