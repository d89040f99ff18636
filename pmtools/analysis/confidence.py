"""`crash --confidence`: tightens the deadline until the cheapest plan for it meets the real one in enough runs."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import count
from typing import Any, NamedTuple

from pmtools.analysis.common.goal import Sooner, When
from pmtools.analysis.crash import Crash
from pmtools.analysis.risk.assurance import Assurance
from pmtools.analysis.risk.odds import Odds
from pmtools.analysis.risk.result import doubts
from pmtools.analysis.risk.simulation import Simulation
from pmtools.analysis.risk.uncertainty import Uncertainty
from pmtools.engine import compute
from pmtools.errors import Notice, UsageError
from pmtools.model.schedule import Constraint, ConstraintType, Schedule

# `crash`, with all its keywords but the deadline and the target.
Planner = Callable[[Schedule, When, str | None], Crash]

_SEARCH = 0  # the series of draws that plans are compared on
_FINEST_STEP = 0.1  # of a day
_CAPS = ConstraintType.SNLT, ConstraintType.FNLT


class _Trial(NamedTuple):
    """The plan for a deadline that is some steps sooner. The `fastest` plan's need not be whole ones."""

    steps: float
    plan: Crash
    fastest: bool = False


def assured(
    schedule: Schedule, plain: Crash, planner: Planner, wanted: float, uncertainty: Uncertainty, *, nearest: bool
) -> Crash:
    """`plain` is the plan for the real deadline. If that is none, it is the answer as it stands."""
    if plain.aim.limit is None or plain.aim.budget is not None:
        raise UsageError("--confidence is that of meeting a date at the least cost. Give --deadline, and no --budget.")
    if plain.reason:
        return plain
    search = _Search(schedule, plain, plain.aim.limit, planner, wanted, uncertainty)
    trial = search.first_that_holds(_Trial(0, plain, plain.is_late))
    for series in count(_SEARCH + 1):
        result, assurance = search.checked(trial, series)
        if assurance.holds or plain.is_late:
            return result
        if trial.fastest:
            break
        trial = search.first_that_holds(search.tighter(trial, 1))
    reason = (
        f"no tighter deadline gives a plan that holds in {100 * wanted:g}% of runs. The fastest plan meets the date in "
        f"{math.floor(1000 * assurance.probability) / 10:g}%."
    )
    if nearest:
        return replace(result, warnings=[*result.warnings, Notice(f"This is the nearest plan, since {reason}")])
    figures: dict[str, Any] = dict.fromkeys(("direct_cost", "total_cost", "lower_bound", "extra_cost"))
    return replace(
        result, status="infeasible", reason=reason, nearest=result, activities=[], links=[], packages=[], **figures
    )


class _Search:
    def __init__(
        self, schedule: Schedule, plain: Crash, limit: int, planner: Planner, wanted: float, uncertainty: Uncertainty
    ) -> None:
        self._plain, self._limit, self._planner = plain, limit, planner
        self._wanted, self._uncertainty = wanted, uncertainty
        self._step, self._days = max(plain.problem.step, _FINEST_STEP), plain.problem.goal.dates.days
        self._schedule, self._free = schedule, _with_free_ends(schedule, plain)

    def first_that_holds(self, trial: _Trial) -> _Trial:
        """Tightens by as much as each plan falls short, then halves the steps between one that holds and one not."""
        failed = math.ceil(trial.steps)
        while (short := self._shortfall(trial.plan)) and not trial.fastest:
            failed, trial = math.ceil(trial.steps), self.tighter(trial, short)
        held = failed if short else math.ceil(trial.steps)
        while held - failed > 1:
            middle = self._tried(steps := (held + failed) // 2)
            failed, held, trial = (steps, held, trial) if self._shortfall(middle.plan) else (failed, steps, middle)
        return trial

    def tighter(self, trial: _Trial, steps: int) -> _Trial:
        """Counted from where its plan finishes, since any deadline after that gives the same plan."""
        return self._tried(math.floor(max(trial.steps, self._steps_to_spare(trial.plan))) + steps)

    def checked(self, trial: _Trial, series: int) -> tuple[Crash, Assurance]:
        """The plan against the real deadline, with what another series of draws says of it."""
        plan, plain, limit = trial.plan, self._plain, self._limit
        simulation = self._simulation(plan)
        tally = simulation.tally(series=series)
        sooner, goal = trial.steps * self._step, plain.problem.goal
        tightened = goal.after(round((self._days(limit) - sooner) * plan.dates.schedule.units.day)) if sooner else limit
        assurance = Assurance(
            self._wanted,
            *Odds(plan.dates, tally.reached[0]).chance(limit),
            self._odds(plain, series).chance(limit).share,
            sooner,
            self._days(tightened),
            goal.shown(tightened),
            plan.status == "optimal",
            self._uncertainty,
            simulation.estimates,
        )
        warnings = [*plan.warnings, *doubts(plan.dates, simulation, tally.gave_way)]
        status = "feasible" if trial.steps else plan.status
        plan = replace(plan, status=status, lower_bound=plain.lower_bound, warnings=warnings)
        return replace(plan, confidence=assurance, plain=plain), assurance

    def _tried(self, steps: float) -> _Trial:
        goal, days = self._plain.problem.goal, min(steps * self._step, self._days(self._limit))
        deadline = Sooner(days) if goal.required else self._days(self._limit) - days
        found = self._planner(self._free, deadline, goal.target.id if goal.target else None)
        fastest = bool(found.reason) or days < steps * self._step
        plan = found.nearest or found
        steps, plan = self._steps_to_spare(plan) if fastest else steps, self._as_it_is(plan)
        if plan.reason or plan.is_late or (fastest and steps <= self._steps_to_spare(self._plain)):
            return _Trial(0, self._plain, fastest=True)
        return _Trial(steps, plan, fastest)

    def _as_it_is(self, plan: Crash) -> Crash:
        """A plan against the real deadline, with the constraints that `_with_free_ends` loosened."""
        plan = replace(plan, aim=self._plain.aim, days_short=0.0, blockers=[])
        if self._free is self._schedule or plan.reason:
            return plan
        planned, problem = plan.dates.schedule, self._plain.problem
        rows = zip(planned.activities, problem.schedule.activities, strict=True)
        activities = [replace(own, constraints=real.constraints) for own, real in rows]
        goal = plan.goal.on(compute(replace(planned, activities=activities)))
        finish = problem.finish(goal)
        total = (plan.direct_cost or 0) + plan.aim.time_cost(problem, goal.reached, finish)
        when: dict[str, Any] = {"duration": goal.dates.days(finish), "finish_date": goal.dates.date(finish)}
        return replace(plan, goal=goal, actions=plan.actions.on(goal), total_cost=total, **when)

    def _steps_to_spare(self, plan: Crash) -> float:
        return round((self._days(self._limit) - self._days(plan.goal.reached)) / self._step, 6)

    def _shortfall(self, plan: Crash) -> int:
        """The steps by which a plan misses the deadline at the confidence that is wanted; 0 if it holds."""
        finish = self._odds(plan, _SEARCH).at(self._wanted)
        late = math.ceil((finish.days - self._days(self._limit)) / self._step)
        return max(late, 1) if finish.instant > self._limit else 0

    def _odds(self, plan: Crash, series: int) -> Odds:
        return Odds(plan.dates, self._simulation(plan).tally(series=series, trace=False).reached[0])

    def _simulation(self, plan: Crash) -> Simulation:
        return Simulation(plan.dates, [plan.goal.line], self._uncertainty)


def _with_free_ends(schedule: Schedule, plain: Crash) -> Schedule:
    """A last milestone that must fall on its date could meet no tighter one. So here it may come sooner."""
    goal, activities = plain.problem.goal, schedule.activities.copy()
    for node in goal.line.last_among(goal.dates.logic.nodes):
        row = activities[node.place]
        if node.incoming and not (row.duration or row.summary) and any(each.type.is_floor for each in row.constraints):
            caps = (Constraint(_CAPS[kind.on_finish], date) for kind, date, _ in row.constraints if kind.is_cap)
            activities[node.place] = replace(row, constraints=tuple(caps))
    return schedule if activities == schedule.activities else replace(schedule, activities=activities)
