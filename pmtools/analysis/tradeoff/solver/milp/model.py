"""The paper's models 17 and 18 for some of a problem's nodes. Leaving nodes out can only lower the optimum."""

import math
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, field
from operator import le

from pmtools.analysis.tradeoff.choices import FEW, Choices
from pmtools.analysis.tradeoff.packages import TAKEN
from pmtools.analysis.tradeoff.problem import Plan
from pmtools.analysis.tradeoff.solver.frame import Frame
from pmtools.analysis.tradeoff.solver.milp.costs import Decision, Envelope, decide, decide_loosely
from pmtools.analysis.tradeoff.solver.milp.program import Program, Sum, total
from pmtools.analysis.tradeoff.solver.milp.staircase import Staircase
from pmtools.engine import UNLIMITED, Edge, FinishLine, Node, Role, is_morning
from pmtools.model.calendar import CLOCK, Calendar
from pmtools.model.options import Curve, Modes
from pmtools.model.time import NEVER


@dataclass
class Lessons:
    """What a search has learnt from its earlier models."""

    staircases: dict[Hashable, Staircase] = field(default_factory=dict)
    envelopes: dict[Node, Envelope] = field(default_factory=dict)
    ruled_out: list[Plan] = field(default_factory=list)


class Model:
    """A start variable for each node, on that node's own scale. Activities that are left out take their cheapest."""

    def __init__(self, frame: Frame, nodes: set[Node], lessons: Lessons, *, loose: bool = False) -> None:
        """A `loose` model serves only for its linear relaxation."""
        self._frame, self._scales, self._unit = frame, frame.scales, frame.scales.unit
        self.program, self._lessons = Program(), lessons
        self.decisions: dict[Node, Decision] = {}
        self.crossings: list[tuple[Node | None, Staircase, Sum, Sum]] = []
        self._nodes, self._loose, self._cases = nodes, loose, (frame.best, frame.worst)
        self.asked: dict[Node, tuple[Sum, Sum]] = {}
        self._ports: dict[Node, tuple[Sum, Sum]] = {}
        problem, aim = frame.problem, frame.aim
        self._listed = {edge.source for edge in problem.percent_edges}
        # HiGHS is quicker where starts have more room than they need. Steps and switches want the narrowest windows.
        self._is_roomy = frame.scales.is_single and not problem.switches
        self._horizon = problem.project.reached(frame.worst.placed) if self._is_roomy else -NEVER
        for node in frame.ties:
            self.decisions[node] = decide(self.program, frame.domains[node], self._unit, listed=True)
        self._keep_packages_whole()
        for node in sorted(nodes, key=lambda node: node.index):
            self._add(node)
        for plan in lessons.ruled_out:
            self._rule_out(plan)
        rest = {node: duration for node, duration in frame.cheapest.items() if node not in self.decisions}
        cost = total(decision.cost for decision in self.decisions.values()).plus(problem.cost(rest))
        self.finish = self._latest(problem.line, aim.limit, "goal") if aim.values_time else None
        self.project_finish = self._latest(problem.project, None, "project") if aim.indirect_cost else None
        per_day = self._unit / problem.schedule.units.day
        if self.project_finish:
            cost = cost.plus(self.project_finish, aim.indirect_cost * per_day)
        if self.finish and aim.due is not None:
            cost = cost.plus(self._lateness(self.finish, aim.due), per_day)
        self.cost = cost
        self.objective = Sum().plus(self.finish, per_day) if aim.soonest and self.finish else cost

    def plan(self, values: list[float]) -> Plan:
        domains = self._frame.domains
        chosen = {
            node: domains[node].nearest(each.duration.at(values) * self._unit) for node, each in self.decisions.items()
        }
        return self._frame.cheapest | chosen

    def _add(self, node: Node) -> None:
        frame, program, index = self._frame, self.program, node.index
        scale, reading = self._scales.of[index], self._scales.reading
        span = self._span(node)
        own = frame.best.limits.asked.get(node, UNLIMITED)
        lowest = reading(scale, frame.best.placed.asked.start[index])
        if not self._is_roomy and (enough := frame.soon_enough(node)) > frame.best.placed.asked.start[index]:
            lowest = max(lowest, math.floor(reading(scale, enough)))
        highest = reading(scale, max(frame.worst.placed.asked.start[index], self._horizon))
        start = program.variable(lowest, max(lowest, highest)) if highest > lowest else Sum(lowest)
        self.asked[node] = asked = (start, self._crews_finish(node, start, span) if node.crews else start.plus(span))
        entering = self._before_delay(node, asked) if node.delay and not node.crews else asked
        if node.finish_floor > -NEVER:
            program.order(Sum(reading(scale, node.finish_floor)), entering[1])
        if node.role is Role.FIRST_START:
            self._first_start(node, start)
        else:
            for edge in node.incoming:
                (self._switched_link if edge.when else self._link)(edge, entering[edge.to_finish])
        self._ports[node] = ports = self._shown(node, asked, span)
        self._cap(node, asked, own)
        self._cap(node, ports, frame.best.leaving.of(node))

    def _span(self, node: Node) -> Sum:
        frame = self._frame
        choices = frame.domains.get(node)
        if choices is None:
            return Sum(node.span / self._unit)
        if node not in self.decisions:
            self.decisions[node] = self._decide(node, choices)
        return self.decisions[node].duration.plus((node.span - choices.planned) / self._unit)

    def _decide(self, node: Node, choices: Choices) -> Decision:
        if isinstance(choices.options, Curve) and len(choices.durations) > FEW:
            if node not in self._lessons.envelopes:
                self._lessons.envelopes[node] = Envelope(choices)
            return self._lessons.envelopes[node].decide(self.program, self._unit)
        if self._loose and isinstance(choices.options, Modes) and node not in self._listed:
            return decide_loosely(self.program, choices, self._unit)
        return decide(self.program, choices, self._unit, listed=node in self._listed)

    def _has(self, node: Node, value: int) -> Sum:
        """1 if a listed choice has a value, and else 0."""
        return (self.decisions[node].picks() or {})[value]

    def _keep_packages_whole(self) -> None:
        """A member has a value if a package with that value is taken, and some values only then."""
        takers: dict[tuple[Node, int], list[Sum]] = defaultdict(list)
        for package in self._frame.packages:
            for setting in package.values.items():
                takers[setting].append(self._has(package.switch, TAKEN))
        for (node, value), taken in takers.items():
            most = math.inf if self._frame.problem.packages.is_alone(node, value) else 0
            self.program.require(self._has(node, value).plus(total(taken), -1), 0, most)

    def _crews_finish(self, node: Node, start: Sum, span: Sum) -> Sum:
        """The finish of an activity whose assignments are on several calendars."""
        scales, scale = self._scales, self._scales.of[node.index]
        finish = self._between(scale, [each.placed.asked.finish[node.index] for each in self._cases])
        for calendar, more in node.crews:
            own = scales.one(calendar)
            if self.program.span(span)[0] + more / self._unit > 0:
                begin = self._between(own, [each.placed.asked.start[node.index] for each in self._cases])
                self._cross(node, (node, own, "start"), (start, scale, False), (begin, own))
                end = begin.plus(span).plus(more / self._unit)
                self._cross(node, (node, own, more), (end, own, False), (finish, scale))
        return finish

    def _between(self, scale: Calendar, instants: list[int]) -> Sum:
        """A variable from a best to a worst instant."""
        low, high = (self._scales.reading(scale, each) for each in instants)
        return self.program.variable(low, max(low, high))

    def _cap(self, node: Node, ports: tuple[Sum, Sum], limits: tuple[int, int]) -> None:
        scale = self._scales.of[node.index]
        for port, limit, finish in zip(ports, limits, (False, True), strict=True):
            if limit < NEVER:
                # Work that starts at a reading starts at its last instant.
                starts = self._is_morning(node, finish)
                most = math.floor(self._scales.reading(scale, limit + starts) - starts / self._unit + 1e-9)
                if len(port.terms) == 1 and port.terms[0][1] == 1:
                    variable = port.terms[0][0]
                    self.program.upper[variable] = min(self.program.upper[variable], most - port.constant)
                elif self._binds(node, limit) and self.program.span(port)[1] > most:
                    self.program.order(port, Sum(most))

    def _binds(self, node: Node, limit: int) -> bool:
        """Whether a limit is a node's own, rather than one that its links in the model already pass on."""
        passed_on = any(edge.from_finish and edge.target in self._nodes and not edge.when for edge in node.outgoing)
        return not passed_on or node in self._frame.best.limits.asked or limit == self._frame.aim.limit

    def _is_morning(self, node: Node, finish: bool) -> bool:
        choices = self._frame.domains.get(node)
        span = node.span_at(choices.durations[0]) if choices else node.span
        return is_morning(node, span, finish=finish and bool(span or choices))

    def _shown(self, node: Node, asked: tuple[Sum, Sum], span: Sum) -> tuple[Sum, Sum]:
        """Where a node really is: at its manual date, or at the earlier of its links' date and its constraint's."""
        frame, program = self._frame, self.program
        if not (node.fixed or node.hard):
            return asked
        scale, reading = self._scales.of[node.index], self._scales.reading
        (low, least), (high, _) = (
            (reading(scale, time) for time in each.placed.shown.of(node)) for each in (frame.best, frame.worst)
        )
        if node.fixed or not node.hard:
            return Sum(low), Sum(low).plus(span)
        if all(map(le, frame.best.limits.asked[node], node.hard)):
            return asked
        if node.crews:
            return Sum(low), Sum(least)
        start = program.variable(low, max(low, high))
        ports, on_finish, capped = (start, start.plus(span)), node.hard[1] < NEVER, program.binary()
        program.require(ports[1], least)
        program.require_if(capped, ports[on_finish].plus(-reading(scale, node.hard[on_finish])))
        program.require_if(Sum(1).plus(capped, -1), start.plus(asked[0], -1))
        return ports

    def _before_delay(self, node: Node, ports: tuple[Sum, Sum]) -> tuple[Sum, Sum]:
        """Where a node's links alone would put it, before its levelling delay."""
        scale, starts = self._scales.of[node.index], self._is_morning(node, False)
        low, high = self.program.span(ports[0])
        floor = (
            self._scales.reading(scale, node.start_floor)
            if node.start_floor > -NEVER
            else low - node.delay / self._unit
        )
        start = self.program.variable(max(floor, math.floor(low - 2 * node.delay / self._unit) - 1), high)
        self._cross(node, (node, "delay"), (start, scale, starts), (ports[0], scale), (CLOCK, node.delay))
        return start, start.plus(ports[1]).plus(ports[0], -1)

    def _first_start(self, node: Node, start: Sum) -> None:
        """A summary starts with the first of its activities, so at least one of them must have started by then."""
        frame, program, scale = self._frame, self.program, self._scales.of[node.index]
        edges = [
            edge
            for edge in node.incoming
            if frame.best.placed.shown.start_of(edge.source) <= frame.worst.placed.asked.start[node.index]
        ]
        if node.fixed or not all(edge.source in self._ports or edge.source.actual_start for edge in edges):
            return
        switches = [program.binary() for _ in edges]
        for edge, switch in zip(edges, switches, strict=True):
            self._link(edge, own := self._between(scale, [each.placed.shown.leaving(edge) for each in self._cases]))
            program.require_if(switch, start.plus(own, -1))
        program.require(total(switches), 1)

    def _switched_link(self, edge: Edge, port: Sum) -> None:
        condition = self._frame.condition(edge)
        if condition:
            asked = self._between(self._scales.of[edge.target.index], [each.arrival(edge) for each in self._cases])
            self._link(edge, asked)
            in_force = total(self._has(*each) for each in condition.items()).plus(1 - len(condition))
            self.program.require_if(in_force, port.plus(asked, -1))
        elif condition is not None:
            self._link(edge, port)

    def _link(self, edge: Edge, port: Sum) -> None:
        source, target, scales, frame = edge.source, edge.target, self._scales, self._frame
        scale, own, lag_scale = scales.of[target.index], scales.of[source.index], scales.one(edge.calendar)
        lag = self._lag(edge)
        soonest, last = frame.best.placed.shown.leaving(edge), frame.worst.placed.shown.leaving(edge)
        # What is not in the model is as early as it can be.
        if source not in self._ports or soonest == last:
            if lag.terms:
                leaves, own = Sum(scales.reading(lag_scale, soonest)), lag_scale
            else:
                least = scales.reading(scale, edge.calendar.after(soonest, round(lag.constant * self._unit)))
                if self.program.span(port)[0] < least:
                    self.program.order(Sum(least), port)
                return
        else:
            leaves = self._ports[source][edge.from_finish]
        starts = not scales.is_single and own is scales.of[source.index] and self._is_morning(source, edge.from_finish)
        if lag.terms and own is not lag_scale:
            low, high = (
                scales.reading(lag_scale, scales.instant(own, round(end), starts=starts))
                for end in self.program.span(leaves)
            )
            moved = self.program.variable(low, high)
            self._cross(target, (edge, "lag"), (leaves, own, starts), (moved, lag_scale))
            leaves, own = moved, lag_scale
        if own is scale and (own is lag_scale or lag == Sum()):
            self.program.order(leaves.plus(lag), port)
        elif lag.terms:
            self._cross(target, edge, (leaves.plus(lag), own, False), (port, scale))
        else:
            ticks = round(lag.constant * self._unit)
            self._cross(target, edge, (leaves, own, starts), (port, scale), (edge.calendar, ticks))

    def _lag(self, edge: Edge) -> Sum:
        percent, choices = edge.percent, self._frame.domains.get(edge.source)
        if not percent or choices is None:
            return Sum(edge.lag / self._unit)
        low, high = sorted(edge.lag_at(each) for each in choices.ends)
        decision = self.decisions.get(edge.source)
        if decision is None or low == high:
            return Sum(low / self._unit)
        if (picks := decision.picks()) is None:
            lag = self.program.variable(low, high, integer=True)
            self.program.require(lag.plus(decision.duration, -percent / 100), -0.4999)  # rounded as the engine does
            return lag
        return total(Sum().plus(pick, edge.lag_at(each) / self._unit) for each, pick in picks.items())

    def _cross(
        self,
        node: Node | None,
        key: Hashable,
        before: tuple[Sum, Calendar, bool],
        after: tuple[Sum, Calendar],
        shift: tuple[Calendar, int] = (CLOCK, 0),
    ) -> None:
        """Holds a date on one scale at or after a date on another, which a lag on some calendar may `shift`."""
        scales, staircases = self._scales, self._lessons.staircases
        low, high = self.program.span(before[0])
        window = (math.floor(low), max(math.floor(low), math.ceil(high)))

        def height(at: int) -> float:
            return scales.reading(after[1], shift[0].after(scales.instant(before[1], at, starts=before[2]), shift[1]))

        key = (key, window, before[1])
        if key not in staircases:
            staircases[key] = Staircase(height, *window, max(1, math.gcd(scales.grain, shift[1]) // self._unit))
        staircases[key].hold(self.program, before[0], after[0])
        self.crossings.append((node, staircases[key], before[0], after[0]))

    def _latest(self, line: FinishLine, limit: int | None, key: str) -> Sum:
        """A variable, on the project's scale, by which a finish line is reached."""
        frame, scales = self._frame, self._scales
        soonest, last = line.reached(frame.best.placed), line.reached(frame.worst.placed)
        low, high = (scales.reading(scales.project, each) for each in (soonest, min(last, limit or last)))
        finish = self.program.variable(low, max(low, math.floor(high + 1e-9)), integer=True)
        for node in line.nodes:
            if node in self._ports and line.finish_of(node, frame.worst.placed) > soonest:
                scale, port = scales.of[node.index], (self.asked if node in line.by_links else self._ports)[node][1]
                if scale is scales.project:
                    self.program.require(finish.plus(port, -1))
                else:
                    self._cross(
                        node, (node, key), (port, scale, self._is_morning(node, True)), (finish, scales.project)
                    )
        return finish

    def _lateness(self, finish: Sum, due: int) -> Sum:
        """The penalty less the bonus, in cost for a day times units."""
        aim, program = self._frame.aim, self.program
        behind = finish.plus(-self._scales.reading(self._scales.project, due))
        low, high = program.span(behind)
        late, early = program.variable(0, max(high, 0)), program.variable(0, max(-low, 0))
        program.require(behind.plus(late, -1).plus(early), 0, 0)
        if aim.bonus > aim.penalty:  # Otherwise nothing is gained by being both late and early.
            is_late = program.binary()
            program.require_if(is_late, Sum().plus(early, -1))
            program.require_if(Sum(1).plus(is_late, -1), Sum().plus(late, -1))
        return Sum().plus(late, aim.penalty).plus(early, -aim.bonus)

    def _rule_out(self, plan: Plan) -> None:
        """At least one of these activities takes another duration."""
        differences = []
        for node, duration in plan.items():
            decision = self.decisions[node]
            if picks := decision.picks():
                differences.append(Sum(1).plus(picks[duration], -1))
                continue
            for sign in (1, -1):
                differences.append(self.program.binary())
                self.program.require_if(
                    differences[-1], Sum(-1).plus(decision.duration.plus(-duration / self._unit), sign)
                )
        self.program.require(total(differences), 1)
