"""Some of a diagram's arcs, laid out with the events at their ends and drawn. A whole diagram is mostly one panel."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from pmtools.model.arrows import Arc, Event
from pmtools.report import words
from pmtools.report.diagram import shapes, text
from pmtools.report.diagram.layout import Layout, Point, Route, Size, lay_out
from pmtools.report.diagram.shapes import Pen
from pmtools.report.model.charts import Arrows
from pmtools.report.model.tables import State

_LABEL_WIDTH = 112


class Panel(NamedTuple):
    """`arcs` are places among the diagram's, and `events` are numbers. `layout` has both in this order."""

    arcs: tuple[int, ...]
    events: list[int]
    layout: Layout


class _Label(NamedTuple):
    over: list[str]
    under: list[str]

    @property
    def size(self) -> Size:
        lines = max(len(self.over), len(self.under))
        return max(map(text.width, (*self.over, *self.under))) + 6, 2 * text.LINE * lines + 4


class Diagram:
    def __init__(self, arrows: Arrows) -> None:
        self.arrows, self.arcs = arrows, arrows.arcs
        self.pens = [Pen(arc.kind, arc.critical, arrows.states.get(arc.activity or "")) for arc in self.arcs]
        self._labels = [_label(arc, pen, arrows.choices) for arc, pen in zip(self.arcs, self.pens, strict=True)]
        self._events = {event.id: event for event in arrows.events}
        self._critical = {end for arc in self.arcs if arc.critical for end in arc[:2]}
        self._degrees = Counter(end for arc in self.arcs for end in arc[:2])
        self._laid_out: dict[tuple[int, ...], Panel] = {}
        self.whole = self.panels(range(len(self.arcs)))

    def panels(self, arcs: Iterable[int]) -> list[Panel]:
        """One for each connected group of some arcs, in the order of their first."""
        return [self._panel(group) for group in self._groups(list(arcs))]

    def _groups(self, arcs: list[int]) -> list[tuple[int, ...]]:
        meeting = defaultdict(list)
        for at in arcs:
            for end in self.arcs[at][:2]:
                meeting[end].append(at)
        groups = []
        for first in arcs:
            group, waiting = set[int](), [self.arcs[first].tail]
            while waiting:
                for at in meeting.pop(waiting.pop(), ()):
                    group.add(at)
                    waiting += self.arcs[at][:2]
            groups += [tuple(sorted(group))] * bool(group)
        return groups

    def _panel(self, arcs: tuple[int, ...]) -> Panel:
        if arcs not in self._laid_out:
            own = [self.arcs[at] for at in arcs]
            degrees = Counter(end for arc in own for end in arc[:2])
            events = sorted(degrees)
            number = {event: at for at, event in enumerate(events, start=1)}
            layout = lay_out(
                [shapes.event_size(*_times(self._events[event])) for event in events],
                [arc._replace(tail=number[arc.tail], head=number[arc.head]) for arc in own],
                [label.size if (label := self._labels[at]) else None for at in arcs],
                {number[event]: shapes.TAG_ROOM for event in events if degrees[event] < self._degrees[event]},
            )
            self._laid_out[arcs] = Panel(arcs, events, layout)
        return self._laid_out[arcs]

    def draw(self, panel: Panel, corner: Point, tags: Mapping[int, tuple[str, str]]) -> str:
        """`tags` say, of the events that are in other panels too, where the other arcs come from and go to."""
        parts = [f'<g transform="translate({corner[0]:.0f} {corner[1]:.1f})" text-anchor="middle">']
        for at, route in zip(panel.arcs, panel.layout.routes, strict=True):
            parts.append(_arc(self.arcs[at], self.pens[at], self._labels[at], route))
        for event, centre in zip(panel.events, panel.layout.events, strict=True):
            parts.append(_event(self._events[event], centre, tags.get(event), critical=event in self._critical))
        return "\n".join([*parts, "</g>"])


def _times(event: Event) -> tuple[str, str]:
    return words.number(event.earliest), words.number(event.latest)


def _event(event: Event, centre: Point, tags: tuple[str, str] | None, *, critical: bool) -> str:
    earliest, latest = words.when(event.earliest, event.earliest_date), words.when(event.latest, event.latest_date)
    return (
        f'<g class="pm-arrows-event"><title>Event {event.id}: earliest {earliest}, latest {latest}</title>'
        f"{shapes.event(centre, str(event.id), *_times(event), critical=critical)}"
        f"{shapes.tags(centre, *tags) if tags else ''}</g>"
    )


def _label(arc: Arc, pen: Pen, choices: Mapping[str, str]) -> _Label | None:
    days = f"{words.number(arc.duration)}d" + ", forced" * (pen.state is State.FORCED)
    if arc.kind == "dummy":
        return None
    if arc.activity is None:
        return _Label(text.wrapped(arc.link or "", _LABEL_WIDTH, 2), [f"lag {days}"])
    name = text.wrapped(arc.name, _LABEL_WIDTH, 2) if arc.name and arc.name != arc.activity else []
    short_id = "".join(text.wrapped(arc.activity, _LABEL_WIDTH, 1))
    left = [f"[{choices[arc.activity]}]"] if arc.activity in choices else []
    if not name:
        return _Label([short_id], [days, *left])
    # The left-to-right mark keeps the duration whole after an ID in Arabic or Hebrew.
    mark = "" if arc.activity.isascii() else "\N{LEFT-TO-RIGHT MARK}"
    return _Label(name, [f"{short_id}{mark} ({days})", *left])


def _hint(arc: Arc, pen: Pen) -> str:
    what = (
        f"{arc.activity} {arc.name or ''}".strip() if arc.activity else f"{arc.kind.title()} {arc.link or ''}".strip()
    )
    facts = [f"event {arc.tail} to {arc.head}", words.working_days(round(arc.duration, 2)), *_states(pen)]
    return f"{what}: {', '.join(facts)}"


def _states(pen: Pen) -> list[str]:
    return ["critical"] * pen.critical + ([pen.state.value] if pen.state else [])


def _arc(arc: Arc, pen: Pen, label: _Label | None, route: Route) -> str:
    classes = " ".join(f"pm-arrows-{name}" for name in ("arc", arc.kind, *_states(pen)))
    parts = [f"<title>{text.escaped(_hint(arc, pen))}</title>", shapes.arrow(route, pen)]
    if label and route.label:
        x, y = route.label
        for row, content in enumerate(label.over, 1 - len(label.over)):
            parts.append(shapes.line(content, x, y - 6 + text.LINE * row, pen.text_colour))
        for row, content in enumerate(label.under, 1):
            parts.append(shapes.line(content, x, y + text.LINE * row, pen.text_colour, bold=pen.critical and row == 1))
    return f'<g class="{classes}" data-from="{arc.tail}" data-to="{arc.head}">{"".join(parts)}</g>'
