"""`pmtools crash`."""

from dataclasses import replace
from typing import Annotated

from pmtools.api.crash import crash
from pmtools.cli import options
from pmtools.cli.input import load_own
from pmtools.cli.output import RENDERERS, check_outputs, emit, ready
from pmtools.cli.parameters import Option
from pmtools.cli.progress import bar
from pmtools.cli.simulating import Simulating
from pmtools.cli.solving import Solving, amount
from pmtools.errors import ImpossibleError, Notice, gist_of, some
from pmtools.export.own_file import PLAN_KINDS
from pmtools.report.build.crash import crash_report


def command(
    file: options.File,
    *,
    deadline: options.Deadline = None,
    budget: Annotated[str | None, Option("C", "The most that the total may cost; finds the shortest plan.")] = None,
    nearest: Annotated[
        bool, Option(help="If the deadline cannot be met, take the nearest plan as the answer.")
    ] = False,
    confidence: Annotated[
        str | None, Option("PERCENT", "Tighten the deadline until the plan meets it in this share of runs.")
    ] = None,
    solving: Solving,
    simulating: Simulating,
    reading: options.Reading,
    writing: options.Writing,
) -> None:
    """The cheapest plan that meets a deadline, the shortest within a budget, or the least total cost.

    -o with .xml or .xer writes the schedule with the new durations.

    Example: pmtools crash site.xml --options options.xlsx --deadline 2027-05-28 -o plan.xlsx -o crashed.xml
    """
    check_outputs(writing, reading.inputs(file, simulating.risks or ""), (*RENDERERS, *PLAN_KINDS))
    keywords, most = solving.keywords(reading), amount(budget, "budget", reading)
    keywords |= vars(simulating) | {"confidence": confidence}
    schedule, own = load_own(file, reading, writing)
    result = crash(schedule, deadline, budget=most, nearest=nearest, progress=bar.gap, **keywords)
    if result.reason is None:
        # Made first, so that every other output has their warnings.
        files, warnings = own.with_plan(schedule, result.schedule) if own else ({}, [])
        result.warnings.extend(warnings)
        emit(crash_report(result), writing, {**RENDERERS, **ready(files)})
        return
    # A schedule, or a bare list of durations, would pass for one that meets the date. Earlier files stay as they are.
    paths = writing.output or []
    reports = [path for path in paths if result.nearest and path.suffix.lower() not in (*PLAN_KINDS, ".csv")]
    printed = "" if writing.format is options.Format.TABLE and not result.nearest else None
    is_told = emit(
        crash_report(result), replace(writing, output=reports), printed=printed, spare=1 + 2 * (paths != reports)
    )
    withheld = some(str(path) for path in paths if path not in reports)
    mend = f"\nNot written: {withheld}. --nearest takes the nearest plan as the answer, and writes it."
    brief = f"no plan meets the date{' within the budget' * (most is not None)}."
    if result.confidence:
        brief = "no plan was found that is as sure as was asked."
    mend *= bool(withheld and result.nearest)
    raise ImpossibleError(Notice(result.reason + mend, (brief if is_told else gist_of(result.reason)) + mend))
