"""The arrow diagram, read back from its SVG."""

import csv
import math
import os
import re
import subprocess
import sys
from itertools import combinations, pairwise

import pytest
from conftest import BUILDING, SAMPLES, run, run_json
from lxml import etree

import pmtools
from pmtools.engine.dates import compute
from pmtools.report import words
from pmtools.report.build.charts.arrows import part_to_draw
from pmtools.report.build.charts.network import network_report
from pmtools.report.diagram.layout import lay_out
from pmtools.report.diagram.panels import Diagram
from pmtools.report.diagram.svg import render_sheets, render_svg


def groups(svg, name):
    return [group for group in svg.iter("{*}g") if f"pm-arrows-{name}" in group.get("class", "").split()]


def texts(element):
    return [each.text or "" for each in element.iter("{*}text")]


def ends(group):
    return int(group.get("data-from")), int(group.get("data-to"))


def heading(svg):
    return " ".join(texts(groups(svg, "heading")[0]))


def table(folder, rows):
    path = folder / "plan.csv"
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([("ID", "Name", "Duration", "Predecessors"), *rows])
    return path


def drawn(path):
    return etree.fromstring(render_svg(Diagram(part_to_draw(compute(pmtools.read(path)), {}))))


@pytest.mark.parametrize("path", [BUILDING, SAMPLES / "nonlinear-116.csv"], ids=lambda path: path.name)
def test_the_picture_is_the_json(path, tmp_path):
    output = tmp_path / "network.svg"
    document, svg = run_json("network", path, "-o", output), etree.parse(output).getroot()
    assert [texts(group) for group in groups(svg, "event")] == [
        [words.number(event[key]) for key in ("id", "earliest", "latest")] for event in document["events"]
    ]
    for group, arc in zip(groups(svg, "arc"), document["arcs"], strict=True):
        assert ends(group) == (arc["from"], arc["to"])
        assert f"pm-arrows-{arc['kind']}" in group.get("class")
        assert (group.find("{*}path").get("stroke-dasharray") is None) == (arc["kind"] == "activity")
        assert (arc["name"] or arc["link"] or "") in group.findtext("{*}title")
        assert (arc["activity"] or "") in " ".join(texts(group))
        assert arc["kind"] == "dummy" or f"{words.number(arc['duration'])}d" in texts(group)[-1]
    assert "near-critical" not in heading(svg)
    assert output.read_text(encoding="utf-8") == render_svg(Diagram(part_to_draw(compute(pmtools.read(path)), {})))


def test_events_stand_apart_and_arcs_run_left_to_right():
    svg = drawn(BUILDING)
    places = [
        [float(group.find("{*}ellipse").get(key)) for key in ("cx", "cy", "rx", "ry")] for group in groups(svg, "event")
    ]
    for (x, y, rx, ry), (x2, y2, rx2, ry2) in combinations(places, 2):
        assert abs(x - x2) > rx + rx2 or abs(y - y2) > ry + ry2
    assert all(x + rx < float(svg.get("width")) and y + ry < float(svg.get("height")) for x, y, rx, ry in places)
    assert all(places[tail - 1][0] < places[head - 1][0] for tail, head in map(ends, groups(svg, "arc")))


@pytest.mark.parametrize("path", [BUILDING, SAMPLES / "discrete-88.csv"], ids=lambda path: path.name)
def test_a_label_is_on_its_own_arc_and_no_other(path):
    network = pmtools.network(pmtools.read(path))
    labels = [None if arc.kind == "dummy" else (100, 60) for arc in network.arcs]
    routes = lay_out([(52, 52)] * len(network.events), network.arcs, labels).routes
    for route in (route for route in routes if route.label):
        x, y = route.label
        near = [other for other in routes if any(abs(a - x) < 51 and abs(b - y) < 31 for a, b in other.curve)]
        assert near == [route]


def test_every_process_draws_the_same_file(tmp_path):
    for seed in "12":
        command = [sys.executable, "-m", "pmtools", "network", BUILDING, "-o", tmp_path / f"{seed}.svg"]
        subprocess.run(command, env=os.environ | {"PYTHONHASHSEED": seed}, check=True, capture_output=True)
    assert (tmp_path / "1.svg").read_bytes() == (tmp_path / "2.svg").read_bytes()


def check_sheets(sheets, arcs):
    """Each arc is drawn once, all is on the paper and large enough, and the tags lead to an event's other arcs."""
    assert sorted(ends(group) for svg in sheets for group in groups(svg, "arc")) == sorted(arcs)
    panels = [(at, panel) for at, svg in enumerate(sheets, 1) for panel in svg if groups(panel, "arc")]
    for number, panel in panels:
        _, _, width, height = map(float, sheets[number - 1].get("viewBox").split())
        left, top = map(float, re.findall(r"[\d.]+", panel.get("transform")))
        assert 11 * 255 / width * 72 / 25.4 > 6  # points, across Letter
        assert 273 * height / width < 186  # millimetres, down A4
        for event in groups(panel, "event"):
            x, y, rx, ry = (float(event.find("{*}ellipse").get(key)) for key in ("cx", "cy", "rx", "ry"))
            assert (left + x + rx < width, top + y + ry < height) == (True, True)
            own, _, _, *tags = texts(event)
            for word, side in (("from", 1), ("to", 0)):
                elsewhere = {
                    at
                    for at, other in panels
                    if other is not panel and any(ends(arc)[side] == int(own) for arc in groups(other, "arc"))
                }
                said = [set(map(int, re.findall(r"\d+", tag))) or {number} for tag in tags if tag.startswith(word)]
                assert said == ([{min(elsewhere), max(elsewhere)}] if elsewhere else [])


def test_a_wide_diagram_is_written_on_numbered_sheets(tmp_path):
    document = run_json("network", BUILDING, "--sheets", "-o", tmp_path / "net.svg")
    count = len(list(tmp_path.iterdir()))
    sheets = [etree.parse(tmp_path / f"net-{at}-of-{count}.svg").getroot() for at in range(1, count + 1)]
    assert all(f"Arrow diagram, sheet {at} of {count}" in texts(svg) for at, svg in enumerate(sheets, 1))
    check_sheets(sheets, [(arc["from"], arc["to"]) for arc in document["arcs"]])
    assert "Add -o NAME.svg" in run("network", BUILDING, "--sheets").stderr


def test_a_tall_diagram_is_broken_too(tmp_path):
    path = table(tmp_path, [(at, f"Wall {at}", at, at - 30 if at > 30 else "") for at in range(1, 61)])
    arrows = part_to_draw(compute(pmtools.read(path)), {})
    sheets = list(map(etree.fromstring, render_sheets(Diagram(arrows))))
    assert len(sheets) > 1
    check_sheets(sheets, [arc[:2] for arc in arrows.arcs])


def test_the_simplified_network_is_the_papers_figure_8(tmp_path):
    path, outputs = SAMPLES / "discrete-88.csv", [tmp_path / "network.svg", tmp_path / "simplify.svg"]
    document = run_json("network", path, "--deadline", 385, "--simplified", "-o", outputs[0])
    run("simplify", path, "--deadline", 385, "-o", outputs[1])
    assert outputs[0].read_bytes() == outputs[1].read_bytes()
    drawn = {texts(group)[0]: group for group in groups(etree.parse(outputs[0]).getroot(), "arc")}
    assert " ".join(sorted(drawn)) == "a3 a4 b8 b9 c11 c7 d13 d8 e11 e13 f13 g12 g13 h4 h5"
    assert [arc["activity"] for arc in document["arcs"]] == list(drawn)
    assert (ends(drawn["a3"]), texts(drawn["a3"])[-1], ends(drawn["h5"])) == ((1, 4), "[45]", (36, 37))
    assert math.prod(texts(group)[-1].count(",") + 1 for group in drawn.values()) == 78_732
    assert "Give --deadline too" in run("network", path, "--simplified").stderr


def test_a_simplified_network_keeps_the_dummies_and_lags_of_its_paths_alone(tmp_path):
    rows = [("A", "", 5, ""), ("B", "", 1, ""), ("C", "", 5, "A+2,B"), ("D", "", 1, "B+1"), ("E", "", 1, "A,D")]
    command = ("network", table(tmp_path, rows), "--simplified", "-o", tmp_path / "net.svg", "--deadline")
    arcs = run_json(*command, 11)["arcs"]
    assert [arc["activity"] or arc["link"] for arc in arcs if arc["kind"] != "dummy"] == ["A", "A FS+2d", "C"]
    assert all(before["to"] == after["from"] for before, after in pairwise(arcs))
    assert run_json(*command, 12)["arcs"] == []
    assert "0 of 5 activities" in heading(etree.parse(tmp_path / "net.svg").getroot())


def test_the_critical_path_is_heavy():
    arcs = groups(drawn(SAMPLES / "garage.csv"), "arc")
    heavy = [texts(group)[0] for group in arcs if float(group.find("{*}path").get("stroke-width")) > 3]
    assert heavy == ["Foundations", "Walls", "Roof"]


def test_a_deadline_greys_what_analyze_finds_redundant(tmp_path):
    path, output = SAMPLES / "discrete-88.csv", tmp_path / "network.svg"
    document, svg = run_json("network", path, "--deadline", 385, "-o", output), etree.parse(output).getroot()
    redundant = [row.id for row in pmtools.analyze(pmtools.read(path), 385).activities if row.redundant]
    assert document["redundant"] == redundant != []
    colours = {texts(group)[0]: group.find("{*}path").get("stroke") for group in groups(svg, "activity")}
    assert {id for id, colour in colours.items() if colour == colours[redundant[0]]} == set(redundant)
    assert len(colours) == 88
    assert "Redundant" in heading(svg)


def test_a_target_moves_the_deadline_and_needs_one():
    command = ("network", SAMPLES / "garage.csv", "--target", "B")
    assert run_json(*command, "--deadline", 12)["redundant"] == ["C", "D", "E", "F"]
    assert "Give --deadline too" in run(*command).stderr


def test_a_page_is_given_the_arrows():
    schedule = pmtools.read(SAMPLES / "garage.csv")
    report = network_report(pmtools.network(schedule), pmtools.analyze(schedule, 20))
    states = report.story().extras().arrows().states
    assert [id for id, state in states.items() if state.value == "redundant"] == ["C", "D", "F"]


def test_the_three_states_differ_in_every_form_of_the_network(tmp_path):
    paths = [tmp_path / f"network.{kind}" for kind in ("svg", "dot", "txt")]
    document = run_json("network", SAMPLES / "garage.csv", "--deadline", 18, *(f"-o{path}" for path in paths))
    assert (document["forced"], document["redundant"]) == (["B"], ["C", "D", "F"])
    svg = etree.parse(paths[0]).getroot()
    drawn = [groups(svg, state) for state in ("forced", "open", "redundant")]
    assert [sorted(texts(group)[0] for group in each) for each in drawn[:2]] == [["Walls"], ["Foundations", "Roof"]]
    assert len({each[0].find("{*}path").get("stroke") for each in drawn}) == 3
    assert texts(drawn[0][0])[-1] == "B (10d, forced)"
    assert heading(svg).index("Forced") < heading(svg).index("Open") < heading(svg).index("Redundant")
    assert "Walls\\n10d, forced" in paths[1].read_text("utf-8")
    assert "critical, forced" in paths[2].read_text("utf-8")


def test_names_stay_text(tmp_path):
    names = [
        "<script>x</script>",
        "]]>&amp;\"'",
        "=1+1",
        "\\N{a}",
        "浇筑混凝土" * 9,
        "صب الخرسانة",
        "a\x1b\u202eb",
        "W" * 900,
    ]
    svg = drawn(table(tmp_path, [(at, name, 1, "") for at, name in enumerate([*names, "a\uffffb"], 1)]))
    assert {etree.QName(each).localname for each in svg.iter()} == {
        "svg",
        "rect",
        "g",
        "title",
        "text",
        "path",
        "ellipse",
    }
    titles = "\n".join(each.text for each in svg.iter("{*}title"))
    assert all(words.visible(name) in titles for name in names)
    assert max(len(line) for group in groups(svg, "arc") for line in texts(group)) < 25


def test_a_large_schedule_shows_its_near_critical_part(tmp_path):
    path, output = table(tmp_path, [(days, "", days, "") for days in range(1, 201)]), tmp_path / "network.svg"
    done, svg = run("network", path, "-o", output), etree.parse(output).getroot()
    for said in (done.stderr, heading(svg)):
        assert "near-critical part: 80 of 200 activities" in said
        assert "at least 80 working days of total float" in said
    assert {int(texts(group)[0]) for group in groups(svg, "activity")} == set(range(121, 201))


def test_critical_work_left_out_is_counted_and_one_path_is_whole(tmp_path):
    svg = drawn(table(tmp_path, [(at, "", 1, at - 1 if at % 10 != 1 else "") for at in range(1, 301)]))
    assert "no room for 220 of the critical ones" in heading(svg)
    assert texts(groups(svg, "event")[-1])[1:] == ["10", "10"]
    assert any(ends(group)[1] == len(groups(svg, "event")) for group in groups(svg, "activity"))
