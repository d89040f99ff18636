"""`pmtools check`."""

from typing import Annotated

from pmtools.analysis.check.assess import check
from pmtools.cli import options
from pmtools.cli.input import load
from pmtools.cli.output import check_outputs, emit
from pmtools.cli.parameters import Option
from pmtools.errors import ImpossibleError, UsageError, count
from pmtools.model.schedule import Schedule
from pmtools.report.build.check import check_report


def command(
    file: options.File,
    *,
    strict: Annotated[bool, Option(help="Exit with 3 if a check fails.")] = False,
    baseline: Annotated[str | None, Option("FILE", "Take the baseline from this earlier schedule.")] = None,
    baseline_project: Annotated[
        str | None, Option("NAME", "The project to read there, if it is not that of --project.")
    ] = None,
    reading: options.Reading,
    writing: options.Writing,
) -> None:
    """Whether the logic is sound enough for its floats to be believed: DCMA's 14 points, and four more.

    Example: pmtools check site.xml --strict -o check.xlsx
    """
    check_outputs(writing, reading.inputs(file, baseline or ""))
    if baseline_project and not baseline:
        raise UsageError("--baseline-project names a project in the file of --baseline. Give that too.")
    schedule = load(file, reading)
    result = check(schedule, baseline=_load_baseline(baseline, baseline_project, reading) if baseline else None)
    emit(check_report(result), writing)
    if strict and (failed := [each.name for each in result.failures]):
        raise ImpossibleError(f"{count(len(failed), 'check')} failed: {', '.join(failed)}.")


def _load_baseline(file: str, project: str | None, reading: options.Reading) -> Schedule:
    """The status date and the prices are those of the schedule that is checked."""
    try:
        return load(file, reading.but(project=project or reading.project, status_date=None, options=None, links=None))
    except UsageError as error:
        raise UsageError(str(error).replace("--project", "--baseline-project")) from None
