"""Making a plan better, or making it fit, without a solver."""

from bisect import bisect_left
from collections.abc import Mapping

from pmtools.analysis.logic import percent_lag
from pmtools.analysis.nodes import Edge, Node
from pmtools.analysis.passes import Times
from pmtools.analysis.tradeoff.bounds import Bounds
from pmtools.analysis.tradeoff.choices import FEW, Choices
from pmtools.analysis.tradeoff.problem import UNLIMITED, Domains, Plan, Problem

_SWEEPS = 4
_GENTLE_REPAIRS = 25


def may_be_needless(problem: Problem, plan: Plan) -> bool:
    """Whether any activity has another duration that costs the same. If not, an optimal plan has nothing to undo."""
    changed = (
        (problem.domains[node], duration) for node, duration in plan.items() if duration != problem.planned[node]
    )
    return any(
        len(choices.durations) > FEW
        or sum(choices.rank(each)[0] == choices.rank(duration)[0] for each in choices.durations) > 1
        for choices, duration in changed
    )


def relaxed(problem: Problem, plan: Plan, ends: Mapping[Node, int]) -> Plan:
    """The plan with every shortening undone that neither saves money nor is needed to bring `ends` in on time."""
    for _ in range(_SWEEPS):
        better = _sweep(problem, plan, ends)
        if better == plan:
            break
        plan = better
    return plan


def _sweep(problem: Problem, plan: Plan, ends: Mapping[Node, int]) -> Plan:
    held, size = Bounds.of(problem, plan).hold_to(ends), len(problem.nodes)
    times, better = Times([0] * size, [0] * size), dict(plan)
    for index, node in enumerate(problem.nodes):
        entering, span = problem.incoming(node, times), node.span
        if node in plan:
            better[node] = _best_that_fits(held, node, entering, problem.domains[node], plan[node])
            span = problem.span(node, better[node])
            for edge, lag in _lags(node, better[node]).items():
                edge.lag = lag
        times.start[index], times.finish[index] = problem.place(node, span, *entering)[2:]
    return better


def _lags(node: Node, duration: int) -> dict[Edge, int]:
    return {edge: percent_lag(edge.link, duration) for edge in node.outgoing if edge.link and edge.link.percent}


def _best_that_fits(held: Bounds, node: Node, entering: tuple[int, int], choices: Choices, present: int) -> int:
    problem = held.problem

    def overruns(duration: int) -> bool:
        placed = problem.place(node, problem.span(node, duration), *entering)
        limits = (*problem.limits.get(node, UNLIMITED), *held.link_limits(node, _lags(node, duration)))
        return any(time > limit for time, limit in zip(placed, limits, strict=True))

    cheapest = choices.cheapest()
    if present == cheapest or not overruns(cheapest):
        return cheapest
    durations = choices.durations
    fitting = bisect_left(durations, True, bisect_left(durations, present) + 1, key=overruns)
    candidates = (
        choices.only(durations[:fitting]).cheapest(),
        choices.between(present, durations[fitting - 1]).cheapest(),
    )
    return next(
        (each for each in candidates if choices.rank(each) < choices.rank(present) and not overruns(each)), present
    )


def repaired(problem: Problem, domains: Domains, plan: Plan, ends: Mapping[Node, int]) -> Plan:
    """The plan with late activities shortened until none is late, or none can be: first the cheapest, then all."""
    plan = dict(plan)
    for attempt in range(_GENTLE_REPAIRS + 2):
        late = Bounds.of(problem, plan).hold_to(ends).late()
        steps = {
            node: shorter
            for node in late
            if node in plan and (shorter := domains[node].between(0, plan[node] - 1).durations)
        }
        if not steps:
            break
        if attempt >= _GENTLE_REPAIRS:
            plan |= {node: durations[0] for node, durations in steps.items()}
            continue

        rates = {
            node: (domains[node].cost(shorter[-1]) - domains[node].cost(plan[node])) / (plan[node] - shorter[-1])
            for node, shorter in steps.items()
        }
        plan |= {node: steps[node][-1] for node in sorted(rates, key=rates.__getitem__)[: len(rates) // 20 + 1]}
    return plan
