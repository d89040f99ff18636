"""A layered layout from left to right, by the Graphviz inside pygraphviz. It is given sizes, and never any text."""

from collections.abc import Sequence
from typing import NamedTuple

from pmtools.analysis.network.build import Arc

Point = tuple[float, float]
Size = tuple[float, float]

_POINTS_PER_INCH = 72


class Route(NamedTuple):
    """`curve` is a start and then three points for each Bézier segment. The arrowhead goes on from there to `tip`."""

    curve: list[Point]
    tip: Point
    label: Point | None


class Layout(NamedTuple):
    """Pixels from the top left. Events and labels are placed by their centres, in the order given."""

    width: float
    height: float
    events: list[Point]
    routes: list[Route]


def lay_out(events: Sequence[Size], arcs: Sequence[Arc], labels: Sequence[Size | None]) -> Layout:
    """Places ellipses of the sizes `events`, numbered from 1, and the arcs.

    A label is a box of its own, which its arc runs level through and every other arc goes round.
    """
    import pygraphviz  # type: ignore[import-untyped]

    graph = pygraphviz.AGraph(string=_source(events, arcs, labels))
    graph.layout("dot")
    left, bottom, right, top = map(float, graph.graph_attr["bb"].split(","))

    def point(text: str) -> Point:
        x, y = text.split(",")[-2:]
        return float(x) - left, top - float(y)

    def spline(tail: int | str, head: int | str) -> list[Point]:
        return [point(text) for text in graph.get_edge(tail, head).attr["pos"].split()]

    def route(arc: Arc, label: Size | None) -> Route:
        if label is None:
            tip, *curve = spline(arc.tail, arc.head)
            return Route(curve, tip, None)
        before, (tip, *after) = spline(arc.tail, _box(arc)), spline(_box(arc), arc.head)
        return Route([*before, before[-1], after[0], *after], tip, point(graph.get_node(_box(arc)).attr["pos"]))

    centres = [point(graph.get_node(number).attr["pos"]) for number in range(1, len(events) + 1)]
    routes = list(map(route, arcs, labels))
    graph.close()
    return Layout(right - left, top - bottom, centres, routes)


def _box(arc: Arc) -> str:
    return f"label_{arc.tail}_{arc.head}"


def _node(name: int | str, shape: str, size: Size) -> str:
    return f"{name} [shape={shape}, width={size[0] / _POINTS_PER_INCH:.3f}, height={size[1] / _POINTS_PER_INCH:.3f}];"


def _source(events: Sequence[Size], arcs: Sequence[Arc], labels: Sequence[Size | None]) -> str:
    lines = ['rankdir=LR; nodesep=0.14; ranksep=0.36; nslimit=20; node [label="", fixedsize=true];']
    lines += [_node(number, "ellipse", size) for number, size in enumerate(events, 1)]
    for arc, label in zip(arcs, labels, strict=True):
        # Weight keeps an arc short and straight. A little more on its first half keeps the label by its tail.
        weight = 12 if arc.critical else 4 if arc.kind == "activity" else 2
        if label is None:
            lines.append(f"{arc.tail} -> {arc.head} [weight={weight}, minlen=2];")
        else:
            lines += [
                _node(_box(arc), "box", label),
                f"{arc.tail} -> {_box(arc)} [weight={weight + 1}, headport=w, dir=none];",
                f"{_box(arc)} -> {arc.head} [weight={weight}, tailport=e];",
            ]
    return "digraph {\n" + "\n".join(lines) + "\n}"
