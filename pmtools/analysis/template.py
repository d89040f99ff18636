"""`template`: the activities that are worth pricing, and which of them to price first."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple, Unpack

from pmtools.analysis.common import stored
from pmtools.analysis.common.driving import DrivingLink, driving_links
from pmtools.analysis.common.goal import Goal, When, goal_of
from pmtools.analysis.common.mattering import is_past_help, mattering, spread
from pmtools.analysis.floats import Deadline, summarize
from pmtools.analysis.tradeoff.assumption import Assume, Assumption, Keep, assumption_of
from pmtools.analysis.tradeoff.overtime import Rates
from pmtools.engine import Node, compute
from pmtools.model.offers import Relink
from pmtools.model.question import Question
from pmtools.model.schedule import Activity, Schedule
from pmtools.model.time import NEVER

_MOST_MARKED = 15
_LIKELY_SHARE = 0.2  # of what remains, that more effort may save
_LIKELY_CUT = 20  # working days, where there is no deadline
_SECONDS_TO_PLAN = 20


class Candidate(NamedTuple):
    """Lengths are in the activity's own days. `remaining` is for started work, and `overrun` for a deadline.

    `cut` is what it loses in the plan that an assumption gives. `promise` ranks it, and those that are `promising`
    are to be priced first.
    """

    activity: Activity
    duration: float
    remaining: float | None
    overrun: float | None
    total_float: float
    cut: float | None
    wbs: str | None
    start: float
    finish: float
    start_date: datetime | None
    finish_date: datetime | None
    promising: bool
    promise: float

    @property
    def left(self) -> float:
        return self.duration if self.remaining is None else self.remaining


@dataclass(frozen=True)
class Template:
    """What `template` found, and the `question` that its sheet is to remember. The most urgent come first.

    `also_offered` are not worth pricing, but have offers, and a package must stand on a sheet whole.
    """

    goal: Goal
    deadline: Deadline | None
    candidates: list[Candidate]
    warnings: list[str]
    assumption: Assumption
    question: Question
    is_immovable: bool
    links: list[DrivingLink]
    also_offered: list[Candidate]

    @property
    def by_promise(self) -> list[Candidate]:
        return sorted(self.candidates, key=lambda each: (not each.promising, -(each.cut or 0), -each.promise))


def template(
    schedule: Schedule,
    deadline: When | None = None,
    *,
    target: str | None = None,
    assume: Assume = None,
    keep: Keep = None,
    **rates: Unpack[Rates],
) -> Template:
    """The work still to do that matters for a deadline; without a deadline, all that leads to the goal.

    With `assume`, the work that a plan under that assumption cuts comes first. What is in `keep` is not listed.
    """
    typed_cut = schedule.question.cut if deadline is None and target is None else None
    deadline, target = schedule.question.aim(deadline, target)
    dates = compute(schedule)
    goal = goal_of(dates, target, deadline)
    timings, warnings = dates.timings, stored.all_warnings(dates)
    limit = goal.finish if deadline is None else goal.resolve(deadline)
    margins, summary, assumption = goal.margins(limit), None, assumption_of(schedule, assume, keep, **rates)
    if deadline is None:
        # A cut in what leads to the goal may bring in what does not.
        matter = mattering(
            goal, dates.schedule.start - 1, {node for node, margin in margins.items() if margin is not None}
        )
    else:
        warnings += goal.held(limit, margins) + goal.caveats(limit)
        matter = mattering(goal, limit, goal.overrunning(limit))
        matter = _with_offers(goal, limit, assumption, matter, warnings) if schedule.offers else matter
        summary = summarize(goal, limit, matter)
    is_immovable = deadline is not None and is_past_help(goal, limit)
    cuts = _cuts(goal, None if deadline is None else limit, assumption, warnings) if assumption.text else {}
    listed = {node for node in (*matter, *cuts) if node.duration and node.place not in assumption.kept}
    listed = set() if is_immovable else listed
    promises = _promises(goal, {node: margins.get(node) for node in listed}, 0 if summary else _LIKELY_CUT)
    best = sorted(promises, key=lambda node: (-promises[node], node.place))[:_MOST_MARKED]
    marked, ranked = set(cuts) or {node for node in best if promises[node] >= promises[best[0]] / 10}, []
    offered = {each.place for offer in schedule.offers for each in offer.changes if not isinstance(each, Relink)}
    for node, timing in zip(dates.work, timings, strict=True):
        activity, margin = dates.logic.activity(node), margins[node]
        if node not in listed and node.place not in offered:
            continue
        day, ends = schedule.day_length(activity), timing[:2]
        remaining = activity.progress.remaining / day if activity.progress else None
        overrun = -margin / day if summary and margin is not None else None
        urgency = timing.total_float if not (summary or goal.target) else NEVER if margin is None else margin
        cut = cuts[node] / day if node in cuts else None
        lengths = activity.duration / day, remaining, overrun, timing.total_float / day, cut
        times = dates.days(ends[0]), dates.days(ends[1]), dates.date(ends[0]), dates.date(ends[1])
        candidate = Candidate(
            activity, *lengths, _wbs(schedule, activity), *times, node in marked, promises.get(node, 0)
        )
        ranked.append((-(cut or 0), urgency / day, timing.early_start, node.place, node, candidate))
    question = _question(goal, deadline, limit)._replace(
        assume=assumption.text or None, rates=assumption.overtime.changed
    )
    question = question._replace(cut=question.cut or typed_cut, keep=assumption.keep)
    rows, others = ([row for *_, node, row in sorted(ranked) if (node in listed) is each] for each in (True, False))
    late = {node: each for node, each in margins.items() if each is not None and (each < 0 or deadline is None)}
    links = driving_links(dates, late)
    return Template(goal, summary, rows, warnings, assumption, question, is_immovable, links, others)


def _with_offers(goal: Goal, limit: int, assumption: Assumption, matter: set[Node], warnings: list[str]) -> set[Node]:
    """What matters once the offers that are known may be taken. A package can cut what does not matter by itself."""
    from pmtools.analysis.tradeoff.offers import UnpricedError
    from pmtools.analysis.tradeoff.problem import Problem

    try:
        problem = Problem(goal, 1, assumption._replace(is_overtime=False))
    except UnpricedError as error:  # The new sheet is the place to mend that.
        warnings.append(str(error))
        return matter
    cut = {problem.logic.node_of[node.place] for node in matter} | problem.offered.keys() & problem.activities.keys()
    switches = {switch: problem.domains[switch].durations for switch in problem.switches.values()}
    places = {
        node.place for node in spread(problem.logic, lambda: problem.limits.by(problem.line, limit), cut, switches)
    }
    return {node for node in goal.dates.work if node.place in places}


def _promises(goal: Goal, margins: Mapping[Node, int | None], cut: int) -> dict[Node, float]:
    """The days that each may give to its path, if it needs them, weighted by how far that path overruns."""
    schedule, promises = goal.dates.schedule, {}
    for node, margin in margins.items():
        if margin is None or not (activity := goal.dates.logic.activity(node)).is_work:
            continue
        day, options = schedule.day_length(activity), activity.options
        likely = 0 if activity.elapsed or activity.marked_milestone else activity.remaining * _LIKELY_SHARE
        room = min(activity.duration - options.shortest, activity.remaining) if options else likely
        if room > 0 and (overrun := cut - margin / day) > 0:
            promises[node] = min(room / day, overrun) * overrun**2
    return promises


def _wbs(schedule: Schedule, activity: Activity) -> str | None:
    """The two summaries next above it, short of one that holds the whole project."""
    rows, names, place = schedule.activities, list[str](), activity.parent
    while place is not None and len(names) < 2:
        is_whole = place == 0 and _top_of(rows, len(rows) - 1) == 0
        names += [rows[place].name or rows[place].id] * (not (is_whole and names))
        place = rows[place].parent
    return " > ".join(reversed(names)) or None


def _top_of(rows: list[Activity], place: int) -> int:
    while (parent := rows[place].parent) is not None:
        place = parent
    return place


def _question(goal: Goal, deadline: When | None, limit: int) -> Question:
    """A cut is kept as the moment that it stands for, so that it does not slip with the schedule."""
    target, text = goal.target.id if goal.target else None, None if deadline is None else str(deadline).strip()
    if not (text and text.startswith(("-", "+", "\u2212"))):
        return Question(text, None, target)
    moment = goal.dates.date(limit)
    return Question(
        moment.isoformat() if moment else f"{goal.dates.days(limit):.6f}".rstrip("0").rstrip("."), text, target
    )


def _cuts(goal: Goal, limit: int | None, assumption: Assumption, warnings: list[str]) -> dict[Node, int]:
    """What is cut to meet a deadline or, without one that can be met, to finish as early as can be."""
    from pmtools.analysis.tradeoff.aim import Aim
    from pmtools.analysis.tradeoff.nearest import cheapest_for, earliest
    from pmtools.analysis.tradeoff.problem import Problem
    from pmtools.analysis.tradeoff.solver.search import Solver
    from pmtools.analysis.tradeoff.watch import Watch

    problem = Problem(goal, 1, assumption)
    warnings += problem.about_the_assumption(with_step=False)
    with Watch(_SECONDS_TO_PLAN) as watch:
        solver = Solver(problem, watch)
        plan = None if limit is None else solver.solve(Aim(limit)).plan
        if plan is None:
            plan = cheapest_for(solver, Aim(), earliest(solver)).plan or {}
            missed = (
                f"With {assumption.text} assumed, no plan was found for the deadline. The cuts are the nearest plan's."
            )
            warnings += [missed] * (limit is not None)
    cuts = {node.place: node.duration - plan[node] for node in problem.activities if node in plan}
    return {node: cut for node in goal.dates.work if (cut := cuts.get(node.place, 0)) > 0}
