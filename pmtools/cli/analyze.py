"""`pmtools analyze`."""

from typing import Annotated

import typer

from pmtools.analysis.floats import analyze
from pmtools.cli import options
from pmtools.cli.input import load
from pmtools.cli.output import check_outputs, emit
from pmtools.report.floats import Order, floats_report, select


@options.with_groups
def command(
    file: options.File,
    *,
    deadline: options.Deadline = None,
    target: options.Target = None,
    critical: Annotated[bool, typer.Option("--critical", help="List only critical activities.")] = False,
    max_float: Annotated[
        float | None,
        typer.Option(metavar="DAYS", help="List only unfinished activities with at most this total float."),
    ] = None,
    sort: Annotated[
        Order | None,
        typer.Option(
            metavar="KEY",
            case_sensitive=False,
            help="Sort by id, name, duration, start, finish, float, margin, or a time or float as JSON names it "
            "(free_float).",
        ),
    ] = None,
    events: Annotated[bool, typer.Option("--events", help="Show each activity's (i, j) in the arrow network.")] = False,
    reading: options.Reading,
    writing: options.Writing,
) -> None:
    """Dates, the four floats and the critical path; with a deadline, which activities can be ignored.

    Example: pmtools analyze site.xml --deadline=-10d -o report.xlsx
    """
    check_outputs(writing, reading.inputs(file))
    result = analyze(load(file, reading), deadline, target=target)
    ends = None
    if events:
        from pmtools.analysis.network.build import network_of

        ends = network_of(result.goal.dates).ends
    rows = select(result.activities, critical=critical, max_float=max_float, order=sort)
    emit(floats_report(result, rows, ends), writing)
