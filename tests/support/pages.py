"""A crowded first page, and any report as a screen of 24 lines and 80 columns shows it."""

import io
from datetime import date, datetime

from rich.console import Console

from pmtools.report.model.questions import Axis, Bars, FirstPage, Lines, Question, Rule, Series, Span, Spot
from pmtools.report.model.story import Report, Story
from pmtools.report.model.tables import Column, Kind, Records, Table
from pmtools.report.text.terminal import show

DAY = date(2026, 3, 2).toordinal()


def crowded(name="Pour the slab", lines=None):
    """A report with more of everything than a page holds."""
    columns = [Column("Name"), Column("Due", Kind.DATE), Column("Cost", Kind.MONEY)]
    table = Table("Work", columns, [(f"{name} {n}", datetime(2026, 3, 2), 1000.0 * n) for n in range(90)])
    spans = [Span(f"{name} {n}", DAY + 20 * n, DAY + 20 * n + 20, "20 days", hollow=n == 2) for n in range(5)]
    bars = Bars(Axis(kind=Kind.DATE), spans, [Rule(DAY + 80, "Required"), Rule(DAY, "Data date")])
    series = [Series(f"{name} {n}", [(DAY + 9 * x, 900.0 * (9 - x) ** 2 + 5000 * n) for x in range(9)]) for n in (0, 1)]
    curve = Lines(Axis("Finish", Kind.DATE), Axis("Cost"), series, [Spot(*series[0].points[3], name)], bars.rules[:1])
    questions = [
        Question("Will we?", ["No.", f"{name} is late. " * 4], table),
        Question("Why?", ["Because."], bars=bars),
        Question("What now?", ["This."], table, lines=lines or (lambda: curve)),
    ]
    story = Story([], [], [], first_page=lambda: FirstPage(f"{name} is 20 days late.", questions, ["A doubt."]))
    warnings = [f'Warning {n} names "Mr. X". Mend it.' for n in range(40)]
    return Report(name, "job.xml", warnings, Records((), ()), dict, lambda: story)


def screen(report, **options):
    console = Console(file=io.StringIO(), width=80, height=24)
    show(report, console, **options)
    return console.file.getvalue().splitlines()
