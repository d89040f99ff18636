"""Will we make it? The one finish that a first page is about, and the other milestones beside it."""

from datetime import datetime, time, timedelta
from typing import NamedTuple

from pmtools.analysis.common.goal import Goal, goal_of
from pmtools.analysis.common.milestones import Milestone, milestones, probable_target, standing
from pmtools.engine import Dates
from pmtools.errors import count, quoted
from pmtools.model.time import instant
from pmtools.report import words
from pmtools.report.build.answers.names import Names
from pmtools.report.model.questions import Question
from pmtools.report.model.tables import Cell, Column, Kind, Mark, Table

_FEW_MILESTONES, _LONGEST_NAME = 3, 80


class Focus(NamedTuple):
    """The project or one of its rows, and the instant that it must finish by, if it has one."""

    goal: Goal
    limit: int | None
    row: Milestone

    @property
    def is_late(self) -> bool:
        return is_late(self.row)

    def on(self, dates: Dates) -> "Focus":
        """The same, after a plan."""
        return _focus(self.goal.on(dates), self.limit)

    def subject(self, names: Names) -> str:
        return quoted(names.of(self.row.id), _LONGEST_NAME) if self.goal.target else "the project"


def focus_of(goal: Goal, limit: int | None, *, guess: bool = True) -> Focus:
    """What the user asks about; else, as a `guess`, the required date that is missed by most, or that ends the job."""
    dates = goal.dates
    if goal.required:
        meant: Milestone | None = goal.milestones[0]
    elif goal.target or limit is not None or not guess:
        return _focus(goal, limit)
    else:
        listed = milestones(dates)
        due = sorted((row for row in listed if row.due is not None and not row.finished), key=Milestone.urgency)
        pressing = (row for row in due if is_late(row) or row.forecast >= dates.finish)
        meant = next(pressing, None) or probable_target(dates, listed)
    return _focus(goal_of(dates, meant.id), meant.due) if meant else _focus(goal, None)


def _focus(goal: Goal, limit: int | None) -> Focus:
    dates = goal.dates
    place = next((at for at, row in enumerate(dates.schedule.activities) if row is goal.target), None)
    own = milestones(dates, place)[0] if place is not None else next(standing(dates, {None: None}))
    if limit is None or limit == own.due:
        return Focus(goal, own.due, own)
    shown = goal.shown(limit)
    row = next(standing(dates, {place: instant(shown) if shown else limit}))
    # A deadline in working days lets work run on through the days off after it.
    return Focus(goal, limit, row._replace(days_late=0) if is_late(row) and goal.reached <= limit else row)


def is_late(row: Milestone) -> bool:
    return (row.days_late or 0) > 0


def lateness(row: Milestone) -> str:
    return "less than a day late" if row.finish_date and 0 < (row.days_late or 0) < 1 else row.lateness


def forecast(row: Milestone) -> str:
    return _spelled(_day(row.finish_date, row.finish))


def required(row: Milestone) -> str:
    return _spelled(_day(row.required_date, row.required))


def _day(moment: datetime | None, days: float | None) -> Cell:
    """Midnight ends the day before, as it does in the count of days late."""
    return moment - timedelta(minutes=moment.time() == time()) if moment else days


def _spelled(day: Cell) -> str:
    return words.short_day(day) if isinstance(day, datetime) else f"day {words.cell(day, Kind.NUMBER)}"


def others(focus: Focus, at_least: int = 0) -> list[Milestone]:
    """The other required dates, worst first; the project's end; and the next and last milestones, for `at_least`."""
    dates = focus.goal.dates
    rows = [row for row in milestones(dates) if not row.finished and row.id != focus.row.id]
    if not focus.goal.target:  # A date of the whole project is listed as that of its last activity.
        rows = [row for row in rows if row.forecast < focus.row.forecast or row.due not in (None, focus.row.due)]
    listed = [row for row in rows if row.due is not None]
    if dates.finish > max(row.forecast for row in (focus.row, *listed)):
        listed += standing(dates, {None: None})
    coming = [row for row in rows if row.due is None and dates.schedule.start < row.forecast != focus.row.forecast]
    listed += [*coming[:1], *coming[:0:-1]][: max(at_least - len(listed), 0)]
    return sorted(listed, key=Milestone.urgency)


def also_late(focus: Focus) -> str:
    """The end of a headline, where other required dates are missed."""
    if not (late := sum(map(is_late, others(focus)))):
        return "."
    return f", {'and' if focus.is_late else 'but'} {count(late, 'other required date')} will be missed."


def question(focus: Focus, names: Names, sentences: list[str], before: Dates | None = None) -> Question:
    """`before` has the dates without a plan."""
    dates, rows = focus.goal.dates, others(focus, 0 if before else _FEW_MILESTONES)
    if (now := dates.schedule.status_date) and (day := dates.date(now)):
        sentences = [f"{sentences[0]} Data date: {words.short_day(day)}.", *sentences[1:]]
    kind = Kind.DATE if dates.schedule.dated else Kind.NUMBER
    last = names.at(max(dates.work, key=lambda node: (dates.early.finish[node.index], node.index)).place)
    titles: list[Cell] = [names.of(row.id) if row.id else f"Last of all: {last}" for row in rows]
    cells = {Column("Other milestones"): titles}
    if before:
        earlier = (next(standing(before, {names.place(row.id): None})) for row in rows)
        cells[Column("Without the plan", kind, spare=1)] = [_day(row.finish_date, row.finish) for row in earlier]
    cells[Column("With the plan" if before else "Forecast", kind)] = [_day(row.finish_date, row.finish) for row in rows]
    if focus.row.due is not None or any(row.due is not None for row in rows):
        cells[Column("Required", kind)] = [
            "none" if row.due is None else _day(row.required_date, row.required) for row in rows
        ]
        cells[Column("Stands")] = [None if row.due is None else lateness(row).replace("calendar ", "") for row in rows]
    marks = [Mark.CRITICAL if is_late(row) else None for row in rows]
    table = Table(
        "Other milestones", list(cells), list(zip(*cells.values(), strict=True)), marks=marks, on_screen=any(marks)
    )
    return Question("Will we make it?", sentences, table)
