"""A program written against an earlier release still works."""

import pickle
from dataclasses import replace
from pathlib import Path

from conftest import ROOT
from surface import facts

import pmtools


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


def test_an_analysis_is_a_plain_record():
    result = pmtools.analyze(pmtools.read(ROOT / "tests" / "stored" / "format-1-garage.csv"))
    assert vars(result)["activities"] == result.activities
    assert list(replace(result, activities=result.activities[:2]).to_frame()["id"]) == ["A", "B"]
