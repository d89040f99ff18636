"""The report of `analyze` on several files: a row for each."""

from datetime import datetime
from pathlib import PureWindowsPath
from typing import NamedTuple

from pmtools.analysis.floats import Analysis
from pmtools.errors import count
from pmtools.report.model.questions import FirstPage, Question
from pmtools.report.model.story import Report, Story
from pmtools.report.model.tables import Column, Fact, Kind, Records, Table


class FileRow(NamedTuple):
    """One file's figures, or its `error`."""

    file: str
    name: str | None = None
    duration: float | None = None
    start_date: datetime | None = None
    finish_date: datetime | None = None
    activities: int | None = None
    critical: int | None = None
    days_to_recover: float | None = None
    matter: int | None = None
    error: str | None = None
    forced: int | None = None
    redundant: int | None = None
    data_date: datetime | None = None
    finished: int | None = None
    days_late: float | None = None

    @property
    def ignorable(self) -> int | None:
        return None if self.redundant is None else self.redundant - (self.finished or 0)

    @property
    def open(self) -> int | None:
        return None if self.matter is None else self.matter - (self.forced or 0)


def row_of(file: str, result: Analysis) -> FileRow:
    rows, deadline = result.activities, result.deadline
    late = (deadline.days_to_recover, deadline.matter, None, deadline.forced, deadline.redundant) if deadline else ()
    critical = sum(row.critical for row in rows)
    row = FileRow(file, result.name, result.duration, result.start_date, result.finish_date, len(rows), critical, *late)
    worst = max(
        (each.days_late for each in result.milestones if each.days_late is not None and not each.finished), default=None
    )
    return row._replace(data_date=result.data_date, finished=sum(each.finished for each in rows), days_late=worst)


def portfolio_report(rows: list[FileRow], warnings: list[str]) -> Report:
    main, source = Records.of(FileRow._fields, rows), ", ".join(row.file for row in rows)
    return Report(count(len(rows), "schedule"), source, warnings, main, lambda: {"files": main}, lambda: _story(rows))


def _story(rows: list[FileRow]) -> Story:
    failed = sum(row.error is not None for row in rows)
    forced = any(row.forced for row in rows)
    columns = {
        "file": Column("File", wraps=True),
        "name": Column("Project", spare=3),
        "duration": Column("Duration", Kind.NUMBER, "Days"),
        "start_date": Column("Start", Kind.DATE, spare=2),
        "data_date": Column("Data date", Kind.DATE, spare=1),
        "finish_date": Column("Finish", Kind.DATE),
        "days_late": Column("Calendar days late", Kind.NUMBER, "Late"),
        "activities": Column("Activities", Kind.NUMBER, spare=1),
        "finished": Column("Finished", Kind.NUMBER, spare=2),
        "critical": Column("Critical", Kind.NUMBER),
        "days_to_recover": Column("Days to recover", Kind.NUMBER, "Recover"),
        "forced": Column("Forced", Kind.NUMBER),
        "open": Column("Open", Kind.NUMBER),
        "matter": Column("Activities that matter", Kind.NUMBER, "Matter", spare=4 * forced),
        "ignorable": Column("Redundant", Kind.NUMBER),
        "error": Column("Error"),
    }
    if not forced:
        del columns["forced"], columns["open"]
    if not any(row.finished for row in rows):
        del columns["finished"]
    shown = [key for key in columns if any(getattr(row, key) is not None for row in rows)]
    table = Table("Schedules", [columns[key] for key in shown], [[getattr(row, key) for key in shown] for row in rows])
    sentence = (
        f"Analyzed: {len(rows) - failed:,} of {len(rows):,}."
        + f" {count(failed, 'file')} gave an error." * bool(failed)
    )
    facts = [Fact("Files", len(rows)), Fact("Files with an error", failed)]
    return Story([sentence], facts, [table], first_page=lambda: _first_page(rows, sentence))


def _first_page(rows: list[FileRow], analyzed: str) -> FirstPage:
    """The latest first."""
    read = sorted(
        (row for row in rows if not row.error), key=lambda row: -max(row.days_late or 0, row.days_to_recover or 0)
    )
    late = sum(max(row.days_late or 0, row.days_to_recover or 0) > 0 for row in read)
    columns = [Column("File"), Column("Data date", Kind.DATE), Column("Finish", Kind.DATE)]
    columns += [Column("Calendar days late", Kind.NUMBER), Column("Days to recover", Kind.NUMBER)]
    cells = [(PureWindowsPath(r.file).name, r.data_date, r.finish_date, r.days_late, r.days_to_recover) for r in read]
    headline = f"{late:,} of {count(len(read), 'schedule')} {'misses' if late == 1 else 'miss'} a date."
    return FirstPage(headline, [Question("Which?", [analyzed], Table("Schedules", columns, cells))], asked=True)
