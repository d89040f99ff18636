"""`analyze`: the floats, and what a deadline makes redundant."""

from pmtools.analysis.common.goal import Goal, When, goal_of
from pmtools.analysis.common.mattering import mattering
from pmtools.analysis.floats import Analysis, Verdict, analysis_of
from pmtools.engine import compute
from pmtools.errors import ImpossibleError
from pmtools.model.schedule import Schedule


def analyze(schedule: Schedule, deadline: When | None = None, *, target: str | None = None) -> Analysis:
    """Computes the dates and floats and, for a deadline, marks the activities that can be ignored (Theorem 13).

    `deadline` is a date, working days from the start, or a cut such as "-10d" or "-5%". It applies to the project's
    finish, or to the activity that `target` names. "required" stands for the file's own dates. Where the schedule has
    crash options, the steps of `simplify` decide what is redundant.
    """
    dates = compute(schedule)
    deadline, target = schedule.question.aim(deadline, target)
    goal = goal_of(dates, target, deadline)
    return analysis_of(goal, None if deadline is None else _verdict(goal, goal.resolve(deadline)))


def _verdict(goal: Goal, limit: int) -> Verdict:
    from pmtools.analysis.common.open_ends import open_end_warnings

    margins, simplification = goal.margins(limit), None
    warnings = goal.held(limit, margins) + goal.caveats(limit)
    if goal.dates.schedule.offers or any(activity.options for activity in goal.dates.schedule.activities):
        from pmtools.analysis.simplify import simplify_for
        from pmtools.analysis.tradeoff.offers import UnpricedError

        try:
            simplification = simplify_for(goal, limit)
        except ImpossibleError as error:
            warnings.append(f"With the crash options given, {error}")
        except UnpricedError as error:
            warnings.append(f"The crash options are not used. {error}")
    if simplification:
        rows = list(zip(goal.dates.work, simplification.activities, strict=True))
        matter, forced = {node for node, row in rows if not row.redundant}, {node for node, row in rows if row.forced}
    else:
        matter, forced = mattering(goal, limit, goal.overrunning(limit)), set()
    warnings += open_end_warnings(goal, lambda: matter)
    return Verdict(limit, margins, matter, forced, simplification, warnings)
