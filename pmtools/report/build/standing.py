"""Where the job stands: its data date, and its milestones against the dates that the file requires."""

from collections.abc import Sequence

from pmtools.analysis.common.goal import Goal
from pmtools.analysis.common.milestones import Milestone, overdue, probable_target
from pmtools.analysis.floats import Analysis
from pmtools.errors import count, some
from pmtools.model.schedule import named
from pmtools.report import words
from pmtools.report.model.tables import Column, Fact, Kind, Records, Row, Table

_MOST_IN_WORDS = 3


def project_keys(result: Analysis) -> dict[str, object]:
    dates = result.goal.dates
    due = dates.schedule.required_finish
    return {
        "data_date": result.data_date,
        "required_date": None if due is None else dates.date(due),
        "finished": sum(row.finished for row in result.activities),
    }


def records(listed: list[Milestone]) -> list[dict[str, object]]:
    return list(Records.of(Milestone._fields[: Milestone._fields.index("forecast")], listed).dicts())


def keys(result: Analysis) -> dict[str, object]:
    meant = probable_target(result.goal.dates, result.milestones)
    return {"milestones": records(result.milestones), "probable_target": meant and meant.id}


def sentences(result: Analysis) -> list[str]:
    """The data date, the required dates that stand worst, and what would mislead."""
    finished, total = sum(row.finished for row in result.activities), len(result.activities)
    opening = [f"Data date: {words.day(result.data_date)}."] if result.data_date else []
    if finished:
        opening = opening or ["The file has no data date."]
        opening.append(f"Finished: {finished:,} of {count(total, 'activity')}.")
    told = [" ".join(opening)] * bool(opening)
    required = sorted(
        (row for row in result.milestones if row.due is not None and not row.finished), key=Milestone.urgency
    )
    told += [
        f"{row.label} is forecast for {_forecast(row)} and required by {_due(row)}: {row.lateness}."
        for row in required[:_MOST_IN_WORDS]
    ]
    if rest := required[_MOST_IN_WORDS:]:
        told.append(f"Of {count(len(rest), 'more required date')}, {sum(map(_is_late, rest)):,} will be missed.")
    if result.data_date and (late := overdue(result.goal.dates)):
        told.append(
            f"Unfinished work lies before the data date, so the forecasts may be too early: {named(late)}. "
            f"--status-date {result.data_date:%Y-%m-%d} moves it."
        )
    return told + [each for each in result.goal.other_target() if each not in result.warnings]


def target_facts(goal: Goal) -> list[Fact]:
    """They stand before a deadline, which is then not to be held against the project's finish."""
    if not goal.target:
        return []
    finish = Fact("Target's finish", goal.dates.date(goal.reached), Kind.DATE)
    return [
        Fact("Target", goal.name, Kind.TEXT),
        finish,
        Fact("Target's duration (working days)", goal.dates.days(goal.reached)),
    ]


def tables(result: Analysis) -> list[Table]:
    """The milestones, if there are any."""
    dated, rows = result.start_date is not None, result.milestones
    kind = Kind.DATE if dated else Kind.NUMBER
    columns = [Column("ID"), Column("Name"), Column("Forecast", kind), Column("Required", kind)]
    columns += [Column("Days late", Kind.NUMBER), Column("Status", spare=1)]
    cells: list[Row] = [
        (
            row.id,
            row.name,
            row.finish_date or row.finish,
            row.required_date or row.required,
            row.days_late,
            "finished" if row.finished else "" if row.due is None else "late" if _is_late(row) else "in time",
        )
        for row in rows
    ]
    note = f"Days late are {'calendar' if dated else 'working'} days, and negative where it is early."
    if all(row.due is None for row in rows):
        columns, cells, note = columns[:3], [each[:3] for each in cells], "The file requires no date of them."
    return [Table("Milestones", columns, cells, note)] if rows else []


def _due(row: Milestone) -> str:
    return words.day(row.required_date) if row.required_date else f"day {words.number(row.required or 0)}"


def _forecast(row: Milestone) -> str:
    return words.day(row.finish_date) if row.finish_date else f"day {words.number(row.finish)}"


def _is_late(row: Milestone) -> bool:
    return (row.days_late or 0) > 0


def deadlines(required: Sequence[Milestone]) -> str:
    return f"The deadlines are the file's own: {some(f'{row.label} by {_due(row)}' for row in required)}."


def deadline_of(goal: Goal, limit: int) -> str:
    if goal.required:
        return deadlines(goal.milestones)
    return f"The deadline for {goal.name} is {words.when(goal.dates.days(limit), goal.shown(limit))}."


def missed(required: Sequence[Milestone], days: float) -> str:
    """What the required dates ask for. `days` are the most that one of them is missed by."""
    late = some(f"{row.label} by {_due(row)}" for row in required if _is_late(row))
    if days <= 0:
        return f"A required date is missed, though by no working time: {late}."
    return f"To finish {late}, recover {'up to ' * (sum(map(_is_late, required)) > 1)}{words.working_days(days)}."


def met(required: Sequence[Milestone]) -> str:
    """That a plan meets them."""
    rows = some(f"{row.label} on {_forecast(row)} ({row.lateness})" for row in required)
    dates = "the required date" if len(required) == 1 else f"the {count(len(required), 'required date')}"
    return f"That meets {dates}: {rows}."
