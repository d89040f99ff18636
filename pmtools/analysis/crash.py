"""`crash`: the cheapest plan for a deadline, the shortest for a budget, or the least total cost."""

import math
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import Literal, Unpack

from pmtools.analysis.common.frames import DataFrame, frame
from pmtools.analysis.common.goal import Goal, When, goal_of
from pmtools.analysis.common.open_ends import open_end_warnings
from pmtools.analysis.floats import Analysis, analysis_of
from pmtools.analysis.risk.assurance import Assurance
from pmtools.analysis.tradeoff.actions import Actions, Instruction, Packaged, Relinked
from pmtools.analysis.tradeoff.actions import Crashed as Crashed
from pmtools.analysis.tradeoff.aim import Aim, aim_of
from pmtools.analysis.tradeoff.assumption import Assume, Keep, assumption_of
from pmtools.analysis.tradeoff.blockers import blockers_of
from pmtools.analysis.tradeoff.holds import Blocker
from pmtools.analysis.tradeoff.nearest import cheapest_for, earliest
from pmtools.analysis.tradeoff.obstacle import undecided, why_not
from pmtools.analysis.tradeoff.overtime import Rates
from pmtools.analysis.tradeoff.problem import Plan, Problem, Reach
from pmtools.analysis.tradeoff.solver.budget import within_budget
from pmtools.analysis.tradeoff.solver.search import Outcome, Solver
from pmtools.analysis.tradeoff.watch import Listener, Watch
from pmtools.engine import Dates, Node, compute
from pmtools.errors import Notice, UsageError, count
from pmtools.model.schedule import Schedule

Status = Literal["optimal", "feasible", "infeasible"]


@dataclass(frozen=True)
class Crash:
    """What `crash` found. `optimal` is proved; for `feasible`, no plan costs less than `lower_bound`.

    Where it is `infeasible`, `reason` says why. `nearest` is then the cheapest plan for the earliest finish that can be
    reached, `days_short` the working days by which that misses the deadline, and `blockers` what holds that finish.

    `extra_cost` is that of the `activities`, the changed `links` and the `packages` together.
    """

    status: Status
    duration: float
    finish_date: datetime | None
    direct_cost: float | None
    total_cost: float | None
    lower_bound: float | None
    extra_cost: float | None
    reason: str | None
    activities: list[Crashed] = field(repr=False)
    warnings: list[str]
    aim: Aim = field(repr=False, compare=False)
    problem: Problem = field(repr=False, compare=False)
    goal: Goal = field(repr=False, compare=False)
    actions: Actions = field(repr=False, compare=False)
    days_short: float | None = None
    nearest: "Crash | None" = field(default=None, repr=False)
    blockers: list[Blocker] = field(default_factory=list, repr=False)
    links: list[Relinked] = field(default_factory=list, repr=False)
    packages: list[Packaged] = field(default_factory=list, repr=False)
    confidence: Assurance | None = field(default=None, repr=False, compare=False)
    plain: "Crash | None" = field(default=None, repr=False)  # with `confidence`, the plan that was found without it

    @property
    def is_late(self) -> bool:
        """Whether it misses its deadline."""
        return self.aim.limit is not None and self.goal.reached > self.aim.limit

    @property
    def dates(self) -> Dates:
        return self.goal.dates

    @cached_property
    def instructions(self) -> list[Instruction]:
        """What to do, in the order in which it must be decided."""
        return [] if self.reason else self.actions.instructions()

    @cached_property
    def schedule(self) -> Schedule:
        """The schedule with the plan's links, and its durations as the normal ones, at the plan's costs."""
        return self.actions.schedule()

    @property
    def price_first(self) -> list[Crashed]:
        """The activities whose cuts are assumed, the largest cut first."""
        cut = (row for row in self.activities if row.assumed and row.shortened_by)
        return sorted(cut, key=lambda row: -row.shortened_by)

    @cached_property
    def analysis(self) -> Analysis:
        """The plan's dates, floats and critical paths."""
        return analysis_of(self.goal)

    def to_frame(self) -> DataFrame:
        """A row for each activity."""
        return frame(self.activities, Crashed._fields)


def crash(
    schedule: Schedule,
    deadline: When | None = None,
    *,
    budget: float | None = None,
    indirect_cost: float = 0,
    due: When | None = None,
    penalty: float = 0,
    bonus: float = 0,
    target: str | None = None,
    assume: Assume = None,
    keep: Keep = None,
    nearest: bool = False,
    step: float = 1,
    time_limit: float | None = None,
    simplify: bool = True,
    progress: Listener | None = None,
    **rates: Unpack[Rates],
) -> Crash:
    """The plan of least total cost that meets the deadline or, with a `budget` for that total, the shortest.

    The total is the activities' costs, `indirect_cost` for each working day of the project, and a `penalty` or
    `bonus` for each working day after or before `due`. `progress` hears the best value and its bound during a solve.

    With `assume`, such as "20%", unpriced work may lose that share of what remains of it, at 1 a day. With
    "overtime", all that has labour may work longer weeks, which `labour_rate`, `overtime_pay`, `overtime_loss` and
    `overtime_weeks` price. `keep` has the IDs, or parts of the names, of what must not be shortened. With `nearest`,
    a deadline that cannot be met gives the nearest plan as the result.
    """
    dates = compute(schedule)
    has_other_aim = budget is not None or bool(indirect_cost) or due is not None
    question = schedule.question if budget is None else schedule.question._replace(deadline=None, cut=None)
    deadline, target = question.aim(deadline, target, needed=not has_other_aim)
    if deadline is None and not has_other_aim:
        raise UsageError(
            "say what to aim for: --deadline, --budget, --indirect-cost, or --due with --penalty or --bonus."
        )
    problem = Problem(goal_of(dates, target, deadline), step, assumption_of(schedule, assume, keep, **rates))
    # Whoever asks how near they can get is told, even if the cut is longer than the whole project.
    any_cut = nearest or bool(problem.assumption.text)
    aim = aim_of(problem.goal, deadline, budget, indirect_cost, due, penalty, bonus, any_cut=any_cut)
    warnings = [*problem.goal.dates.warnings, *problem.warnings(), *aim.warnings()]
    with Watch(time_limit, progress) as watch:
        solver = Solver(problem, watch, simplify=simplify)
        outcome = solver.solve(aim) if budget is None else within_budget(solver, aim, budget)
        if outcome.plan is None and aim.limit is not None:
            reach = earliest(solver)
            if reach.finish > aim.limit and (outcome.proved or reach.proved or nearest):
                result = _too_soon(solver, aim, aim.limit, reach, warnings)
                return _chosen(result, watch, nearest=nearest, is_decided=outcome.proved or reach.proved)
            if reach.finish <= aim.limit and budget is None:  # The search for speed found what that for cost did not.
                outcome = solver.solve(aim, reach.plan)
        if outcome.plan is None or not (budget is None or outcome.is_within(budget) or outcome.is_beyond(budget)):
            raise undecided(problem, watch)
        if budget is not None and not outcome.is_within(budget):
            return _chosen(_too_dear(solver, aim, outcome, outcome.plan, warnings), watch, nearest=nearest)
    return _result(solver, aim, outcome, outcome.plan, warnings)


def _chosen(refusal: Crash, watch: Watch, *, nearest: bool, is_decided: bool = True) -> Crash:
    """A refusal, or its nearest plan where the user takes that."""
    if nearest and refusal.nearest:
        plan, days = refusal.nearest, count(refusal.days_short or 0, "working day")
        doubt = "" if is_decided else " No plan was found that meets it, but it is not proved that there is none."
        notice = Notice(f"This is the nearest plan. It is {days} short of the deadline.{doubt}", doubt.strip())
        return replace(plan, warnings=[*plan.warnings, notice])
    if refusal.reason and not is_decided:
        raise undecided(refusal.problem, watch)
    return refusal


def _too_soon(solver: Solver, aim: Aim, limit: int, reach: Reach, warnings: list[str]) -> Crash:
    problem, outcome = solver.problem, cheapest_for(solver, aim, reach)
    plan = reach.plan if outcome.plan is None else outcome.plan
    if (finish := problem.reached(plan)) < reach.finish:  # Only where the first search was stopped.
        reach = Reach(plan, finish, proved=False)
    if reach.finish <= limit and (aim.budget is None or outcome.is_within(aim.budget)):
        return _result(solver, aim, outcome._replace(proved=False), plan, warnings)
    blockers, untried = blockers_of(solver, reach)
    warnings = [*warnings, *untried]
    if aim.budget is not None and not outcome.is_within(aim.budget):
        closest = _affordable(solver, aim, aim.budget, warnings)
    else:
        closest = _result(
            solver, aim, outcome._replace(proved=outcome.proved and reach.proved), plan, warnings, blockers
        )
    refusal = _refusal(problem, aim, plan, why_not(problem, limit, reach, blockers), warnings, closest)
    return replace(refusal, blockers=blockers)


def _too_dear(solver: Solver, aim: Aim, outcome: Outcome, plan: Plan, warnings: list[str]) -> Crash:
    cheapest = (
        f"The cheapest plan{'' if outcome.proved else ' found'}{'' if aim.limit is None else ' for the deadline'}"
    )
    reason = (
        f"the budget of {aim.budget:,.2f} cannot be met. {cheapest} costs {outcome.value:,.2f} in all, normal costs "
        "included."
    )
    closest = None if aim.limit is None or aim.budget is None else _affordable(solver, aim, aim.budget, warnings)
    return _refusal(solver.problem, aim, plan, reason, warnings, closest)


def _affordable(solver: Solver, aim: Aim, budget: float, warnings: list[str]) -> Crash | None:
    """The nearest plan to a deadline that a budget buys, if it buys any."""
    outcome = within_budget(solver, aim._replace(limit=None), budget)
    is_bought = outcome.plan is not None and outcome.is_within(budget)
    return _result(solver, aim, outcome, outcome.plan or {}, warnings, []) if is_bought else None


def _refusal(problem: Problem, aim: Aim, plan: Plan, reason: str, warnings: list[str], nearest: Crash | None) -> Crash:
    goal = problem.outcome(plan)
    finish = problem.finish(goal)
    when = (goal.dates.days(finish), goal.dates.date(finish))
    short, warnings = (nearest.days_short, nearest.warnings) if nearest else (None, warnings)
    figures, actions = (*when, None, None, None, None), Actions(problem, plan, goal)
    return Crash("infeasible", *figures, reason, [], warnings, aim, problem, goal, actions, short, nearest)


def _result(
    solver: Solver, aim: Aim, outcome: Outcome, plan: Plan, warnings: list[str], blockers: list[Blocker] | None = None
) -> Crash:
    """A nearest plan is one with `blockers`, though the list may be empty."""
    problem, watch = solver.problem, solver.watch
    goal, direct, total = (aim if blockers is None else aim._replace(limit=None)).verified(problem, plan)
    if watch.is_over and not outcome.proved:
        warnings = [*warnings, f"{watch.why_over}. This is its best plan so far."]
    actions = Actions(problem, plan, goal)
    rows, links, packages = list(actions.activities), actions.links(), actions.packages()
    finish = problem.finish(goal)
    # Where the search chose the finish, that takes the deadline's place.
    limit = goal.reached if aim.limit is None or aim.budget is not None else max(aim.limit, goal.reached)

    def mattering() -> set[Node]:
        reduction = solver.reduced(limit)
        return problem.as_today(reduction.matter if reduction else problem.nodes)

    warnings = [*open_end_warnings(problem.goal, mattering), *warnings, *goal.caveats(limit)]
    if not goal.is_project and finish > problem.finish(problem.goal):
        warnings.append(
            f"The plan brings {'the target' if goal.target else goal.name} forward, but delays the project's finish."
        )
    return Crash(
        "optimal" if outcome.proved else "feasible",
        goal.dates.days(finish),
        goal.dates.date(finish),
        direct,
        total,
        total if outcome.proved else min(outcome.bound, total),
        math.fsum([*(row.extra_cost for row in rows), *(row.cost for row in links), *(row.cost for row in packages)]),
        None,
        rows,
        warnings,
        aim,
        problem,
        goal,
        actions,
        None if aim.limit is None else max(goal.overrun(aim.limit)[1], 0.0),
        blockers=blockers or [],
        links=links,
        packages=packages,
    )
