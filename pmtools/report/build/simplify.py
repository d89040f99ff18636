"""The report of `simplify`."""

from collections import Counter

from pmtools.analysis.simplify import Kept, Removed, Simplification
from pmtools.errors import count
from pmtools.report import words
from pmtools.report.build import assumed, definitions, standing, states
from pmtools.report.build.charts.arrows import for_a_page
from pmtools.report.model.questions import FirstPage, Question
from pmtools.report.model.story import Extras, Report, Story
from pmtools.report.model.tables import STATE, Column, Fact, Kind, Records, State, Table

_FIGURES = ("deadline", "shortest_duration", "longest_duration", "log10_schemes_before", "log10_schemes_after")
_REASONS = {
    "too long": "Too long: the deadline or a constraint is missed, whatever the others take.",
    "too short": "Too short: it would start later, and that delays what is linked to its start.",
    "needless": "Needless: a cheaper duration already keeps every path through it in time.",
}


def simplify_report(result: Simplification) -> Report:
    schedule, main = result.problem.schedule, Records.of(Kept._fields, result.activities)
    document = figures(result) | {"activities": main, "removed": Records.of(Removed._fields, result.removed)}
    document["assumed"] = assumed.document(result.problem)
    document["longer_weeks"] = assumed.longer_weeks(result.problem)
    return Report(schedule.name, schedule.source, result.warnings, main, lambda: document, lambda: _story(result))


def figures(result: Simplification) -> dict[str, object]:
    return {key: getattr(result, key) for key in _FIGURES}


def _schemes(log10: float) -> str:
    return f"{round(10**log10):,}" if log10 < 9 else f"about 10^{round(log10)}"


def _story(result: Simplification) -> Story:
    goal, rows = result.problem.goal, result.activities
    matter, date = sum(not row.redundant for row in rows), goal.shown(result.limit)
    forced, finished = sum(row.forced for row in rows), sum(row.finished for row in rows)
    sentences = [
        standing.deadline_of(goal, result.limit),
        *states.sentences(rows, result),
        f"Ways to choose the durations: {_schemes(result.log10_schemes_before)} before, "
        f"{_schemes(result.log10_schemes_after)} after. The cheapest plan is among those left.",
        *assumed.sentences(result.problem),
        *["Price the forced activities first, then the open ones."] * bool(result.problem.assumed and matter),
    ]
    facts = [
        Fact("Deadline", date, Kind.DATE),
        Fact("Deadline (working days)", result.deadline),
        Fact("Activities", len(rows)),
        Fact("Finished activities", finished or None),
        *states.facts(forced, matter, len(rows) - matter, finished),
        *assumed.facts(result.problem),
    ]
    tables = [steps_table(result), _left_table(result), removed_table(result), _redundant_table(result)]
    return Story(
        sentences,
        facts,
        [*states.forced_tables(result), *tables],
        [*definitions.states(options=True, forced=bool(forced)), definitions.WORST_MARGIN],
        extras=lambda: Extras(arrows=lambda: for_a_page(result)),
        first_page=lambda: _first_page(result, sentences),
    )


def _first_page(result: Simplification, sentences: list[str]) -> FirstPage:
    left = _left_table(result)
    matter = count(len(left.rows), "activity")
    headline = f"To meet the deadline, look at {matter}." if left.rows else "No activity needs a decision."
    return FirstPage(headline, [Question("What is left?", sentences, left)], asked=True)


def steps_table(result: Simplification) -> Table:
    def removed(step: int, why: str) -> str:
        runs = [run for run in result.removed if run.step == step]
        activities = count(len({run.id for run in runs}), "activity")
        return (
            f"Removed {count(sum(run.durations for run in runs), 'duration')} of {activities}: {why}"
            if runs
            else f"No duration is {why}"
        )

    aside = Counter(states.state_of(room.row) for room in states.rooms(result) if room.set_aside)
    del aside[State.FINISHED]
    kinds = " and ".join(f"{aside[state]:,} {state.value}" for state in State if aside[state])
    required = result.problem.goal.required

    def takes(bound: str, days: float) -> str:
        if not required:
            return f"it takes {bound} {words.working_days(days)}"
        late = days - result.deadline
        side = "after" if late > 0 else "before"
        return f"the tightest required date is reached {words.working_days(abs(late))} {side} it is due"

    texts = [
        "Each required date is a deadline." if required else f"The deadline is day {words.number(result.deadline)}.",
        f"With every activity crashed, {takes('at least', result.shortest_duration)}.",
        removed(3, "sure to miss the deadline or a constraint, whatever the others take."),
        f"With the longest durations left, {takes('at most', result.longest_duration)}.",
        f"Set aside {kinds} {'activity' if aside.total() == 1 else 'activities'} at the cheapest duration that step 3 "
        "left: no path through them can now overrun."
        if aside
        else "No activity is set aside.",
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
    rows = [
        (row.id, row.name, row.min_duration, row.max_duration, row.margin, state.value)
        for state in (State.FORCED, State.OPEN)
        for row in result.activities
        if states.state_of(row) is state
    ]
    note = "The durations left to choose from, in working days."
    return Table("Activities that matter", [*columns, STATE], rows, note)


def _redundant_table(result: Simplification) -> Table:
    columns = [Column("ID"), Column("Name"), Column("Cheapest duration", Kind.NUMBER), Column("Margin", Kind.NUMBER)]
    cheapest = {room.row.id: room.row.max_duration for room in states.off_plan(result)}
    rows = [
        (
            r.id,
            r.name,
            r.max_duration,
            r.margin,
            definitions.why_redundant(r.margin, cheapest.get(r.id)),
        )
        for r in result.activities
        if r.redundant and not r.finished
    ]
    return Table("Redundant", [*columns, Column("Reason")], rows, on_screen=False)
