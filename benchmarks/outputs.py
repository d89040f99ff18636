"""The workbook and the page of a large schedule, against release 0.1.0 and against their libraries alone."""

import io
import shutil
import subprocess
import time
from pathlib import Path

from jinja2 import Environment
from lxml import html
from openpyxl import Workbook
from python_calamine import CalamineWorkbook

from benchmarks.measure import ROOT, Command, pmtools, run, show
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
    """The workbook and the page of 50,000 tasks of XML, as whole processes."""
    question = ["analyze", write_xml(folder / "large.xml", 50_000), "--format", "csv"]
    show("with neither", f"{run(pmtools(*question)).seconds:.1f} s")
    for name, ending, alone in (("workbook", "xlsx", _openpyxl_alone), ("page", "html", _jinja_alone)):
        arguments = [*question, "-o", path := folder / f"large.{ending}"]
        before, now = run(_released(folder, *arguments)).seconds, run(pmtools(*arguments)).seconds
        show(f"the {name}", f"{before / now:.1f} times faster ({now:.1f} s, {before:.1f} s)", "at least 3, or")
        show("  against its library alone", f"{now / (least := alone(path)):.1f} times {least:.1f} s", "at most 2")
        writing = float(run(["-c", _WRITING, question[1], path.suffix]).output)
        show("  its writing against that", f"{writing / least:.1f} times ({writing:.1f} s)", "at most 2")
