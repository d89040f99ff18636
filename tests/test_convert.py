"""A schedule keeps its dates, floats and options through every format."""

import json
import shutil
import subprocess
import sys

import pytest
import table_files
import xml_files
from conftest import BUILDING, SAMPLES, SHARED, oracles, run
from xml_files import at, calendar, element, exception, hours, link, project, task

import pmtools
from pmtools.model.schedule import Activity, Constraint, ConstraintType, Schedule

CREW = element("Resources", element("Resource", UID=1, Type=1, CalendarUID=3))
PIECES = [(at(2), at(2, "17:00"), 8), (at(5), at(5, "17:00"), 8)]
SPLIT = [element("TimephasedData", Type=1, Start=a, Finish=b, Value=hours(work)) for a, b, work in PIECES]
WORK = element("Assignments", element("Assignment", TaskUID=4, ResourceUID=1), element("Assignment", *SPLIT, TaskUID=9))
EVERYTHING = project(
    task(1, 0, Deadline=at(12, "17:00"), Name="=1+1"),
    task(2, 2, level=2, ActualStart=at(2), ActualFinish=at(4, "17:00"), Name="#N/A"),
    task(3, 4, 2, level=2, ActualStart=at(5), Resume=at(10), RemainingDuration=hours(16), Name="'-x_x0041_ 主体"),
    task(4, 3, link(3, "SS", LinkLag=50, LagFormat=19), constraint=("SNET", at(11))),
    task(5, 6, link(1, "FF", LinkLag=28800, LagFormat=8), DurationFormat=8),
    task(6, 1, link(4, "SF", -0.5), Manual=1, Start=at(20), Finish=at(20, "17:00")),
    task(7, 9, 4, Active=0),
    task(8, 3, 5, CalendarUID=2, LevelingDelay=14400, ID=9),
    task(9, 2, ID=10, constraint=("FNLT", at(31, "17:00"))),
    task(10, 1, 9, ID=11, constraint=("ALAP", None)),
    calendars=[
        calendar(
            exceptions=[exception("2026-03-13", "2026-03-17"), exception("2026-03-21", times=[("09:00", "11:30")])]
        ),
        calendar(2, days=range(1, 8), times=[("00:00", "00:00")]),
        calendar(3, days=(3, 4)),
    ],
    extra=CREW + WORK,
    MinutesPerDay=450,
    StatusDate=at(9),
    HonorConstraints=0,
)


def through(schedule, path):
    pmtools.write(schedule, path)
    return pmtools.read(path)


def same_results(first, second):
    before, after = pmtools.analyze(first), pmtools.analyze(second)
    assert after.activities == before.activities
    assert (after.start_date, after.finish_date) == (before.start_date, before.finish_date)
    assert not [warning for warning in after.warnings if "differ from" in warning]


@pytest.mark.parametrize("suffix", [".xml", ".xlsx"])
@pytest.mark.parametrize(
    "text",
    [EVERYTHING, project(task(1, 3), task(2, 1), ScheduleFromStart=0, FinishDate=at(20, "17:00")),
     project(task(0, 0, level=0, Summary=1, Deadline=at(3)), task(1, 3))],
    ids=["everything", "from the finish", "project deadline"],
)  # fmt: skip
def test_a_round_trip_changes_nothing(tmp_path, text, suffix):
    schedule = xml_files.read(text)
    again = through(schedule, tmp_path / f"a{suffix}")
    same_results(schedule, again)
    assert (again.rules, again.units, again.status_date) == (schedule.rules, schedule.units, schedule.status_date)


@pytest.mark.parametrize(
    "path", [*oracles(".xml"), *SHARED.glob("schedules/other-xml/[!r]*")], ids=lambda path: path.stem
)
def test_real_schedules_keep_their_dates_and_floats(tmp_path, path):
    schedule = pmtools.read(path)
    for suffix in (".xml", ".xlsx"):
        same_results(schedule, through(schedule, tmp_path / f"a{suffix}"))


@pytest.mark.parametrize("suffix", [".xml", ".xlsx", ".csv"])
@pytest.mark.parametrize("name", ["building.xml", "discrete-88.csv", "nonlinear-116.csv"])
def test_options_and_ids_are_kept(tmp_path, name, suffix):
    def priced(schedule):
        return [(each.id, each.uid, each.cost, each.options) for each in schedule.activities]

    schedule = pmtools.read(SAMPLES / name)
    assert priced(through(schedule, tmp_path / f"a{suffix}")) == priced(schedule)


def test_the_sample_workbook_is_the_sample_building():
    same_results(pmtools.read(BUILDING), pmtools.read(SAMPLES / "building.xlsx"))


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
def test_names_come_back_unchanged(tmp_path, suffix):
    names = ["=1+1", "#N/A", "'=x", "-3", "@a", 'a "b", c', "two\nlines", "bell\x07", "_x0041_", "Total", "سقف"]
    schedule = xml_files.read(project(*(task(number + 1, 1, Name=name) for number, name in enumerate(names))))
    assert [each.name for each in through(schedule, tmp_path / f"a{suffix}").activities] == names


def test_csv_says_what_it_left_out(tmp_path):
    done = run("convert", BUILDING, tmp_path / "a.csv")
    assert done.returncode == 0
    assert "CSV cannot hold the holidays" in done.stderr
    assert (tmp_path / "a.csv").read_bytes().startswith(b"\xef\xbb\xbfID,")


def test_a_table_without_dates_keeps_its_floats_as_xml(tmp_path):
    schedule = table_files.read("ID,Duration,Predecessors,Start\nA,2,,0\nB,5,A FF-1,\nC,1,,3\n")
    assert "--start" in pmtools.write(schedule, tmp_path / "a.xml")[0]
    before, after = (pmtools.analyze(each).activities for each in (schedule, pmtools.read(tmp_path / "a.xml")))
    assert [row[:9] + row[13:] for row in after] == [row[:9] + row[13:] for row in before]


def test_the_input_is_never_the_output(tmp_path):
    path = shutil.copy(BUILDING, tmp_path)
    assert run("convert", path, path).returncode == 1
    assert (tmp_path / BUILDING.name).read_bytes() == BUILDING.read_bytes()


READ_WITH_MPXJ = """
import json, sys, jpype, mpxj
from lxml import etree
jpype.startJVM("-Dlog4j2.loggerContextFactory=org.apache.logging.log4j.simple.SimpleLoggerContextFactory")
file = jpype.JClass("org.mpxj.reader.UniversalProjectReader")().read(sys.argv[1])
day = jpype.JClass("java.time.LocalDate").parse
def order(name):
    kind = jpype.JClass("org.mpxj.mspdi.schema." + name).class_
    return [str(each).lower() for each in
    kind.getAnnotation(jpype.JClass("jakarta.xml.bind.annotation.XmlType")).propOrder()]
def in_order(element, name):
    places = [order(name).index(etree.QName(child).localname.lower()) for child in element]
    return places == sorted(places)
root = etree.parse(sys.argv[1]).getroot()
kinds = ["Tasks$Task", "Calendars$Calendar", "Resources$Resource", "Assignments$Assignment"]
print(json.dumps({
    "ordered": in_order(root, "Project")
        and all(in_order(e, "Project$" + k) for k in kinds for e in root.iterfind("{*}" + k.replace("$", "/{*}"))),
    "tasks": [[str(t.getName()), str(t.getDuration()), int(t.getOutlineLevel())] for t in file.getTasks()],
    "links": [[int(r.getPredecessorTask().getUniqueID()), int(t.getUniqueID()), str(r.getType()), str(r.getLag())]
              for t in file.getTasks() for r in t.getPredecessors()],
    "work": [str(c.getWork(day(f"2026-03-{d}"), jpype.JClass("org.mpxj.TimeUnit").HOURS))
             for c in (file.getDefaultCalendar(), file.getTaskByUniqueID(jpype.JInt(8)).getCalendar()) for d in
             range(12, 23)],
}))
"""


@pytest.mark.skipif(not shutil.which("java"), reason="MPXJ needs Java")
def test_mpxj_reads_the_same_tasks_links_and_calendars(tmp_path):
    def with_mpxj(path):
        done = subprocess.run([sys.executable, "-c", READ_WITH_MPXJ, path], capture_output=True, encoding="utf-8")
        return json.loads(done.stdout.splitlines()[-1] if done.stdout else done.stderr)

    pytest.importorskip("mpxj")
    (tmp_path / "in.xml").write_text(EVERYTHING, "utf-8")
    pmtools.write(pmtools.read(tmp_path / "in.xml"), tmp_path / "out.xml")
    got = with_mpxj(tmp_path / "out.xml")
    assert got["ordered"]
    assert [row[0] for row in got["tasks"]] == [each.name for each in xml_files.read(EVERYTHING).activities]
    assert [row[1:] for row in got["tasks"]][3:5] == [["3.2d", 1], ["2.0ed", 1]]
    assert got["links"][:4] == [
        [2, 3, "FS", "0.0d"],
        [3, 4, "SS", "50.0%"],
        [1, 5, "FF", "2.0ed"],
        [4, 6, "SF", got["links"][3][3]],
    ]
    assert len(got["links"]) == 7
    assert got["work"] == [f"{hours:.1f}h" for hours in (8, 0, 0, 0, 0, 0, 8, 8, 8, 2.5, 0, *[24] * 11)]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".xml"])
def test_a_plan_is_written_at_its_own_prices(suffix, tmp_path):
    schedule = pmtools.read(SAMPLES / "garage.csv")
    plan = pmtools.crash(schedule, 19)
    pmtools.write(plan.schedule, tmp_path / f"plan{suffix}")
    back = pmtools.read(tmp_path / f"plan{suffix}")
    assert sum(each.cost for each in back.activities) == pytest.approx(plan.direct_cost)
    assert pmtools.crash(back, 18).direct_cost == pytest.approx(pmtools.crash(schedule, 18).direct_cost)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".xml"])
def test_an_earliest_start_and_a_latest_finish_both_survive(suffix, tmp_path):
    limits = (Constraint(ConstraintType.SNET, 5 * 4800), Constraint(ConstraintType.FNLT, 10 * 4800))
    schedule = Schedule("two", [Activity("A", "A", 3 * 4800, constraints=limits), Activity("B", "B", 20 * 4800)], [])
    pmtools.write(schedule, tmp_path / f"two{suffix}")
    for start in (None, "2026-03-02"):
        row = pmtools.analyze(pmtools.read(tmp_path / f"two{suffix}", start=start)).activities[0]
        assert (row.early_start, row.total_float) == (5, 2)
    assert not any("numbers" in warning for warning in pmtools.read(tmp_path / f"two{suffix}").warnings)
