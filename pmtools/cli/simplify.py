"""`pmtools simplify`."""

from collections.abc import Callable
from functools import partial
from typing import Annotated

from pmtools.analysis.tradeoff.simplify import Simplification, simplify
from pmtools.cli import options
from pmtools.cli.input import load
from pmtools.cli.output import RENDERERS, check_outputs, emit
from pmtools.io.writing import encode
from pmtools.report.model import Report
from pmtools.report.simplify import simplify_report
from pmtools.writing import ready_to_write


@options.with_groups
def command(
    file: options.File,
    *,
    deadline: Annotated[str, options.DEADLINE],
    target: options.Target = None,
    step: options.Step = 1,
    reading: options.Reading,
    writing: options.Writing,
) -> None:
    """The paper's six steps: what each removes, and the smaller problem that is left.

    -o with .csv, .xlsx or .xml writes that problem as a schedule, which every command reads.

    Example: pmtools simplify site.xml --options options.xlsx --deadline=-10d -o reduced.xlsx
    """
    check_outputs(writing, reading.inputs(file), (*RENDERERS, ".xml"))
    result = simplify(load(file, reading), deadline, target=target, step=step)
    reduced: dict[str, Callable[[Report], bytes]] = {
        kind: partial(_reduced, result, kind) for kind in (".csv", ".xlsx", ".xml")
    }
    emit(simplify_report(result), writing, {**RENDERERS, **reduced})


def _reduced(result: Simplification, kind: str, report: Report) -> bytes:
    from pmtools.io.tables.writer import More, add_sheets, write_csv

    verdicts = {row.id: "Yes" if row.redundant else "No" for row in result.activities}
    more: More = {"Redundant": [verdicts.get(activity.id) for activity in result.schedule.activities]}
    schedule, warnings = ready_to_write(result.schedule, kind)
    result.warnings.extend(warnings)
    if kind == ".xlsx":
        from pmtools.report.excel.book import render_excel

        return render_excel(report, lambda book: add_sheets(book, schedule, more))
    data, warnings = write_csv(schedule, more) if kind == ".csv" else encode(schedule, kind)
    result.warnings.extend(warnings)
    return data
