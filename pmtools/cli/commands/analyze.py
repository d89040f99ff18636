"""`pmtools analyze`."""

import sys
from typing import Annotated

from pmtools.analysis.analyze import analyze
from pmtools.cli import options, speed
from pmtools.cli.input import load
from pmtools.cli.output import check_outputs, emit, tell
from pmtools.cli.parameters import Argument, Option
from pmtools.errors import PmtoolsError, UsageError, about
from pmtools.report.build.analyze import Order, bare_report, floats_report, select


def command(
    files: Annotated[
        list[str], Argument("FILE...", "The schedule, or - for standard input. Several give a summary row each.")
    ],
    *,
    deadline: options.Deadline = None,
    target: options.Target = None,
    critical: Annotated[bool, Option(help="List only critical activities.")] = False,
    max_float: Annotated[
        float | None, Option("DAYS", "List only unfinished activities with at most this total float.")
    ] = None,
    sort: Annotated[
        Order | None,
        Option(
            "KEY",
            "Sort by id, name, duration, start, finish, float, margin, or a time or float as JSON names it "
            "(free_float).",
        ),
    ] = None,
    events: Annotated[bool, Option(help="Show each activity's (i, j) in the arrow network.")] = False,
    reading: options.Reading,
    writing: options.Writing,
) -> None:
    """Dates, the four floats and the critical path; with a deadline, which activities are forced, open or redundant.

    Example: pmtools analyze site.xml --deadline=-10d -o report.xlsx
    """
    check_outputs(writing, reading.inputs(*files))
    if max_float != max_float:
        raise UsageError("--max-float: nan is not a number. Give it in days.")
    is_listing = critical or events or sort or max_float is not None
    if len(files) > 1:
        if is_listing:
            raise UsageError("--critical, --max-float, --sort and --events list activities. Give them one file.")
        _several(files, deadline, target, reading, writing)
        return
    schedule = load(files[0], reading)
    if writing.is_all_csv and deadline is target is None and not is_listing and (report := bare_report(schedule)):
        emit(report, writing)
        return
    result, ends = analyze(schedule, deadline, target=target), None
    if events:
        from pmtools.analysis.network.build import network_of

        ends = network_of(result.goal.dates).ends
    rows = select(result, critical=critical, max_float=max_float, order=sort)
    emit(floats_report(result, rows, ends), writing)


def _several(
    files: list[str], deadline: str | None, target: str | None, reading: options.Reading, writing: options.Writing
) -> None:
    from pmtools.report.build.several.portfolio import FileRow, portfolio_report, row_of

    rows, warnings, code = [], [], UsageError.exit_code
    for file in files:
        try:
            result = analyze(load(file, reading), deadline, target=target)
            rows.append(row_of(file, result))
            warnings += [about([file], warning) for warning in result.warnings]
        except PmtoolsError as error:
            code = min(code, error.exit_code)
            rows.append(FileRow(file, error=str(error).removeprefix(f"{file}: ")))
        speed.between_files()
    emit(portfolio_report(rows, warnings), writing)
    for row in rows:
        if row.error:
            tell("Error", f"{row.file}: {row.error}")
    if any(row.error for row in rows):
        sys.exit(code)
