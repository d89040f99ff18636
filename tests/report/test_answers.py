"""The first pages of `analyze` and `crash` say what the results hold, and what they advise can be done."""

import random
import shlex
import sys
from itertools import pairwise
from types import SimpleNamespace

import pytest
from conftest import BUILDING, SAMPLES, run
from pages import screen
from xml_files import project, task

import pmtools
from pmtools.analysis import nearby
from pmtools.analysis.common.stages import MOST_STAGES, driving_stages
from pmtools.cli import main
from pmtools.report import words
from pmtools.report.build.analyze import floats_report
from pmtools.report.build.crash import crash_report
from pmtools.report.build.risk import risk_report
from pmtools.report.excel.book import render_excel
from pmtools.report.first_page import cells_within
from pmtools.report.model.tables import Column, Table
from pmtools.report.text.data import render_csv, render_json
from pmtools.report.text.plain import render_plain

UPDATE = SAMPLES / "building-update.xer"


def analyzed(path, deadline=None, target=None, **reading):
    result = pmtools.analyze(pmtools.read(path, **reading), deadline, target=target)
    return floats_report(result, result.activities)


def page_of(report):
    return report.story().first_page()


def table(tmp_path, *rows, header="ID,Name,Duration,Predecessors"):
    (path := tmp_path / "job.csv").write_text("\n".join((header, *rows)), "utf-8")
    return path


def test_an_update_is_about_the_milestone_that_is_late_and_not_the_warranty_visit():
    page = page_of(analyzed(UPDATE))
    assert page.headline == '"Substantial completion (contract milestone)" will be 29 calendar days late.'
    make_it, drives, do = page.questions
    assert make_it.sentences == [
        "No. It is forecast for 20 Jan 2027 and required by 22 Dec 2026. Data date: 3 Jul 2026."
    ]
    stages = ["Procurement", "Envelope", "Internal finishes", "Building services", "Completion"]
    assert [span.label for span in drives.bars.spans] == stages
    assert "14 working days to recover" in do.sentences[0]


@pytest.mark.parametrize(
    ("deadline", "target", "headline"),
    [
        (None, None, "The project is forecast to finish on 22 Dec 2026."),
        ("2026-12-22", None, "The project will be on time."),
        ("2026-12-20", None, "The project will be 2 calendar days late."),
        ("2026-12-31", None, "The project will be 9 calendar days early."),
        (None, "37", '"Building weathertight (contract milestone)" will be 37 calendar days early.'),
        ("2026-09-01", "37", '"Building weathertight (contract milestone)" will be 1 calendar day late.'),
    ],
)
def test_the_headline_holds_the_finish_against_its_own_date(deadline, target, headline):
    assert page_of(analyzed(BUILDING, deadline, target)).headline == headline


def test_a_deadline_that_is_met_does_not_hide_a_required_date_that_is_missed():
    assert page_of(analyzed(UPDATE, "2028-06-01")).headline.endswith("early, but 1 other required date will be missed.")


def test_the_screen_lists_live_work_by_float_and_no_chain_of_ids():
    lines = screen(analyzed(UPDATE))
    rows = {row.id: row for row in pmtools.analyze(pmtools.read(UPDATE)).activities}
    listed = [rows[first] for line in lines if (first := line.split()[0]) in rows]
    assert len(listed) >= 5
    assert {row.total_float for row in listed} == {min(row.total_float for row in rows.values())}
    assert not any(row.finished for row in listed)
    assert (len(lines) < 24, " > " in "".join(lines), "Total float:" in "".join(lines)) == (True, False, False)
    assert "Total float:" in "".join(screen(analyzed(UPDATE), explain=True))


def test_work_with_one_name_is_told_apart_by_its_summary(tmp_path):
    rows = ["1,Level 1,,,1", "2,Pour,5,,2", "3,Level 2,,,1", "4,Pour,5,2,2"]
    page = page_of(analyzed(table(tmp_path, *rows, header="ID,Name,Duration,Predecessors,Level")))
    assert [row[1] for row in page.questions[2].table.rows] == ["Pour (Level 1)", "Pour (Level 2)"]


@pytest.mark.parametrize("seed", range(10))
def test_the_stages_fill_the_time_with_work_that_drives(tmp_path, seed):
    dice, rows, work = random.Random(seed), [], []
    for number in range(1, dice.randint(3, 60)):
        if dice.random() < 0.2:
            rows.append(f"S{number},Part {number},,,1")
        links = ";".join(dice.sample(work[-3:], min(len(work), dice.randint(1, 2))))
        rows.append(f"A{number},Work {number},{dice.randint(1, 9)},{links},{1 + any('Part' in row for row in rows)}")
        work.append(f"A{number}")
    result = pmtools.analyze(pmtools.read(table(tmp_path, *rows, header="ID,Name,Duration,Predecessors,Level")))
    stages, dates = driving_stages(result.goal), result.goal.dates
    by_id = {row.id: row for row in result.activities}
    assert 0 < len(stages) <= MOST_STAGES
    assert all(first.finish == second.start for first, second in pairwise(stages))
    chain = [by_id[dates.logic.activity(node).id] for stage in stages for node in stage.nodes]
    assert {row.total_float for row in chain} == {0}
    assert sum(row.duration for row in chain) == dates.days(stages[-1].finish) - dates.days(stages[0].start)
    assert dates.days(stages[-1].finish) == result.duration


def test_a_long_lag_is_a_wait_and_a_start_link_drives_only_until_that_start(tmp_path):
    path = table(tmp_path, "A,Dig,30,", "B,Pour,40,ASS+2", "C,Strike,5,BFS+28")
    spans = page_of(analyzed(path)).questions[1].bars.spans
    assert [(span.label, span.end - span.start, span.hollow) for span in spans] == [
        ("Dig", 2, False),
        ("Pour", 40, False),
        ("Waiting for Strike", 28, True),
        ("Strike", 5, False),
    ]


def test_a_milestone_that_is_pinned_too_early_is_driven_by_its_latest_link(tmp_path):
    rows = ["A,Short,8,,,", "B,Long,12,,,", "M,Handover,0,A;B,Must Finish On,2026-03-06"]
    path = table(tmp_path, *rows, header="ID,Name,Duration,Predecessors,Constraint Type,Constraint Date")
    page = page_of(analyzed(path, start="2026-03-02"))
    assert page.headline == '"Handover" will be 11 calendar days late.'
    assert [span.label for span in page.questions[1].bars.spans] == ["Long"]


def test_a_finished_job_has_nothing_to_do(tmp_path):
    done = {"ActualStart": "2026-03-02T08:00:00", "ActualFinish": "2026-03-02T17:00:00", "PercentComplete": 100}
    (path := tmp_path / "a.xml").write_text(project(task(1, 1, **done)), "utf-8")
    page = page_of(analyzed(path))
    assert (page.headline, len(page.questions)) == ("The project finished on 2 Mar 2026.", 1)


@pytest.mark.parametrize(
    "report",
    [
        lambda: analyzed(UPDATE),
        lambda: analyzed(UPDATE, "-5d", "substantial", options=SAMPLES / "building-prices.csv"),
        lambda: analyzed(SAMPLES / "garage.csv", 18, start="2026-03-02"),
    ],
)
def test_the_next_command_gives_a_plan(report):
    _, command = page_of(report()).questions[2].command
    done = run(*shlex.split(command)[1:], cwd=SAMPLES)
    assert (done.returncode, "That meets" in done.stdout) == (0, True)


@pytest.fixture(scope="module")
def plan():
    return pmtools.crash(pmtools.read(SAMPLES / "garage.csv"), 17)


def test_a_plan_stands_on_the_curve_that_curve_gives(plan):
    page = page_of(crash_report(plan))
    assert page.headline.endswith(f"This plan meets the date for an extra {plan.extra_cost:,.0f}.")
    lines, points = page.questions[2].lines(), pmtools.curve(plan.problem.schedule).points
    whole = {21 - point.duration: point.direct_cost - points[-1].direct_cost for point in points}
    assert dict(lines.series[0].points) == whole
    assert lines.spots[0][:2] == (4, plan.extra_cost)


def test_only_a_page_or_a_workbook_pays_for_the_curve(plan, monkeypatch):
    monkeypatch.setattr(nearby, "neighbours", lambda *_: pytest.fail("the curve was worked out"))
    assert all(render(crash_report(plan)) for render in (render_json, render_csv, render_plain, screen))


def test_a_curve_that_finds_no_time_is_left_out(plan, monkeypatch):
    monkeypatch.setattr(nearby, "SECONDS", 0)
    assert page_of(crash_report(plan)).questions[2].lines() is None


def test_a_curve_keeps_the_point_that_it_found_before_time_ran_out(plan, monkeypatch):
    def onward(_solver, _aim, gain, step):
        if step > 0:
            raise nearby._OutOfTimeError
        yield nearby.Neighbour(gain, 1)

    monkeypatch.setattr(nearby, "_onward", onward)
    assert nearby.neighbours(plan.problem, plan.aim, 10) == [(8, 1)]


def test_a_busy_machine_gives_the_curve_more_time_by_the_clock(monkeypatch):
    clocks = SimpleNamespace(process_time=iter((0, 1)).__next__, monotonic=iter((0, 5)).__next__)
    monkeypatch.setattr(nearby, "time", clocks)
    assert nearby._Abandoning().seconds_left == 5 * (nearby.SECONDS - 1)


def test_links_and_packages_are_decisions_in_order_and_count_in_the_price(tmp_path):
    job = table(tmp_path, "A,Dig,10,", "B,Pour,10,A", "C,Roof,10,B")
    (tmp_path / "prices.csv").write_text("ID,Days Saved,Extra Cost,Package\nA,1,300,Gang\nB,1,,Gang\n")
    (tmp_path / "my links.csv").write_text("Predecessor,Successor,Becomes,Extra Cost\nB,C,B SS+7d,50\n")
    reading = {"options": tmp_path / "prices.csv", "links": tmp_path / "my links.csv"}
    report = crash_report(pmtools.crash(schedule := pmtools.read(job, **reading), 26))
    page = page_of(report)
    assert page.headline.endswith("for an extra 350.")
    assert page.questions[2].sentences == ["Take 2 decisions. The first is due now."]
    assert [row[2:] for row in page.questions[2].table.rows] == [
        ('Gang, on "Dig", "Pour"', 2, 300),
        ('Start "Roof" 7 days after "Pour" starts, instead of once that finishes', 2, 50),
    ]
    assert [each.title for each in report.story().tables] == ["Crash plan", "Changed links", "Packages", "Decisions"]
    assert "Change 1 link, for an extra 50." in render_plain(crash_report(pmtools.crash(schedule, 27)))
    command = page_of(analyzed(job, 25, **reading)).questions[2].command[1]
    assert command == 'pmtools crash job.csv --options prices.csv --links "my links.csv" --deadline 25'


def test_a_date_out_of_reach_says_so_and_what_holds_it():
    page = page_of(crash_report(pmtools.crash(pmtools.read(SAMPLES / "garage.csv"), 11)))
    assert page.headline == "Even with the nearest plan, the project will be 2 days late."
    assert "What holds the date" in page.questions[2].sentences[0]


def test_the_first_page_of_a_workbook_is_not_taken_for_its_schedule(tmp_path):
    (path := tmp_path / "report.xlsx").write_bytes(render_excel(analyzed(SAMPLES / "garage.csv")))
    schedule = pmtools.read(path)
    assert [each.id for each in schedule.activities] == list("ABCDEF")
    assert '"Answer"' not in str(schedule.warnings)


def test_the_nearest_plan_tells_its_lateness_once():
    report = crash_report(pmtools.crash(pmtools.read(SAMPLES / "garage.csv"), 11, nearest=True))
    assert "2 working days short" in report.warnings[-1]
    assert " ".join(screen(report)).count(" 2 days late") == 1
    assert "days short" not in " ".join(screen(report))


@pytest.mark.parametrize("command", [["simplify"], ["crash", "--all"]])
def test_a_screen_gets_the_path_to_an_impossible_date_by_name(command, tmp_path, monkeypatch, capsys):
    rows = ("A,Dig,10,,8,5", "B,Pour,10,A,,", "C,Roof,10,B,,")
    job = table(tmp_path, *rows, header="ID,Name,Duration,Predecessors,Crash Duration,Cost per Day")
    monkeypatch.setattr(sys, "argv", ["pmtools", *command, str(job), "--deadline", "9"])
    monkeypatch.setattr(sys, "unraisablehook", sys.unraisablehook)
    for is_a_screen, path in ((False, "it: A > B > C."), (True, '3 activities sets it, from "Dig" to "Roof".')):
        monkeypatch.setattr(sys.stderr, "isatty", lambda answer=is_a_screen: answer)
        with pytest.raises(SystemExit, match="3"):
            main()
        told = " ".join(capsys.readouterr().err.split())
        assert path in told
        assert (">" in told) != is_a_screen


def test_a_long_decision_is_whole_on_a_sheet_and_loses_only_its_end_on_a_screen():
    text = " ".join(f"word{number}" for number in range(45))
    decisions = Table("Decisions", [Column("What to do", wraps=True)], [(text,)])
    assert cells_within(decisions)[0].rows == [(text,)]
    assert text.startswith(cells_within(decisions, 78, 3)[0].rows[0][0].removesuffix("..."))


def test_a_small_screen_keeps_what_a_chance_assumes_and_says_no_plain_yes():
    result = pmtools.crash(pmtools.read(SAMPLES / "garage.csv"), "-1d", confidence=80, spread="150/200/300", runs=50)
    lines = screen(crash_report(result), spare=12)
    assert "150% to 300% of what remains" in " ".join(lines)
    assert "Will we make it? Only on paper" in " ".join(lines)


def test_the_odds_of_several_dates_name_the_one_most_at_risk_and_tell_p80_once():
    schedule = pmtools.read(UPDATE)
    page = page_of(risk_report(pmtools.risk(schedule, "required", runs=50)))
    assert page.headline.endswith("is 0%. Most at risk: Substantial completion (contract milestone).")
    result = pmtools.risk(schedule, runs=50)
    told = " ".join(screen(risk_report(result)))
    assert [told.count(words.day(each)) for each in (result.p80_date, result.finish_date)] == [1, 1]
