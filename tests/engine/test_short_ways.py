"""Where the engine or a reader looks at less, it finds what looking at everything does."""

import io
import json
import os
import random
from dataclasses import replace
from itertools import islice, takewhile
from unittest import mock

import pytest
from random_jobs import KINDS, random_job
from xml_files import element, project, read, task

import pmtools
from pmtools import limits
from pmtools.engine import Bounds, FinishLine, Limits, PathSearch, compute, early_if_lasting, margins
from pmtools.io import xml
from pmtools.io.mspdi.reader import read_mspdi
from pmtools.io.xer import tables as xer_tables
from pmtools.model.outline import nest
from pmtools.model.schedule import Activity, Link, LinkType, Schedule
from pmtools.model.time import DAY
from pmtools.report.build.analyze import bare_report, floats_report
from pmtools.report.model.story import Report
from pmtools.report.model.tables import Records
from pmtools.report.text.data import render_json

SEEDS = range(int(os.environ.get("SEEDS", "5")))


@pytest.mark.parametrize("kind", KINDS)
def test_critical_paths(kind):
    for seed in SEEDS:
        goal = pmtools.analyze(random_job(seed, kind).read()).goal
        question = goal.dates, goal.ends, goal.dates.earliest.last(goal.ends)
        without_float = takewhile(lambda path: not path[0], PathSearch(*question))
        assert list(islice(PathSearch(*question, driving=True), 20)) == list(islice(without_float, 20))


def _all_dates(schedule):
    dates, rng = compute(schedule), random.Random(1)
    logic, line = dates.logic, FinishLine.of_project(dates.logic)
    durations = {
        node: sorted({rng.randint(node.shortest, node.duration), node.duration, node.shortest})
        for node in dates.work[::2]
        if not node.finished
    }
    limits = Limits.no_worse_than(logic, dates.placed).by(line, limit := dates.finish - rng.randint(0, 5 * DAY))
    bounds = [Bounds(logic, durations, worst=worst).hold_to(limits) for worst in (False, True)]
    both = [(each.entering, each.placed, each.leaving, list(map(each.allowed, logic.nodes))) for each in bounds]
    return dates.placed, dates.early, dates.late, dates.timings, list(margins(dates, line, limit).values()), both


@pytest.mark.parametrize("kind", KINDS)
def test_ordinary_work(kind):
    for seed in range(int(os.environ.get("SEEDS", "12"))):
        schedule = random_job(seed, kind).read()
        with mock.patch.object(Activity, "is_special", True):
            by_the_rules = _all_dates(schedule)
        assert _all_dates(schedule) == by_the_rules


def test_bare_networks():
    answered = 0
    for seed in range(150):
        rng, size = random.Random(seed), 3 + seed % 9
        rows = [Activity(str(at), duration=rng.choice([0, 1, 2, 5]) * 2400, active=at != 10) for at in range(size)]
        nest(rows, [1] + [1 + seed % 2] * (size - 1))
        order = rng.sample(range(size), size) if seed % 3 else range(size)
        pairs = [sorted(rng.sample(range(seed % 4 == 1, size), 2), key=order.index) for _ in range(size + 2)]
        links = [Link(*pair, rng.choice(list(LinkType)), rng.choice([0, 0, -9600, 4800])) for pair in pairs]
        schedule = Schedule("bare", rows, [link for link in links if seed % 4 != 3 or 0 not in link[:2]])
        if quick := bare_report(schedule):
            whole = floats_report(pmtools.analyze(schedule))
            assert (quick[:4], quick.document()) == (whole[:4], whole.document())
            answered += 1
    assert 100 < answered < 150


def test_a_bare_loop_is_left_to_the_engine():
    schedule = Schedule("loop", [Activity(each, duration=10) for each in "ABC"], [Link(0, 1), Link(1, 2), Link(2, 1)])
    assert bare_report(schedule) is None
    with pytest.raises(pmtools.PmtoolsError, match="B -> C -> B"):
        pmtools.analyze(schedule)


@pytest.mark.parametrize("chunk", [50, 700, 1 << 15])
def test_xml_is_read_alike_whole_and_in_pieces(chunk, monkeypatch):
    inserted = element("Project", element("Tasks", task(1, 1), task(2, 2, 1)))
    texts = [project(task(1, 3), task(2, 4, 1, extra=inserted), task(3, 1, 2))]
    texts += [random_job(0, kind).text() for kind in KINDS if "P6" not in KINDS[kind]]

    def contents():
        return [repr((each.activities, each.links, each.warnings)) for each in map(read, texts)]

    whole = contents()
    monkeypatch.setattr(xml, "_SMALL", 0)
    monkeypatch.setattr(xml, "_CHUNK", chunk)
    assert contents() == whole


def test_tasks_are_counted_before_they_are_parsed(monkeypatch):
    monkeypatch.setattr(limits, "MIB", 10)
    monkeypatch.setattr(limits, "MOST_ROWS", 5)
    with pytest.raises(pmtools.PmtoolsError, match="limit of 5 rows"):
        read_mspdi(io.BytesIO(b"<Project><Tasks><<" + b"<Task></Task>" * 6), "")


def test_rows_of_xer_are_counted_before_they_are_read(monkeypatch):
    monkeypatch.setattr(limits, "MOST_ROWS", 5)
    text = "ERMHDR\n%T\tMEMO\n" + "%R\t1\n" * 9 + "%T\tTASK\r\n%F\ttask_id\n" + "%R\t1\n" * 5
    assert len(xer_tables.read_tables(text + "%E\n", [], [])["TASK"]) == 5
    monkeypatch.setattr(xer_tables, "Row", None)
    with pytest.raises(pmtools.PmtoolsError, match=r"TASK table .* 5 rows"):
        xer_tables.read_tables(text + "%R\t1\n%E\n", [], [])


def test_json_by_columns():
    values = ["", "a\nb", 'é"%s', 1, 1.0, True, None, -0.0, [], [1], ["a", "b"], {"a": 1, "b": [2, 3]}]
    for size in (0, 1, 9, 12, 1200):
        rows = [(values[at % 12], at, "left out") for at in range(size)]
        main = Records.of(("100%", "b"), rows)
        lines = render_json(Report("", "", [], main, {"rows": main}.copy, None)).splitlines()[2:-3]
        assert [line.strip(" ,") for line in lines] == [json.dumps(row, ensure_ascii=False) for row in main.dicts()]


def test_the_cuts_agree_with_deadlines_after_a_long_chain_of_knock_on_effects(tmp_path):
    chain = [f"X{at},30,X{at - 1}SF{'-7' * (at == 6)}" for at in range(2, 11)]
    rows = ["ID,Duration,Predecessors", "P,100,", "X1,30,PFF", *chain, "Q,70,", "B,30,QFF", "C,30,BSS"]
    (path := tmp_path / "chain.csv").write_text("\n".join(rows))
    schedule = pmtools.read(path)
    for percent, cut in pmtools.analyze(schedule).cuts.items():
        assert cut.matter == pmtools.analyze(schedule, f"-{percent}%").deadline.matter


@pytest.mark.parametrize("kind", KINDS)
def test_dates_with_one_other_duration(kind):
    for seed in SEEDS:
        dates = compute(replace(random_job(seed, kind).read(), finish=None))
        for node in (node for node in dates.work if node.duration and not node.finished):
            longer = node.duration + 30 * DAY
            afresh = compute(dates.schedule.with_durations({node.place: longer}))
            assert early_if_lasting(dates, node, longer).finish == afresh.early.finish
