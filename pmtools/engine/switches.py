"""The logic of a schedule in which some links may take other forms.

It holds the edges of all forms at once. Each such link has a switch, whose value is the number of its form, and an edge
is in force `when` its switches have certain values. `Bounds` takes a switch's values as it takes durations.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from pmtools.engine.dates import Dates
from pmtools.engine.finish import FinishLine
from pmtools.engine.logic import Logic
from pmtools.engine.nodes import Edge, Node, Role, activity_node
from pmtools.engine.times import Placed, Times
from pmtools.model.outline import in_one_branch
from pmtools.model.schedule import Link, LinkType
from pmtools.model.time import NEVER

_GATES = (Role.START_GATE, Role.FINISH_GATE)


class SwitchedLogic(Logic):
    """All forms together must make no loop. A form of None is no link.

    None may lead into finished work, or leave an actual date after the status date: `Logic` has no plain edge for it.
    """

    def __init__(self, today: Dates, forms: Mapping[Link, Sequence[Link | None]]) -> None:
        schedule = today.schedule
        self.switches = {link: Node(link.successor, Role.SWITCH) for link in forms}
        self._fixed = [link for link in schedule.links if link not in forms]
        # A form may equal another link, so each is a new object, and is known by its identity.
        self._forms = {self.switches[link]: [each and Link(*each) for each in own] for link, own in forms.items()}
        links = [*self._fixed, *(each for own in self._forms.values() for each in own if each)]
        shared = {link.predecessor for link in links if link.percent and schedule.activities[link.predecessor].summary}
        lengths = {at: schedule.calendar.between(*today.spans[at]) for at in shared if at in today.spans}
        super().__init__(replace(schedule, links=links), lengths)
        self.switched_edges = [edge for node in self.nodes for edge in node.incoming if edge.when]

    def own_line(self, line: FinishLine) -> FinishLine:
        """A line that was drawn in the logic of one choice of forms."""
        twins = {(node.place, node.role): node for node in self.nodes}
        own = {node: twins[node.place, node.role] for node in line.nodes}
        return line._replace(
            nodes=list(own.values()),
            by_links=frozenset(own[node] for node in line.by_links if node in own),
            sooner={own[node]: date for node, date in line.sooner.items()},
        )

    def own_dates(self, dates: Dates) -> Placed:
        """The dates of one choice of forms. A helper that it has no need of is never late."""
        theirs = {(node.place, node.role): node.index for node in dates.logic.nodes}
        order = [theirs.get((node.place, node.role)) for node in self.nodes]
        asked, shown = ([[-NEVER if at is None else end[at] for at in order] for end in each] for each in dates.placed)
        return Placed(Times(*asked), Times(*shown))

    def _unbound(self) -> set[int]:
        """What is free of the project's start under some forms. `_bind_to_start` holds it under the others."""
        return self.linked(into=True) - {link.successor for link in self._fixed if link.type is LinkType.FF}

    def _connect_helpers(self) -> None:
        super()._connect_helpers()
        values = {id(form): (switch, at) for switch, own in self._forms.items() for at, form in enumerate(own) if form}
        for node in (*self.node_of.values(), *self._helpers.values()):
            for edge in node.outgoing:
                if id(edge.link) in values:
                    edge.when = (values[id(edge.link)],)
        for gate in sorted((each for each in self._helpers.values() if each.role in _GATES), key=lambda g: g.place):
            self._pass_through(gate)
        if not self.schedule.rules.start_binds_all:
            self._bind_to_start()

    def _pass_through(self, gate: Node) -> None:
        """Switched edges go straight to what is under a summary, since a gate with no edge in force has no date."""
        for edge in [each for each in gate.incoming if each.when]:
            edge.detach()
            for onward in gate.outgoing:
                if not onward.target.stands_alone:
                    replace(edge, target=onward.target, to_finish=onward.to_finish).attach()
        if not gate.incoming and gate.start_floor == -NEVER:
            for onward in gate.outgoing.copy():
                onward.detach()
            del self._helpers[gate.place, gate.role]

    def _bind_to_start(self) -> None:
        schedule, origins = self.schedule, self._origins()
        start = Node(0, Role.PROJECT_START, fixed=(schedule.start, schedule.start), finished=True)
        always_linked = self.linked(into=True, links=self._fixed)
        for node in {node: None for switch in self._forms for node in self.under(switch.place)}:
            bound = activity_node(schedule, node.place, self.activity(node), schedule.start)
            if origins[node.place] == -NEVER and bound.start_floor > node.start_floor:
                for when in self._when_bound(node.place, may_be_unlinked=node.place not in always_linked):
                    Edge(start, node, True, False, when=when).attach()
        if start.outgoing:
            self._helpers[0, start.role] = start

    def _when_bound(self, place: int, *, may_be_unlinked: bool) -> Iterator[tuple[tuple[Node, int], ...]]:
        """An activity is bound by the project's start if it has an FF link, or no link at all."""
        above = {
            switch: forms
            for switch, forms in self._forms.items()
            if switch.place <= place and in_one_branch(self.schedule.activities, switch.place, place)
        }
        for switch, forms in above.items():
            for at, form in enumerate(forms):
                if form and form.successor == place and form.type is LinkType.FF:
                    yield ((switch, at),)
        if may_be_unlinked and all(None in forms for forms in above.values()):
            yield tuple((switch, forms.index(None)) for switch, forms in above.items())
