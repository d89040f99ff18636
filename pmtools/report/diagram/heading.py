"""The title, note and legend, which stand at the top left, where a wide picture opens."""

from collections.abc import Collection

from pmtools.report.diagram import shapes, text
from pmtools.report.diagram.layout import Route
from pmtools.report.diagram.shapes import Pen
from pmtools.report.model.charts import Arrows
from pmtools.report.model.tables import State

WIDTH = 720
RUNNING_HEIGHT = 34

_COLUMNS = (255, 505)
_HOW_TO_FOLLOW = (
    "An event at a cut is drawn again, under the same number.",
    "Its tags say where its other arrows are.",
)


def heading(arrows: Arrows, pens: Collection[Pen]) -> tuple[str, float]:
    """The markup and its height. The legend explains only the `pens` in use."""
    parts, y = [], 0.0
    for content in text.wrapped(arrows.title, WIDTH * 0.66, 2):
        y += 20
        parts.append(shapes.line(content, 0, y - 4, bold=True, size=16))
    for content in text.wrapped(arrows.note, WIDTH * 0.95, 6):
        y += 16
        parts.append(shapes.line(content, 0, y, bold=True))
    y += 14
    parts.append(f'<g text-anchor="middle">{shapes.event((27, y + 26), "No.", "E", "L")}</g>')
    for row, content in enumerate(
        ("Event, with its earliest (E)", "and latest (L) time in working", "days from the start")
    ):
        parts.append(shapes.line(content, 64, y + 13 + 17 * row))
    for at, (pen, meaning) in enumerate(_entries(pens)):
        x, middle = _COLUMNS[at // 3], y + 9 + 17 * (at % 3)
        route = Route([(x + step, middle) for step in (0, 10, 20, 32)], (x + 42, middle), None)
        parts += [shapes.arrow(route, pen), shapes.line(meaning, x + 50, middle + 4)]
    y += 66
    parts.append(f'<path d="M0 {y:.1f}h{WIDTH}" stroke="#d9dde1"/>')
    return f'<g class="pm-arrows-heading">{"".join(parts)}</g>', y


def running_title(arrows: Arrows) -> str:
    """For the sheets after the first."""
    return shapes.line("".join(text.wrapped(arrows.title, WIDTH, 1)), 0, 16, bold=True)


def sheet_number(sheet: int, count: int, right: float) -> str:
    """The first sheet also says how to follow the diagram to the others."""
    parts = [shapes.line("Arrow diagram" + f", sheet {sheet} of {count}" * (count > 1), right, 16, bold=True, size=14)]
    if sheet == 1 < count:
        parts += [shapes.line(content, right, 36 + 16 * row) for row, content in enumerate(_HOW_TO_FOLLOW)]
    return f'<g text-anchor="end">{"".join(parts)}</g>'


def _entries(pens: Collection[Pen]) -> list[tuple[Pen, str]]:
    kinds, states = {pen.kind for pen in pens}, {pen.state for pen in pens}
    entries = [
        (State.FORCED in states, Pen("activity", state=State.FORCED), "Forced: every plan changes it"),
        (
            True,
            Pen("activity"),
            "Open activity: ID and duration" if State.OPEN in states else "Activity, with its ID and duration",
        ),
        (any(pen.critical for pen in pens), Pen("activity", critical=True), "Critical path"),
        (State.REDUNDANT in states, Pen("activity", state=State.REDUNDANT), "Redundant for the deadline"),
        (State.FINISHED in states, Pen("activity", state=State.FINISHED), "Finished"),
        ("dummy" in kinds, Pen("dummy"), "Dummy: order only, no time"),
        ("lag" in kinds, Pen("lag"), "Lag: a link or a date"),
    ]
    return [(pen, meaning) for used, pen, meaning in entries if used]
