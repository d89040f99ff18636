"""An instant for each end of each node, and what the links make of them."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from pmtools.engine.nodes import Edge, Node, Role
from pmtools.model.time import NEVER


class Times(NamedTuple):
    """For started work, `start` is that of the work still to do."""

    start: list[int]
    finish: list[int]

    @classmethod
    def blank(cls, size: int, instant: int = 0) -> "Times":
        return cls([instant] * size, [instant] * size)

    def copy(self) -> "Times":
        return Times(self.start.copy(), self.finish.copy())

    def but(self, others: Mapping[Node, Sequence[int]]) -> "Times":
        """A copy in which some nodes have other dates."""
        starts, finishes = times = self.copy()
        for node, dates in others.items():
            starts[node.index], finishes[node.index] = dates
        return times

    def of(self, node: Node) -> tuple[int, int]:
        return self.start[node.index], self.finish[node.index]

    def last(self, nodes: Iterable[Node]) -> int:
        """When the last of some nodes finishes."""
        return max([self.finish[node.index] for node in nodes])

    def start_of(self, node: Node) -> int:
        """When the activity as a whole starts."""
        return self.start[node.index] if node.actual_start is None else node.actual_start

    def leaving(self, edge: Edge) -> int:
        """The instant that an edge counts from."""
        return self.finish[edge.source.index] if edge.from_finish else self.start_of(edge.source)

    def reach(self, edge: Edge) -> int:
        """The instant until which an edge holds back its target."""
        return edge.calendar.after(self.leaving(edge), edge.lag)

    def entering(
        self, node: Node, lags: Mapping[Edge, int] | None = None, off: Collection[Edge] = ()
    ) -> tuple[int, int]:
        """The earliest start and finish that a node's links allow, but for those `off`. `lags` replace some lags."""
        if node.role is Role.FIRST_START:
            return min(map(self.leaving, node.incoming)), -NEVER
        start = finish = -NEVER
        for edge in [each for each in node.incoming if each not in off] if off else node.incoming:
            time = self.finish[edge.source.index] if edge.from_finish else self.start_of(edge.source)
            if lag := lags.get(edge, edge.lag) if lags else edge.lag:
                time = edge.calendar.after(time, lag)
            if edge.to_finish:
                finish = time if time > finish else finish
            elif time > start:
                start = time
        return start, finish

    def carries(self, edge: Edge) -> bool:
        """Whether a delay at an edge's source could be passed on along it."""
        source, target = edge.source, edge.target
        if target.finished or (source.actual_start is not None and not edge.from_finish):
            return False
        # Only what starts first sets a summary's start.
        return target.role is not Role.FIRST_START or self.start[source.index] <= self.start[target.index]


class Placed(NamedTuple):
    """Where its links put each node, and where it is shown, which is earlier if a pin overrules them."""

    asked: Times
    shown: Times
