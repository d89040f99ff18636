"""Packages, longer weeks, labour and link offers, as planners type them."""

import io
import random
from dataclasses import replace

import pytest
from table_files import read, told, workbook

from pmtools import PmtoolsError
from pmtools.engine import LoopError, compute
from pmtools.io.offers.loops import loops
from pmtools.model.offers import Labour, LongerWeek
from pmtools.model.outline import nest
from pmtools.model.schedule import Activity, Link, Schedule

DAY = 4800
JOB = """ID,Name,Duration,Predecessors
A,Dig,10,
B,Pour,6,A FS+2d
C 1,Walls,8,"B SS+1d, B FF+1d"
D,Roof,5,C 1
E,Fence,3,
M,Done,0,D
"""
LINKS = "Predecessor,Successor,Becomes,Extra Cost,Package\n"
OPTIONS = "ID,Days Saved,Cost per Day,Extra Cost,Hours per Week,Labour Cost,Package,How\n"


def refusal(text=JOB, **options):
    with pytest.raises(PmtoolsError) as caught:
        read(text, **options)
    return str(caught.value)


def test_a_package_gathers_its_rows_from_both_files():
    rows = "A,2,100,,,,Night shift,Lights\nB,1,,,,,NIGHT  SHIFT.,\nD,,,50,60,,nightshift,\n,,,7,,,Night shift,"
    rows += "\nA,3,,900"
    schedule = read(JOB, options=OPTIONS + rows, links=LINKS + "A,B,A,1000,night shift")
    assert told(schedule) == [("Night shift", 1257, "A -2d", "B -1d", "D 60h", "B: A FS+2d > A")]
    assert schedule.offers[0].changes[0].how == "Lights"
    assert [each.options and each.options.choices for each in schedule.activities[:2]] == [
        ((7 * DAY, 900), (10 * DAY, 0)),
        None,
    ]
    assert not schedule.warnings


def test_a_schedule_holds_offers_in_its_own_columns():
    schedule = read(
        "ID,Duration,Predecessors,Days Saved,Extra Cost,Package,Hours per Week,Labor Cost\n"
        "A,10,,2,300,Crew,,\nA,,,1,80,,,\nB,6,A,1,,crew,,900\nB,,,,25,,60,\nC,4,B,,,,40,\n",
        links=LINKS + "B,C,SS,5,Crew",
    )
    assert told(schedule) == [("Crew", 305, "A -2d", "B -1d", "C: B > B SS"), ("", 25, "B 60h")]
    assert [each.options and each.options.shortest / DAY for each in schedule.activities] == [9, None, None]
    assert (schedule.activities[1].labour, schedule.warnings) == (Labour(0, 900), [])


@pytest.mark.parametrize("hours", ["60", "60h", "60 hours", "60 hrs/week", "60:00", "7.5 days"])
def test_a_longer_week(hours):
    schedule = read(JOB, options=f"ID,Hours/Week,Labour Cost (£),How\nA,{hours},4000,Saturdays")
    assert [offer.changes for offer in schedule.offers] == [(LongerWeek(0, 60, 4000, "Saturdays"),)]
    assert not schedule.warnings


def test_a_week_beside_days_saved_is_an_alternative():
    schedule = read(JOB, options=OPTIONS + "A,2,,500,60,4000,,")
    assert (told(schedule), schedule.activities[0].options.cost(8 * DAY)) == ([("", 0, "A 60h")], 500)
    assert "two alternatives" in schedule.warnings[0]


def test_labour_is_what_remains_of_it():
    text = "ID,Duration,Start,% Complete,Work,Labour Cost\n"
    text += 'A,10,2026-03-02,25%,"1,240 hrs",$800\nB,2,2026-03-02,,2 days,lots'
    schedule = read(text)
    assert [each.labour for each in schedule.activities] == [Labour(930, 600), Labour(16, 0)]
    assert any('row 3, Labour Cost: "lots"' in warning for warning in schedule.warnings)
    assert read(text, options="ID,Labour Cost\nA,2000").activities[0].labour == Labour(930, 1500)


@pytest.mark.parametrize("header", ["Work,Days", "Package,Days", "Task,Labour Hours", "Task,Work"])
def test_the_new_headers_yield_to_names_and_durations(header):
    schedule = read(f"{header},Predecessors\nDig out,8,\nPour slab,16,Dig out\nBuild walls,24,Pour slab")
    assert [each.name for each in schedule.activities] == ["Dig out", "Pour slab", "Build walls"]
    assert len(schedule.links) == 2 and not any(each.labour for each in schedule.activities)


@pytest.mark.parametrize(("cells", "warnings"), [(("37.5", "40 h"), 1), (("full time", ""), 0), (("40", "0"), 0)])
def test_a_schedule_may_list_its_ordinary_weeks(cells, warnings):
    schedule = read("ID,Duration,Predecessors,Hours per Week\nA,5,,{}\nB,5,A,{}".format(*cells))
    assert (schedule.offers, len(schedule.warnings)) == ((), warnings)


def test_other_ways_to_price_a_package():
    options = "ID,Package,Crash Duration,Extra Cost\nA,P,8,100\nB,P,5,"
    schedule = read(JOB, options=options, links="From,To,Becomes,Additional cost,Package\nA,B,none,7,P")
    assert told(schedule) == [("P", 107, "A -2d", "B -1d", "B: A FS+2d > none")]


def test_a_package_for_each_trade_is_no_offer():
    schedule = read("ID,Package,Duration,Predecessors,Days Saved,Extra Cost\nA,Civil,5,,1,9\nB,Civil,5,A,,")
    assert not schedule.offers and schedule.activities[0].options
    assert '"Package" is not used, since row 3' in schedule.warnings[0]


@pytest.mark.parametrize(
    ("row", "change"),
    [
        ("A,B,A SS+3d", "B: A FS+2d > A SS+3d"),
        ("a,b,ss + 1 wk", "B: A FS+2d > A SS+5d"),
        ("Dig,Pour,A", "B: A FS+2d > A"),
        ("A,B,FS-25%", "B: A FS+2d > A FS-25%"),
        ("A,B,E FF+4h", "B: A FS+2d > E FF+0.5d"),
        ("A,B,SS+2ed", "B: A FS+2d > A SS+2d"),
        ("A,B,None", "B: A FS+2d > none"),
        ("A,B,-", "B: A FS+2d > none"),
        ("A,B,remove", "B: A FS+2d > none"),
        ("C 1,D,-2d", "D: C 1 > C 1 FS-2d"),
        ("C 1,D,C 1 SS+2", "D: C 1 > C 1 SS+2d"),
        ("B,C 1,FF", "C 1: B FF+1d > B FF"),
        ("B SS,C 1,none", "C 1: B SS+1d > none"),
    ],
)
def test_what_people_type_under_becomes(row, change):
    schedule = read(JOB, links=f"{LINKS}{row},500")
    assert (told(schedule), schedule.warnings) == ([("", 500, change)], [])


def test_links_in_another_language():
    schedule = read(JOB, links="Predecessor;Successor;Becomes;Extra Cost\nA;B;A AA+1,5 Tage;1.200,50")
    assert told(schedule) == [("", 1200.5, "B: A FS+2d > A SS+1.5d")]


@pytest.mark.parametrize(
    ("row", "offers", "warning"),
    [
        ("A,B,n/a,", 0, "nothing is offered"),
        ("A,B,A FS+2d,5", 0, "row 2: it changes nothing"),
        ("A,B,none,5,Crane\nD,M,none,,Crain", 2, 'row 3: the package "Crain" costs nothing'),
        ("A,B,none,", 1, "counts as free, in row 2"),
        ("D,M,D SS,1\nC 1,D,B,1\nA,B,,", 2, None),
    ],
)
def test_rows_that_are_warned_of(row, offers, warning):
    schedule = read(JOB, links=LINKS + row)
    assert len(schedule.offers) == offers
    assert [warning in each for each in schedule.warnings] == [True] * bool(warning)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("A,D,none,1", 'row 2: there is no link from A "Dig" to D "Roof". The predecessors of D "Roof" are C 1.'),
        ("B,A,none,1", "the other way round: swap Predecessor and Successor"),
        ("X,B,none,1", 'row 2, Predecessor: "X" names no activity of the schedule'),
        ("A,B,Z SS,1", 'row 2, Becomes: "Z SS" names no activity'),
        ("A,,none,1", "it has no Successor"),
        ("A,B,,100", "nothing under Becomes"),
        ("A,B,-1d,1", "could be the new lag"),
        ("A,B,3d,1", "write FS+3d"),
        ("A,B,0,1", "write FS+0"),
        ("A,B,B,1", "is the successor itself"),
        ('A,B,"A SS, A FF",1', "names several links"),
        ("A SS,B,none,1", "the link is A FS+2d, and not SS"),
        ("B,C 1,none,1", "several links: B SS+1d, B FF+1d"),
        ("A,B,none,much", 'Extra Cost: "much" is not an amount'),
        ("A,B,none,1,P\nA,B,A,1,p", 'row 3, Package: "p" already has this link, in row 2'),
        ("A,B,D,1", 'row 2, Becomes: "D" could make a loop: D "Roof" -> B "Pour" -> C 1 "Walls" -> D "Roof"'),
    ],
)
def test_a_bad_link_offer_is_refused_with_its_row(rows, words):
    assert words in refusal(links=LINKS + rows)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("X,2,,9,,,P", 'row 2, ID: "X" is no activity'),
        ("A,2,,,,,P\nA,,,,60,,P", 'row 3, Package: "P" already has A "Dig", in row 2'),
        ("A,10,,,,,P", '"10" would leave nothing of its 10 days'),
        ("A,,,,,,P", 'does nothing to A "Dig"'),
        ("A,2,,,60,,P", "Keep one of them"),
        ("A,,,,200", 'row 2, Hours per Week: "200" is more than the 100'),
        ("A,,,,40", 'is not above the 40 that A "Dig" already works'),
        ("A,,,,-5", "is not a number of hours"),
        ("A,,,,long", "is not a number of hours"),
        ("M,,,,60", "which is a milestone"),
        ("A,,,,60,-3", 'Labour Cost: "-3" is negative'),
    ],
)
def test_a_bad_offer_on_an_activity_is_refused_with_its_row(rows, words):
    assert words in refusal(options=OPTIONS + rows)


def test_a_week_is_held_against_the_activitys_own():
    dated = {"start": "2026-03-02", "workdays": "Mon-Sat"}
    assert "not above the 48" in refusal(options="ID,Hours per Week\nA,45", **dated)
    assert "elapsed time" in refusal("ID,Duration\nA,7ed", options="ID,Hours per Week\nA,60", **dated)


def test_a_loop_names_every_offer_in_it():
    text = refusal("ID,Duration,Predecessors\nS,1,\nA,1,S\nB,1,S", links=LINKS + "S,A,B,1\nS,B,A,1")
    assert 'row 2, Becomes: "B", with row 3, could make a loop: B -> A -> B. Name another' in text


def test_a_package_that_reverses_a_link_is_told_why_it_counts_as_a_loop():
    text = refusal("ID,Duration,Predecessors\nS,1,\nA,1,S\nB,1,A", links=LINKS + "A,B,S,1,P\nS,A,B,,P")
    assert "loop: B -> A -> B. A link that another row drops still counts, even in one package" in text


def test_loops_are_those_that_the_engine_finds():
    def computes(schedule):
        try:
            return bool(compute(schedule))
        except LoopError:
            return False

    found = []
    for rng in map(random.Random, range(600)):
        activities = [Activity(str(at), duration=DAY, active=not at or rng.random() > 0.1) for at in range(8)]
        nest(activities, [1, *(rng.randint(1, 3) for _ in range(7))])
        links = [Link(*rng.sample(range(8), 2)) for _ in range(5)]
        if any(each.is_work for each in activities) and computes(schedule := Schedule("", activities, links[:3])):
            found.append(bool(list(loops(schedule, links[3:]))))
            assert found[-1] != computes(replace(schedule, links=links))
    assert min(found.count(True), found.count(False)) > 30


ROWS = [["ID", "Name", "Duration"], ["A", "Dig", 10], ["B", "Pour", 6], ["C", "Walls", 2]]
OFFERED = [["Predecessor", "Successor", "Becomes", "Extra Cost"], ["A", "B", "A SS+3d", 50]]


@pytest.mark.parametrize(
    "sheets",
    [
        {
            "Tasks": [[*row, cell] for row, cell in zip(ROWS, ["Predecessors", "", "A", "B"], strict=True)],
            "Links": OFFERED,
        },
        {"Links": [*OFFERED, ["B", "C"]], "Tasks": ROWS},
        {"Tasks": ROWS, "Links": [["Predecessor", "Successor"], ["A", "B"], ["B", "C"]], "Offers": OFFERED},
    ],
)
def test_a_workbook_holds_its_links_and_their_offers(sheets):
    schedule = read(workbook(**sheets))
    assert (schedule.links, schedule.warnings) == ([Link(0, 1), Link(1, 2)], [])
    assert told(schedule) == [("", 50, "B: A > A SS+3d")]


def test_a_sheet_of_links_that_is_not_read_is_named():
    def hide(book):
        book["Old"].sheet_state = "hidden"

    misnamed = [["Predecessor", "Successor", "New", "Extra Cost"], OFFERED[1]]
    schedule = read(JOB, options=io.BytesIO(workbook(hide, Links=OFFERED, Old=OFFERED, More=misnamed)))
    assert len(schedule.offers) == 1
    assert '"Old" is hidden' in schedule.warnings[0] and '"More" has prices for links' in schedule.warnings[1]


def test_an_options_file_may_have_only_links_or_both_kinds_of_row():
    assert told(read(JOB, options=io.BytesIO(workbook(Links=OFFERED)))) == [("", 50, "B: A FS+2d > A SS+3d")]
    both = "ID,Days Saved,Predecessor,Successor,Becomes,Extra Cost,Package\nD,1,,,,10,P\n,,A,B,none,5,P"
    assert told(read(JOB, options=both)) == [("P", 15, "D -1d", "B: A FS+2d > none")]
    assert "It needs Predecessor, Successor and Becomes" in refusal(links=OPTIONS + "A,1,,5")


def test_a_later_file_replaces_the_offers_of_what_it_lists():
    own = "ID,Duration,Predecessors,Days Saved,Extra Cost,Package\nA,5,,1,10,P\nB,5,A,1,20,P"
    assert told(read(own, options="ID,Days Saved,Extra Cost\nA,2,99")) == [("P", 30, "A -1d", "B -1d")]
    assert told(read(own, options="ID,Days Saved,Package\nA,2,P")) == [("P", 20, "B -1d", "A -2d")]
    split = read(own, options="ID,Days Saved,Extra Cost,Package\nA,2,99,")
    assert told(split) == [("P", 20, "B -1d")] and 'out of the package "P"' in split.warnings[0]


KEYED = (
    "Predecessor,Successor,Becomes,Extra Cost,Package,Predecessor UID,Successor UID,Predecessor Name,Successor Name\n"
)
REVISED = "ID,Unique ID,Name,Duration,Predecessors\n1,19,New,1,\n2,11,Dig,5,1\n3,12,Pour,5,2\n4,13,Walls,5,3\n"


@pytest.mark.parametrize(
    ("row", "offers", "warning"),
    [
        ("1,2,1SS+2d,5,,11,12,Dig,Pour", [("", 5, "3: 2 > 2SS+2d")], "the names are followed"),
        ("2,3,Dig,5,,12,13,Pour,Walls", [("", 5, "4: 3 > 2")], "the names are followed"),
        ("2,3,,,,11,12,Dig,Pour\n3,4,none,5,,11,12,Dig,Pour", [("", 5, "4: 3 > none")], None),
        ("2,3,1,5,,12,13,Pour,Walls", [], "IDs have shifted"),
        ("1,3,none,5,,11,13,Dig,Walls", [], "no longer a link"),
        ("7,3,none,5,,17,13,Piles,Walls", [], "7, is no longer in the schedule"),
        ("1,2,none,5,P,11,12,Dig,Pour\n1,3,none,5,P,11,13,Dig,Walls", [], 'The package "P" is left out'),
    ],
)
def test_link_offers_follow_a_revised_schedule(row, offers, warning):
    schedule = read(REVISED, links=KEYED + row)
    assert told(schedule) == offers
    assert warning in schedule.warnings[-1] if warning else not schedule.warnings


def test_a_package_that_has_lost_a_row_is_left_out_whole():
    header = "ID,UID,Name,Duration,Days Saved,Extra Cost,Package\n1,11,Dig,5,1,10,P\n"
    assert told(read(REVISED, options=header + "2,12,Pour,9,4,5,P")) == [("P", 15, "2 -1d", "3 -4d")]
    for row in ("2,12,Pour,9,6,5,P", "7,17,Piles,9,1,5,P"):
        schedule = read(REVISED, options=header + row)
        assert not schedule.offers and "row 3" in schedule.warnings[-1] and '"P" is left out' in schedule.warnings[-1]
