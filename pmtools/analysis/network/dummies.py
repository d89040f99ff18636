"""Rewrites that take dummies out of a network and leave the order of its arrows as it is.

Finding the fewest is NP-hard, so these are greedy. None changes the earliest time of an event that an arrow leaves,
nor the latest time of one that an arrow reaches.
"""

from collections import Counter
from heapq import heapify, heappop, heappush
from itertools import chain

from pmtools.analysis.network.graph import Graph, Reach, Side, cut, join

MOST_ROUNDS = 4


def thin_out(graph: Graph) -> None:
    """Merges events first, and adds new ones only where they save dummies."""
    _merge_twins(graph)
    _contract(graph, None)
    _tidy(graph)
    if sum(_share_events(graph, *direction) for direction in graph.directions):
        _tidy(graph)


def _tidy(graph: Graph) -> None:
    for _ in range(MOST_ROUNDS):
        before = graph.dummy_count
        reach = Reach(graph, graph.ahead, graph.behind)
        _contract(graph, reach)
        _merge_twins(graph)
        for ahead, behind in graph.directions:
            _reroute(ahead, behind, Reach(graph, ahead, behind))
        _contract(graph, None)
        if graph.dummy_count == before:
            break


def _merge_twins(graph: Graph) -> None:
    """Events that only dummies leave, all for the same events, are one. So too in a mirror."""
    for ahead, _ in graph.directions:
        twins: dict[frozenset[int], list[int]] = {}
        for event, heads in ahead.dummies.items():
            if heads and not ahead.arrows[event]:
                twins.setdefault(frozenset(heads), []).append(event)
        for kept, *others in twins.values():
            for other in others:
                kept, _gone = graph.merge(kept, other)


def _contract(graph: Graph, reach: Reach | None) -> None:
    """Merges the ends of each dummy where all else that reaches its head already precedes all that leaves its tail."""
    ahead, behind = graph.ahead, graph.behind

    def needless(tail: int, head: int) -> bool:
        onward, inward = ahead.dummies[tail], behind.dummies[head]
        starts, ends = ahead.arrows[tail], behind.arrows[head]
        if (len(onward) == 1 and not starts) or (len(inward) == 1 and not ends):
            return True
        if starts or ends or reach is None:
            return False
        return all(reach.leads(one, other) for one in inward if one != tail for other in onward if other != head)

    waiting = [(tail, head) for tail, heads in ahead.dummies.items() for head in sorted(heads)]
    became: dict[int, int] = {}
    for tail, head in waiting:
        while tail in became:
            tail = became[tail]
        while head in became:
            head = became[head]
        if head in ahead.dummies[tail] and needless(tail, head):
            kept, gone = graph.merge(tail, head)
            became[gone] = kept
            if reach:
                reach.merge(kept, gone)


def _sharers(behind: Side, heads: set[int]) -> Counter[int]:
    """For each event with dummies to two or more of the heads, to how many."""
    *rest, busiest = sorted((behind.dummies[head] for head in heads), key=len)
    # The project's end may be reached by thousands of dummies, so the largest set is probed and not walked.
    counts = Counter(chain.from_iterable(rest))
    counts.update(busiest.intersection(counts))
    return Counter({event: count for event, count in counts.items() if count > 1})


def _reroute(ahead: Side, behind: Side, reach: Reach) -> None:
    """Replaces several dummies by one, to an event that has those dummies too and leads nowhere new."""
    for event in sorted(ahead.dummies, key=lambda each: len(ahead.dummies[each])):
        heads = ahead.dummies[event]
        if len(heads) < 2:
            continue
        for other, _ in sorted(_sharers(behind, heads).items(), key=lambda pair: (-pair[1], pair[0])):
            if other == event or ahead.arrows[other]:
                continue
            theirs = ahead.dummies[other]
            if len(common := heads & theirs) > 1 and all(head in heads or reach.leads(event, head) for head in theirs):
                cut(ahead, behind, [event], common)
                join(ahead, behind, [event], [other])


def _share_events(graph: Graph, ahead: Side, behind: Side) -> int:
    """Where m events each have dummies to the same n, a new event between them makes m + n of m * n. Best first."""
    queue = [(-_biclique(ahead, behind, event)[0], event) for event, heads in ahead.dummies.items() if len(heads) > 1]
    heapify(queue)
    made = 0
    while queue and queue[0][0] < 0:
        _, event = heappop(queue)
        saved, tails, heads = _biclique(ahead, behind, event)
        if saved > 0 and (not queue or saved >= -queue[0][0]):
            shared = graph.new_event()
            cut(ahead, behind, tails, heads)
            join(ahead, behind, tails, [shared])
            join(ahead, behind, [shared], heads)
            heappush(queue, (-saved, shared))
            made += 1
        heappush(queue, (-saved, event))
    return made


def _biclique(ahead: Side, behind: Side, event: int) -> tuple[int, list[int], set[int]]:
    """The dummies saved, tails and heads of a good biclique, grown from an event by the tail that keeps most heads."""
    tails, heads = [event], set(ahead.dummies[event])
    best = 0, tails, heads
    while len(heads) > 1:
        counts = _sharers(behind, heads)
        for tail in tails:
            del counts[tail]
        if not counts:
            break
        most = max(counts.values())
        tied = sorted(tail for tail, count in counts.items() if count == most)
        heads = heads & ahead.dummies[tied[0]]
        tails = tails + [tail for tail in tied if heads <= ahead.dummies[tail]]
        saved = len(tails) * len(heads) - len(tails) - len(heads)
        if saved > best[0]:
            best = saved, tails, heads
    return best
