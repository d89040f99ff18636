"""`pmtools simplify`."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from pmtools.analysis.simplify import Simplification, simplify
from pmtools.cli import options
from pmtools.cli.input import load
from pmtools.cli.output import RENDERERS, check_outputs, emit
from pmtools.cli.solving import Assuming
from pmtools.export.write import schedule_file
from pmtools.report.build.simplify import simplify_report
from pmtools.report.model.story import Report

_SCHEDULES = (".xml", ".csv", ".xlsx")


def command(
    file: options.File,
    *,
    deadline: options.Deadline = None,
    target: options.Target = None,
    assuming: Assuming,
    step: options.Step = 1,
    reading: options.Reading,
    writing: options.Writing,
) -> None:
    """The paper's six steps: what each removes, and the smaller problem that is left.

    -o with .csv, .xlsx or .xml writes that problem as a schedule, which every command reads. With .svg, it
    draws the simplified network.

    Example: pmtools simplify site.xml --options options.xlsx --deadline=-10d -o reduced.xlsx
    """
    check_outputs(writing, reading.inputs(file), (*RENDERERS, ".xml", ".svg"))
    result = simplify(load(file, reading), deadline, target=target, step=step, **assuming.keywords(reading))
    reduced: dict[str, Callable[[Report], bytes]] = {kind: partial(_reduced, result, kind) for kind in _SCHEDULES}
    # Files are made in this order, so that each report has the warnings of every schedule.
    order = [*_SCHEDULES, *RENDERERS, ".svg"]
    paths = sorted(writing.output or (), key=lambda path: order.index(path.suffix.lower()))
    emit(
        simplify_report(result),
        replace(writing, output=paths),
        {**RENDERERS, **reduced, ".svg": lambda _: _picture(result)},
    )


def _picture(result: Simplification) -> bytes:
    from pmtools.report.build.charts.arrows import simplified
    from pmtools.report.diagram.panels import Diagram
    from pmtools.report.diagram.svg import render_svg

    return render_svg(Diagram(simplified(result))).encode()


def _reduced(result: Simplification, kind: str, report: Report) -> bytes:
    from pmtools.io.tables.writer import More

    rows = {row.id: row for row in result.activities if not row.finished}
    more: More = {
        state.title(): [
            ("Yes" if getattr(rows[each.id], state) else "No") if each.id in rows else None
            for each in result.schedule.activities
        ]
        for state in ("redundant", "forced")
    }
    around = None
    if kind == ".xlsx":
        from pmtools.report.excel.book import render_excel

        around = partial(render_excel, report)
    data, warnings = schedule_file(result.schedule, kind, more, around, result.cost_warnings)
    if result.problem.assumed or result.problem.assumption.is_overtime:
        warnings.append(
            f"The reduced schedule stores no assumed cuts. Give it --assume {result.problem.assumption.text}."
        )
    new = [each for each in warnings if each not in result.warnings]
    result.warnings.extend(new)
    # The workbook's summary lists the warnings, and some are known only once it has been read back.
    return schedule_file(result.schedule, kind, more, around)[0] if around and new else data
