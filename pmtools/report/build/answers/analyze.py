"""The first page of `analyze`."""

from heapq import nsmallest

from pmtools.analysis.floats import Analysis
from pmtools.report import words
from pmtools.report.build import states
from pmtools.report.build.answers import commands, drivers, outlook
from pmtools.report.build.answers.doubts import doubts
from pmtools.report.build.answers.names import Names
from pmtools.report.build.answers.outlook import Focus
from pmtools.report.build.float_tables import time_kind, times
from pmtools.report.model.questions import FirstPage, Question
from pmtools.report.model.tables import STATE, Cell, Column, Kind, Table

_FEW_ACTIVITIES = 8


def first_page(result: Analysis, *, asked: bool) -> FirstPage:
    """`asked` if the user chose or sorted the activities, and so wants to see them."""
    focus, names = outlook.focus_of(result.goal, result.limit), Names(result.goal.dates.schedule)
    headline, verdict = _verdict(focus, words.sentence(focus.subject(names)))
    questions = [outlook.question(focus, names, [verdict]), *drivers.questions(focus, names)]
    if not focus.row.finished:
        questions.append(_advice(result, focus, names))
    return FirstPage(headline, questions, doubts(focus, names), asked=asked)


def _verdict(focus: Focus, subject: str) -> tuple[str, str]:
    """The headline, and the answer to the first question."""
    row, forecast, ending = focus.row, outlook.forecast(focus.row), outlook.also_late(focus)
    if row.due is None:
        headline = f"{subject} {'finished on' if row.finished else 'is forecast to finish on'} {forecast}{ending}"
        if row.finished:
            return headline, "No work on it remains."
        if any(each.due is not None for each in outlook.others(focus)) and ending == ".":
            return headline, "Every date that the file requires is met, but it sets none for this finish."
        return headline, "The file sets no date to hold this against."
    required = outlook.required(row)
    if row.finished:
        return f"{subject} finished {outlook.lateness(row)}{ending}", f"It was due {required}, and done {forecast}."
    dates = (
        f"{required}, the day that it is required" if required == forecast else f"{forecast} and required by {required}"
    )
    return (
        f"{subject} will be {outlook.lateness(row)}{ending}",
        f"{'No' if focus.is_late else 'Yes'}. It is forecast for {dates}.",
    )


def _advice(result: Analysis, focus: Focus, names: Names) -> Question:
    if focus.limit is not None and focus.is_late:
        behind = focus.goal.overrun(focus.limit)[1]
        days = f"That is {words.working_days(behind)} to recover. " * (behind > 0)
        told = [f"{days}Look first at the longest work with the least room."]
    else:
        told = ["Watch the work with the least room."]
    if result.deadline and (result.deadline.forced or not result.deadline.met):
        told += states.sentences(result.activities, result.simplification)
    return Question("What should we do?", told, _live_work(result, focus, names), command=_next(result, focus))


def _live_work(result: Analysis, focus: Focus, names: Names) -> Table:
    """The unfinished work that leads to the finish, least float first. Of equals, in a late job, the longest."""
    goal, schedule = focus.goal, focus.goal.dates.schedule
    margins = goal.margins(goal.reached if focus.limit is None else focus.limit)
    by_margin = bool(result.deadline or result.goal.target)
    live = []
    for node, row in zip(goal.dates.work, result.activities, strict=True):
        activity, margin = schedule.activities[node.place], margins[node]
        if margin is not None and node.span and not node.finished:
            day = schedule.day_length(activity)
            live.append((margin / day if by_margin else row.total_float, activity.remaining / day, row))
    is_late = focus.is_late
    live = nsmallest(_FEW_ACTIVITIES, live, lambda each: (round(each[0], 2), -each[1] * is_late, each[2].early_start))
    columns = [Column("ID"), Column("Activity"), Column("Start", time_kind(result), spare=1)]
    columns += [Column("Days left", Kind.NUMBER, "Left")]
    columns += [Column("Margin", Kind.NUMBER) if by_margin else Column("Total float", Kind.NUMBER, "Float")]
    columns += [STATE._replace(spare=2)] * bool(result.deadline and result.deadline.forced)
    rows: list[tuple[Cell, ...]] = [
        (row.id, names.of(row.id), times(row)[0], left, room, state.value if (state := states.state_of(row)) else None)
        for room, left, row in live
    ]
    return Table("Work to look at", columns, [row[: len(columns)] for row in rows])


def _next(result: Analysis, focus: Focus) -> tuple[str, str]:
    """What to run next, and why."""
    schedule, aim = result.goal.dates.schedule, commands.aim(focus.goal, focus.limit)
    if focus.limit is None:
        date = "DATE" if schedule.dated else "DAYS"
        return "To test a date", commands.command("analyze", schedule, [*aim, "--deadline", date])
    if not focus.is_late:
        return "To test the logic", commands.command("check", schedule, [])
    if result.goal.required or not (result.deadline or result.goal.target):
        aim = ["--deadline", "required"]
    is_priced = schedule.offers or any(row.options and not row.finished for row in schedule.activities)
    return "For a plan", commands.command("crash", schedule, aim if is_priced else [*aim, "--assume", "20%"])
