"""What drives it? The driving path as a few named stages in time."""

from collections import Counter

from pmtools.analysis.common.milestones import time_now
from pmtools.analysis.common.stages import Stage, driving_stages
from pmtools.engine import Dates
from pmtools.errors import count, quoted
from pmtools.model.schedule import Schedule
from pmtools.model.time import DAY
from pmtools.report.build.answers.names import Names
from pmtools.report.build.answers.outlook import Focus
from pmtools.report.model.questions import Axis, Bars, Question, Rule, Span
from pmtools.report.model.tables import Kind

_TITLE = "What drives it?"
_LONGEST_PAIR = 40  # of names


def questions(focus: Focus, names: Names, opening: str = "A chain") -> list[Question]:
    """One question, or none where no work remains."""
    dates, schedule = focus.goal.dates, focus.goal.dates.schedule
    if focus.row.finished:
        return []
    if not (stages := driving_stages(focus.goal)):
        last = quoted(names.at(focus.goal.last[0].place))
        return [Question(_TITLE, [f"No work that is still to do: the dates of {last} set it."])]
    day = DAY if schedule.dated else schedule.units.day
    spans = [
        Span(
            _label(stage, stages, schedule, names),
            stage.start / day,
            stage.finish / day,
            _days(stage, dates),
            stage.waits,
        )
        for stage in stages
    ]
    rules = [] if focus.row.due is None else [Rule(focus.row.due / day, "Required")]
    rules += [Rule(time_now(dates) / day, "Data date", faint=True)] * bool(schedule.status_date)
    axis = Axis(kind=Kind.DATE) if schedule.dated else Axis("Working day")
    return [Question(_TITLE, _sentences(focus, stages, names, opening), bars=Bars(axis, spans, rules))]


def _days(stage: Stage, dates: Dates) -> str:
    days = dates.days(stage.finish) - dates.days(stage.start)
    return count(round(days) if days >= 1 else days, "day")


def _label(stage: Stage, stages: list[Stage], schedule: Schedule, names: Names) -> str:
    """The summary that holds this stage alone, or else the largest parts under the one that it shares."""
    if stage.waits:
        return f"Waiting for {names.at(stage.nodes[0].place)}"
    above = stage.within
    others = [node for each in stages if each is not stage and not each.waits for node in each.nodes]
    parents = {schedule.activities[node.place].parent for node in others}
    shared = {place for parent in parents if parent is not None for place in (parent, *schedule.summaries_of(parent))}
    if others and (own := [place for place in above if place not in shared]):
        return ": ".join(
            dict.fromkeys(schedule.activities[place].name.strip() or names.at(place) for place in (own[0], own[-1]))
        )
    parts: Counter[int] = Counter()
    for node in stage.nodes:
        parts[[*schedule.summaries_of(node.place), node.place][len(above)]] += node.span
    largest = [place for place, _ in parts.most_common(2)]
    if sum(len(names.at(place)) for place in largest) > _LONGEST_PAIR:
        del largest[1:]
    return ", ".join(names.at(place) for place in parts if place in largest) + ", etc." * (len(parts) > len(largest))


def _sentences(focus: Focus, stages: list[Stage], names: Names, opening: str) -> list[str]:
    first = stages[0].nodes[0]
    activity, name = focus.goal.dates.logic.activity(first), quoted(names.at(first.place))
    steps = count(len({node for stage in stages for node in stage.nodes}), "activity")
    if stages[0].waits:
        is_held = activity.manual or activity.constraints
        begins = f"waits for {f'a fixed date on {name}' if is_held else name}"
    else:
        begins = f"{'begins with' if first.actual_start is None else 'is now at'} {name}"
    return [f"{opening} of {steps} that {begins}. In working days:"]
