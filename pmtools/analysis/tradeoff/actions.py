"""A plan as what is to be done: the durations, links and packages that it changes, and when each must be decided."""

from dataclasses import replace
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from pmtools.analysis.common.goal import Goal
from pmtools.analysis.tradeoff.problem import Plan, Problem
from pmtools.engine import Node
from pmtools.errors import count
from pmtools.model.link_text import link_text
from pmtools.model.offers import Change, Offer, Relink, Saving
from pmtools.model.options import from_normal
from pmtools.model.schedule import Link, Schedule
from pmtools.model.time import DAY


class Crashed(NamedTuple):
    """An activity in the plan. Durations are in its own days; `extra_cost` is above that of its planned duration.

    Where its cut is `assumed`, that cost is the days, and not money. In a `package`, that has the cost.
    Durations include the time already spent; `remaining` and `planned_remaining` do not.
    """

    id: str
    uid: str
    name: str
    duration: float
    cost: float
    planned_duration: float
    shortened_by: float
    extra_cost: float
    how: str | None = None
    assumed: bool = False
    remaining: float = 0
    planned_remaining: float = 0
    package: str | None = None


class Relinked(NamedTuple):
    """A link that the plan changes. `was` and `becomes` are written as in a Predecessors cell, or are "none"."""

    predecessor: str
    successor: str
    becomes: str
    cost: float
    how: str | None
    was: str
    package: str | None


class Packaged(NamedTuple):
    """A package that the plan takes, and the IDs of the activities whose durations or links it changes."""

    name: str
    cost: float
    activities: tuple[str, ...]


class Instruction(NamedTuple):
    """One decision, whose `kind` is "activity", "link" or "package". It must be taken by its `start`.

    That is when the first of its `activities` starts, or goes on. `days_gained` are the most working days by which one
    of them finishes sooner than it would without this, in the same plan. Where it is `assumed`, `cost` is days.
    """

    kind: str
    what: str
    activities: tuple[str, ...]
    start: float
    start_date: datetime | None
    days_gained: float
    cost: float
    assumed: bool = False


class Actions:
    """`goal` is the plan's outcome."""

    def __init__(self, problem: Problem, plan: Plan, goal: Goal) -> None:
        self._problem, self._plan, self._goal, self._rows = problem, plan, goal, problem.schedule.activities
        self._packages = problem.packages.taken(plan)
        singles = (offer for setting, offer in problem.single.items() if plan[setting[0]] == setting[1])
        # The offer that gives each choice its value, and its change. A package's wins over a single one.
        self._by_offer: dict[Node, tuple[Offer, Change]] = {
            problem.setting(change)[0]: (offer, change)
            for offer in (*singles, *(package.offer for package in self._packages))
            for change in offer.changes
        }

    def on(self, goal: Goal) -> "Actions":
        """The same plan, where it has another outcome."""
        return Actions(self._problem, self._plan, goal)

    @cached_property
    def activities(self) -> tuple[Crashed, ...]:
        return tuple(map(self._crashed, self._problem.logic.work))

    def links(self) -> list[Relinked]:
        return [
            self._relinked(offer, change) for offer, change in self._by_offer.values() if isinstance(change, Relink)
        ]

    def packages(self) -> list[Packaged]:
        return [Packaged(each.offer.name, each.offer.cost, self._ids(each.offer)) for each in self._packages]

    def instructions(self) -> list[Instruction]:
        """In the order in which they must be decided."""
        problem, found = self._problem, []
        for node, row in zip(problem.logic.work, self.activities, strict=True):
            if row.shortened_by and not row.package:
                what = self._words(Saving(node.place, node.duration - self._plan[node], row.how or ""))
                begins = self._begins([node.place])
                found.append(
                    Instruction("activity", what, (row.id,), *begins, row.shortened_by, row.extra_cost, row.assumed)
                )
        offers = [offer for offer, change in self._by_offer.values() if isinstance(change, Relink) and not offer.name]
        found += [self._instruction("link", each, self._words(each.changes[0])) for each in offers]
        for offer in (package.offer for package in self._packages):
            texts = (self._words(change, " ({})") for change in offer.changes)
            steps = "; ".join(text[0].lower() + text[1:] for text in texts)
            found.append(self._instruction("package", offer, f"{offer.name}: {steps}"))
        return sorted(found, key=lambda each: (each.start, -each.cost))

    def schedule(self) -> Schedule:
        """The plan as a schedule, with what is still on offer. Assumed days cost nothing.

        The price of a link or of a package is no activity's, so it is not in there.
        """
        problem, schedule = self._problem, self._goal.dates.schedule
        activities, changed = schedule.activities.copy(), set[int | Link](problem.relinked(self._plan))
        for node, row in zip(problem.logic.work, self.activities, strict=True):
            if row.shortened_by and not row.assumed:
                activity = activities[node.place]
                own = None if node in self._by_offer else activity.options
                activities[node.place] = replace(
                    activity, cost=row.cost, options=own and from_normal(own, activity.duration)
                )
                changed.add(node.place)
        offers = (each for each in schedule.offers if changed.isdisjoint(change[0] for change in each.changes))
        return replace(schedule, activities=activities, offers=tuple(offers))

    def _crashed(self, node: Node) -> Crashed:
        problem, activity = self._problem, self._rows[node.place]
        day, planned = problem.schedule.day_length(activity), activity.duration
        offer, change = self._by_offer.get(node) or (None, None)
        duration, cost, extra = planned, activity.cost, 0.0
        if node in self._plan:
            duration, choices = self._plan[node], problem.domains[node]
            cost = choices.cost(planned if offer and offer.name else duration)
            extra = offer.cost if offer and not offer.name else cost - choices.cost(planned)
        names, how = (activity.id, activity.uid, activity.name), change.how if change else activity.how(duration)
        cut, is_assumed = planned - duration, node in problem.assumed
        left = (activity.remaining - cut) / day, activity.remaining / day
        figures = duration / day, cost, planned / day, cut / day, extra
        return Crashed(*names, *figures, how or None, is_assumed, *left, (offer and offer.name) or None)

    def _relinked(self, offer: Offer, change: Relink) -> Relinked:
        link, becomes, how = change
        ends, cost = (self._rows[link.predecessor].id, self._rows[link.successor].id), 0 if offer.name else offer.cost
        return Relinked(*ends, self._text(becomes), cost, how or None, self._text(link), offer.name or None)

    def _text(self, link: Link | None) -> str:
        return link_text(link, self._problem.schedule) if link else "none"

    def _ids(self, offer: Offer) -> tuple[str, ...]:
        return tuple(self._rows[place].id for place in _places(offer))

    def _instruction(self, kind: str, offer: Offer, what: str) -> Instruction:
        problem, places = self._problem, _places(offer)
        undone = {node: problem.planned[node] for node, _ in map(problem.setting, offer.changes)}
        with_it, without = (
            problem.placed(self._goal).shown.finish,
            problem.dates(self._plan | undone).placed.shown.finish,
        )
        gained = max(
            node.calendar.between(with_it[node.index], without[node.index])
            / problem.schedule.day_length(self._rows[node.place])
            for place in places
            for node in problem.logic.under(place)
        )
        return Instruction(kind, what, self._ids(offer), *self._begins(places), gained, offer.cost)

    def _begins(self, places: list[int]) -> tuple[float, datetime | None]:
        dates = self._goal.dates
        nodes = (node for place in places for node in dates.logic.under(place) if not node.finished)
        first = min(dates.early.start[node.index] for node in nodes)
        return dates.days(first), dates.date(first)

    def _words(self, change: Change, around_how: str = ": {}") -> str:
        how = around_how.format(change.how) * bool(change.how)
        if isinstance(change, Relink):
            return self._link_words(change.link, change.becomes) + how
        assert isinstance(change, Saving)
        activity = self._rows[change.place]
        days = count(abs(change.ticks) / self._problem.schedule.day_length(activity), "day")
        return f"{'Shorten' if change.ticks >= 0 else 'Lengthen'} {activity.label} by {days}{how}"

    def _link_words(self, link: Link, becomes: Link | None) -> str:
        successor = self._rows[link.successor].label
        if becomes is None:
            return f"Do not hold {successor} for {self._rows[link.predecessor].label}"
        verb, old_verb = "Finish" if becomes.type.to_finish else "Start", ""
        if link.type.to_finish != becomes.type.to_finish:
            old_verb = "finishing " if link.type.to_finish else "starting "
        new, old = (self._rows[each.predecessor].label for each in (becomes, link))
        now, before = self._when(becomes, new), self._when(link, "that" if old == new else old)
        return f"{verb} {successor} {now}, instead of {old_verb}{before}"

    def _when(self, link: Link, predecessor: str) -> str:
        """Such as: 3 days after A starts."""
        event = f"{predecessor} {'finishes' if link.type.from_finish else 'starts'}"
        if not (amount := link.percent or link.lag):
            return f"once {event}"
        day, unit = (DAY, "calendar day") if link.elapsed else (self._problem.schedule.lag_day(link), "day")
        share = f"{abs(link.percent):g}% of the predecessor's duration"
        length = share if link.percent else count(abs(link.lag) / day, unit)
        return f"{length} {'after' if amount > 0 else 'before'} {event}"


def _places(offer: Offer) -> list[int]:
    return list(
        dict.fromkeys(each.link.successor if isinstance(each, Relink) else each.place for each in offer.changes)
    )
