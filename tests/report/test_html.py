"""The HTML page, read back in a real browser."""

import csv
import re
import shutil
from datetime import date

import pytest
from conftest import BUILDING, SAMPLES, run_json, slow
from pages import crowded

from pmtools.report.axes import date_ticks
from pmtools.report.html.page import render_html
from pmtools.report.html.tables import ROWS_A_PAGE, table_view
from pmtools.report.model.story import Report, Story
from pmtools.report.model.tables import Column, Records, Table
from pmtools.report.text.plain import render_plain

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
NAMES = [
    "=1+1",
    "#N/A",
    "<script>alert(1)</script>",
    "</script>",
    "[bold]x",
    "混凝土",
    "صب الخرسانة",
    '"><b>{{ 1 }}&amp;',
]
FLOATS = '[data-title="Floats"]'
READ = """table => {
    const titles = [...table.tHead.rows[0].cells].map(cell => cell.textContent);
    return [...table.tBodies[0].rows].filter(row => row.dataset.mark !== "summary")
        .map(row => Object.fromEntries(titles.map((title, place) => [title, row.cells[place].textContent])));
}"""


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if not path:
        pytest.skip("neither Chromium nor Chrome is installed")
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=["--disable-background-networking"])
        yield browser
        browser.close()


@pytest.fixture
def report(browser, tmp_path):
    """Runs a command, and gives its page and its JSON. The page must raise no error and ask for no other file."""
    page, path, faults = browser.new_page(), tmp_path / "report.html", []
    page.on("console", lambda message: faults.append(message.text) if message.type == "error" else None)
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda request: faults.append(request.url) if request.url != path.as_uri() else None)

    def open_report(*arguments):
        document = run_json(*arguments, "-o", path)
        page.goto(path.as_uri())
        return page, document

    yield open_report
    page.close()
    assert not faults


def rows_of(page, section):
    return page.eval_on_selector(f"{section} table", READ)


def figures(rows, title):
    return pytest.approx([float(row[title].replace(",", "")) for row in rows], abs=0.0051)


def fact(page, label):
    return page.locator(f'.facts dt:text-is("{label}") + dd').text_content()


def shown(page, section):
    script = "rows => rows.filter(row => row.offsetHeight).map(row => row.cells[0].textContent)"
    return page.eval_on_selector_all(f"{section} tbody tr", script)


def write_table(path, rows):
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([("ID", "Name", "Duration", "Predecessors"), *rows])
    return path


def test_an_analysis_has_the_figures_of_the_json(report):
    page, document = report("analyze", BUILDING, "--deadline=-10d")
    rows, activities = rows_of(page, FLOATS), document["activities"]
    assert [(row["ID"], row["Name"]) for row in rows] == [(each["id"], each["name"]) for each in activities]
    for title in ("Duration", "Total float", "Free float", "Safety float", "Interference float"):
        assert [each[title.lower().replace(" ", "_")] for each in activities] == figures(rows, title)
    assert [row["Late finish"][:10] for row in rows] == [each["late_finish_date"][:10] for each in activities]
    assert float(fact(page, "Days to recover")) == document["deadline"]["days_to_recover"]
    assert page.locator("#gantt td i.critical").count() == sum(each["critical"] for each in activities)
    assert page.locator("#gantt td i.tail").count() == sum(each["total_float"] > 0 for each in activities)
    assert "Deadline" in page.inner_text("#gantt .legend")
    assert "Simplified network" in page.text_content("#diagram svg:visible")
    page.check('#diagram [value="2"]')
    page.emulate_media(media="print")
    sheets = page.locator("#diagram svg:visible")
    assert f"sheet 2 of {sheets.count()}" in sheets.nth(1).text_content()
    assert sheets.locator(".pm-arrows-activity").count() == len(activities)


def test_rows_and_bars_are_filtered_by_state(report):
    page, _ = report("analyze", SAMPLES / "garage.csv", "--deadline", 18)
    assert page.locator("[data-title]").first.get_attribute("data-title") == "Forced"
    assert page.locator("#gantt .legend li").first.inner_text().strip() == "Forced"
    assert shown(page, "#gantt") == list("ABCDEF")
    assert page.locator("#gantt tr:has(i.forced) .id").all_inner_texts() == ["B"]
    for section in (FLOATS, "#gantt"):
        for choice, ids in {"forced": "B", "open": "AE", "redundant": "CDF", "critical": "ABE"}.items():
            page.select_option(f"{section} select", choice)
            assert shown(page, section) == list(ids)


def test_the_gantt_chart_opens_on_what_matters_and_follows_links_by_keyboard(report, tmp_path):
    rows = [("A", "<b>Dig</b>", 4, ""), ("B", "Pour", 20, "A"), ("C", "Fence", 2, "A SS+1"), ("D", "Open", 1, "B,C")]
    rows += [(f"X{number}", "Tidy", 1, "") for number in range(20)]
    page, _ = report("analyze", write_table(tmp_path / "job.csv", rows))

    def after(key):
        page.keyboard.press(key)
        return page.inner_text("#gantt aside strong"), page.inner_text(".drivers"), page.inner_text(".driven")

    def edges(selector):
        box = page.locator(selector).bounding_box()
        return box["x"], box["x"] + box["width"]

    assert (shown(page, "#gantt"), page.locator("#gantt .head").count()) == (list("ABD"), 2)
    head, bar = (edges(f"#gantt tbody tr:nth-child(2) i.{name}") for name in ("head", "critical"))
    assert sum(head) / 2 == pytest.approx(bar[0], abs=1)
    page.focus("#gantt .everything")
    for key in ("Tab", "ArrowDown"):
        page.keyboard.press(key)
    assert after("Enter") == ("B Pour", "A <b>Dig</b>", "D Open")
    assert after("ArrowLeft") == ("A <b>Dig</b>", "the project's start", "B PourC Fence (SS+1d)")
    page.click('.driven button:has-text("Fence")')
    assert (len(shown(page, "#gantt")), page.inner_text(".driven")) == (len(rows), "no other activity")
    page.check("#gantt .chain")
    assert shown(page, "#gantt") == list("AC")
    page.keyboard.press("Escape")
    page.uncheck("#gantt .everything")
    page.set_viewport_size({"width": 360, "height": 700})
    assert edges("#gantt table")[1] <= 360
    page.emulate_media(media="print")
    assert (shown(page, "#gantt"), page.is_visible("#gantt aside")) == (list("ABD"), False)


def test_a_crash_plan_shows_before_and_after(report):
    page, document = report("crash", BUILDING, "--deadline=-10d")
    changed = [each for each in document["activities"] if each["shortened_by"]]
    assert [each["extra_cost"] for each in changed] == figures(rows_of(page, '[data-title="Crash plan"]'), "Extra cost")
    assert float(fact(page, "Extra cost").replace(",", "")) == pytest.approx(document["extra_cost"], abs=0.0051)
    assert page.locator("#gantt td i.before").count() >= len(changed) > 0


def test_the_curve_has_every_point(report):
    page, document = report("curve", SAMPLES / "garage.csv")
    costs = [point["direct_cost"] for point in document["points"]]
    assert costs == figures(rows_of(page, '[data-title="Curve"]'), "Direct cost")
    assert page.locator(".lines g.series-0 circle").count() == len(costs)


@pytest.mark.parametrize(
    ("name", "paper"),
    [("Slab", "Letter"), ("MECHANICAL AND ELECTRICAL WORK, WEST WING, MEZZANINE " * 3, "A4")],
    ids=["the shorter sheet", "the narrower sheet"],
)
def test_the_fullest_first_page_prints_on_one_sheet_and_fits_a_phone(browser, name, paper):
    page = browser.new_page(viewport={"width": 360, "height": 700})
    page.set_content(render_html(crowded(name)).decode())
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.evaluate("window.print = () => {}")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")  # Print the first page
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format=paper))) == 1
    page.close()


def test_names_come_out_as_text(report, tmp_path):
    rows = [(f"A{place}", name, 1, "") for place, name in enumerate(NAMES)]
    page, _ = report("analyze", write_table(tmp_path / "names.csv", rows))
    for section in (FLOATS, "#gantt"):
        assert [row["Name"] for row in rows_of(page, section)] == NAMES
        assert page.locator(f"{section} td:dir(rtl)").all_text_contents() == ["صب الخرسانة"]
    assert page.locator("script").count() == 1
    page.fill(f"{FLOATS} input", "混凝")
    assert shown(page, FLOATS) == ["A5"]


@slow
def test_a_long_table_pages_sorts_filters_and_prints(report, tmp_path):
    ids = [f"A{number}" for number in range(1, ROWS_A_PAGE + 31)]
    rows = [(each, f"Wall {each}.", days, "") for days, each in enumerate(ids, start=1)]
    page, _ = report("analyze", write_table(tmp_path / "long.csv", rows))
    assert shown(page, FLOATS) == ids[:ROWS_A_PAGE]
    page.click(f"{FLOATS} .next")
    assert shown(page, FLOATS) == ids[ROWS_A_PAGE:]
    for order in (ids[::-1], ids, ids):
        page.click(f'{FLOATS} th span:text-is("Total float")')
        assert shown(page, FLOATS) == order[:ROWS_A_PAGE]
    page.fill(f"{FLOATS} input", "wall a217.")
    assert shown(page, FLOATS) == ["A217"]
    assert shown(page, "#gantt") == ids[-6:]
    page.check("#gantt .everything")
    page.press("#gantt [tabindex]", "End")
    assert shown(page, "#gantt") == ids[ROWS_A_PAGE:]
    page.select_option("#gantt select", "critical")
    assert shown(page, "#gantt") == ids[-1:]
    page.fill(f"{FLOATS} input", "")
    page.emulate_media(media="print")
    assert shown(page, FLOATS) == ids[:ROWS_A_PAGE]
    assert f"rows 1 to {ROWS_A_PAGE} of {len(ids)}" in page.inner_text(f"{FLOATS} .paged:visible")
    page.dispatch_event(f"{FLOATS} .every-row", "click")
    assert (shown(page, FLOATS), page.is_visible(f"{FLOATS} .paged")) == (ids, False)
    assert page.inner_text("#gantt .filtered") == f"Filtered: 1 of {len(ids)} rows."


@pytest.mark.parametrize("days", [1, 20, 100, 190, 900, 4000, 90000])
def test_date_ticks_suit_any_length(days):
    low = date(2026, 3, 4).toordinal()
    ticks = date_ticks(low, low + days, 13)
    assert 2 <= len(ticks) <= 14
    assert all(low <= tick.at <= low + days for tick in ticks)


def test_flags_and_numbers_in_one_column_stay_apart():
    table = Table("Changes", [Column("Before")], [(True,), (1.0,), (0.0,), (False,)])
    report = Report("", "", [], Records((), ()), dict, lambda: Story(["Four changes."], [], [table]))
    assert re.findall(r">(\w+)</td>", table_view(table).body[0]) == ["yes", "1", "0", "no"]
    assert render_plain(report).split()[-4:] == ["yes", "1", "0", "no"]
