"""The path that drives a finish, cut into a few stages along the outline."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from pmtools.analysis.common.goal import Goal
from pmtools.analysis.common.milestones import time_now
from pmtools.engine import Dates, Node, driving_paths

MOST_STAGES, _MANY = 5, 60
_LARGEST_SHARE = 0.6  # of the path, for one summary
_LONG_WAIT_DAYS, _LONG_WAIT_SHARE = 5, 0.1


class Stage(NamedTuple):
    """The time for which some activities drive, or for which the path `waits` for one.

    `within` has the places of the summaries that hold them all, the outermost first.
    """

    start: int
    finish: int
    nodes: Sequence[Node]
    within: Sequence[int]
    waits: bool = False


def driving_stages(goal: Goal) -> list[Stage]:
    """In order of time. Each ends where the next begins, so their days add up."""
    dates = _by_links(goal)
    if not (path := next(driving_paths(dates, goal.driven), None)):
        return []
    steps = list(_steps(dates, path))
    stages = _by_summary(steps)
    longest = max((stage.finish - stage.start for stage in stages), default=0)
    if longest > _LARGEST_SHARE * sum(stage.finish - stage.start for stage in stages):  # The outline says too little.
        stages = steps
    while len(stages) > MOST_STAGES:
        stages = _fewer(stages)
    return stages


def _by_links(goal: Goal) -> Dates:
    """The dates, with what must finish where its links put it, even if a constraint shows it sooner."""
    dates, asked = goal.dates, goal.dates.placed.asked
    times = dates.earliest.copy()
    for node in goal.line.by_links:
        if asked.finish[node.index] > times.finish[node.index]:
            times.start[node.index], times.finish[node.index] = asked.of(node)
    return Dates(dates.logic, dates.placed._replace(shown=times), times, dates.late, dates.finish)


def _steps(dates: Dates, path: list[Node]) -> Iterator[Stage]:
    """A stage for each activity that takes time, and for each long wait."""
    schedule, times = dates.schedule, dates.earliest
    end, between = times.finish[path[-1].index], schedule.calendar.between
    now = min(time_now(dates), times.start[path[0].index])
    long = max(_LONG_WAIT_DAYS * schedule.units.day, between(now, end) * _LONG_WAIT_SHARE)
    for node, following in zip(path, [*path[1:], None], strict=True):
        start, finish = times.of(node)
        if following and {edge.from_finish for edge in node.outgoing if edge.target is following} == {False}:
            finish = min(finish, times.start[following.index])  # Only its start drives.
        if between(now, start) >= long:
            yield Stage(now, start, [node], schedule.summaries_of(node.place), waits=True)
            now = start
        if node.span and (finish := min(finish, end)) > now:
            yield Stage(now, finish, [node], schedule.summaries_of(node.place))
            now = finish


def _by_summary(steps: list[Stage]) -> list[Stage]:
    runs = groupby(steps, lambda step: step.within if step.within and not step.waits else step)
    return [_joined(list(run)) for _, run in runs]


def _fewer(stages: list[Stage]) -> list[Stage]:
    """Joins the neighbours that are shortest together. Kin in the outline count as shorter, and a wait as longer.

    A long list loses many at once, so that a chain of any length is quick.
    """
    everywhere = len(_shared(stages))

    def cost(at: int) -> float:
        first, second = pair = stages[at : at + 2]
        kinship = min(len(_shared(pair)) - everywhere, 2)
        return (second.finish - first.start) / (1 + kinship) * (4 if first.waits or second.waits else 1)

    chosen: set[int] = set()
    for at in sorted(range(len(stages) - 1), key=cost)[: len(stages) // 2 if len(stages) > _MANY else 1]:
        if at - 1 not in chosen and at + 1 not in chosen:
            chosen.add(at)
    kept = ((at, stage) for at, stage in enumerate(stages) if at - 1 not in chosen)
    return [_joined(stages[at : at + 2]) if at in chosen else stage for at, stage in kept]


def _joined(stages: Sequence[Stage]) -> Stage:
    nodes, waits = dict.fromkeys(node for each in stages for node in each.nodes), all(each.waits for each in stages)
    return Stage(stages[0].start, stages[-1].finish, list(nodes), _shared(stages), waits)


def _shared(stages: Sequence[Stage]) -> list[int]:
    return [level[0] for level in zip(*(each.within for each in stages), strict=False) if len(set(level)) == 1]
