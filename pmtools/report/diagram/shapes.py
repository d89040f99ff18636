"""The SVG of an event, an arrow and a line of text. Styles are attributes, so they cannot leak into a page."""

from math import hypot
from typing import NamedTuple

from pmtools.report.diagram import text
from pmtools.report.diagram.layout import Point, Route, Size
from pmtools.report.model.tables import State

INK = "#1f2933"
_RED, _BLUE, _GREY, _GREY_TEXT = "#b3261e", "#1d5fa8", "#b9bec4", "#767d85"
_STATES = {State.FORCED: "#7b1fa2", State.REDUNDANT: _GREY, State.FINISHED: "#7fa98b"}
_DASHES = {"dummy": "7 5", "lag": "1.5 4"}
_EVENT_HEIGHT = 52
TAG_ROOM = 16


class Pen(NamedTuple):
    kind: str
    critical: bool = False
    state: State | None = None

    @property
    def colour(self) -> str:
        if self.state in _STATES:
            return _STATES[self.state]
        return _RED if self.critical else _BLUE if self.kind == "lag" else INK

    @property
    def text_colour(self) -> str:
        return _GREY_TEXT if self.state in (State.REDUNDANT, State.FINISHED) else self.colour


def line(content: str, x: float, y: float, colour: str = INK, *, bold: bool = False, size: int = text.SIZE) -> str:
    style = (' font-weight="bold"' if bold else "") + (f' font-size="{size}"' if size != text.SIZE else "")
    return f'<text x="{x:.1f}" y="{y:.1f}" fill="{colour}"{style}>{text.escaped(content)}</text>'


def event_size(earliest: str, latest: str) -> Size:
    """A circle, or an ellipse where the times are long."""
    return max(_EVENT_HEIGHT, 2.4 * max(text.width(earliest, 11), text.width(latest, 11)) + 7), _EVENT_HEIGHT


def event(centre: Point, number: str, earliest: str, latest: str, *, critical: bool = False) -> str:
    (x, y), (width, height) = centre, event_size(earliest, latest)
    rx, ry = width / 2, height / 2
    aside = max(text.width(earliest, 11), text.width(latest, 11), 14) / 2 + 2
    return (
        f'<ellipse cx="{x:.1f}" cy="{y:.1f}" rx="{rx:.1f}" ry="{ry:.1f}" fill="#fff" '
        f'stroke="{_RED if critical else INK}" stroke-width="{2.5 if critical else 1.2}"/>'
        f'<path d="M{x - rx + 1:.1f} {y - 1:.1f}h{width - 2:.1f}M{x:.1f} {y - 1:.1f}v{ry:.1f}" '
        f'stroke="{_GREY_TEXT}" stroke-width="0.8"/>'
        + line(number, x, y - 7, bold=True)
        + line(earliest, x - aside, y + 12, size=11)
        + line(latest, x + aside, y + 12, size=11)
    )


def tags(centre: Point, over: str, under: str) -> str:
    """Boxes over and under an event, for whichever has any text."""
    (x, middle), parts = centre, []
    for content, side in ((over, -1), (under, 1)):
        if content:
            width, y = text.width(content, 11) + 4, middle + side * (_EVENT_HEIGHT + TAG_ROOM + 2) / 2
            parts += [
                f'<rect x="{x - width / 2:.1f}" y="{y - TAG_ROOM / 2:.1f}" width="{width:.1f}" height="{TAG_ROOM}" '
                f'rx="3" fill="#eef1f4" stroke="{_GREY_TEXT}" stroke-width="0.8"/>',
                line(content, x, y + 4, size=11),
            ]
    return "".join(parts)


def arrow(route: Route, pen: Pen) -> str:
    start, *rest = (f"{x:.1f} {y:.1f}" for x, y in route.curve)
    dashes = f' stroke-dasharray="{_DASHES[pen.kind]}"' if pen.kind in _DASHES else ""
    (x, y), (tip_x, tip_y) = route.curve[-1], route.tip
    spread = (5.5 if pen.critical else 3.5) / (hypot(tip_x - x, tip_y - y) or 1)
    dx, dy = (tip_y - y) * spread, (x - tip_x) * spread
    return (
        f'<path d="M{start}C{" ".join(rest)}" fill="none" stroke="{pen.colour}" '
        f'stroke-width="{3.5 if pen.critical else 1.3}"{dashes}/>'
        f'<path d="M{tip_x:.1f} {tip_y:.1f}L{x + dx:.1f} {y + dy:.1f} {x - dx:.1f} {y - dy:.1f}z" fill="{pen.colour}"/>'
    )
