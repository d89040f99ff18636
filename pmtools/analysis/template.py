"""`template`: the activities that are worth pricing, most urgent first."""

from dataclasses import dataclass
from typing import NamedTuple

from pmtools.analysis import stored
from pmtools.analysis.dates import compute
from pmtools.analysis.deadline import Goal, When, goal_of
from pmtools.analysis.floats import Deadline, overrunning, summarize
from pmtools.model.schedule import Activity, Schedule


class Candidate(NamedTuple):
    """Lengths are in the activity's own days. `remaining` is for started work, and `overrun` for a deadline."""

    activity: Activity
    duration: float
    remaining: float | None
    overrun: float | None
    total_float: float


@dataclass(frozen=True)
class Template:
    """What `template` found."""

    goal: Goal
    deadline: Deadline | None
    candidates: list[Candidate]
    warnings: list[str]


def template(schedule: Schedule, deadline: When | None = None, *, target: str | None = None) -> Template:
    """The work still to do that is not redundant by Theorem 13; without a deadline, all that leads to the goal."""
    dates = compute(schedule)
    goal = goal_of(dates, target)
    timings = dates.timings(dates.work)
    warnings = [*dates.warnings, *stored.compare(dates, timings)]
    limit = goal.finish if deadline is None else goal.resolve(deadline)
    margins, summary = goal.margins(limit), None
    if deadline is not None:
        warnings += goal.warnings(limit, margins)
        summary = summarize(goal, limit, overrunning(margins))
    ranked = []
    for node, timing in zip(dates.work, timings, strict=True):
        activity, margin = dates.logic.activity(node), margins[node]
        if margin is None or not activity.duration or (summary and margin >= 0):
            continue
        day = schedule.day_length(activity)
        remaining = activity.progress.remaining / day if activity.progress else None
        overrun = -margin / day if summary else None
        urgency = margin if summary or goal.target else timing.total_float
        candidate = Candidate(activity, activity.duration / day, remaining, overrun, timing.total_float / day)
        ranked.append((urgency / day, timing.early_start, node.place, candidate))
    return Template(goal, summary, [each[-1] for each in sorted(ranked)], warnings)
