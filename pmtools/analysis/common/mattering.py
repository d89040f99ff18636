"""The activities that matter for a deadline while nothing is known of what shortening them costs."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial

from pmtools.analysis.common.goal import Goal
from pmtools.engine import Bounds, Limits, Logic, Node, Role
from pmtools.model.time import MINUTE

_MOST_ROUNDS = 8
_ERRATIC_STEP = 5 * MINUTE


def mattering(goal: Goal, limit: int, overruns: set[Node]) -> set[Node]:
    """The activities that `overruns` as planned, and those that a cut in any of these could put on such a path.

    However the ones returned are shortened, no path through another can overrun. So a best plan leaves the others
    alone. With only FS links there are no more than Theorem 13 gives.
    """
    return Spread(goal.dates.logic, {}).of(overruns, partial(_limits, goal, limit))


def mattering_for_each(goal: Goal, limits: Iterable[int]) -> Iterator[set[Node]]:
    """The same for deadlines that get ever tighter."""
    spread = Spread(goal.dates.logic, {})
    is_pinned = any(node.hard or node.fixed for node in goal.dates.logic.unfinished)
    for limit in limits:
        # The worst case has all that overruns as planned, unless its path leads through a pin.
        overruns = goal.overrunning(limit) if is_pinned or not spread.worst else set()
        yield spread.of(overruns, partial(_limits, goal, limit))


def _limits(goal: Goal, limit: int) -> Limits:
    return Limits.no_worse_than(goal.dates.logic, goal.dates.placed).by(goal.line, limit)


class Spread:
    """Asked again with tighter limits, it goes on from the `worst` case that it has."""

    def __init__(self, logic: Logic, switches: Mapping[Node, Sequence[int]]) -> None:
        self._logic, self._switches, rows = logic, switches, logic.schedule.activities
        self._unfinished = [node for node in logic.work if not node.finished]
        self._priced = {node: options for node in self._unfinished if (options := rows[node.place].options)}
        self._slower = {node: each.longest for node, each in self._priced.items() if each.longest > node.duration}
        self._matter: set[Node] = set()
        self.worst: Bounds | None = None

    def of(self, cut: set[Node], limits_of: Callable[[], Limits]) -> set[Node]:
        """Some activities, and those that a cut in them or any value of the switches could make overrun."""
        logic = self._logic
        if logic.summary_durations and cut:
            return set(self._unfinished)  # A percent lag from a summary moves with everything around it.
        if not self.worst:
            if not self._can_spread(cut):
                return set(cut)
            durations = {node: _up_to(node, each.shortest, each.longest) for node, each in self._priced.items()}
            self.worst = Bounds(logic, {**durations, **self._when_cut(cut), **self._switches}, worst=True)
            self._matter = set(cut)
        worst, matter = self.worst.hold_to(limits_of()), self._matter
        for _ in range(_MOST_ROUNDS):
            matter |= (more := self._work_among(cut.union(worst.late()) - matter))
            if logic.backfiring.isdisjoint(more):
                return matter.copy()
            worst.widen(self._when_cut(more))
        # A long chain of knock-on effects is cut short by letting everything be shortened.
        worst.widen(self._when_cut(self._unfinished))
        self.worst = None
        return matter | self._work_among(worst.late())

    def _can_spread(self, cut: set[Node]) -> bool:
        logic = self._logic
        first_starts = cut and logic.has_helpers and any(node.role is Role.FIRST_START for node in logic.nodes)
        return bool(self._switches or self._slower or first_starts or logic.backfiring & {*cut, *self._priced})

    def _when_cut(self, nodes: Iterable[Node]) -> dict[Node, Sequence[int]]:
        """The rest are at their worst as planned."""
        telling = self._logic.backfiring.union(self._priced).intersection(nodes)
        return {node: _up_to(node, 0, self._slower.get(node, node.duration)) for node in telling}

    def _work_among(self, nodes: Iterable[Node]) -> set[Node]:
        return {node for node in nodes if node.role is Role.ACTIVITY and not self._logic.activity(node).external}


def is_past_help(goal: Goal, limit: int) -> bool:
    """Whether a deadline is missed, and no choice of durations brings anything that misses it any sooner."""
    logic, line, now = goal.dates.logic, goal.line, goal.dates.placed
    late = [
        (finish, nodes)
        for due, nodes in goal.ends_by(limit).items()
        if (finish := max(line.own_finish(node, now) for node in nodes)) > due
    ]
    if not late or logic.summary_durations or logic.schedule.offers:
        return False
    rows = {node: logic.activity(node) for node in goal.dates.work if not node.finished}
    durations = {
        node: _up_to(node, 0, each.options.longest if each.options else node.duration) for node, each in rows.items()
    }
    best = Bounds(logic, durations, worst=False).placed
    return all(any(line.own_finish(node, best) >= finish for node in nodes) for finish, nodes in late)


def _up_to(node: Node, shortest: int, longest: int) -> Sequence[int]:
    shortest = min(max(shortest, node.shortest), node.duration)
    if node.is_erratic:
        return sorted({shortest, shortest + 1, *range(longest, shortest, -_ERRATIC_STEP)})
    return range(shortest, longest + 1)
