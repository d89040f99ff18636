"""The first page: what it keeps when room is short, and how each format draws it."""

import io
from datetime import datetime

import openpyxl
import pytest
from pages import crowded, screen

from pmtools.errors import Notice, about
from pmtools.io.output.text import width
from pmtools.report import first_page, words
from pmtools.report.excel.book import render_excel
from pmtools.report.gists import gist
from pmtools.report.html.page import render_html
from pmtools.report.text.plain import render_plain


@pytest.mark.parametrize("name", ["Slab", "混凝土浇筑" * 12, "[bold]x\x1b[2J" * 9])
def test_a_screen_holds_the_answer_and_works_out_no_curve(name):
    lines = screen(crowded(name, lines=pytest.fail))
    assert len(lines) < 24
    assert max(map(width, lines)) <= 80
    assert "\x1b" not in "".join(lines)
    titles = ["Will we?", "Why?", "What now?", first_page.BELIEF]
    assert [title for line in lines for title in titles if line.startswith(title)] == titles


def test_all_shows_every_row_and_warning():
    text = "\n".join(screen(crowded(), everything=True))
    assert "Pour the slab 89" in text
    assert 'Warning 39 names "Mr. X". Mend it.' in text


def test_a_pipe_gets_the_page_where_there_are_no_sentences():
    text = render_plain(crowded(lines=pytest.fail))
    assert "Pour the slab is 20 days late." in text
    assert "89,000" in text


@pytest.mark.parametrize(
    ("warning", "line"),
    [
        ('It holds A1 "Mr. X", A2 "Y" and 1,200 more. Mend it.', 'It holds "Mr. X" and 1,201 more. Mend it.'),
        (f'The sheet "A" is read. {"Why is long. " * 20}', f'The sheet "A" is read.{" Why is long." * 11}'),
        (Notice("Names may look wrong."), ""),
        (about(["jobs/a.xer"], "It is odd."), "a.xer: It is odd."),
        (about(["a.xer"], Notice("Names may look wrong.")), ""),
        (Notice("Much detail.", "The gist."), "The gist."),
    ],
)
def test_a_warning_becomes_a_line(warning, line):
    assert gist(warning) == line


@pytest.mark.parametrize("pattern", ["{} {} {}", "{1} {0} {2}", "{1} {2} {0}"])
@pytest.mark.parametrize("room", [14, 24, 40])
def test_shortened_names_can_be_told_apart(pattern, room):
    names = [
        pattern.format(n, "Install the curtain wall to the", "elevation, with its flashings") for n in ("NE", "NW")
    ]
    shown = words.told_apart(names, room)
    assert shown[0] != shown[1]
    assert max(map(len, shown)) <= room


def test_the_workbook_opens_on_one_sheet_of_text_and_figures():
    sheet = openpyxl.load_workbook(io.BytesIO(render_excel(crowded("=1+1")))).worksheets[0]
    values = [cell.value for row in sheet.iter_rows() for cell in row if cell.value is not None]
    assert {cell.data_type for row in sheet.iter_rows() for cell in row} <= {"s", "n", "d"}
    assert values[:3] == ["=1+1", "=1+1 is 20 days late.", "Will we?"]
    assert {datetime(2026, 3, 2), 1000} <= set(values)
    assert (sheet.page_setup.fitToHeight, len(sheet._charts)) == (1, 1)


def test_names_are_text_in_the_charts_of_a_page():
    assert b"<b>x" not in render_html(crowded('"><b>x'))
