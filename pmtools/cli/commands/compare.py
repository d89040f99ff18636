"""`pmtools compare`."""

from dataclasses import dataclass
from typing import Annotated

from pmtools.analysis.compare.series import compare, in_order
from pmtools.cli import options
from pmtools.cli.input import load
from pmtools.cli.output import check_outputs, emit
from pmtools.cli.parameters import Argument, Option
from pmtools.errors import UsageError
from pmtools.io.reading import set_status_date
from pmtools.model.schedule import Schedule
from pmtools.report.build.several.compare import compare_report


@dataclass(eq=False, repr=False)
class _Reading(options.Reading):
    """Each file may have a project of its own."""

    project: Annotated[
        list[str] | None,
        Option("NAME", "The project to read, in files that have several. Give it once, or once for each file."),
    ] = None  # type: ignore[assignment]


def command(
    files: Annotated[list[str], Argument("OLD NEW [MORE]...", "Updates of one job, in any format.")],
    *,
    target: options.Target = None,
    reading: _Reading,
    writing: options.Writing,
) -> None:
    """What changed from each update to the next, and what it did to the finish.

    Example: pmtools compare june.xer july.xer -o changes.xlsx
    """
    check_outputs(writing, reading.inputs(*files))
    schedules = in_order(_load_all(files, reading))
    if reading.status_date:  # The earlier updates are history.
        set_status_date(schedules[-1], reading.status_date)
    emit(compare_report(compare(schedules, target=target)), writing)


def _load_all(files: list[str], reading: _Reading) -> list[Schedule]:
    """One file with several projects named stands for each of them."""
    projects = reading.project or [""]
    files = files * len(projects) if len(files) == 1 else files
    projects = projects * len(files) if len(projects) == 1 else projects
    if len(projects) != len(files):
        raise UsageError(
            f"--project is given {len(projects)} times, for {len(files)} files. Give it once, or once for each."
        )
    if files.count("-") > 1:
        raise UsageError("- stands for standard input, which holds one file. Name the others.")
    schedules = []
    for file, project in zip(files, projects, strict=True):
        schedules.append(schedule := load(file, reading.but(project=project or None, status_date=None)))
        if project and files.count(file) > 1:
            schedule.source += f" ({project})"
    return schedules
