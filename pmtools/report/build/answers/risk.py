"""The first page of `risk`: the odds, the S-curve and the tornado."""

from datetime import datetime

from pmtools.analysis.risk.result import SHARES, Prospect, Risk
from pmtools.errors import count, quoted, some
from pmtools.model.time import DAY
from pmtools.report import words
from pmtools.report.build.answers.chances import assumptions, percent, points
from pmtools.report.build.answers.names import Names
from pmtools.report.model.questions import Axis, Bars, FirstPage, Lines, Question, Rule, Series, Span, Spot
from pmtools.report.model.tables import Column, Kind, Table

_BARS, _POINTS_OF_THE_CURVE = 6, 100


def first_page(result: Risk) -> FirstPage:
    names = Names(result.goal.dates.schedule)
    tornado = _tornado(result, names)
    drivers = _drivers(result, names) if tornado else ["Nothing that is uncertain moves it."]
    questions = [
        Question("When will it finish?", _finish(result), lines=lambda: _s_curve(result)),
        Question("What moves the date most?", drivers, bars=tornado),
        Question("Will the required dates be met?", table=_required(result, names)),
    ]
    runs = count(result.uncertainty.runs, "run")
    sampling = (
        f"Over {runs}, sampling may move the chance by {points(result.probability_error)}, and P80 by "
        f"{words.working_days(result.p80_error)}."
    )
    grounds, *doubts = *assumptions(result.estimates, result.uncertainty), sampling
    return FirstPage(_headline(result, names), questions[: 2 + bool(result.milestones)], doubts, grounds=grounds)


def _when(days: float, date: datetime | None) -> str:
    return words.day(date) if date else f"day {words.number(round(days, 1))}"


def _headline(result: Risk, names: Names) -> str:
    goal, chance = result.goal, percent(result.probability)
    if goal.required:
        what = "every required date" if goal.required[1:] else "the required date"
    elif result.deadline is None:
        what = f"today's finish, {_when(result.finish, result.finish_date)},"
    else:
        what = f"the deadline, {_when(result.deadline, result.deadline_date)},"
    opening = f"The chance of meeting {what} is {chance}."
    if goal.line.sooner:  # The project may end long after the dates that were asked about.
        worst = min(result.milestones, key=_prospects)
        return opening + f" Most at risk: {names.of(worst.id)}." * (worst.probability < 1)
    subject = names.of(goal.target.id) if goal.target else goal.name
    return f"{opening} In 80% of runs {subject} is done by {_when(result.p80, result.p80_date)}."


def _prospects(milestone: Prospect) -> tuple[float, float]:
    return milestone.probability, milestone.required - milestone.p80


def _finish(result: Risk) -> list[str]:
    later = round(result.p80 - result.finish, 1)
    against = f"{words.working_days(abs(later))} {'after' if later > 0 else 'before'}" if later else "the same as"
    p50, p80, p90 = (_when(each.days, each.date) for each in map(result.odds.at, SHARES))
    today = _when(result.finish, result.finish_date)
    if result.goal.line.sooner:
        dates = f"For the whole project, P50 is {p50}, P80 {p80} and P90 {p90}."
    else:  # The headline has P80.
        dates = f"Half the runs are done by {p50} (P50), and 90% by {p90} (P90)."
    found = [f"{dates} P80 is {against} today's finish{f', {today}' * (result.deadline is not None)}."]
    if percent(result.probability_within_limits) != percent(result.probability):
        found.append(
            "If no constraint, task deadline or manual date may be overrun by more than today either, as in a plan of "
            f"crash, the chance is {percent(result.probability_within_limits)}."
        )
    return found


def _s_curve(result: Risk) -> Lines | None:
    if not result.standard_deviation:
        return None
    dates, odds = result.goal.dates, result.odds

    def across(instant: int) -> float:
        return instant / DAY if dates.schedule.dated else dates.days(instant)

    shares = [0.001, *(step / _POINTS_OF_THE_CURVE for step in range(1, _POINTS_OF_THE_CURVE)), 0.999]
    curve = [(across(odds.at(share).instant), 100 * share) for share in shares]
    spots = [Spot(across(odds.at(share).instant), 100 * share, f"P{100 * share:.0f}") for share in SHARES]
    rule = Rule(across(result.limit - 1), "Today's finish" if result.deadline is None else "Deadline")
    return Lines(
        Axis("Finish", Kind.DATE) if dates.schedule.dated else Axis("Finish (working days)"),
        Axis("Chance (%)"),
        [Series("Chance of being done", curve)],
        spots,
        [] if result.goal.line.sooner else [rule],
    )


def _tornado(result: Risk, names: Names) -> Bars | None:
    spans = [
        Span(names.of(row.id), row.gain, row.loss, f"critical {percent(row.criticality)}")
        for row in result.activities
        if round(row.loss - row.gain, 2)
    ]
    spans += [
        Span(f"Risk: {each.name}", min(each.days, 0), max(each.days, 0), f"occurs {percent(each.probability)}", True)
        for each in result.risks
        if round(each.days, 2)
    ]
    spans.sort(key=lambda each: each.start - each.end)
    return Bars(Axis("Working days on the finish"), spans[:_BARS], [Rule(0, "As planned")]) if spans else None


def _drivers(result: Risk, names: Names) -> list[str]:
    text = "In order of how far an activity moves the finish between its own P10 and P90"
    found = [text + (", or what a risk adds to P80." if result.risks else ".")]
    if hidden := sorted((row for row in result.activities if row.hidden), key=lambda row: -row.criticality):
        listed = some(
            (f"{quoted(words.shortened(names.of(row.id), 40))} ({percent(row.criticality)})" for row in hidden), 3
        )
        found.append(f"Redundant as planned, but often critical in the runs: {listed}.")
    return found


def _required(result: Risk, names: Names) -> Table:
    kind = Kind.DATE if result.goal.dates.schedule.dated else Kind.NUMBER
    columns = [Column("ID", spare=3), Column("Name"), Column("Required", kind), Column("Chance")]
    columns += [Column("P50", kind, spare=1), Column("P80", kind), Column("P90", kind, spare=2)]
    rows = [
        (
            *(each.id, names.of(each.id), each.required_date or each.required, percent(each.probability)),
            *(each.p50_date or each.p50, each.p80_date or each.p80, each.p90_date or each.p90),
        )
        for each in sorted(result.milestones, key=_prospects)
    ]
    return Table("Required dates", columns, rows)
