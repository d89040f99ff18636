"""`pmtools network`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from pmtools.analysis.network.build import network
from pmtools.cli import options
from pmtools.cli.input import load
from pmtools.cli.output import RENDERERS, Renderer, check_outputs, emit
from pmtools.report.dot import render_dot
from pmtools.report.network import network_report


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"
    DOT = "dot"


@options.with_groups
def command(
    file: options.File,
    *,
    format: Annotated[Format, typer.Option(case_sensitive=False, help="What to print.")] = Format.TABLE,
    output: Annotated[
        list[Path] | None,
        typer.Option("--output", "-o", metavar="PATH", readable=False, help="Write .dot, .xlsx, .csv, .json or .txt."),
    ] = None,
    everything: Annotated[bool, typer.Option("--all", help="Show long tables whole on a screen.")] = False,
    reading: options.Reading,
) -> None:
    """The activity-on-arc network: numbered events with their times, and the activities, dummies and lags between.

    Example: pmtools network site.xml -o network.dot
    """
    check_outputs(options.Writing(output=output), reading.inputs(file), (*RENDERERS, ".dot"))
    result = network(load(file, reading))
    report = network_report(result)
    renderers: dict[str, Renderer] = {**RENDERERS, ".dot": lambda _: render_dot(result).encode(errors="replace")}
    writing = options.Writing(
        options.Format.TABLE if format is Format.DOT else options.Format(format), output, everything
    )
    emit(report, writing, renderers, render_dot(result) if format is Format.DOT else None)
