"""Small random schedules with crash options, and their best plans found by trying every one."""

import itertools
import os
import random
from datetime import date

from pmtools.analysis import passes
from pmtools.analysis.dates import compute
from pmtools.model.calendar import OFFICE_DAY, OFFICE_WEEK, Calendar
from pmtools.model.options import Linear, Modes
from pmtools.model.rules import P6_RULES
from pmtools.model.schedule import (
    Activity,
    Constraint,
    ConstraintType,
    Link,
    LinkType,
    Milestone,
    Progress,
    Schedule,
    nest,
)
from pmtools.model.time import DAY, HOUR, NEVER

WORKDAY = 8 * HOUR
MONDAY = date(2026, 3, 2).toordinal()
SIX_DAYS = Calendar("Six days", [OFFICE_DAY] * 6 + [()])
FEATURES = {
    "finish-to-start": set(),
    "all links": {"links", "percent"},
    "one calendar": {"links", "percent", "dates", "progress", "constraints", "summaries"},
    "two calendars": {"links", "dates", "calendars", "progress"},
    "P6": {"links", "dates", "calendars", "progress", "constraints", "P6"},
    "everything": {"links", "percent", "dates", "calendars", "progress", "constraints", "summaries", "elapsed"},
}
SEEDS = range(int(os.environ.get("SEEDS", "40")))


def random_schedule(seed, features):
    rng = random.Random(seed)
    size = rng.randint(3, 7)
    calendar = Calendar("Office", OFFICE_WEEK, {MONDAY + day: () for day in rng.sample(range(1, 15), 2)})
    start = MONDAY * DAY + 8 * HOUR

    def morning():
        return calendar.start_at(calendar.work(start) + rng.randint(0, 9) * WORKDAY)

    def chance(feature, share):
        return feature in features and rng.random() < share

    activities = [
        Activity(str(at + 1), f"Task {at + 1}", rng.choice([0, 1, 2, 3, 4, 5, 6]) * WORKDAY) for at in range(size)
    ]
    summary = rng.randrange(size - 2) if chance("summaries", 0.4) else None
    nest(activities, [2 if summary is not None and summary < at <= summary + 2 else 1 for at in range(size)])
    for activity in activities:
        if activity.summary:
            continue
        days = activity.duration // WORKDAY
        if days and rng.random() < 0.8:
            _price(rng, activity, days)
        if chance("calendars", 0.4):
            activity.calendar = SIX_DAYS
        if chance("elapsed", 0.08):
            activity.leveling_delay = DAY
        if chance("progress", 0.15):
            left = rng.randint(0, days) * WORKDAY
            activity.progress = (
                Progress(start, None, left) if left else Progress(start, calendar.after(start, activity.duration))
            )
        elif chance("constraints", 0.07):
            activity.manual = (begin := morning(), (activity.calendar or calendar).after(begin, activity.duration))
        elif chance("constraints", 0.25):
            kind = rng.choice([each for each in ConstraintType if each is not ConstraintType.ALAP])
            activity.constraints = (Constraint(kind, morning() + 9 * HOUR * kind.on_finish),)
        elif chance("constraints", 0.1):
            activity.deadline = morning() + 9 * HOUR
    links = []
    for a, b in itertools.combinations(range(size), 2):
        if rng.random() < 0.45 and activities[b].parent != a:
            link = Link(a, b)
            if "links" in features:
                link = Link(a, b, rng.choice([LinkType.FS, *LinkType]), rng.choice([0, 0, 0, 1, 2, -1]) * WORKDAY)
            if chance("percent", 0.15) and a != summary:
                link = link._replace(lag=0, percent=rng.choice([50, -50, 100]))
            elif chance("elapsed", 0.15):
                link = link._replace(lag=rng.randint(1, 3) * DAY, elapsed=True)
            links.append(link)
    schedule = Schedule("Random", activities, links, *((calendar, start) if "dates" in features else ()))
    if "P6" in features:
        schedule.rules, schedule.status_date = P6_RULES._replace(retained_logic=seed % 3 > 0), start + 2 * DAY
        for activity in activities:
            activity.manual, activity.milestone = None, None if activity.duration else rng.choice(list(Milestone))
    return schedule


def _price(rng, activity, days):
    activity.cost = rng.randint(0, 5)
    if rng.random() < 0.3:
        shortest = max(0, days - rng.randint(1, 2))
        activity.options = Linear(
            shortest * WORKDAY, activity.duration, activity.cost + rng.randint(0, 12), activity.cost
        )
    else:
        others = rng.sample([each for each in range(days + 2) if each != days], 2)
        # Most costs fall as the duration grows, but not all.
        choices = {
            each * WORKDAY: activity.cost + (days - each) * rng.randint(0, 6) + rng.choice([0, 0, 0, -7, 4])
            for each in others
        }
        activity.options = Modes(tuple(sorted({**choices, activity.duration: activity.cost}.items())))


def open_durations(activity):
    options = activity.options
    if options is None or activity.finished:
        return [activity.duration]
    listed = (
        dict(options.choices) if isinstance(options, Modes) else range(options.shortest, options.longest + 1, WORKDAY)
    )
    done = activity.duration - activity.progress.remaining if activity.progress else -1
    return [each for each in listed if each > done]


def _wanted(dates):
    """Where each activity's links alone would put it, by its place."""
    found = {}
    for node in dates.work:
        start, finish = passes.bounds(node, dates.early)
        found[node.place] = passes.place_early(
            node, node.span, max(start, node.fixed[0] if node.fixed else start), finish
        )
    return found


def plans(schedule, target=None):
    """(cost, finish, durations by place) of every plan that makes no constraint worse."""
    places = [place for place, activity in enumerate(schedule.activities) if activity.is_work]
    today = _wanted(compute(schedule))
    for chosen in itertools.product(*(open_durations(schedule.activities[place]) for place in places)):
        durations = dict(zip(places, chosen, strict=True))
        dates = compute(schedule.with_durations(durations))
        wanted, cost, finishes, worse = _wanted(dates), 0, [], False
        for node in dates.work:
            activity, (start, finish) = schedule.activities[node.place], wanted[node.place]
            cost += activity.options.cost(durations[node.place]) if activity.options else activity.cost
            latest_start = -NEVER if node.fixed else node.start_cap
            worse |= not node.finished and start > max(today[node.place][0], latest_start)
            worse |= not node.finished and finish > max(today[node.place][1], node.finish_cap)
            if target in (None, activity.id):
                # A constraint on the last activity only hides that it is late.
                finishes.append(
                    finish if node.hard and (target or not node.outgoing) else dates.early.finish[node.index]
                )
        if not worse:
            yield cost, max(finishes), durations


def days(schedule, instant):
    return schedule.calendar.between(schedule.start, instant) / WORKDAY


def some_deadline(seed, schedule, every):
    """Working days between a little under the soonest finish and the latest."""
    finishes = [days(schedule, finish) for _, finish, _ in every]
    return max(0, random.Random(seed).randint(int(min(finishes)) - 1, int(max(finishes))))


def with_generated_options(schedule, seed=1):
    """A real schedule in which most activities can be cut by up to 40%, in whole days."""
    rng = random.Random(seed)
    for activity in schedule.activities:
        day = schedule.day_length(activity)
        cut = int(activity.duration / day * 0.4)
        if activity.is_work and cut and rng.random() < 0.9:
            rate = rng.randint(1, 20) * 100
            activity.options = Linear(activity.duration - cut * day, activity.duration, cut * rate, 0)
            if rng.random() < 0.4:
                steps = {activity.duration - each * day: each * rate + rng.randint(0, rate) for each in (1, cut)}
                activity.options = Modes(tuple(sorted({**steps, activity.duration: 0}.items())))
            activity.cost = 0
    return schedule
