"""Whether an edit is sure to leave a finish where it is, from the floats and without scheduling the whole job again.

The rows around the edit are made into a small schedule of their own, so that every rule applies to them. Those that
the edit bears on are placed anew, after the others at their present dates. The finish then stays if none of them
passes its latest dates, and none that drives the finish comes sooner.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from pmtools.engine import passes
from pmtools.engine.dates import Dates
from pmtools.engine.finish import FinishLine
from pmtools.engine.logic import Logic
from pmtools.engine.nodes import Edge, Node, Role
from pmtools.engine.placing import ceiling, place
from pmtools.engine.times import Times
from pmtools.errors import InputError
from pmtools.model.edit import Edit
from pmtools.model.schedule import Activity, ConstraintType, Link
from pmtools.model.time import NEVER


class Leeway:
    """For the finish of the row at `target`, or of the project."""

    def __init__(self, dates: Dates, target: int | None) -> None:
        self._logic, self._schedule, self._early = logic, schedule, early = dates.logic, dates.schedule, dates.earliest
        ends = FinishLine.of(logic, target).nodes
        self._target, self._finish = target, early.last(ends)
        self._latest = passes.latest(logic, early, dict.fromkeys(ends, self._finish), finished=True)
        self._driving = self._drivers(ends)
        self._erratic = logic.leading_to(filter(_is_erratic, logic.leading_to(ends)))
        self._into: dict[int, list[Link]] = defaultdict(list)
        self._out_of: dict[int, list[Link]] = defaultdict(list)
        for link in schedule.links:
            self._into[link.successor].append(link)
            self._out_of[link.predecessor].append(link)
        # In these cases the forward pass alone does not give the finish.
        waiting = ends if schedule.rules.waits_within_free_float else logic.nodes
        self._is_forward = not (
            schedule.finish is not None
            or logic.summary_durations
            or self._finish <= schedule.start
            or (target is not None and any(node.as_late_as_possible for node in waiting))
        )

    def absorbs(self, edit: Edit) -> bool:
        """False only says that the floats cannot tell."""
        if edit.settings or not self._is_forward or not all(map(self._is_plain, edit.rows.items())):
            return False
        touched, sources = self._touched(edit), [link.predecessor for link in (*edit.dropped, *edit.added)]
        if any(self._schedule.activities[at].summary for at in (*touched, *sources)) or self._may_loop(edit, touched):
            return False
        try:
            placed = self._placed_anew(edit, touched)
        except InputError:
            return False
        return placed is not None and all(self._is_harmless(at, placed.get(at)) for at in touched)

    def _drivers(self, ends: list[Node]) -> set[Node]:
        """The nodes that could bring the finish forward by coming sooner, with every tie among them."""
        early = self._early
        found = {node for node in ends if early.finish[node.index] == self._finish}
        for node in reversed(self._logic.nodes):
            if node in found and not node.fixed:
                found.update(edge.source for edge in node.incoming if self._holds(edge))
        return found

    def _holds(self, edge: Edge) -> bool:
        """Whether an edge alone puts an end of its target where that is."""
        node, reach = edge.target, self._early.reach(edge)
        if node.role is Role.FIRST_START:
            return True
        start, finish = place(node, node.span, *((-NEVER, reach) if edge.to_finish else (reach, -NEVER)))[2:]
        return start >= self._early.start[node.index] or finish >= self._early.finish[node.index]

    def _is_plain(self, item: tuple[int, Activity]) -> bool:
        """Whether a row stays in its outline, neither joins nor leaves a summary that counts, and does not wait."""
        (at, row), rows = item, self._schedule.activities
        if row.parent != rows[at].parent or any(each.type is ConstraintType.ALAP for each in row.constraints):
            return False
        return row.active == rows[at].active or not any(
            each == self._target or rows[each].binds or each in self._into or each in self._out_of
            for each in self._schedule.summaries_of(at)
        )

    def _may_loop(self, edit: Edit, touched: set[int]) -> bool:
        """Whether a touched row leads back to the start of a new link."""
        sources = set(self._nodes(link.predecessor for link in edit.added))
        last = max((node.index for node in sources), default=-1)
        waiting = self._nodes(touched)
        reached = set(waiting)
        while waiting:
            onward = {edge.target for edge in waiting.pop().outgoing if edge.target.index <= last} - reached
            reached |= onward
            waiting += onward
        return not reached.isdisjoint(sources)

    def _nodes(self, places: Iterable[int]) -> list[Node]:
        found = ((self._logic.node_of.get(at), self._logic.helper(at, Role.BRIDGE)) for at in places)
        return [node for pair in found for node in pair if node]

    def _row(self, edit: Edit, at: int) -> Activity:
        return edit.rows.get(at) or self._schedule.activities[at]

    def _links_into(self, edit: Edit, at: int) -> list[Link]:
        kept = [link for link in self._into.get(at, ()) if link not in edit.dropped]
        return kept + [link for link in edit.added if link.successor == at]

    def _touched(self, edit: Edit) -> set[int]:
        """The rows that an edit changes, or whose links it does. A finished one may pass a wait on to more."""
        links = [*edit.dropped, *edit.added, *(link for at in edit.rows for link in self._out_of.get(at, ()))]
        found = {*edit.rows, *(link.successor for link in links)}
        rules = self._schedule.rules
        sources = {link.predecessor for link in links if self._row(edit, link.successor).finished}
        if rules.schedules_remaining_work and rules.retained_logic and any(self._may_wait(edit, at) for at in sources):
            waiting = list(found)
            while waiting:
                if self._row(edit, at := waiting.pop()).finished:
                    onward = {link.successor for link in self._out_of.get(at, ())} - found
                    found |= onward
                    waiting += onward
        return found

    def _may_wait(self, edit: Edit, at: int) -> bool:
        return not self._row(edit, at).finished or self._logic.helper(at, Role.BRIDGE) is not None

    def _around(self, edit: Edit, touched: set[int]) -> tuple[list[int], list[Link]]:
        """The rows and links that the dates of the touched rows are worked out from."""
        logic, links = self._logic, list[Link]()
        followed, waiting = set(touched), list(touched)
        while waiting:
            at = waiting.pop()
            links += (into := self._links_into(edit, at))
            bridged = (link.predecessor for link in into if logic.helper(link.predecessor, Role.BRIDGE))
            onward = {*bridged, *self._schedule.summaries_of(at)} - followed
            followed |= onward
            waiting += onward
        sources = {link.predecessor for link in links}
        sources |= {node.place for at in sources for node in logic.under(at)[:1]}  # An empty summary has no links.
        return sorted(followed.union(sources, *map(self._schedule.summaries_of, sources))), links

    def _placed_anew(self, edit: Edit, touched: set[int]) -> dict[int, tuple[int, int]] | None:
        """The early dates of the touched rows that stay active, or None if they need more than is known."""
        places, links = self._around(edit, touched)
        own: dict[int | None, int] = {at: index for index, at in enumerate(places)}
        rows = [replace(row := self._row(edit, at), parent=own.get(row.parent)) for at in places]
        links = [Link(own[link.predecessor], own[link.successor], *link[2:]) for link in links]
        part = Logic(replace(self._schedule, activities=rows, links=links))
        times, placed = Times.blank(len(part.nodes)), dict[int, tuple[int, int]]()
        for node in part.nodes:
            at, is_activity = places[node.place], node.role is Role.ACTIVITY
            if at in touched:
                dates = place(node, node.span, *times.entering(node))[2:]
                placed |= {at: dates} if is_activity else {}
            elif known := self._logic.node_of[at] if is_activity else self._logic.helper(at, node.role):
                dates = self._early.of(known)
            else:
                return None
            times.start[node.index], times.finish[node.index] = dates
        return placed

    def _is_harmless(self, at: int, dates: tuple[int, int] | None) -> bool:
        """Whether a row can take these dates, or with None be left out."""
        node = self._logic.node_of.get(at)
        if node is None:
            return dates is None or self._target is not None or dates[1] <= self._finish
        if node in self._erratic:
            return False
        if dates is None:
            return node not in self._driving
        return all(
            new == now or (new <= latest if new > now else node not in self._driving)
            for new, now, latest in zip(dates, self._early.of(node), self._latest.of(node), strict=True)
        )


def _is_erratic(node: Node) -> bool:
    """Whether a pin can show a node sooner when its links are later: the evening before, and not on a day off."""
    return node.hard is not None and ceiling(node, node.span, worst=True) != ceiling(node, node.span, worst=False)
