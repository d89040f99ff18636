"""Any precedence graph as an arrow network: nodes and links in, events and arcs out."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pmtools.analysis.network.dummies import thin_out
from pmtools.analysis.network.graph import Graph, in_order, join


class Drawing(NamedTuple):
    """Events are 1 to `events`. Each arc is (i, j, node) with i < j, in that order; a dummy's node is None."""

    events: int
    arcs: list[tuple[int, int, int | None]]


def draw(lengths: Sequence[int | None], links: Iterable[tuple[int, int]]) -> Drawing:
    """An arc for each node, and few dummies. A node whose length is None only joins its links, and gets no arc.

    The links are finish-to-start and form no loop. Nodes without a predecessor follow the first event, and those
    without a successor precede the last.
    """
    links, start, end = list(links), len(lengths), len(lengths) + 1
    led, followed = {after for _, after in links}, {before for before, _ in links}
    links += [(start, node) for node in range(start) if node not in led]
    links += [(node, end) for node in range(start) if node not in followed]
    graph = Graph([*lengths, None, None], links)
    thin_out(graph)
    _part_parallels(graph)
    ahead = graph.ahead
    number = {event: at for at, event in enumerate(in_order(ahead, graph.behind), start=1)}
    arcs: list[tuple[int, int, int | None]] = []
    for event, tail in number.items():
        arcs += [(tail, number[ahead.far[arrow]], arrow) for arrow in ahead.arrows[event]]
        arcs += [(tail, number[head], None) for head in ahead.dummies[event]]
    return Drawing(len(number), sorted(arcs))


def _part_parallels(graph: Graph) -> None:
    """Moves one end of each second arc between two events to a new event. Arcs of different pairs share one."""
    taken = Counter((tail, head) for tail, heads in graph.ahead.dummies.items() for head in heads)
    extras = []
    for arrow, length in enumerate(graph.lengths):
        if length is not None:
            pair = graph.behind.far[arrow], graph.ahead.far[arrow]
            if rank := taken[pair]:
                extras.append((arrow, ((0, pair[1], rank), (1, pair[0], rank))))
            taken[pair] += 1
    wanted = Counter(place for _, places in extras for place in places)
    made: dict[tuple[int, int, int], int] = {}
    for arrow, places in extras:
        place = max(places, key=lambda each: (each in made, wanted[each]))
        (ahead, behind), event = graph.directions[place[0]], place[1]
        if place not in made:
            made[place] = graph.new_event()
            join(ahead, behind, [made[place]], [event])
        behind.arrows[event].remove(arrow)
        behind.arrows[made[place]].append(arrow)
        ahead.far[arrow] = made[place]
        wanted.subtract(places)
