"""What it means to meet a date. Every question about a deadline takes it from here.

- What must finish does so by the date. A constraint or a manual date on the last activity, or on the target, cannot
  do the finishing: that one counts where its links put it.
- No constraint, task deadline or link into a manual task is overrun by more than it is today.
- The dates that a file requires are met if each of them is. They are missed by as much as the worst of them is, in
  the project's working time.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from pmtools.engine.logic import Logic
from pmtools.engine.nodes import Node, Role
from pmtools.engine.times import Placed, Times
from pmtools.model.calendar import CLOCK, Calendar
from pmtools.model.time import NEVER

UNLIMITED = (NEVER, NEVER)


class FinishLine(NamedTuple):
    """The nodes that must finish, and those of them that count where their links put them.

    A line of several dates is held against the `last` of them, and `sooner` has the nodes with an earlier one. Such a
    node counts as finishing as far from `last` as it does from its own date. So one instant says how all dates stand.
    """

    nodes: list[Node]
    by_links: frozenset[Node]
    sooner: Mapping[Node, int] = {}  # A read-only proxy would keep results from being pickled.
    last: int = NEVER
    calendar: Calendar = CLOCK

    @classmethod
    def of_project(cls, logic: Logic) -> "FinishLine":
        pinned = [node for node in logic.ends if node.is_pinned]
        followed = logic.linked(into=False) if pinned else ()
        return cls(logic.ends, frozenset(node for node in pinned if node.place not in followed))

    @classmethod
    def of_target(cls, logic: Logic, place: int) -> "FinishLine":
        nodes = logic.under(place)
        return cls(nodes, frozenset(node for node in nodes if node.is_pinned))

    @classmethod
    def of(cls, logic: Logic, place: int | None) -> "FinishLine":
        """Of a row or, for None, of the project."""
        return cls.of_project(logic) if place is None else cls.of_target(logic, place)

    @classmethod
    def of_dates(cls, logic: Logic, lines: Iterable[tuple["FinishLine", int]]) -> "FinishLine":
        """Several lines at once, each with a date of its own. What is finished can no longer be held to one."""
        due, by_links = dict[Node, int](), set[Node]()
        for line, date in lines:
            due |= {node: min(date, due.get(node, NEVER)) for node in line.nodes if not node.finished}
            by_links |= line.by_links
        last = max(due.values())
        sooner = {node: date for node, date in due.items() if date < last}
        return cls(list(due), frozenset(by_links), sooner, last, logic.schedule.calendar)

    def due(self, node: Node, instant: int) -> int:
        """When one of its nodes must finish, for the line to be reached by an instant."""
        own = self.sooner.get(node)
        if own is None:
            return instant
        shift = self.calendar.between(self.last, instant)
        return self.calendar.start_at(self.calendar.work(own) + shift) if shift or instant > self.last else own

    def dues(self, instant: int) -> dict[Node, int]:
        """The same for all its nodes."""
        return dict.fromkeys(self.nodes, instant) | {node: self.due(node, instant) for node in self.sooner}

    def counted(self, node: Node, finish: int) -> int:
        """The inverse of `due`: the first instant for which a node's finish is in time."""
        own = self.sooner.get(node)
        if own is None:
            return finish
        instant = self.calendar.finish_at(self.calendar.work(self.last) + self.calendar.between(own, finish))
        return max(instant, self.last + 1) if finish > own else instant

    def own_finish(self, node: Node, placed: Placed) -> int:
        return (placed.asked if node in self.by_links else placed.shown).finish[node.index]

    def last_among(self, nodes: list[Node]) -> list[Node]:
        """Of some nodes in order, those that must finish, and that no other which must is sure to finish after."""
        own, outlasted, found = set(self.nodes), set[Node](), []
        for node in reversed(nodes):
            if node in own and (node not in outlasted or node in self.by_links or node in self.sooner):
                found.append(node)
            if (node in own or node in outlasted) and not (node.fixed or node.hard or node.role is Role.FIRST_START):
                held = (each for each in node.incoming if not (each.to_finish and node.ends_with_work))
                sure = (each for each in held if not (each.percent or each.when))
                outlasted.update(each.source for each in sure if each.from_finish and each.lag >= 0)
        return found

    def finish_of(self, node: Node, placed: Placed) -> int:
        return self.counted(node, self.own_finish(node, placed))

    def shown_in(self, times: Times) -> int:
        """When the last of it finishes, if pins are believed."""
        return self.reached(Placed(times, times))

    def reached(self, placed: Placed) -> int:
        """When the last of it finishes."""
        if self.sooner:
            return max(self.finish_of(node, placed) for node in self.nodes)
        return max([placed.shown.last(self.nodes), *(placed.asked.finish[node.index] for node in self.by_links)])


class Limits(NamedTuple):
    """The latest start and finish that the links may ask of nodes, and the latest finish that nodes may show."""

    asked: Mapping[Node, tuple[int, int]]
    shown: Mapping[Node, int]

    @classmethod
    def no_worse_than(cls, logic: Logic, today: Placed) -> "Limits":
        asked = {}
        for node in (node for node in logic.unfinished if not node.is_ordinary):
            start, finish = today.asked.of(node)
            if node.fixed and node.role is not Role.FIRST_START:
                asked[node] = (start, max(finish, node.finish_cap) if node.role is Role.ACTIVITY else finish)
            elif node.start_cap < NEVER or node.finish_cap < NEVER:
                asked[node] = (max(start, node.start_cap), max(finish, node.finish_cap))
        return cls(asked, {})

    def by(self, line: FinishLine, instant: int | None) -> "Limits":
        """These limits, and a finish line reached by an instant."""
        if instant is None:
            return self
        asked, shown = dict(self.asked), line.dues(instant)
        for node in line.nodes if line.by_links or line.sooner else ():
            if node in line.by_links or (node in line.sooner and not (node.fixed or node.hard)):
                start, finish = asked.get(node, UNLIMITED)
                asked[node] = (start, min(finish, shown.pop(node)))
        shown |= {node: due for node, due in self.shown.items() if due < shown.get(node, NEVER)}
        return Limits(asked, shown)

    def broken(self, placed: Placed) -> list[Node]:
        """The nodes that pass a limit of their own."""
        (starts, finishes), shown = placed.asked, placed.shown.finish
        return [
            *(
                node
                for node, (start, end) in self.asked.items()
                if starts[node.index] > start or finishes[node.index] > end
            ),
            *(node for node, finish in self.shown.items() if shown[node.index] > finish),
        ]
