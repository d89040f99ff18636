"""An arrow network in Graphviz's DOT language."""

from pmtools.analysis.network.build import Arc, Network
from pmtools.report import words

_STYLES = {"activity": "solid", "dummy": "dashed", "lag": "dotted"}
# Graphviz reads backslash codes and HTML entities even in quoted text.
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})
_LONGEST_LINE = 200


def _text(*lines: str) -> str:
    shown = (line if len(line) <= _LONGEST_LINE else line[:_LONGEST_LINE] + "..." for line in lines)
    return '"' + "\\n".join(words.visible(line).translate(_ESCAPES) for line in shown) + '"'


def _edge(arc: Arc) -> str:
    attributes = [f"style={_STYLES[arc.kind]}"]
    if arc.kind != "dummy":
        title = arc.link or " ".join(dict.fromkeys(filter(None, (arc.activity, arc.name))))
        attributes.append(f"label={_text(title, words.number(arc.duration) + 'd')}")
    if arc.critical:
        attributes.append("penwidth=3")
    return f"  {arc.tail} -> {arc.head} [{', '.join(attributes)}];"


def render_dot(result: Network) -> str:
    """Each event shows its number over its earliest and latest time. Critical arcs are heavy."""
    lines = ["digraph network {", f"  graph [rankdir=LR, labelloc=t, label={_text(result.dates.schedule.name)}];"]
    for event in result.events:
        times = f"{words.number(event.earliest)} | {words.number(event.latest)}"
        lines.append(f"  {event.id} [label={_text(str(event.id), times)}];")
    return "\n".join([*lines, *map(_edge, result.arcs), "}\n"])
