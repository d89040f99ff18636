"""Which ends of each activity are linked, and the warning for open ends that look redundant."""

from collections.abc import Callable, Collection

from pmtools.analysis.common.goal import Goal
from pmtools.engine import Logic, Node
from pmtools.errors import Notice
from pmtools.model.outline import with_summaries
from pmtools.model.schedule import Link, named

START, FINISH = 1, 2


class Ends:
    """By place, the ends (`START | FINISH`) that links lead into and out of, its summaries' links included.

    `links` leaves out those of inactive rows and empty summaries.
    """

    def __init__(self, logic: Logic) -> None:
        schedule = logic.schedule
        live = with_summaries(schedule.activities, logic.node_of)
        self.links: list[Link] = [
            link for link in schedule.links if link.predecessor in live and link.successor in live
        ]
        self.into, self.out_of = [0] * len(schedule.activities), [0] * len(schedule.activities)
        for link in self.links:
            self.into[link.successor] |= FINISH if link.type.to_finish else START
            self.out_of[link.predecessor] |= FINISH if link.type.from_finish else START
        for place, activity in enumerate(schedule.activities):
            if activity.parent is not None:
                self.into[place] |= self.into[activity.parent]
                self.out_of[place] |= self.out_of[activity.parent]


def open_ends(goal: Goal) -> list[Node]:
    """The unfinished work without a successor, other than what must finish."""
    dates = goal.dates
    activities, followed = dates.schedule.activities, dates.logic.linked(into=False)
    named_ids = {each.id for each in goal.required}
    targets = {node.place for node in goal.ends if goal.target or activities[node.place].id in named_ids}
    return [
        node
        for node in dates.work
        if not (node.place in followed or node.finished or node.place in targets)
        and node.calendar.between(dates.early.finish[node.index], dates.finish) > 0
    ]


def open_end_warnings(goal: Goal, mattering: Callable[[], Collection[Node]]) -> list[str]:
    """One line, if activities without a successor come out redundant. `mattering` gives the others."""
    loose = open_ends(goal)
    matter = mattering() if loose else ()
    doubtful = [goal.dates.logic.activity(node) for node in loose if node not in matter]
    if not doubtful:
        return []
    text = f"Without a successor, {named(doubtful)} may only look redundant. `pmtools check` lists the open ends."
    return [Notice(text)]
