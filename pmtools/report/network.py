"""The report of `network`."""

from collections import Counter

from pmtools.analysis.network.build import ARC_KEYS, Event, Network
from pmtools.errors import count
from pmtools.report import words
from pmtools.report.model import Column, Fact, Kind, Mark, Records, Report, Story, Table

_DEFINITIONS = {
    "dummy": ("Dummy", "an arc that takes no time and only says what follows what."),
    "lag": ("Lag", "an arc that stands for a link or a date. It runs from a finish to a start, so it may be negative."),
}


def network_report(result: Network) -> Report:
    schedule, main = result.dates.schedule, Records(ARC_KEYS, result.arcs)
    document: dict[str, object] = {"events": Records(Event._fields, result.events), "arcs": main}
    return Report(schedule.name, schedule.source, result.warnings, main, lambda: document, lambda: _story(result))


def _story(result: Network) -> Story:
    kinds, end = Counter(arc.kind for arc in result.arcs), result.events[-1]
    sentences = [
        f"{count(end.id, 'event')}, joined by {count(kinds['activity'], 'activity')}, "
        f"{count(kinds['dummy'], 'dummy')} and {count(kinds['lag'], 'lag')}.",
        f"The project ends at event {end.id}, on {words.when(end.earliest, end.earliest_date)}.",
    ]
    facts = [
        Fact("Duration (working days)", end.earliest),
        Fact("Events", end.id),
        Fact("Activities", kinds["activity"]),
        Fact("Dummies", kinds["dummy"]),
        Fact("Lags", kinds["lag"]),
    ]
    terms = [term for kind, term in _DEFINITIONS.items() if kind in kinds]
    return Story(sentences, facts, [_arc_table(result), _event_table(result)], terms)


def _arc_table(result: Network) -> Table:
    columns = [
        Column("From", Kind.NUMBER),
        Column("To", Kind.NUMBER),
        Column("Kind"),
        Column("ID"),
        Column("Name or link"),
        Column("Duration", Kind.NUMBER, "Days"),
        Column("Status", spare=1),
    ]
    marks = [Mark.CRITICAL if arc.critical else None for arc in result.arcs]
    cells = [
        (arc.tail, arc.head, arc.kind, arc.activity, arc.link or arc.name, arc.duration, mark and mark.value)
        for arc, mark in zip(result.arcs, marks, strict=True)
    ]
    return Table("Arcs", columns, cells, "Durations are in working days of the project's calendar.", marks)


def _event_table(result: Network) -> Table:
    columns = [Column(title, Kind.NUMBER) for title in ("Event", "Earliest", "Latest")]
    if result.dates.schedule.dated:
        columns += [Column("Earliest date", Kind.DATE), Column("Latest date", Kind.DATE)]
    cells = [event[: len(columns)] for event in result.events]
    return Table("Events", columns, cells, "Times are working days from the project's start.")
