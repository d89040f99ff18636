"""Links that other links already enforce, whatever the durations are.

The search runs over events, the starts and finishes, in an order that keeps chains together. Each event holds a bitset
of the next `WINDOW` events that cannot come before it, so the time is linear and a longer detour is not seen.
"""

from collections import Counter, defaultdict

from pmtools.analysis.check.activities import is_hard
from pmtools.analysis.check.finding import NO_LINKS, Finding, of_links
from pmtools.analysis.check.survey import Survey
from pmtools.model.schedule import Link

WINDOW = 8192

# A row's events are numbered from four times its place. Links leave a summary by other events than they enter it.
_START, _FINISH, _FIRST_START, _LAST_FINISH = range(4)
# Its head, whether that is never before its tail, and its link if a binding path would make that needless.
_Step = tuple[int, bool, Link | None]


def implied_links(survey: Survey) -> Finding:
    if not survey.links:
        return NO_LINKS
    steps, found = _steps(survey), []
    order = _in_order(steps)
    rank = {event: at for at, event in enumerate(order)}
    beyond, window = [0] * len(order), (1 << WINDOW) - 1
    for at in reversed(range(len(order))):
        near, reached = [], 0
        for head, binds, link in steps.get(order[at], ()):
            if 0 < (gap := rank.get(head, 0) - at) < WINDOW:
                near.append((1 << gap, binds, link))
                if binds:
                    reached |= beyond[at + gap] << gap
        # Of links between the same two events, the strongest comes first and implies the rest.
        for bit, binds, link in sorted(near, key=lambda step: (not step[1], step[2] is not None)) if near[1:] else near:
            if link and reached & bit:
                found.append(link)
            if binds:
                reached |= bit
        beyond[at] = reached & window
        if at + WINDOW < len(order):
            beyond[at + WINDOW] = 0
    found.sort(key=lambda link: (link.successor, link.predecessor))
    return of_links(100 * len(found) / len(survey.links), found)


def _steps(survey: Survey) -> dict[int, list[_Step]]:
    activities = survey.activities
    steps: dict[int, list[_Step]] = defaultdict(list)
    # A delay need not pass through work that has begun, or that is pinned to a date.
    gives_way = [not (each.progress or each.manual or is_hard(each)) for each in activities]
    for place in sorted(survey.unfinished_rows):
        activity, own = activities[place], 4 * place
        if not activity.summary:
            steps[own + _START].append((own + _FINISH, True, None))
        if activity.parent is not None:
            parent = 4 * activity.parent
            for end in (_START, _FINISH):
                steps[parent + end].append((own + end, gives_way[place], None))
            finish = own + (_LAST_FINISH if activity.summary else _FINISH)
            steps[finish].append((parent + _LAST_FINISH, gives_way[activity.parent], None))
    for link in survey.links:
        kind, lag = link.type, link.percent or link.lag
        start, finish = (_FIRST_START, _LAST_FINISH) if activities[link.predecessor].summary else (_START, _FINISH)
        head = 4 * link.successor + (_FINISH if kind.to_finish else _START)
        step = (head, lag >= 0 and gives_way[link.successor], link if lag <= 0 else None)
        steps[4 * link.predecessor + (finish if kind.from_finish else start)].append(step)
    return steps


def _in_order(steps: dict[int, list[_Step]]) -> list[int]:
    """The events, each after all that lead to it, and as soon after them as can be."""
    waiting = dict(Counter([head for each in steps.values() for head, _, _ in each]))
    ready, order = sorted((event for event in steps if event not in waiting), reverse=True), []
    while ready:
        order.append(event := ready.pop())
        for head, _, _ in reversed(steps.get(event, ())):
            waiting[head] -= 1
            if not waiting[head]:
                ready.append(head)
    return order
