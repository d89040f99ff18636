"""A program written against an earlier release still works."""

import io
import pickle
from dataclasses import replace
from pathlib import Path

import pytest
from conftest import ROOT
from surface import facts

import pmtools

GARAGE = ROOT / "tests" / "stored" / "format-1-garage.csv"


def test_all_that_a_release_offered_is_still_there():
    records = (ROOT / "tests" / "stored").glob("surface-*.txt")
    promised = {line for path in records for line in path.read_text("utf-8").splitlines()}
    assert len(promised) > 1000
    assert sorted(promised - facts()) == []


def test_results_can_be_sent_to_another_process():
    schedule = pmtools.read(Path(__file__).parents[1] / "samples" / "building.xml")
    for result in (pmtools.analyze(schedule, "-2d"), pmtools.crash(schedule, "-2d")):
        copy = pickle.loads(pickle.dumps(result))
        assert (copy.duration, copy.activities) == (result.duration, result.activities)


def test_so_can_those_of_a_long_chain(tmp_path):
    rows = ["ID,Duration,Predecessors", "0,1,", *(f"{at},1,{at - 1}" for at in range(1, 1000))]
    (path := tmp_path / "chain.csv").write_text("\n".join(rows))
    copy = pickle.loads(pickle.dumps(pmtools.analyze(pmtools.read(path))))
    assert copy.critical_paths == [list(map(str, range(1000)))]


def test_so_can_a_schedule_whose_holidays_came_from_an_open_file(tmp_path):
    (path := tmp_path / "holidays.csv").write_text("2027-01-06")
    with path.open("rb") as holidays:
        schedule = pickle.loads(pickle.dumps(pmtools.read(GARAGE, start="2027-01-04", holidays=holidays)))
    named = pmtools.read(GARAGE, start="2027-01-04", holidays=path)
    assert pmtools.analyze(schedule) == pmtools.analyze(named)
    assert (schedule.other_sources, named.other_sources) == ((), (str(path),))


def test_so_can_an_error():
    with pytest.raises(pmtools.PmtoolsError, match="loop") as caught:
        pmtools.analyze(pmtools.read(io.BytesIO(b"ID,Duration,Predecessors\nA,1,B\nB,1,A")))
    assert repr(pickle.loads(pickle.dumps(caught.value))) == repr(caught.value)


def test_sorting_a_plans_rows_changes_nothing_else():
    plan, untouched = (pmtools.crash(pmtools.read(GARAGE), "-2d") for _ in range(2))
    plan.activities.reverse()
    assert (plan.schedule.activities, plan.instructions) == (untouched.schedule.activities, untouched.instructions)


def test_the_schedule_of_a_refusal_pays_for_its_cuts():
    schedule = pmtools.read(GARAGE)
    refusal = pmtools.crash(schedule, "-90%")
    pairs = zip(schedule.activities, refusal.schedule.activities, strict=True)
    cut = [(before, after) for before, after in pairs if after.duration < before.duration]
    assert cut
    assert all(after.cost > before.cost for before, after in cut)
    assert refusal.instructions == []


def test_an_analysis_is_a_plain_record():
    result = pmtools.analyze(pmtools.read(GARAGE))
    assert vars(result)["activities"] == result.activities
    assert list(replace(result, activities=result.activities[:2]).to_frame()["id"]) == ["A", "B"]
