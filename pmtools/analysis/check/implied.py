"""Links that other links already enforce, whatever the durations are.

The search runs over events, the starts and finishes, in an order that keeps chains together. Each event holds a bitset
of the next `WINDOW` events that cannot come before it, so the time is linear and a longer detour is not seen.
"""

from pmtools.analysis.check.activities import is_hard
from pmtools.analysis.check.finding import NO_LINKS, Finding, of_links
from pmtools.analysis.check.survey import Survey

WINDOW = 8192

# A row's events are numbered from four times its place. Links leave a summary by other events than they enter it.
_START, _FINISH, _FIRST_START, _LAST_FINISH = range(4)
# Its head, whether it is loose (its head may come before its tail), and the number of the link that a binding path
# would make needless. So steps between the same two events sort with the strongest first.
_Step = tuple[int, bool, int]
_NO_LINK = -1


def implied_links(survey: Survey) -> Finding:
    if not survey.links:
        return NO_LINKS
    steps, found = _steps(survey), []
    order, rank = _in_order(steps), [0] * len(steps)
    for at, event in enumerate(order):
        rank[event] = at
    onward, window = [1] * len(order), (1 << WINDOW) - 1
    for at in reversed(range(len(order))):
        reached = 1
        # A detour begins with a nearer event, and of parallel steps the strongest implies the rest.
        nearest_first = sorted([(rank[head], is_loose, number) for head, is_loose, number in steps[order[at]]])
        for head, is_loose, number in nearest_first:
            if not 0 < (gap := head - at) < WINDOW:
                continue
            is_reached = reached >> gap & 1
            if is_reached and number != _NO_LINK:
                found.append(survey.links[number])
            if not (is_reached or is_loose):
                reached |= onward[head] << gap
        onward[at] = reached & window
        if at + WINDOW < len(order):
            onward[at + WINDOW] = 0
    found.sort(key=lambda link: (link.successor, link.predecessor))
    return of_links(100 * len(found) / len(survey.links), found)


def _steps(survey: Survey) -> list[list[_Step]]:
    """By the event that they leave."""
    activities = survey.activities
    steps: list[list[_Step]] = [[] for _ in range(4 * len(activities))]
    # A delay need not pass through work that has begun, or that is pinned to a date.
    is_pinned = [bool(each.progress or each.manual or is_hard(each)) for each in activities]
    for place in sorted(survey.unfinished_rows):
        activity, own = activities[place], 4 * place
        if not activity.summary:
            steps[own + _START].append((own + _FINISH, False, _NO_LINK))
        if activity.parent is not None:
            parent = 4 * activity.parent
            for end in (_START, _FINISH):
                steps[parent + end].append((own + end, is_pinned[place], _NO_LINK))
            finish = own + (_LAST_FINISH if activity.summary else _FINISH)
            steps[finish].append((parent + _LAST_FINISH, is_pinned[activity.parent], _NO_LINK))
    for number, (before, after, kind, ticks, percent, _) in enumerate(survey.links):
        lag = percent or ticks
        start, finish = (_FIRST_START, _LAST_FINISH) if activities[before].summary else (_START, _FINISH)
        head = 4 * after + (_FINISH if kind.to_finish else _START)
        step = (head, lag < 0 or is_pinned[after], number if lag <= 0 else _NO_LINK)
        steps[4 * before + (finish if kind.from_finish else start)].append(step)
    return steps


def _in_order(steps: list[list[_Step]]) -> list[int]:
    """The events that have steps, each after all that lead to it, and as soon after them as can be."""
    waiting = [0] * len(steps)
    for each in steps:
        for head, _, _ in each:
            waiting[head] += 1
    ready, order = [event for event, each in enumerate(steps) if each and not waiting[event]][::-1], []
    while ready:
        order.append(event := ready.pop())
        for head, _, _ in reversed(steps[event]):
            waiting[head] -= 1
            if not waiting[head]:
                ready.append(head)
    return order
