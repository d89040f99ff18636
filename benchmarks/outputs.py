"""The workbook and the page of a large schedule, against release 0.1.0 and against their libraries alone."""

import io
import shutil
import statistics
import subprocess
import time
from pathlib import Path

from jinja2 import Environment
from lxml import html
from openpyxl import Workbook
from python_calamine import CalamineWorkbook

from benchmarks.measure import ROOT, Command, pmtools, ratio, run, seconds, show, side_by_side
from benchmarks.schedules import write_xml

_RELEASE = "92cf5bf"
_RUN_FROM = "import runpy, sys; sys.path.insert(0, sys.argv.pop(1)); runpy.run_module('pmtools', run_name='__main__')"
# The seconds from a report whose contents are all worked out, to the bytes of its file.
_WRITING = """
import gc, sys, time, pmtools
from pmtools.cli.output import RENDERERS
from pmtools.report.build.analyze import floats_report
gc.disable()
report = floats_report(pmtools.analyze(pmtools.read(sys.argv[1])))
story = report.story()
first, extras = story.first_page(), story.extras()
arrows = extras.arrows()
story = story._replace(first_page=lambda: first, extras=lambda: extras._replace(arrows=lambda: arrows))
began = time.perf_counter()
RENDERERS[sys.argv[2]](report._replace(story=lambda: story))
print(time.perf_counter() - began)
"""
_ROWS = "{% for row in rows %}<tr>{% for cell in row %}<td>{{ cell }}</td>{% endfor %}</tr>{% endfor %}"


def _released(folder: Path, *arguments: object) -> Command:
    if not (folder / "release").exists():
        subprocess.run(["git", "archive", "-o", folder / "release.zip", _RELEASE, "pmtools"], cwd=ROOT, check=True)
        shutil.unpack_archive(folder / "release.zip", folder / "release")
    return ["-c", _RUN_FROM, folder / "release", *arguments]


def _openpyxl_alone(path: Path) -> float:
    """The seconds to write a workbook's values again, with no style."""
    source = CalamineWorkbook.from_path(str(path))
    sheets = [source.get_sheet_by_name(name).to_python() for name in source.sheet_names]
    sheets_of_values = [[[None if each == "" else each for each in row] for row in rows] for rows in sheets]
    began, book = time.perf_counter(), Workbook(write_only=True)
    for rows in sheets_of_values:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(io.BytesIO())
    return time.perf_counter() - began


def _jinja_alone(path: Path) -> float:
    """The seconds to write the text of a page's cells again."""
    rows = [["".join(map(str, cell.itertext())) for cell in row] for row in html.parse(str(path)).iter("tr")]
    began = time.perf_counter()
    Environment(autoescape=True).from_string(_ROWS).render(rows=rows)
    return time.perf_counter() - began


def outputs(folder: Path) -> None:
    """The workbook and the page of 50,000 tasks of XML, as whole processes and by what each adds to a run."""
    question = ["analyze", write_xml(folder / "large.xml", 50_000), "--format", "csv"]
    paths = {"workbook": folder / "large.xlsx", "page": folder / "large.html"}
    asked = {"neither": question} | {name: [*question, "-o", path] for name, path in paths.items()}
    released = {f"released {name}": _released(folder, *each) for name, each in asked.items()}
    runs = side_by_side(released | {name: pmtools(*each) for name, each in asked.items()}, rounds=3)
    show("with neither", f"{seconds(runs['neither']):.1f} s ({seconds(runs['released neither']):.1f} s)")
    for name, alone in (("workbook", _openpyxl_alone), ("page", _jinja_alone)):
        now, before = runs[name], runs[f"released {name}"]
        figure = f"{ratio(before, now):.1f} times faster ({seconds(now):.1f} s, {seconds(before):.1f} s)"
        show(f"the {name}", figure, "at least 3, or")
        least = statistics.median(alone(paths[name]) for _ in now)
        show("  against its library alone", f"{seconds(now) / least:.1f} times {least:.1f} s", "at most 2")
        adds, added = seconds(now) - seconds(runs["neither"]), seconds(before) - seconds(runs["released neither"])
        show("  what it adds to a run", f"{added / adds:.1f} times faster ({adds:.1f} s, {added:.1f} s)")
        writing = statistics.median(float(run(["-c", _WRITING, question[1], paths[name].suffix]).output) for _ in now)
        show("  its writing against its library", f"{writing / least:.1f} times ({writing:.1f} s)")
