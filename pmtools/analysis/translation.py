"""A schedule restated under MS Project's rules, which are those of every file that pmtools writes."""

import re
from dataclasses import replace

from pmtools.analysis import passes
from pmtools.analysis.dates import Dates, compute
from pmtools.analysis.nodes import Node
from pmtools.model.formula import parse_formula
from pmtools.model.options import Curve
from pmtools.model.rules import Rules
from pmtools.model.schedule import Activity, Constraint, ConstraintType, Schedule, named
from pmtools.model.time import MINUTE


def under_ms_project_rules(schedule: Schedule) -> tuple[Schedule, list[str]]:
    """The schedule, with constraints that keep its dates where they can, and warnings for where they cannot."""
    if not schedule.rules.schedules_remaining_work:
        return _with_single_constraints(schedule)
    before, rules = compute(schedule), schedule.rules
    activities = [replace(each, milestone=None, day=None, stored=None) for each in schedule.activities]
    for place, node in before.logic.node_of.items():
        _restate(activities[place], node, before)
    kept = Rules(False, rules.own_finish_for_open_ends, rules.retained_logic, critical_float=rules.critical_float)
    restated = replace(schedule, activities=activities, must_finish=None, rules=kept)
    return restated, _differences(before, compute(restated), "MS Project's rules, not P6's")


def _with_single_constraints(schedule: Schedule) -> tuple[Schedule, list[str]]:
    if all(len(each.constraints) < 2 for each in schedule.activities):
        return schedule, []
    activities = [replace(each) for each in schedule.activities]
    for activity in activities:
        if len(activity.constraints) > 1:
            activity.constraints = tuple(_without_latest_finish(activity)[:1])
    restated = replace(schedule, activities=activities)
    return restated, _differences(compute(schedule), compute(restated), "MS Project's rules, with one constraint each")


def _without_latest_finish(activity: Activity, *more: int | None) -> list[Constraint]:
    """MS Project has room for one constraint, but a latest finish can be a deadline. Returns the other constraints."""
    caps = [each.date for each in activity.constraints if each.type is ConstraintType.FNLT]
    activity.deadline = min([*caps, *filter(None, (activity.deadline, *more))], default=None)
    return [Constraint(kind, date) for kind, date, _ in activity.constraints if kind is not ConstraintType.FNLT]


def _restate(activity: Activity, node: Node, dates: Dates) -> None:
    schedule, index = dates.schedule, node.index
    start, finish = dates.early.start[index], dates.early.finish[index]
    if isinstance(curve := activity.options, Curve) and curve.day != schedule.units.day:
        text = re.sub(r"(?<![ae])x(?!\)\s*=)", f"(x*{schedule.units.day / curve.day!r})", curve.formula.text.lower())
        activity.options = curve._replace(formula=parse_formula(text), day=schedule.units.day)
    if node.finished:
        activity.constraints = ()
        return
    if activity.external:
        activity.manual, activity.progress, activity.constraints = (start, finish), None, ()
        return
    others = _without_latest_finish(
        activity, None if any(edge.from_finish for edge in node.outgoing) else schedule.must_finish
    )
    # Its status date moves nothing, so what the data date holds back needs a date of its own.
    unheld = replace(node, start_floor=schedule.start)
    held = passes.place_early(unheld, node.span, *passes.bounds(node, dates.early))[0] < start
    if activity.progress:
        activity.progress = activity.progress._replace(resume=start)
    elif held and not any(each.type in (ConstraintType.MSO, ConstraintType.MFO) for each in others):
        others = [Constraint(ConstraintType.SNET, start)]
    activity.constraints = tuple(each for each in others if each.type is not ConstraintType.ALAP)[:1]


def _differences(before: Dates, after: Dates, rules: str) -> list[str]:
    early, late = [], []
    for node in (each for each in before.work if not each.finished):
        activity, theirs, ours = before.logic.activity(node), before.of(node), after.of(after.logic.node_of[node.place])
        if abs(node.calendar.between(theirs.early_finish, ours.early_finish)) >= MINUTE:
            early.append(activity)
        elif abs(theirs.total_float - ours.total_float) >= MINUTE:
            late.append(activity)
    text = "The file follows {}. They give {} to {:,} of the activities: {}."
    found = (("other early dates", early), ("the same early dates but another total float", late))
    return [text.format(rules, what, len(activities), named(activities)) for what, activities in found if activities]
