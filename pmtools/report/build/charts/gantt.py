"""An analysis as the rows of a Gantt chart: which of them matter, and what drives each."""

from collections.abc import Container, Iterator
from functools import cache, partial

from pmtools.analysis.common.goal import Goal, goal_of
from pmtools.analysis.common.milestones import probable_target
from pmtools.analysis.floats import Analysis
from pmtools.engine import Dates, Edge, Node, driving_links
from pmtools.model.outline import outline_levels, with_summaries
from pmtools.model.schedule import LinkType, Schedule
from pmtools.model.time import DAY, to_datetime
from pmtools.report import words
from pmtools.report.build.float_tables import NEAR_CRITICAL_DAYS, mark_of
from pmtools.report.build.states import state_of
from pmtools.report.model.charts import Bar, Drive, Gantt
from pmtools.report.model.tables import Mark, State

_ALWAYS_WHOLE = 15  # activities


def gantt_of(result: Analysis, limit: int | None = None, before: Dates | None = None) -> Gantt:
    """`limit` is the deadline, and `before` the dates from before a crash plan."""
    dates, schedule = result.goal.dates, result.goal.dates.schedule
    day = DAY if schedule.dated else schedule.units.day
    goal = _goal_in_view(result, limit)
    matter = with_summaries(schedule.activities, _mattering(result, goal, limit, before))
    size, mattering = len(dates.work), sum(node.place in matter for node in dates.work)
    is_focused = size > _ALWAYS_WHOLE and 0 < mattering < size
    shown = [place for place, each in enumerate(schedule.activities) if place in dates.spans and not each.external]
    row = {place: at for at, place in enumerate(shown)}
    links = [edge for edge in driving_links(dates) if edge.source.place in row and edge.target.place in row]
    bars = _bars(result, shown, day, before, matter if is_focused else row, {edge.target for edge in links})
    kinds = cache(partial(_kind, schedule))

    def drive(edge: Edge) -> Drive:
        leaves, arrives = dates.early.leaving(edge), dates.early[edge.to_finish][edge.target.index]
        kind = kinds(*edge.link[2:]) if edge.link else ""
        return Drive(row[edge.source.place], row[edge.target.place], leaves / day, arrives / day, kind)

    deadline = None if limit is None else schedule.calendar.finish_at(schedule.calendar.work(limit)) / day
    return Gantt(
        list(bars),
        schedule.dated,
        deadline,
        lambda ordinal: not schedule.calendar.shifts(ordinal),
        schedule.status_date / day if schedule.status_date else None,
        list(map(drive, links)),
        _focus(result, goal, limit, before) if is_focused else "",
    )


def _bars(
    result: Analysis, places: list[int], day: int, before: Dates | None, matter: Container[int], driven: set[Node]
) -> Iterator[Bar]:
    dates, activities = result.goal.dates, result.goal.dates.schedule.activities
    rows, levels = dict(zip(dates.work, result.activities, strict=True)), outline_levels(activities)
    due = {each.id: each for each in result.milestones if each.due is not None}
    for place in places:
        activity, (start, finish) = activities[place], dates.spans[place]
        earlier = (before.spans[place][0] / day, before.spans[place][1] / day) if before else None
        milestone = due.get(activity.id)
        required, lateness = ((milestone.due or 0) / day, milestone.lateness) if milestone else (None, "")
        if node := dates.logic.node_of.get(place):
            row, late = rows[node], dates.late.finish[node.index]
            mark, finished, state = mark_of(row), row.finished, state_of(row)
            tail = late if row.total_float > 0 and late > finish else finish
            held_by = "" if finished else _held_by(dates, node, driven=node in driven)
        else:
            mark, finished, state, tail, held_by = Mark.SUMMARY, False, None, finish, ""
        yield Bar(
            activity.id, activity.name, levels[place], mark, start / day, finish / day, tail / day, finished, state,
            earlier, place in matter, required, lateness, held_by,
        )  # fmt: skip


def _goal_in_view(result: Analysis, limit: int | None) -> Goal:
    """Where nothing else is asked, the chart does not wait a year for a warranty visit."""
    goal = result.goal
    meant = goal.is_project and limit is None and probable_target(goal.dates, result.milestones)
    return goal_of(goal.dates, meant.id) if meant else goal


def _mattering(result: Analysis, goal: Goal, limit: int | None, before: Dates | None) -> set[int]:
    """The places of what `_focus` describes."""
    dates, schedule, end = goal.dates, goal.dates.schedule, goal.dates.early.last(goal.ends)
    # Floats may all be far from 0, or be those of another finish than the goal's, so its driving path is the measure.
    to_finish, to_deadline = goal.margins(goal.reached), {} if limit is None else goal.margins(limit)
    due = {each.id for each in result.milestones if each.due is not None and not each.finished}
    found = {place for place, each in enumerate(schedule.activities) if each.id in due and not each.external}
    for node, row in zip(dates.work, result.activities, strict=True):
        activity, margin = dates.logic.activity(node), to_finish[node]
        near = margin is not None and margin <= NEAR_CRITICAL_DAYS * schedule.day_length(activity)
        overruns = limit is not None and ((to_deadline[node] or 0) < 0 or state_of(row) in (State.FORCED, State.OPEN))
        changed = before and before.schedule.activities[node.place].duration != activity.duration
        marked = mark_of(row) and not result.goal.target and dates.early.finish[node.index] <= end
        if near or overruns or changed or marked:
            found.add(node.place)
    return found


def _focus(result: Analysis, goal: Goal, limit: int | None, before: Dates | None) -> str:
    paths = "critical and near-critical" if limit is None or before else "overrunning, critical and near-critical"
    to = f" up to {goal.name}" if goal.target else ""
    more = ", what the plan changes" * bool(before)
    more += ", and what has a required date" * any(each.due is not None for each in result.milestones)
    return f"the work that remains on {paths} paths{to}{more}"


def _held_by(dates: Dates, node: Node, *, driven: bool) -> str:
    """What sets an unfinished activity's dates beside its links or, unless it is `driven`, in place of them."""
    schedule, activity, (start, finish) = dates.schedule, dates.logic.activity(node), dates.early.of(node)

    def binds(date: int | None, time: int) -> bool:
        return date is not None and node.calendar.between(date, time) <= 0

    if activity.manual:
        return "its manual dates"
    for kind, date, _ in () if activity.progress else activity.constraints:
        if kind.is_floor and binds(date, finish if kind.on_finish else start):
            when = words.day(to_datetime(date)) if schedule.dated else f"day {words.number(dates.days(date))}"
            return f'its constraint, "{kind.value}" {when}'
    if node.as_late_as_possible:
        return "its successors, since it is as late as possible"
    if driven:
        return ""
    if activity.progress:
        return "its progress so far"
    if binds(schedule.status_date, start):
        return "the data date"
    if binds(schedule.start, start):
        return "the project's start"
    return "a levelling delay" if node.delay else "work that has begun, another project, or a date on its summary"


def _kind(schedule: Schedule, kind: LinkType, lag: int, percent: float, elapsed: bool) -> str:
    days = lag / (DAY if elapsed else schedule.units.day)
    return kind.value + (f"{percent:+g}%" if percent else f"{round(days, 2):+g}{'e' * elapsed}d" if days else "")
