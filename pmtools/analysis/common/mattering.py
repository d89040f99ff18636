"""The activities that matter for a deadline while nothing is known of what shortening them costs."""

from collections.abc import Callable, Iterable, Mapping, Sequence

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
    logic = goal.dates.logic
    return spread(logic, lambda: Limits.no_worse_than(logic, goal.dates.placed).by(goal.line, limit), overruns, {})


def spread(
    logic: Logic, limits_of: Callable[[], Limits], cut: set[Node], switches: Mapping[Node, Sequence[int]]
) -> set[Node]:
    """Some activities, and those that a cut in them or any value of the switches could put on a path that overruns."""
    matter = set(cut)
    unfinished = [node for node in logic.work if not node.finished]
    if logic.summary_durations and matter:
        return set(unfinished)  # A percent lag from a summary moves with everything around it.
    rows = logic.schedule.activities
    priced = {node: options for node in unfinished if (options := rows[node.place].options)}
    slower = {node: options.longest for node, options in priced.items() if options.longest > node.duration}
    first_starts = logic.has_helpers and any(node.role is Role.FIRST_START for node in logic.nodes)
    if not (switches or slower or (first_starts and matter)) and logic.backfiring.isdisjoint([*matter, *priced]):
        return matter

    def when_cut(nodes: Iterable[Node]) -> dict[Node, Sequence[int]]:
        """The rest are at their worst as planned."""
        telling = logic.backfiring.union(priced).intersection(nodes)
        return {node: _up_to(node, 0, slower.get(node, node.duration)) for node in telling}

    durations = {node: _up_to(node, options.shortest, options.longest) for node, options in priced.items()}
    worst = Bounds(logic, {**durations, **when_cut(matter), **switches}, worst=True).hold_to(limits_of())
    for rounds in range(1, _MOST_ROUNDS + 2):
        late = set(worst.late()) - matter
        matter |= (more := {node for node in late if node.role is Role.ACTIVITY and not rows[node.place].external})
        if rounds > _MOST_ROUNDS or logic.backfiring.isdisjoint(more):
            break
        # A long chain of knock-on effects is cut short by letting everything be shortened.
        worst.widen(when_cut(more if rounds < _MOST_ROUNDS else unfinished))
    return matter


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
