"""Jobs too large for the brute force: each method against the plain program, which shares nothing with it."""

import os
import random
from collections import Counter
from dataclasses import replace
from unittest import mock

import pytest
from methods import solving_by
from table_files import read
from xml_files import calendar, link, project, task
from xml_files import read as read_xml

import pmtools
from pmtools.analysis.tradeoff.solver import front
from pmtools.analysis.tradeoff.solver.dates import narrowing
from pmtools.analysis.tradeoff.solver.milp import highs
from pmtools.analysis.tradeoff.solver.spacing import joining
from pmtools.model.offers import Offer, Relink, Saving
from pmtools.model.options import Linear, Modes
from pmtools.model.schedule import LinkType

SEEDS = range(int(os.environ.get("SEEDS", "40")) // 10)
DAY, SS, FF = 4800, LinkType.SS, LinkType.FF


def on_three_calendars(seed, size, days, *, modes=False):
    rng = random.Random(seed)
    tasks = [
        task(key, rng.choice(days), *map(link, before), CalendarUID=rng.choice([None, None, 2, 3]))
        for key in range(1, size + 1)
        for before in [rng.sample(range(max(1, key - 4), key), min(key - 1, rng.choice([1, 2, 2])))]
    ]
    weeks = [calendar(), calendar(2, days=range(2, 8)), calendar(3, days=range(1, 8))]
    schedule = read_xml(project(*tasks, calendars=weeks))
    for each in schedule.activities:
        cut, rate = each.duration // DAY // 2, rng.randint(1, 50)
        steps = {
            each.duration - cut * DAY: cut * rate,
            each.duration - DAY: rng.randint(1, cut) * rate,
            each.duration: 0,
        }
        line = Linear(each.duration - cut * DAY, each.duration, cut * rate, 0)
        each.options = Modes(tuple(sorted(steps.items()))) if modes else line
    return schedule


def in_phases(seed):
    rng, rows, last = random.Random(seed), ["ID,Predecessors,Duration 1,Cost 1,Duration 2,Cost 2,Duration 3,Cost 3"], []
    for phase in "ABC":
        keys, followed, lag = [f"{phase}{at}" for at in range(6)], set(), rng.choice(["", "FS+2d", "FS-1d"])
        for at, key in enumerate(keys):
            before = rng.sample(keys[:at], rng.choice([1, 2])) if at > 1 else []
            followed.update(before)
            links = [each + rng.choice(["", "", "SS+2d"]) for each in before] or [each + lag for each in last]
            modes = zip(sorted(rng.sample(range(3, 12), 3)), sorted(rng.sample(range(90), 3))[::-1], strict=True)
            rows.append(",".join([key, ";".join(links), *(f"{days},{cost}" for days, cost in modes)]))
        last = [key for key in keys if key not in followed]
    return read("\n".join(rows))


def long_and_narrow(seed, size=30):
    rng, rows = random.Random(seed), ["ID,Predecessors,Duration 1,Cost 1,Duration 2,Cost 2,Duration 3,Cost 3"]
    kinds, lags = rng.choice([["FS"], ["FS", "FS", "FS", "SS", "FF", "SF"]]), ["", "", "", "+3d", "-1d"]
    for key in range(1, size + 1):
        before = rng.sample(range(max(1, key - 5), key), min(key - 1, rng.choice([1, 2, 2, 3])))
        links = ";".join(f"{each}{rng.choice(kinds)}{rng.choice(lags)}" for each in before)
        modes = zip(sorted(rng.sample(range(3, 12), 3)), sorted(rng.sample(range(900), 3))[::-1], strict=True)
        rows.append(",".join([str(key), links, *(f"{days},{cost}" for days, cost in modes)]))
    return read("\n".join(rows))


def with_levers(schedule, seed):
    rng, offers = random.Random(seed), []
    for each in rng.choices(schedule.links, k=7):
        forms = [None, each._replace(lag=-2 * DAY), *(each._replace(type=kind, lag=DAY) for kind in (SS, SS, FF))]
        offers.append(Offer((Relink(each, rng.choice(forms)),), rng.randint(20, 120)))
    for name in "PQR":
        cuts = [Saving(place, rng.randint(1, 3) * DAY) for place in rng.sample(range(len(schedule.activities)), 3)]
        offers.append(Offer((*cuts, *offers[0].changes * (name == "R")), rng.randint(30, 150), name))
    return replace(schedule, offers=tuple(offers))


def spying(owner, name):
    return mock.patch.object(owner, name, autospec=True, side_effect=getattr(owner, name))


@pytest.mark.parametrize("method", ["as it comes", "narrowing"])
def test_several_calendars_need_no_program(method):
    narrowed = 0
    for seed in SEEDS:
        schedule = on_three_calendars(seed, 9, [4, 4.5, 5.25, 7], modes=seed % 2)
        plain = pmtools.crash(schedule, "-20%", simplify=False)
        with solving_by(method), spying(highs, "solve") as solved, spying(narrowing, "_within") as spy:
            ours = pmtools.crash(schedule, "-20%")
        assert (ours.status, plain.status, solved.call_count) == ("optimal", "optimal", 0)
        assert ours.total_cost == pytest.approx(plain.total_cost)
        narrowed += spy.called
    assert narrowed or method != "narrowing"


def test_a_cut_takes_links_and_packages_as_the_plain_program_does():
    taken = Counter()
    for seed in SEEDS:
        schedule = with_levers(on_three_calendars(seed, 9, [4, 5, 7], modes=seed % 2), seed)
        ours, plain = (pmtools.crash(schedule, "-25%", simplify=each) for each in (True, False))
        assert (ours.status, ours.total_cost) == (plain.status, pytest.approx(plain.total_cost))
        taken.update(each.kind for each in ours.instructions)
    assert taken.keys() == {"activity", "link", "package"}


@pytest.mark.parametrize("aim", [{"deadline": "-25%"}, {"indirect_cost": 14}, {"due": 40, "penalty": 30, "bonus": 5}])
@pytest.mark.parametrize("work", [0, front.MOST_WORK], ids=["wide", "narrow"])
def test_phases_give_the_plain_programs_optimum(aim, work):
    split = 0
    for seed in SEEDS:
        schedule = in_phases(seed)
        with solving_by("phases"), mock.patch.object(front, "MOST_WORK", work), spying(front.Front, "_curve") as spy:
            ours = pmtools.crash(schedule, **aim)
        plain = pmtools.crash(schedule, **aim, simplify=False)
        assert (ours.status, ours.total_cost) == (plain.status, pytest.approx(plain.total_cost))
        split += spy.call_count > 1
    assert split


@pytest.mark.parametrize("pairs", [(12,), (12, 60, 10_000)], ids=["one poor pass", "all passes"])
def test_spacing_gives_a_true_bound_and_the_plain_programs_optimum(pairs):
    proved, found, made = 0, [], joining.Joining

    def remember(*arguments):
        found.append(made(*arguments))
        return found[-1]

    for seed in SEEDS:
        schedule, found[:] = long_and_narrow(seed), []
        with solving_by("spacing"), mock.patch.multiple(joining, PAIRS=pairs, Joining=remember, ROOM=2):
            ours = pmtools.crash(schedule, "-15%")
        plain = pmtools.crash(schedule, "-15%", simplify=False)
        assert (ours.status, ours.total_cost) == (plain.status, pytest.approx(plain.total_cost))
        assert all(each.bound <= plain.total_cost + 1e-6 for each in found if plain.total_cost)
        proved += any(each.bound == pytest.approx(plain.total_cost) for each in found)
    assert proved


@pytest.mark.parametrize("method", ["as it comes", "narrowing"])
def test_a_curve_is_the_plain_programs_at_every_point(method):
    for schedule in (in_phases(1), on_three_calendars(1, 6, [4, 4.5, 7], modes=True)):
        with solving_by(method):
            ours = pmtools.curve(schedule).points
        plain = pmtools.curve(schedule, simplify=False).points
        assert [point[:4] for point in ours] == [point[:4] for point in plain]


def test_three_years_cut_by_a_third_are_proved():
    schedule = on_three_calendars(1, 55, range(15, 50))
    assert pmtools.analyze(schedule).duration > 3 * 260
    assert pmtools.crash(schedule, "-30%").status == "optimal"


@pytest.mark.parametrize("looks", [0, 3, 6, 12, 24])
def test_a_search_by_dates_that_is_stopped_has_a_plan_and_a_true_bound(looks):
    schedule = on_three_calendars(3, 16, [4, 4.5, 5.25, 7], modes=True)
    best, clock = pmtools.crash(schedule, "-20%"), iter([1] * looks)
    with mock.patch("pmtools.analysis.tradeoff.watch.Watch.seconds_left", property(lambda _: next(clock, 0))):
        stopped = pmtools.crash(schedule, "-20%")
    assert stopped.lower_bound - 1e-6 <= best.total_cost <= stopped.total_cost + 1e-6
    assert stopped.status == "feasible" or looks


def test_a_search_that_is_stopped_after_its_relaxation_rounds_that():
    schedule, stopped = in_phases(2), []

    def stop(_, watch):
        stopped.append(watch)
        watch.interrupted = True
        raise front.TooWide

    best = pmtools.crash(schedule, "-15%")
    with solving_by("phases"), mock.patch.object(front, "Front", stop):
        result = pmtools.crash(schedule, "-15%")
    assert stopped
    assert result.lower_bound <= best.total_cost <= result.total_cost < 1.1 * best.total_cost
