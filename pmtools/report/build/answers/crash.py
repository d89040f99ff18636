"""The first page of `crash`."""

from functools import cache

from pmtools.analysis.common.milestones import time_now
from pmtools.analysis.crash import Crash
from pmtools.analysis.tradeoff.actions import Instruction
from pmtools.errors import quoted, some
from pmtools.report import words
from pmtools.report.build.answers import commands, drivers, outlook, plans
from pmtools.report.build.answers.doubts import doubts
from pmtools.report.build.answers.names import Names
from pmtools.report.build.answers.outlook import Focus
from pmtools.report.build.float_tables import time_kind
from pmtools.report.model.questions import Axis, FirstPage, Lines, Question, Series, Spot
from pmtools.report.model.tables import Cell, Column, Kind, Table


def first_page(result: Crash) -> FirstPage:
    names = Names(result.dates.schedule)
    before = outlook.focus_of(result.problem.goal, result.aim.limit, guess=False)
    after, changed = before.on(result.dates), bool(result.instructions)
    if result.goal.required and result.is_late:
        after = outlook.focus_of(result.goal, result.aim.limit)
        before = after.on(result.problem.goal.dates)
    yes = "Only on paper" if result.confidence and not result.confidence.holds else "Yes"
    verdict = _verdict(before, after, yes, changed=changed)
    questions = [
        outlook.question(after, names, [verdict], before.goal.dates if changed else None),
        *drivers.questions(before, names, "Without the plan, a chain" if changed else "A chain"),
        _actions(result, names) if changed else Question("What should we do?", _no_action(result, names)),
    ]
    headline = _headline(result, before, after, names, changed=changed)
    problem, doubted = result.problem, doubts(before, names)
    if problem.assumed:
        doubted.append(
            f"The cuts are assumed: any unpriced work may lose {problem.assumption.text} of what remains. "
            "--keep NAME protects what nobody can hurry.",
        )
    if problem.offers.has_longer_weeks:
        doubted.append(f"Longer weeks are priced on assumptions: {problem.assumption.overtime.text}.")
    told = [each for each in problem.about_the_assumption() if each not in problem.offers.warnings]
    return FirstPage(headline, questions, doubted, grounds=plans.proof(result) * changed, told=told)


def _headline(result: Crash, before: Focus, after: Focus, names: Names, *, changed: bool) -> str:
    subject, row, ending = after.subject(names), after.row, outlook.also_late(after)
    outcome = f"finishes on {outlook.forecast(row)}" if row.due is None else f"will be {outlook.lateness(row)}"
    if not changed:
        return f"{words.sentence(subject)} {outcome}{'' if result.is_late else ' with no change'}{ending}"
    if after.is_late:
        return f"Even with the nearest plan, {subject} {outcome}{ending}"
    if before.is_late:
        outcome = f"would be {outlook.lateness(before.row)}. This plan meets the date"
        return f"{words.sentence(subject)} {outcome} {plans.price(result)}{ending}"
    saved = _cost_today(result) - (result.total_cost or 0)
    gain = f". With the cost of time, that saves {words.money(saved)}" * (saved > 0 and _is_timed(result))
    return f"With this plan, {subject} {outcome}, {plans.price(result)}{ending[:-1]}{gain}."


def _is_timed(result: Crash) -> bool:
    return bool(result.aim.indirect_cost or result.aim.values_time)


def _cost_today(result: Crash) -> float:
    problem, goal = result.problem, result.problem.goal
    return problem.cost(problem.planned) + result.aim.time_cost(problem, goal.reached, problem.finish(goal))


def _verdict(before: Focus, after: Focus, yes: str, *, changed: bool) -> str:
    was, now = outlook.forecast(before.row), outlook.forecast(after.row)
    if after.row.due is None:
        return f"No date is required. Without the plan, it finishes on {was}." if changed else "No date is required."
    due = outlook.required(after.row)
    dates = f"{due}, as required" if now == due else f"{now}, and is required by {due}"
    if not changed:
        return f"{'No' if after.is_late else yes}. It finishes on {dates}."
    opening = "No. With the plan" if after.is_late else f"{yes}: with the plan"
    return f"{opening} it finishes on {dates}. Without it, on {was}."


def _no_action(result: Crash, names: Names) -> list[str]:
    if not result.is_late:
        return ["Nothing needs shortening."]
    return [" ".join((plans.why_no_cut(result), *_obstacle(result, names)))]


def _obstacle(result: Crash, names: Names) -> list[str]:
    """What holds the date most."""
    if not result.blockers:
        return ["The budget buys no more."] * (result.is_late and result.aim.budget is not None)
    first = result.blockers[0]
    gain = f" Releasing that gains {words.working_days(first.days_gained)}." * bool(first.days_gained)
    return [f"What holds the date: {quoted(names.of(first.id))} is {names.in_place_of_labels(first.why)}.{gain}"]


def _actions(result: Crash, names: Names) -> Question:
    steps = result.instructions
    cells: dict[Column, list[Cell]] = {
        Column("Decide by", time_kind(result.analysis), "By"): [each.start_date or each.start for each in steps],
        Column("ID", spare=1): [each.activities[0] if len(each.activities) == 1 else None for each in steps],
        Column("What to do", wraps=True): _in_words(result, names),
        Column("Days saved", Kind.NUMBER, "Days"): [each.days_gained for each in steps],
        Column("Extra cost", Kind.MONEY, "Cost"): [None if each.assumed else each.cost for each in steps],
    }
    table = Table("Decisions", list(cells), list(zip(*cells.values(), strict=True)))
    told = [" ".join((_first_decision(result), *_obstacle(result, names)))]
    return Question("What should we do?", told, table, lines=cache(lambda: _curve(result)), command=_pricing(result))


def _first_decision(result: Crash) -> str:
    dates, first = result.dates, result.instructions[0]
    price = f", {plans.price(result)}" * (result.is_late and not plans.is_in_days(result))
    is_due = first.start <= dates.days(time_now(dates))
    if len(result.instructions) == 1:
        return f"Take one decision{price}." + " It is due now." * is_due
    return f"Take {len(result.instructions):,} decisions{price}." + " The first is due now." * is_due


def _in_words(result: Crash, names: Names) -> list[Cell]:
    """Each instruction by names alone, and without the days that stand beside it."""
    rows = {row.id: row for row in result.activities}

    def worded(step: Instruction) -> str:
        if step.kind == "activity":
            row = rows[step.activities[0]]
            verb = "Shorten" if row.shortened_by > 0 else "Lengthen"
            return f"{verb} {quoted(names.of(row.id))}" + f": {row.how}" * bool(row.how)
        if step.kind == "package":
            name = max((each.name for each in result.packages if step.what.startswith(f"{each.name}: ")), key=len)
            return f"{name}, on {some((quoted(names.of(key)) for key in step.activities), 2)}"
        return names.in_place_of_labels(step.what)

    return list(map(worded, result.instructions))


def _pricing(result: Crash) -> tuple[str, str] | None:
    """The command that turns assumed cuts into a sheet to price."""
    problem = result.problem
    options = [*commands.aim(problem.goal, result.aim.limit), "--assume", problem.assumption.text, "-o", "prices.xlsx"]
    return ("To price them", commands.command("template", problem.schedule, options)) if result.price_first else None


def _curve(result: Crash) -> Lines | None:
    """What each gain costs, above today's cost."""
    from pmtools.analysis.nearby import neighbours

    problem, aim = result.problem, result.aim
    gained = problem.goal.dates.days(problem.goal.reached) - result.dates.days(result.goal.reached)
    others = neighbours(problem, aim, gained) if gained > 0 and result.status == "optimal" else []
    if not others:
        return None
    today = _cost_today(result)
    ours = Spot(gained, (result.total_cost or 0) - today, "This plan")
    points = {0.0: 0.0} | {days: cost - today for days, cost in others} | {ours.x: ours.y}
    title = "Days cut" if plans.is_in_days(result) else "Extra cost"
    title += ", with that of time" * _is_timed(result) + ", with unpriced days at 1" * problem.is_mixed
    series = Series("Best plan for each gain", sorted(points.items()))
    return Lines(Axis("Working days gained"), Axis(title, Kind.MONEY), [series], [ours])
