"""A plan's changed links in written XML and XER. The files are looked at with none of pmtools' code."""

import io
import os
import random
import zipfile
from collections import Counter

import pytest
import xer_files as p6
from lxml import etree
from random_jobs import KINDS, random_job
from xml_files import at, calendar, element, hours, link, project, read, task

import pmtools
from pmtools.engine import LoopError, compute
from pmtools.errors import OutputError
from pmtools.export.own_file import OwnFile
from pmtools.model.outline import in_one_branch
from pmtools.model.schedule import Link, LinkType

DAY = 4800
SEEDS = int(os.environ.get("SEEDS", "5"))


def becomes(schedule, changes):
    """`changes` go from a link's place in the file to None, or to its predecessor's UID, type, days and more."""
    places = {each.uid: place for place, each in enumerate(schedule.activities)}

    def made(old, uid, kind, days=0, more=None):
        return Link(places[str(uid)], old.successor, LinkType[kind], round(days * DAY), **more or {})

    olds = {schedule.links[number]: new for number, new in changes.items()}
    return schedule.with_links({old: new and made(old, *new) for old, new in olds.items()})


def written(text, changes, ending, project=None):
    before = read(text, project=project)
    files, warnings = OwnFile("in", text.encode(), [ending], None, project).with_plan(before, becomes(before, changes))
    assert "Read back" not in str(warnings)
    return files[ending].decode(), " ".join(warnings)


def xml_links(text):
    """Each as its task's UID, and the texts of its fields."""
    found = etree.fromstring(text.encode()).iter("{*}PredecessorLink")
    return [" ".join([each.getparent().findtext("{*}UID"), *(child.text for child in each)]) for each in found]


def xml_field(text, name):
    return [each.findtext("{*}" + name) for each in etree.fromstring(text.encode()).iter("{*}Task")]


def table(text, name, *columns):
    head, *rows = (line.split("\t") for line in text.split(f"%T\t{name}\r\n")[1].split("\r\n%T")[0].split("\r\n"))
    return [" ".join(row[head.index(each)] for each in columns or head[1:]) for row in rows if row[0] == "%R"]


def three_tasks(*links):
    return project(task(1, 10, Critical=1), task(2, 4, Critical=0), task(3, 5, *links))


@pytest.mark.parametrize(
    ("change", "links", "start"),
    [
        ((1, "SS", 3), ["3 1 3 14400 5"], at(5)),
        ((1, "FS", -2), ["3 1 1 -9600 5"], at(12)),
        ((1, "SS", 0, {"percent": 50}), ["3 1 3 50 19"], at(9)),
        ((1, "SS", 12, {"elapsed": True}), ["3 1 3 57600 8"], at(6)),
        ((2, "FS", 1), ["3 2 1 4800 5"], at(9)),
        (None, [], at(2)),
    ],
)
def test_a_link_changes_in_xml_and_the_dates_follow(change, links, start):
    text, warnings = written(three_tasks(link(1, days=1, LagFormat=5)), {0: change}, ".xml")
    assert (xml_links(text), xml_field(text, "Start")[2], warnings) == (links, start, "")


def test_the_critical_flags_follow_in_xml():
    text, _ = written(three_tasks(1), {0: (2, "FS", 2)}, ".xml")
    assert xml_field(text, "Critical")[:2] == ["0", "1"]


def test_fields_that_a_link_lacks_are_added_in_order_and_unread_links_stay():
    text, _ = written(three_tasks(element("PredecessorLink", PredecessorUID=1), 99, 3), {0: (1, "FF", 1)}, ".xml")
    assert xml_links(text) == ["3 1 0 4800 7", "3 99 1 0 7", "3 3 1 0 7"]


def test_a_percentage_with_decimals_becomes_a_fixed_lag():
    text, warnings = written(three_tasks(1), {0: (1, "SS", 0, {"percent": 12.5})}, ".xml")
    assert xml_links(text) == ["3 1 3 6000 7"]
    assert 'fixed lag of the same length before 3 "Task 3"' in warnings


@pytest.mark.parametrize(("change", "kept"), [((2, "SS", 1), "3 2 1 0 7"), ((2, "SS", 6), "3 2 3 28800 7")])
def test_ms_project_gets_one_link_for_a_pair(change, kept):
    text, warnings = written(three_tasks(1, 2), {0: change}, ".xml")
    assert xml_links(text) == [kept]
    assert "allows one link" in warnings
    assert '3 "Task 3"' in warnings


def test_links_on_summaries():
    tasks = task(1, 0), task(2, 4, level=2), task(3, 0, 1), task(4, 2, level=2)
    text, _ = written(project(*tasks), {0: (1, "SS", 1)}, ".xml")
    assert xml_links(text) == ["3 1 3 4800 7"]
    assert xml_field(text, "Start")[2:] == [at(3)] * 2


def test_a_lead_does_not_pull_work_before_the_start_in_ms_project():
    text, _ = written(three_tasks(1), {0: (1, "SS", -2)}, ".xml")
    assert [xml_field(text, name)[2] for name in ("ConstraintType", "ConstraintDate")] == ["4", at(2)]


def test_links_between_files():
    far = element("PredecessorLink", PredecessorUID=1, Type=1, CrossProject=1, CrossProjectName="other.mpp\\7")
    ghost = task(1, 2, ExternalTask=1, Start=at(2), Finish=at(3, "17:00"))
    text, warnings = written(
        project(ghost, task(2, 4), task(3, 1, far), task(4, 1, 2)), {0: (2, "FS"), 1: (1, "FS")}, ".xml"
    )
    assert xml_links(text) == ["3 2 1 0", "4 1 1 1 other.mpp\\7 0 7"]
    assert 'Change there too the links into 3 "Task 3", 4 "Task 4"' in warnings


def p6_file(*links, tasks=None, **fields):
    results = dict.fromkeys(("early_start_date", "total_float_hr_cnt", "driving_path_flag"), "")
    rest = {"pred_proj_id": 1, "comments": "why", "aref": p6.on(2)}
    rows = [{"task_pred_id": 70 + number} | each | rest for number, each in enumerate(links)]
    return p6.xer([each | results for each in tasks or [p6.task(1, 10), p6.task(2, 4), p6.task(3, 5)]], rows, **fields)


@pytest.mark.parametrize(
    ("change", "rows", "start", "warning"),
    [
        ((1, "SS", 3), ["70 1 3 PR_SS 24 1 why "], 5, ""),
        ((2, "FS", -0.5), ["71 2 3 PR_FS -4 1  "], 5, ""),
        (None, [], 2, ""),
        ((1, "SS", 0, {"percent": 50}), ["70 1 3 PR_SS 40 1 why "], 9, "no percent lags"),
        ((2, "FS", 1, {"elapsed": True}), ["71 2 3 PR_FS 0 1  "], 6, "no elapsed lags"),
        ((2, "FS", 12, {"elapsed": True}), ["71 2 3 PR_FS 16 1  "], 10, "no elapsed lags"),
    ],
)
def test_a_link_changes_in_xer_and_the_dates_follow(change, rows, start, warning):
    text, warnings = written(p6_file(p6.link(1, 3)), {0: change}, ".xer")
    assert table(text, "TASKPRED") == rows
    assert table(text, "TASK", "early_start_date")[2].startswith(p6.on(start, ""))
    assert (warning in warnings and "A3" in warnings) if warning else not warnings


def test_floats_and_the_longest_path_follow_in_xer():
    text, _ = written(p6_file(p6.link(1, 3)), {0: (2, "FS", 2)}, ".xer")
    assert table(text, "TASK", "total_float_hr_cnt", "driving_path_flag") == ["8 N", "0 Y", "0 Y"]


def test_an_elapsed_lag_is_exact_where_p6_counts_lags_by_the_clock():
    original = p6_file(p6.link(1, 3), options={"sched_calendar_on_relationship_lag": "rcal_24Hour"})
    text, warnings = written(original, {0: (1, "SS", 12, {"elapsed": True})}, ".xer")
    assert (table(text, "TASKPRED", "lag_hr_cnt"), warnings) == (["96"], "")


def test_of_a_pairs_links_only_the_one_meant_changes_and_no_type_comes_twice():
    ladder = p6_file(p6.link(1, 3, "SS", 6), p6.link(1, 3, "FF", 2))
    text, _ = written(ladder, {1: (1, "FF", 1)}, ".xer")
    assert table(text, "TASKPRED") == [table(ladder, "TASKPRED")[0], "71 1 3 PR_FF 8 1 why "]
    text, _ = written(ladder, {0: (1, "FF", 1), 1: (1, "SS", 4)}, ".xer")
    assert table(text, "TASKPRED", "task_pred_id", "pred_type", "lag_hr_cnt") == ["70 PR_SS 32", "71 PR_FF 8"]
    text, warnings = written(ladder, {1: (1, "SS", 2)}, ".xer")
    assert table(text, "TASKPRED") == table(ladder, "TASKPRED")[:1]
    assert "one link of a type" in warnings


def test_a_link_from_a_wbs_comes_from_its_last_activity():
    tasks = [p6.task(1, 3, wbs_id=9), p6.task(2, 4, wbs_id=9), p6.task(3, 5), p6.task(4, 20)]
    original = p6_file(
        p6.link(4, 3), p6.link(1, 2), tasks=tasks, bands=[{"wbs_id": 9, "proj_id": 1, "wbs_short_name": "W"}]
    )
    text, warnings = written(original, {0: ("wbs 9", "FS")}, ".xer")
    assert table(text, "TASKPRED", "pred_task_id") == ["2", "1"]
    assert "no links from a WBS" in warnings


def test_a_predecessor_in_another_project():
    tasks = [p6.task(1, 10), p6.task(2, 4, proj_id=2), p6.task(3, 5), p6.task(4, 1)]
    original = p6_file(p6.link(1, 3), p6.link(2, 4), tasks=tasks, others=[{"proj_id": 2, "proj_short_name": "TWO"}])
    text, _ = written(original, {0: (2, "FS"), 1: None}, ".xer", "ONE")
    assert table(text, "TASKPRED", "pred_task_id", "pred_proj_id") == ["2 2"]


def test_a_lag_needs_its_column():
    text = p6.xer([p6.task(1, 1), p6.task(2, 1)], [{"pred_task_id": 1, "task_id": 2}])
    with pytest.raises(OutputError, match="lag_hr_cnt"):
        written(text, {0: (1, "FS", -0.5)}, ".xer")


def test_a_zipped_file_in_utf_16_loses_just_the_row():
    tasks, archive = [p6.task(1, 1), p6.task(2, 1), p6.task(3, 1)], io.BytesIO()
    original = p6.xer(tasks, [p6.link(1, 3) | {"comments": "two\r\nlines", "aref": ""}, p6.link(2, 3)])
    with zipfile.ZipFile(archive, "w") as file:
        file.writestr("site.xer", original.encode("utf-16"))
    before = read(archive.getvalue())
    files, _ = OwnFile("in", archive.getvalue(), [".xer"], None, None).with_plan(before, becomes(before, {0: None}))
    assert files[".xer"] == original.replace("%R\t1\t3\tPR_FS\t0\ttwo\r\nlines\t\r\n", "").encode("utf-16")


def test_a_new_xml_file_has_the_links_too():
    text, _ = written("ID,Duration,Predecessors\n1,10,\n2,4,\n3,5,1;2\n", {0: (2, "SS", 6)}, ".xml")
    assert xml_links(text) == ["3 2 3 0 28800 7"]
    text, _ = written(p6_file(p6.link(1, 3)), {0: (2, "FS", 12, {"elapsed": True})}, ".xml")
    assert xml_links(text) == ["3 2 1 0 57600 8"]


def relinked(schedule, chance):
    """With random changes that both programs can hold, and no loop."""
    rows = schedule.activities
    for old in schedule.links:
        other = chance.choice([place for place, each in enumerate(rows) if not each.summary])
        new = Link(chance.choice([old.predecessor, other]), old.successor, chance.choice(list(LinkType)))
        new = new._replace(lag=chance.randint(-2, 4) * DAY // 2)
        if in_one_branch(rows, *new[:2]) or any(each[:2] == new[:2] for each in schedule.links if each != old):
            new = None
        trial = schedule.with_links({old: chance.choice([old, new, new, None])})
        try:
            compute(trial)
        except LoopError:
            continue
        schedule = trial
    return schedule


@pytest.mark.parametrize("kind", KINDS)
def test_random_changes_read_back_as_the_plan(kind):
    for seed in range(SEEDS):
        job = random_job(seed, kind)
        before, ending = job.read(), ".xml" if job.p6 is None else ".xer"
        after = relinked(before, random.Random(seed))
        files, _ = OwnFile("in", job.text().encode(), [ending], None, None).with_plan(before, after)
        found = read(files[ending])
        assert Counter(found.links) == Counter(after.links), seed
        assert pmtools.analyze(found).activities == pmtools.analyze(after).activities, seed


def test_work_on_several_calendars_moves_without_changing():
    calendars = [calendar(), calendar(2, days=range(1, 8))]
    resources = element("Resources", *(element("Resource", UID=uid, CalendarUID=uid) for uid in (1, 2)))
    jobs = (
        element("Assignment", piece, UID=uid, TaskUID=2, ResourceUID=uid, Work=hours(work), RemainingWork=hours(work))
        for uid, work, start, finish in ((1, 16, at(9), at(10, "17:00")), (2, 16, at(7), at(8, "17:00")))
        for piece in [element("TimephasedData", Type=1, Start=start, Finish=finish, Value=hours(work))]
    )
    tasks = task(1, 5), task(2, 4, 1, Start=at(7), Finish=at(10, "17:00"))
    text, _ = written(
        project(*tasks, calendars=calendars, extra=resources + element("Assignments", *jobs)), {0: None}, ".xml"
    )
    assert [each.text for each in etree.fromstring(text.encode()).iter("{*}Work")] == [hours(16)] * 2
