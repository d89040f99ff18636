"""The report of `risk`."""

from dataclasses import fields

from pmtools.analysis.risk.result import OFTEN, SHARES, Exposure, Prospect, Risk, Threat
from pmtools.report.build.answers.chances import settings
from pmtools.report.build.answers.risk import first_page
from pmtools.report.model.story import Report, Story
from pmtools.report.model.tables import Column, Fact, Kind, Mark, Records, Table

_TERMS = (
    ("P80", "The finish that 80% of the runs meet."),
    ("Error", "Half of the 95% interval that sampling leaves. It says nothing of how good the estimates are."),
    ("Criticality", "The share of runs in which the activity is on a path that sets the finish."),
    (
        "Sensitivity",
        "How much of the finish's spread the activity's own spread makes: the ratio of their standard deviations, "
        "times the share of runs in which its duration sets the finish. Negative where longer means sooner.",
    ),
    ("Watch", f"Redundant as planned, but critical in {OFTEN:.0%} of the runs or more."),
)


def risk_report(result: Risk) -> Report:
    schedule, main = result.goal.dates.schedule, Records.of(Exposure._fields, result.activities)
    return Report(
        schedule.name, schedule.source, result.warnings, main, lambda: _document(result, main), lambda: _story(result)
    )


def _document(result: Risk, main: Records) -> dict[str, object]:
    figures = {
        each.name: getattr(result, each.name) for each in fields(result) if each.repr and each.name != "warnings"
    }
    return {
        **figures,
        "target": result.goal.target and result.goal.target.id,
        **settings(result.estimates, result.uncertainty),
        "milestones": Records.of(Prospect._fields, result.milestones),
        "risks": Records.of(Threat._fields, result.risks),
        "activities": main,
    }


def _story(result: Risk) -> Story:
    facts = [
        Fact("Chance (%)", 100 * result.probability),
        Fact("Error of the chance (points)", 100 * result.probability_error),
        Fact("Deadline", result.deadline_date, Kind.DATE),
        Fact("Deadline (working days)", result.deadline),
        Fact("Today's finish", result.finish_date, Kind.DATE),
        Fact("Today's finish (working days)", result.finish),
        Fact("Standard deviation (working days)", result.standard_deviation),
        Fact("Runs", result.uncertainty.runs),
        Fact("Seed", str(result.uncertainty.seed), Kind.TEXT),
    ]
    tables = [_finishes(result), _milestones(result), _risks(result), _activities(result)]
    return Story([], facts, [each for each in tables if each.rows], _TERMS, first_page=lambda: first_page(result))


def _finishes(result: Risk) -> Table:
    dated = result.goal.dates.schedule.dated
    columns = [Column("Finish"), Column("Working days", Kind.NUMBER), Column("Error", Kind.NUMBER)]
    rows = [("Mean", result.mean, result.mean_error, result.mean_date)]
    rows += [(f"P{100 * share:.0f}", *result.odds.at(share)[:3]) for share in (0.1, 0.2, *SHARES, 0.95)]
    return Table("Finish", columns + [Column("Date", Kind.DATE)] * dated, [row[: 3 + dated] for row in rows])


def _milestones(result: Risk) -> Table:
    kind = Kind.DATE if result.goal.dates.schedule.dated else Kind.NUMBER
    columns = [Column("ID"), Column("Name"), Column("Required", kind), Column("Chance (%)", Kind.NUMBER)]
    columns += [Column("Error (points)", Kind.NUMBER, spare=3), *(Column(each, kind) for each in ("P50", "P80", "P90"))]
    rows = [
        (
            *(each.id, each.name, each.required_date or each.required),
            *(100 * each.probability, 100 * each.probability_error),
            *(each.p50_date or each.p50, each.p80_date or each.p80, each.p90_date or each.p90, each.p80_error),
        )
        for each in result.milestones
    ]
    return Table("Required dates", [*columns, Column("Error of P80 (days)", Kind.NUMBER, spare=3)], rows)


def _risks(result: Risk) -> Table:
    columns = [Column("Risk"), Column("Probability (%)", Kind.NUMBER), Column("Days at P80", Kind.NUMBER)]
    rows = [(each.name, 100 * each.probability, each.days, ", ".join(each.activities)) for each in result.risks]
    note = "The working days by which P80 is sooner without that risk alone. They do not add up."
    return Table("Risks", [*columns, Column("Activities")], rows, note)


def _activities(result: Risk) -> Table:
    columns = [
        Column("ID"),
        Column("Name"),
        Column("Criticality (%)", Kind.NUMBER, "Critical %"),
        Column("Sensitivity", Kind.NUMBER),
        Column("Watch", Kind.FLAG),
        Column("Remaining days", Kind.NUMBER, "Left", 1),
        *(Column(title, Kind.NUMBER, spare=2) for title in ("Optimistic", "Most likely", "Pessimistic")),
        Column("Assumed", Kind.FLAG, spare=3),
    ]
    pairs = zip(result.activities, result.goal.dates.work, strict=True)
    left = sorted(
        (row for row, node in pairs if not node.finished), key=lambda r: (-abs(r.sensitivity), -r.criticality)
    )
    rows = [
        (
            *(row.id, row.name, 100 * row.criticality, row.sensitivity, row.hidden or None),
            *(row.remaining, row.optimistic, row.most_likely, row.pessimistic, row.assumed),
        )
        for row in left
    ]
    marks = [Mark.NEAR_CRITICAL if row.hidden else Mark.CRITICAL if row.criticality >= 0.5 else None for row in left]
    return Table("Activities", columns, rows, "The work that remains, by sensitivity.", marks)
