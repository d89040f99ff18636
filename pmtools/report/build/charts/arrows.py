"""What an arrow diagram shows: the network or the simplified one, or as much of either as it has room for."""

from collections.abc import Iterator, Mapping
from heapq import nsmallest
from typing import TYPE_CHECKING

from pmtools.analysis.common.goal import Goal
from pmtools.analysis.floats import Analysis
from pmtools.analysis.network.build import Network, network_of
from pmtools.engine import Dates, Node, driving_paths
from pmtools.errors import count
from pmtools.model.options import Modes
from pmtools.report import words
from pmtools.report.build import standing
from pmtools.report.build.states import states_of
from pmtools.report.model.charts import Arrows, Gantt
from pmtools.report.model.tables import Mark, State

if TYPE_CHECKING:
    from pmtools.analysis.simplify import Simplification

MOST_WHOLE = 150
MOST_IN_PART = 80
MOST_ARCS = 350
# The time a layout takes grows with the layers that the arcs cross, all counted together.
_MOST_LAYERS_CROSSED = 2500
_MOST_TO_PRUNE = 4000  # links, whose whole network takes about a second to work out
_MOST_MODES_LISTED = 4
_AFRESH = " Times are those of the whole schedule, but the events are numbered afresh."


def whole(network: Network, states: Mapping[str, State], note: str = "") -> Arrows:
    return Arrows(network.dates.schedule.name, network.events, network.arcs, states, note)


def mattering(states: Mapping[str, State]) -> set[str]:
    return {key for key, state in states.items() if state in (State.FORCED, State.OPEN)}


def simplified(result: "Analysis | Simplification") -> Arrows:
    """The activities that matter for a deadline, with the durations that the six steps left: the paper's G*."""
    steps = result.simplification if isinstance(result, Analysis) else result
    goal, states = _goal(result), states_of(result.activities)
    ids, choices = mattering(states), dict(_choices(steps)) if steps else {}
    assert result.limit is not None
    note = f"Simplified network: {len(ids):,} of {count(len(states), 'activity')}. The rest are redundant or finished. "
    note += standing.deadline_of(goal, result.limit)
    note += " In brackets are the days that are left to choose from." * bool(choices)
    return _only(goal.dates, ids, states, note)._replace(view="Simplified network", choices=choices)


def for_a_page(result: "Analysis | Simplification", *, usual_first: bool = False) -> Arrows:
    """The simplified network beside the usual one, where a deadline leaves some but not all of the activities."""
    states = states_of(result.activities)
    usual = part_to_draw(_goal(result).dates, states)
    if not 0 < len(mattering(states)) < len(states):
        return usual
    return usual._replace(other=simplified(result)) if usual_first else simplified(result)._replace(other=usual)


def as_in(gantt: Gantt, result: Analysis) -> Arrows:
    """The activities that a Gantt chart opens on, beside the usual network."""
    dates = result.goal.dates
    usual = part_to_draw(dates, states_of(result.activities))
    if not gantt.focus:
        return usual
    ids = {bar.id for bar in gantt.bars if bar.matters and bar.mark is not Mark.SUMMARY}
    note = f"Only {gantt.focus}: {len(ids):,} of {len(dates.work):,} activities."
    return _only(dates, ids, usual.states, note)._replace(view="What matters", other=usual)


def _goal(result: "Analysis | Simplification") -> Goal:
    return result.goal if isinstance(result, Analysis) else result.problem.goal


def _only(dates: Dates, ids: set[str], states: Mapping[str, State], note: str) -> Arrows:
    """Some activities as they stand in the whole network or, where that is too large, in one of their own."""
    if not ids:
        return Arrows(dates.schedule.name, [], [], states, note)
    is_small = len(ids) <= MOST_WHOLE and len(dates.schedule.links) <= _MOST_TO_PRUNE
    if is_small and _fits(kept := network_of(dates).keeping(ids)):
        return whole(kept, states, f"{note} Events keep their numbers and times.")
    network, rest = _least_floats(dates, [node for node in dates.work if dates.logic.activity(node).id in ids])
    note += f" There is room for the {len(ids) - len(rest):,} with the least total float." * bool(rest)
    return whole(network, states, note + _AFRESH)


def _choices(steps: "Simplification") -> Iterator[tuple[str, str]]:
    """For each priced activity that matters, a few modes one by one, or else the least and the most days."""
    logic = steps.problem.logic
    for node, row in zip(logic.work, steps.activities, strict=True):
        if (left := steps.reduction.domains.get(node)) and not row.redundant:
            day = logic.schedule.day_length(logic.activity(node))
            is_listed = len(left.durations) <= (_MOST_MODES_LISTED if isinstance(left.options, Modes) else 1)
            days = (words.number(each / day) for each in (left.durations if is_listed else left.ends))
            yield row.id, (", " if is_listed else " to ").join(days)


def part_to_draw(dates: Dates, states: Mapping[str, State]) -> Arrows:
    """The whole network if it fits, or else a longest path and the activities with the least total float."""
    if len(dates.work) <= MOST_WHOLE and _fits(network := network_of(dates)):
        return whole(network, states)
    nodes = [node for node in dates.work if not node.finished] or list(dates.work)
    network, rest = _least_floats(dates, nodes)
    return whole(network, states, _note(dates, len(nodes), rest))._replace(view="Near-critical part")


def _least_floats(dates: Dates, nodes: list[Node]) -> tuple[Network, set[Node]]:
    """The network of as many of some activities as fit, a longest path first, and those that it leaves out."""
    floats, path = dates.total_floats, dates.remembered(_longest_path)
    starts, on_path = dates.early.start, len(path.intersection(nodes))
    first = nsmallest(MOST_WHOLE + 1, nodes, key=lambda node: (node not in path, floats[node], starts[node.index]))
    size = min(len(nodes), max(on_path, MOST_IN_PART), MOST_WHOLE)
    while True:
        size = _between_floats([floats[node] for node in first], size, on_path)
        network = network_of(dates, only=first[:size])
        if size <= 1 or _fits(network):
            return network, set(nodes).difference(first[:size])
        size = size * 3 // 4


def _longest_path(dates: Dates) -> set[Node]:
    return set(next(driving_paths(dates, dates.logic.ends), ()))


def _between_floats(floats: list[int], size: int, least: int) -> int:
    """Shortens a choice so as not to part activities of equal float, unless that would lose half of it."""
    if size == len(floats):
        return size
    shorter = (at for at in range(size, max(size // 2, least - 1), -1) if floats[at - 1] != floats[at])
    return next(shorter, size)


def _fits(network: Network) -> bool:
    if len(network.arcs) > MOST_ARCS:
        return False
    layer = [0] * (network.events[-1].id + 1)
    for arc in network.arcs:
        layer[arc.head] = max(layer[arc.head], layer[arc.tail] + 1)
    return sum(layer[arc.head] - layer[arc.tail] for arc in network.arcs) <= _MOST_LAYERS_CROSSED


def _note(dates: Dates, considered: int, rest: set[Node]) -> str:
    note = (
        f"The diagram shows only the near-critical part: {considered - len(rest):,} of {len(dates.work):,} activities."
    )
    if considered < len(dates.work):
        note += " Finished activities are left out."
    floats = dates.total_floats
    critical = len(dates.critical & rest)
    if critical:
        note += f" There is no room for {critical:,} of the critical ones."
    elif rest:
        least = min(floats[node] / dates.schedule.day_length(dates.logic.activity(node)) for node in rest)
        note += f" The work not drawn has at least {words.working_days(round(least, 2))} of total float."
    return note + _AFRESH
