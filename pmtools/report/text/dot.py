"""An arrow network in Graphviz's DOT language."""

from pmtools.model.arrows import Arc
from pmtools.report import words
from pmtools.report.model.charts import Arrows
from pmtools.report.model.tables import State

_STYLES = {"activity": "solid", "dummy": "dashed", "lag": "dotted"}
# Graphviz reads backslash codes and HTML entities even in quoted text.
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})
_LONGEST_LINE = 200


def _text(*lines: str) -> str:
    shown = (line if len(line) <= _LONGEST_LINE else line[:_LONGEST_LINE] + "..." for line in lines)
    return '"' + "\\n".join(words.visible(line).translate(_ESCAPES) for line in shown) + '"'


def _edge(arc: Arc, state: State | None) -> str:
    attributes = [f"style={_STYLES[arc.kind]}"]
    if arc.kind != "dummy":
        title = arc.link or " ".join(dict.fromkeys(filter(None, (arc.activity, arc.name))))
        days = words.number(arc.duration) + (f"d, {state.value}" if state else "d")
        attributes.append(f"label={_text(title, days)}")
    if arc.critical:
        attributes.append("penwidth=3")
    return f"  {arc.tail} -> {arc.head} [{', '.join(attributes)}];"


def render_dot(arrows: Arrows) -> str:
    """Each event shows its number over its earliest and latest time. Critical arcs are heavy."""
    lines = ["digraph network {", f"  graph [rankdir=LR, labelloc=t, label={_text(arrows.title)}];"]
    for event in arrows.events:
        times = f"{words.number(event.earliest)} | {words.number(event.latest)}"
        lines.append(f"  {event.id} [label={_text(str(event.id), times)}];")
    lines += [_edge(arc, arrows.states.get(arc.activity or "")) for arc in arrows.arcs]
    return "\n".join([*lines, "}\n"])
