"""The report of `network`."""

from collections import Counter
from collections.abc import Mapping

from pmtools.analysis.floats import Analysis
from pmtools.analysis.network.build import ARC_KEYS, Network
from pmtools.errors import count
from pmtools.model.arrows import Arc, Event
from pmtools.report import words
from pmtools.report.build import definitions, standing, states
from pmtools.report.build.charts.arrows import for_a_page, part_to_draw, simplified
from pmtools.report.model.charts import Arrows
from pmtools.report.model.story import Extras, Report, Story
from pmtools.report.model.tables import Column, Fact, Kind, Mark, Records, State, Table

_DEFINITIONS = {
    "dummy": ("Dummy", "an arc that takes no time and only says what follows what."),
    "lag": ("Lag", "an arc that stands for a link or a date. It runs from a finish to a start, so it may be negative."),
}


def network_report(result: Network, analysis: Analysis | None = None, *, is_simplified: bool = False) -> Report:
    """`analysis` is that of the same schedule with a deadline, and gives each activity its state.

    A network that `is_simplified` has only the activities that matter for that deadline.
    """
    by_id = states.states_of(analysis.activities if analysis else ())
    schedule, main = result.dates.schedule, Records.of(ARC_KEYS, result.arcs)
    document: dict[str, object] = {"events": Records.of(Event._fields, result.events), "arcs": main}
    if analysis and analysis.deadline:
        for state in (State.FORCED, State.REDUNDANT):
            document[state.value] = [key for key, own in by_id.items() if own is state]
    warnings = list(dict.fromkeys([*result.warnings, *(analysis.warnings if analysis else ())]))

    def arrows() -> Arrows:
        if not analysis:
            return part_to_draw(result.dates, {})
        return simplified(analysis) if is_simplified else for_a_page(analysis, usual_first=True)

    def story() -> Story:
        return _story(result, by_id, analysis, is_simplified=is_simplified)._replace(
            extras=lambda: Extras(arrows=arrows)
        )

    return Report(schedule.name, schedule.source, warnings, main, lambda: document, story)


def _story(result: Network, by_id: Mapping[str, State], analysis: Analysis | None, *, is_simplified: bool) -> Story:
    kinds, end = Counter(arc.kind for arc in result.arcs), result.events[-1]
    sentences = [
        f"{'The simplified network has ' * is_simplified}{count(len(result.events), 'event')}, "
        f"joined by {count(kinds['activity'], 'activity')}, "
        f"{count(kinds['dummy'], 'dummy')} and {count(kinds['lag'], 'lag')}.",
        f"The project ends at event {end.id}, on {words.when(end.earliest, end.earliest_date)}.",
    ]
    facts = [
        Fact("Duration (working days)", end.earliest),
        Fact("Events", len(result.events)),
        Fact("Activities", kinds["activity"]),
        Fact("Dummies", kinds["dummy"]),
        Fact("Lags", kinds["lag"]),
    ]
    terms = [term for kind, term in _DEFINITIONS.items() if kind in kinds]
    tables = [_arc_table(result, by_id), _event_table(result)]
    if analysis and (deadline := analysis.deadline):
        due = f"The deadline is {words.when(deadline.days, deadline.date)}."
        sentences.append(standing.deadlines(deadline.required) if deadline.required else due)
        sentences += states.sentences(analysis.activities, analysis.simplification)
        facts.append(Fact("Deadline (working days)", deadline.days))
        facts += states.facts(deadline.forced, deadline.matter, deadline.redundant, deadline.finished)
        tables[:0] = states.forced_tables(analysis.simplification)
        terms += definitions.states(options=bool(analysis.simplification), forced=bool(deadline.forced))
    return Story(sentences, facts, tables, terms)


def _status(arc: Arc, state: State | None) -> str | None:
    return ", ".join(each.value for each in (Mark.CRITICAL if arc.critical else None, state) if each) or None


def _arc_table(result: Network, by_id: Mapping[str, State]) -> Table:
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
        (
            arc.tail,
            arc.head,
            arc.kind,
            arc.activity,
            arc.link or arc.name,
            arc.duration,
            _status(arc, by_id.get(arc.activity or "")),
        )
        for arc in result.arcs
    ]
    return Table("Arcs", columns, cells, "Durations are in working days of the project's calendar.", marks)


def _event_table(result: Network) -> Table:
    columns = [Column(title, Kind.NUMBER) for title in ("Event", "Earliest", "Latest")]
    if result.dates.schedule.dated:
        columns += [Column("Earliest date", Kind.DATE), Column("Latest date", Kind.DATE)]
    cells = [event[: len(columns)] for event in result.events]
    return Table("Events", columns, cells, "Times are working days from the project's start.")
