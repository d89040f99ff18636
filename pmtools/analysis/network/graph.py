"""An arrow network while it is being drawn: events, the arrows that must be in it, and the dummies that join them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple


class Side(NamedTuple):
    """One direction of travel: each event's dummies (by their far event) and arrows, and each arrow's far event."""

    dummies: dict[int, set[int]]
    arrows: dict[int, list[int]]
    far: list[int]


class Graph:
    """Starts with two events for each arrow and a dummy for each link. A joint is one event and no arrow.

    `lengths` has None for a joint.
    """

    def __init__(self, lengths: Sequence[int | None], links: Iterable[tuple[int, int]]) -> None:
        self.lengths = lengths
        self.ahead, self.behind = Side({}, {}, []), Side({}, {}, [])
        self._made = 0
        for arrow, length in enumerate(lengths):
            tail = head = self.new_event()
            if length is not None:
                head = self.new_event()
                self.ahead.arrows[tail].append(arrow)
                self.behind.arrows[head].append(arrow)
            self.behind.far.append(tail)
            self.ahead.far.append(head)
        for before, after in links:
            join(self.ahead, self.behind, [self.ahead.far[before]], [self.behind.far[after]])

    @property
    def directions(self) -> tuple[tuple[Side, Side], ...]:
        """Ahead and behind, and the same in a mirror."""
        return (self.ahead, self.behind), (self.behind, self.ahead)

    @property
    def dummy_count(self) -> int:
        return sum(map(len, self.ahead.dummies.values()))

    def new_event(self) -> int:
        self._made += 1
        for side in (self.ahead, self.behind):
            side.dummies[self._made], side.arrows[self._made] = set(), []
        return self._made

    def degree(self, event: int) -> int:
        return sum(len(side.dummies[event]) + len(side.arrows[event]) for side in (self.ahead, self.behind))

    def merge(self, one: int, other: int) -> tuple[int, int]:
        """Makes two events one. Returns the one that stays and the one that goes."""
        kept, gone = (one, other) if self.degree(one) >= self.degree(other) else (other, one)
        for ahead, behind in self.directions:
            for far in ahead.dummies.pop(gone):
                behind.dummies[far].discard(gone)
                if far != kept:
                    join(ahead, behind, [kept], [far])
            for arrow in ahead.arrows.pop(gone):
                ahead.arrows[kept].append(arrow)
                behind.far[arrow] = kept
        return kept, gone


def join(ahead: Side, behind: Side, tails: Iterable[int], heads: Sequence[int] | set[int]) -> None:
    """Adds a dummy from each of the tails to each of the heads."""
    for tail in tails:
        ahead.dummies[tail].update(heads)
        for head in heads:
            behind.dummies[head].add(tail)


def cut(ahead: Side, behind: Side, tails: Iterable[int], heads: Sequence[int] | set[int]) -> None:
    """Removes the dummy from each of the tails to each of the heads."""
    for tail in tails:
        ahead.dummies[tail].difference_update(heads)
        for head in heads:
            behind.dummies[head].remove(tail)


def in_order(ahead: Side, behind: Side) -> list[int]:
    """The events, each after all that lead to it."""
    waiting = {event: len(tails) + len(behind.arrows[event]) for event, tails in behind.dummies.items()}
    ordered = [event for event, count in waiting.items() if not count]
    for event in ordered:
        for head in (*(ahead.far[arrow] for arrow in ahead.arrows[event]), *sorted(ahead.dummies[event])):
            waiting[head] -= 1
            if not waiting[head]:
                ordered.append(head)
    return ordered


class Reach:
    """Which events are sure to be no sooner than which, as bitsets. Building it drops the dummies that are implied.

    A path through an arrow of negative length implies nothing. Only the heads of dummies are ever asked about, so
    only they have a bit.
    """

    def __init__(self, graph: Graph, ahead: Side, behind: Side) -> None:
        self._bit: dict[int, int] = {}
        self._beyond: dict[int, int] = {}
        bit, beyond = self._bit, self._beyond
        for event in reversed(in_order(ahead, behind)):
            heads, found = ahead.dummies[event], 0
            for arrow in ahead.arrows[event]:
                if (graph.lengths[arrow] or 0) >= 0:
                    found |= beyond[ahead.far[arrow]] | bit.get(ahead.far[arrow], 0)
            for head in heads:
                found |= beyond[head]
            cut(ahead, behind, [event], [head for head in heads if found & bit[head]])
            for head in heads:
                found |= bit[head]
            beyond[event] = found
            if behind.dummies[event]:
                bit[event] = 1 << len(bit)

    def leads(self, tail: int, head: int) -> bool:
        return tail != head and bool(self._beyond[tail] & self._bit.get(head, 0))

    def merge(self, kept: int, gone: int) -> None:
        self._beyond[kept] |= self._beyond.pop(gone)
        self._bit[kept] = self._bit.get(kept, 0) | self._bit.get(gone, 0)
