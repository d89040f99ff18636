"""Steps 1 to 6 of the paper's section 4.4, in linear time, in a form that is safe for every kind of link.

A link that can change loses its forms as an activity loses its durations. What is in a package cannot be chosen by
itself, so steps 5 and 6 pass it by for as long as the package may be of use.
"""

from bisect import bisect_left
from dataclasses import dataclass

from pmtools.analysis.tradeoff.choices import Choices
from pmtools.analysis.tradeoff.packages import LEFT, TAKEN, Package
from pmtools.analysis.tradeoff.problem import Domains, Plan, Problem
from pmtools.engine import Bounds, Limits, Node, Role, telling
from pmtools.model.options import Modes


@dataclass(frozen=True)
class Reduction:
    """`best` is step 2 and `worst` step 4. `possible` are the durations after step 3, and `domains` those after 6."""

    best: Bounds
    possible: Domains
    worst: Bounds
    matter: set[Node]
    domains: Domains


def reduce(problem: Problem, required: Limits, wanted: Limits | None = None) -> Reduction | None:
    """The smaller problem with the same optimum, or None if the steps show that it has no solution.

    `required` are the limits that every plan keeps. Where finishing sooner is worth something, `wanted` says how soon.
    """
    if not problem.is_exact:
        return unreduced(problem, required)
    best = problem.bounds(problem.domains, worst=False).hold_to(required)
    if required.broken(best.placed):
        return None
    possible = {node: _without_impossible(best, node, choices) for node, choices in problem.activities.items()}
    possible = problem.domains | possible | _without_impossible_forms(best, problem.domains)
    packages = problem.packages.all
    _leave(problem, possible, [each for each in packages if not _is_within(possible, each.values)])
    if not all(choices.durations for choices in possible.values()):
        return None
    worst = problem.bounds(possible, worst=True).hold_to(wanted or required)
    pressed, shared, left = worst.pressed(), {edge.source for edge in problem.percent_edges}, possible.copy()
    _leave(problem, left, [each for each in packages if _is_needless(problem, each, possible, pressed)])
    tied = {node for each in packages if TAKEN in left[each.switch].durations for node in each.nodes}
    for node, choices in (each for each in left.items() if each[0] not in tied):
        if node not in pressed:
            left[node] = choices.only((choices.cheapest(),))
        elif node.role is Role.ACTIVITY:
            left[node] = _without_needless(worst, node, choices, node in shared)
    matter = {node for node in pressed | tied if node.role is not Role.SWITCH}
    return Reduction(best, possible, worst, matter, left)


def unreduced(problem: Problem, required: Limits) -> Reduction:
    """The whole problem, with its bounds."""
    best, worst = (problem.bounds(problem.domains, worst=each).hold_to(required) for each in (False, True))
    return Reduction(best, problem.domains, worst, set(problem.logic.unfinished), problem.domains)


def _without_impossible(best: Bounds, node: Node, choices: Choices) -> Choices:
    """Step 3 (Theorem 14): a duration goes if even the best case through it overruns, in either direction."""
    durations = choices.durations
    riskiest = telling(node, durations) if node.is_reversible else durations[-1:]
    if not any(True in best.overruns(node, each) for each in riskiest):
        return choices
    if node.is_erratic:
        return choices.only([each for each in durations if True not in best.overruns(node, each)])
    positive = int(not node.span_at(durations[0]))
    first = bisect_left(durations, True, positive, key=lambda each: not best.overruns(node, each)[0])
    last = bisect_left(durations, True, first, key=lambda each: best.overruns(node, each)[1])
    if positive and not any(best.overruns(node, durations[0])):
        return choices.only(durations[:last] if first == 1 else (durations[0], *durations[first:last]))
    return choices.only(durations[first:last])


def _without_impossible_forms(best: Bounds, domains: Domains) -> Domains:
    """Step 3 for links: a form goes if even the best case along it overruns."""
    overrun = {edge.when for edge in best.logic.switched_edges if best.is_overrun_by(edge)}
    return {
        switch: domains[switch].only([each for each in domains[switch].durations if ((switch, each),) not in overrun])
        for when in overrun
        for switch, _ in when
    }


def _is_within(domains: Domains, values: Plan) -> bool:
    return all(value in domains[node].durations for node, value in values.items())


def _is_needless(problem: Problem, package: Package, possible: Domains, pressed: set[Node]) -> bool:
    """Whether all its members could stay as planned, for no more."""
    planned = {node: problem.planned[node] for node in package.values}
    return package.offer.cost >= 0 and pressed.isdisjoint(planned) and _is_within(possible, planned)


def _leave(problem: Problem, domains: Domains, packages: list[Package]) -> None:
    """Takes some packages out of the domains, with the values that no other offer gives."""
    domains |= {each.switch: domains[each.switch].only((LEFT,)) for each in packages}
    for node in {node for each in packages for node in each.values}:
        packed = {each.values[node] for each in problem.packages.of[node] if TAKEN in domains[each.switch].durations}
        given = packed.union(problem.packages.alone[node].durations)
        domains[node] = domains[node].only([each for each in domains[node].durations if each in given])


def _without_needless(worst: Bounds, node: Node, choices: Choices, moves_a_lag: bool) -> Choices:
    """Step 6 (Theorem 15): of the durations so short that no path forwards through it overruns, keep the cheapest.

    The shorter of them go in its favour. Longer ones go too where nothing overruns at all.
    """
    durations = choices.durations
    short = durations[: bisect_left(durations, True, key=lambda each: worst.overruns(node, each)[1])]
    if len(short) < 2 or node.is_erratic:
        return choices
    keep = choices.only(short).cheapest()
    harmless = not any(worst.overruns(node, keep))
    # Growing also moves a percent lag, and moves the start of what had no duration.
    if not harmless and (moves_a_lag or not node.span_at(durations[0])):
        return choices
    if harmless and isinstance(choices.options, Modes):
        return choices.only((keep, *durations[len(short) :]))
    return choices.between(keep, durations[-1])
