"""The graph that the engine computes on."""

import random

import pytest

from pmtools.engine import compute
from pmtools.model.calendar import CLOCK, WHOLE_DAY, Calendar
from pmtools.model.outline import nest
from pmtools.model.schedule import Activity, Constraint, ConstraintType, Link, LinkType, Schedule
from pmtools.model.time import DAY, HOUR


def random_schedule(seed, calendar):
    rng, start = random.Random(seed), 740_000 * DAY
    activities = [Activity(str(at), duration=rng.choice([0, 1, 5, 9]) * HOUR) for at in range(25)]
    nest(activities, [1 if at % 5 == 0 else 2 for at in range(25)])
    for activity in rng.sample(activities, 4):
        activity.constraints = (Constraint(rng.choice(list(ConstraintType)), start + rng.randint(0, 40) * HOUR),)
    pairs = [sorted(rng.sample(range(25), 2)) for _ in range(40)]
    links = [
        Link(before, after, rng.choice(list(LinkType)), rng.choice([0, 0, -2, 3]) * HOUR)
        for before, after in pairs
        if activities[after].parent != before
    ]
    return Schedule("random", activities, links, calendar, start)


@pytest.mark.parametrize("seed", range(40))
def test_the_clock_is_a_calendar_without_breaks(seed):
    always = Calendar("always", (WHOLE_DAY,) * 7)
    fast, general = (compute(random_schedule(seed, calendar)) for calendar in (CLOCK, always))
    assert list(map(fast.of, fast.work)) == [general.of(node) for node in general.work]


@pytest.mark.parametrize("seed", range(5))
def test_least_under_summaries(seed):
    dates = compute(random_schedule(seed, CLOCK))
    starts = {node.place: dates.early.start_of(node) for node in dates.work}
    for place, least in dates.logic.least_under(starts).items():
        assert least == min(starts[node.place] for node in dates.logic.under(place))


@pytest.mark.parametrize("seed", range(20))
def test_the_order_of_the_rows_changes_no_date(seed):
    rng = random.Random(seed)
    activities = [Activity(str(at), duration=rng.randint(0, 9) * HOUR) for at in range(40)]
    links = [
        Link(*sorted(rng.sample(range(40), 2)), rng.choice(list(LinkType)), rng.randint(-2, 3) * HOUR)
        for _ in range(70)
    ]
    order = rng.sample(range(40), 40)
    moved = [link._replace(predecessor=order.index(link[0]), successor=order.index(link[1])) for link in links]
    plain, shuffled = (
        compute(Schedule("", *each)) for each in ((activities, links), ([activities[at] for at in order], moved))
    )
    assert plain.logic.nodes == plain.work
    assert list(map(shuffled.of, shuffled.work)) == [plain.of(plain.work[at]) for at in order]
