"""The report of `simplify`."""

from pmtools.analysis.tradeoff.simplify import Kept, Removed, Simplification
from pmtools.errors import count
from pmtools.report import definitions, words
from pmtools.report.model import Arrows, Column, Extras, Fact, Kind, Records, Report, Story, Table

_FIGURES = ("deadline", "shortest_duration", "longest_duration", "log10_schemes_before", "log10_schemes_after")
_REASONS = {
    "too long": "Too long: the deadline is missed even with all else at its shortest.",
    "too short": "Too short: it would start later, and that delays what is linked to its start.",
    "needless": "Needless: a cheaper duration already keeps every path through it in time.",
}


def simplify_report(result: Simplification) -> Report:
    schedule, main = result.problem.schedule, Records(Kept._fields, result.activities)
    document = figures(result) | {"activities": main, "removed": Records(Removed._fields, result.removed)}
    return Report(schedule.name, schedule.source, result.warnings, main, lambda: document, lambda: _story(result))


def figures(result: Simplification) -> dict[str, object]:
    return {key: getattr(result, key) for key in _FIGURES}


def _schemes(log10: float) -> str:
    return f"{round(10**log10):,}" if log10 < 9 else f"about 10^{round(log10)}"


def _story(result: Simplification) -> Story:
    goal, rows = result.problem.goal, result.activities
    matter, date = sum(not row.redundant for row in rows), goal.shown(result.limit)
    sentences = [
        f"For {goal.name} to finish by {words.when(result.deadline, date)}, "
        f"{count(matter, 'activity matters', 'activities matter')}, of {len(rows):,}.",
        f"Ways to choose the durations: {_schemes(result.log10_schemes_before)} before, "
        f"{_schemes(result.log10_schemes_after)} after. The cheapest plan is among those left.",
    ]
    facts = [
        Fact("Deadline", date, Kind.DATE),
        Fact("Deadline (working days)", result.deadline),
        Fact("Activities", len(rows)),
        Fact("Activities that matter", matter),
        Fact("Redundant activities", len(rows) - matter),
    ]
    tables = [steps_table(result), _left_table(result), removed_table(result), _redundant_table(result)]
    return Story(
        sentences,
        facts,
        tables,
        [definitions.REDUNDANT_WITH_OPTIONS, definitions.WORST_MARGIN],
        extras=lambda: Extras(arrows=Arrows(goal.dates, {row.id for row in rows if row.redundant})),
    )


def steps_table(result: Simplification) -> Table:
    def removed(step: int, why: str) -> str:
        runs = [run for run in result.removed if run.step == step]
        activities = count(len({run.id for run in runs}), "activity")
        return (
            f"Removed {count(sum(run.durations for run in runs), 'duration')} of {activities}: {why}"
            if runs
            else f"No duration is {why}"
        )

    redundant = sum(row.redundant for row in result.activities)
    texts = [
        f"The deadline is day {words.number(result.deadline)}.",
        f"With every activity crashed, it takes at least {words.working_days(result.shortest_duration)}.",
        removed(3, "sure to miss the deadline, whatever the others take."),
        f"With the longest durations left, it takes at most {words.working_days(result.longest_duration)}.",
        f"Set aside {count(redundant, 'activity')} at their cheapest: no path through them can overrun.",
        removed(6, "shorter than any path through the activity needs."),
    ]
    return Table("Steps", [Column("Step", Kind.NUMBER), Column("Result")], list(enumerate(texts, start=1)))


def removed_table(result: Simplification) -> Table:
    columns = [Column("ID"), Column("Name", spare=1), Column("Step", Kind.NUMBER)]
    columns += [Column("From (days)", Kind.NUMBER, "From"), Column("To (days)", Kind.NUMBER, "To"), Column("Reason")]
    rows = [(run.id, run.name, run.step, run.shortest, run.longest, _REASONS[run.why]) for run in result.removed]
    return Table("Removed durations", columns, rows, on_screen=bool(rows))


def _left_table(result: Simplification) -> Table:
    columns = [
        Column("ID"),
        Column("Name"),
        *(Column(title, Kind.NUMBER) for title in ("Shortest", "Longest", "Margin")),
    ]
    rows = [(r.id, r.name, r.min_duration, r.max_duration, r.margin) for r in result.activities if not r.redundant]
    return Table("Activities that matter", columns, rows, "The durations left to choose from, in working days.")


def _redundant_table(result: Simplification) -> Table:
    columns = [Column("ID"), Column("Name"), Column("Cheapest duration", Kind.NUMBER), Column("Margin", Kind.NUMBER)]
    rows = [
        (row.id, row.name, row.max_duration, row.margin, definitions.why_redundant(row.margin, finished=row.finished))
        for row in result.activities
        if row.redundant
    ]
    return Table("Redundant", [*columns, Column("Reason")], rows, on_screen=False)
