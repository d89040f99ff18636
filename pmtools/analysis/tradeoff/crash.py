"""`crash`: the cheapest plan for a deadline, the shortest for a budget, or the least total cost."""

import math
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING, Literal, NamedTuple

from pmtools.analysis.check.ends import open_end_warnings
from pmtools.analysis.dates import Dates, compute
from pmtools.analysis.deadline import MUST_NOT_WAIT, When, goal_of
from pmtools.analysis.floats import Analysis, analysis_of
from pmtools.analysis.frames import frame
from pmtools.analysis.tradeoff.aim import Aim, aim_of
from pmtools.analysis.tradeoff.obstacle import why_not
from pmtools.analysis.tradeoff.problem import Plan, Problem
from pmtools.analysis.tradeoff.search import Outcome, Solver, slack
from pmtools.analysis.tradeoff.verify import verified
from pmtools.analysis.tradeoff.watch import Listener, Watch
from pmtools.errors import PmtoolsError, UsageError
from pmtools.model.options import from_normal
from pmtools.model.schedule import Schedule, named

if TYPE_CHECKING:
    from pandas import DataFrame

Status = Literal["optimal", "feasible", "infeasible"]


class Crashed(NamedTuple):
    """An activity in the plan. Durations are in its own days; `extra_cost` is above that of its planned duration."""

    id: str
    uid: str
    name: str
    duration: float
    cost: float
    planned_duration: float
    shortened_by: float
    extra_cost: float


@dataclass(frozen=True)
class Crash:
    """What `crash` found. `optimal` is proved; for `feasible`, no plan costs less than `lower_bound`.

    Where it is `infeasible`, `reason` says why, and `duration` and `finish_date` are those of the nearest plan.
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
    dates: Dates = field(repr=False, compare=False)

    @cached_property
    def schedule(self) -> Schedule:
        """The schedule with the plan's durations as its normal ones, at the plan's costs."""
        activities = self.dates.schedule.activities.copy()
        for node, choices in self.problem.domains.items():
            activity = activities[node.place]
            if activity.duration != choices.planned:
                options = from_normal(choices.options, activity.duration)
                activities[node.place] = replace(activity, cost=choices.cost(activity.duration), options=options)
        return replace(self.dates.schedule, activities=activities)

    @cached_property
    def analysis(self) -> Analysis:
        """The plan's dates, floats and critical paths."""
        target = self.problem.goal.target
        return analysis_of(goal_of(self.dates, target.id if target else None))

    def to_frame(self) -> "DataFrame":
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
    step: float = 1,
    time_limit: float | None = None,
    simplify: bool = True,
    progress: Listener | None = None,
) -> Crash:
    """The plan of least total cost that meets the deadline or, with a `budget` for that total, the shortest.

    The total is the activities' costs, `indirect_cost` for each working day of the project, and a `penalty` or
    `bonus` for each working day after or before `due`. `progress` hears the best value and its bound during a solve.
    """
    if deadline is None and budget is None and not indirect_cost and due is None:
        raise UsageError(
            "say what to aim for: --deadline, --budget, --indirect-cost, or --due with --penalty or --bonus."
        )
    problem = Problem(goal_of(compute(schedule), target), step)
    aim = aim_of(problem.goal, deadline, budget, indirect_cost, due, penalty, bonus)
    warnings = [*problem.goal.dates.warnings, *problem.warnings(), *aim.warnings()]
    with Watch(time_limit, progress) as watch:
        solver = Solver(problem, watch, simplify=simplify)
        outcome = solver.solve(aim._replace(budget=None)) if budget is None else _within_budget(solver, aim, budget)
        if outcome.plan is None:
            if not outcome.proved:
                raise PmtoolsError(
                    "the search stopped before it found a plan, or that there is none. Give it more time."
                )
            assert aim.limit is not None
            fastest = solver.solve(Aim(soonest=True))
            reason = why_not(problem, aim.limit, fastest.plan or problem.planned, proved=fastest.proved)
            return _refusal(problem, aim, fastest.plan or problem.planned, reason, warnings)
    if budget is not None and outcome.value > budget + slack(budget):
        cheapest = (
            f"The cheapest plan{'' if outcome.proved else ' found'}{'' if deadline is None else ' for the deadline'}"
        )
        reason = (
            f"the budget of {budget:,.2f} cannot be met. {cheapest} costs {outcome.value:,.2f} in all, normal costs "
            "included."
        )
        return _refusal(problem, aim, outcome.plan, reason, warnings)
    return _result(solver, aim, outcome, outcome.plan, warnings + _stopped(watch, outcome))


def _within_budget(solver: Solver, aim: Aim, budget: float) -> Outcome:
    """The soonest finish that the budget buys, then the cheapest plan for it; or the cheapest plan of all."""
    unlimited = aim._replace(budget=None)
    cheapest = solver.solve(unlimited)
    if cheapest.plan is None or cheapest.value > budget + slack(budget):
        return cheapest
    soonest = solver.solve(aim._replace(soonest=True), cheapest.plan)
    assert soonest.plan is not None
    problem = solver.problem
    limit = problem.goal.after(round(soonest.value * problem.schedule.units.day))
    found = solver.solve(unlimited._replace(limit=min(limit, aim.limit or limit)), soonest.plan, floor=cheapest.bound)
    return found._replace(proved=found.proved and soonest.proved)


def _stopped(watch: Watch, outcome: Outcome) -> list[str]:
    if outcome.proved or not watch.is_over:
        return []
    return [f"{watch.why_over}. This is its best plan so far."]


def _refusal(problem: Problem, aim: Aim, plan: Plan, reason: str, warnings: list[str]) -> Crash:
    dates = problem.rescheduled(plan)
    finish = dates.finish
    return Crash(
        "infeasible",
        dates.days(finish),
        dates.date(finish),
        None,
        None,
        None,
        None,
        reason,
        [],
        warnings,
        aim,
        problem,
        dates,
    )


def _result(solver: Solver, aim: Aim, outcome: Outcome, plan: Plan, warnings: list[str]) -> Crash:
    problem = solver.problem
    dates, direct, total = verified(problem, aim, plan)
    rows = []
    for node in (problem.nodes[each.index] for each in dates.work):
        activity = problem.logic.activity(node)
        day, planned, duration, cost, extra = (
            problem.schedule.day_length(activity),
            activity.duration,
            activity.duration,
            activity.cost,
            0.0,
        )
        if node in plan:
            duration, price = plan[node], problem.domains[node].cost
            cost, extra = price(duration), price(duration) - price(planned)
        rows.append(
            Crashed(
                activity.id,
                activity.uid,
                activity.name,
                duration / day,
                cost,
                planned / day,
                (planned - duration) / day,
                extra,
            )
        )
    return Crash(
        "optimal" if outcome.proved else "feasible",
        dates.days(dates.finish),
        dates.date(dates.finish),
        direct,
        total,
        total if outcome.proved else min(outcome.bound, total),
        math.fsum(row.extra_cost for row in rows),
        None,
        rows,
        _open_ends(solver, aim, dates) + warnings + _side_effects(problem, aim, dates),
        aim,
        problem,
        dates,
    )


def _open_ends(solver: Solver, aim: Aim, dates: Dates) -> list[str]:
    """Redundant is judged by the deadline or, where the search chose the finish, by that finish."""
    problem = solver.problem

    def mattering() -> set[int]:
        limit = aim.limit
        if limit is None or aim.budget is not None:
            limit = dates.unpinned.last(problem.ends)
        reduction = solver.reduced(limit)
        return {node.place for node in (reduction.matter if reduction else problem.nodes)}

    return open_end_warnings(problem.goal, mattering)


def _side_effects(problem: Problem, aim: Aim, dates: Dates) -> list[str]:
    """What a planner who follows the plan should know."""
    found, goal = [], problem.goal
    if goal.target and dates.finish > goal.dates.finish:
        found.append("The plan brings the target forward, but delays the project's finish.")
    if aim.limit is not None:
        if dates.unpinned.last(goal.ends) > aim.limit:
            pinned = (
                node
                for node in dates.work
                if (node.hard or node.fixed) and dates.unpinned.finish[node.index] > dates.earliest.finish[node.index]
            )
            found.append(
                f"The plan counts on {named(map(dates.logic.activity, pinned))} keeping a manual date or a constraint "
                "that the links already overrun. If that date slips, the deadline is missed."
            )
        elif dates.early.last(goal.ends) > aim.limit:
            found.append(MUST_NOT_WAIT)
    return found
