"""Every plan is rescheduled by the engine itself before anyone sees it."""

from pmtools.analysis.dates import Dates
from pmtools.analysis.tradeoff.aim import Aim
from pmtools.analysis.tradeoff.problem import Plan, Problem
from pmtools.errors import PmtoolsError


def verified(problem: Problem, aim: Aim, plan: Plan) -> tuple[Dates, float, float]:
    """A plan's dates, its direct cost and its total cost."""
    dates = problem.rescheduled(plan)
    finish = dates.earliest.last(problem.ends)
    if aim.limit is not None and finish > aim.limit:
        raise PmtoolsError(
            "the plan that was found misses the deadline when it is rescheduled. This is a fault in pmtools."
        )
    direct = problem.cost(plan)
    return dates, direct, direct + aim.time_cost(problem, finish, dates.finish)
