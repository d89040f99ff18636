"""`pmtools network`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from pmtools.analysis.analyze import analyze
from pmtools.analysis.network.build import network, network_of
from pmtools.cli import options
from pmtools.cli.input import load
from pmtools.cli.output import RENDERERS, Renderer, check_outputs, emit, ready
from pmtools.cli.parameters import Option
from pmtools.errors import UsageError
from pmtools.report.build.charts.arrows import mattering, part_to_draw, simplified, whole
from pmtools.report.build.charts.network import network_report
from pmtools.report.build.states import states_of
from pmtools.report.diagram.panels import Diagram
from pmtools.report.diagram.svg import render_sheets, render_svg
from pmtools.report.text.dot import render_dot


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"
    DOT = "dot"


def command(
    file: options.File,
    *,
    deadline: options.Deadline = None,
    target: options.Target = None,
    is_simplified: Annotated[
        bool, Option(help="Only the activities that matter for the deadline.", names="--simplified")
    ] = False,
    sheets: Annotated[bool, Option(help="Write an .svg as numbered files, each a sheet to print.")] = False,
    format: Annotated[Format, Option(help="What to print.")] = Format.TABLE,
    output: Annotated[
        list[Path] | None, Option("PATH", "Write .svg, .html, .dot, .xlsx, .csv, .json or .txt.", names="--output -o")
    ] = None,
    everything: Annotated[bool, Option(help="Show long tables whole on a screen.", names="--all")] = False,
    reading: options.Reading,
) -> None:
    """The activity-on-arc network: numbered events with their times, and the activities, dummies and lags between.

    Example: pmtools network site.xml --deadline=-10d -o network.svg
    """
    kinds, pictures = (*RENDERERS, ".svg", ".dot"), [path for path in output or () if path.suffix.lower() == ".svg"]
    check_outputs(options.Writing(output=output), reading.inputs(file), kinds)
    if target is not None and deadline is None:
        raise UsageError("--target says which activity a deadline is for. Give --deadline too.")
    if is_simplified and deadline is None:
        raise UsageError("--simplified leaves out what a deadline makes redundant. Give --deadline too.")
    if sheets and not pictures:
        raise UsageError("--sheets breaks up an SVG file. Add -o NAME.svg; a page prints on sheets without it.")
    schedule = load(file, reading)
    analysis = None if deadline is None else analyze(schedule, deadline, target=target)
    result = network_of(analysis.goal.dates) if analysis else network(schedule)
    states = states_of(analysis.activities if analysis else ())
    if is_simplified:
        result = result.keeping(mattering(states))
    report = network_report(result, analysis, is_simplified=is_simplified)
    arrows = drawn = whole(result, states)
    if any(path.suffix.lower() in (".svg", ".html") for path in output or ()):
        drawn = simplified(analysis) if analysis and is_simplified else part_to_draw(result.dates, states)
        if drawn.arcs != result.arcs:
            report = report._replace(warnings=[*report.warnings, drawn.note])
    renderers: dict[str, Renderer] = {
        **RENDERERS,
        ".svg": lambda _: render_svg(Diagram(drawn)).encode(),
        ".dot": lambda _: render_dot(arrows).encode(errors="replace"),
    }
    if sheets:
        files = _numbered(pictures, render_sheets(Diagram(drawn)))
        renderers |= ready({path.name: data for path, data in files.items()})
        output = [*(path for path in output or () if path not in pictures), *files]
        check_outputs(options.Writing(output=output), reading.inputs(file), kinds)
    writing = options.Writing(
        options.Format.TABLE if format is Format.DOT else options.Format(format), output, everything
    )
    emit(report, writing, renderers, render_dot(arrows) if format is Format.DOT else None)


def _numbered(paths: list[Path], sheets: list[str]) -> dict[Path, bytes]:
    """The count is in each name, so that sheets left from a longer diagram do not pass for part of this one."""
    return {
        path.with_stem(f"{path.stem}-{number}-of-{len(sheets)}"): sheet.encode()
        for path in paths
        for number, sheet in enumerate(sheets, start=1)
    }
