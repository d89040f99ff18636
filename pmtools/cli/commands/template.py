"""`pmtools template`."""

from pathlib import Path

from pmtools.analysis.template import Template, template
from pmtools.cli import options
from pmtools.cli.input import load
from pmtools.cli.output import RENDERERS, Renderer, check_outputs, emit
from pmtools.cli.solving import Assuming
from pmtools.io.options.memory import memory_rows
from pmtools.io.options.offer_cells import offers_named
from pmtools.io.output.csv_text import csv_file
from pmtools.model.offers import Relink
from pmtools.model.schedule import named
from pmtools.report.build.template.form import form_of, links_form_of, plain_form_of
from pmtools.report.build.template.listing import template_report
from pmtools.report.model.story import Report
from pmtools.report.model.tables import Records


def command(
    file: options.File,
    *,
    deadline: options.Deadline = None,
    target: options.Target = None,
    assuming: Assuming,
    reading: options.Reading,
    writing: options.Writing,
) -> None:
    """A sheet for the estimator to price crash options in, with only the activities and links that matter.

    -o with .xlsx or .csv writes that sheet. Once it is filled in, --options reads it. The workbook remembers its
    schedule and its deadline, so it can also be given in place of the schedule.

    Example: pmtools template site.xml --deadline 2027-05-28 -o options.xlsx
    """
    check_outputs(writing, reading.inputs(file))
    schedule = load(file, reading)
    result = template(schedule, deadline, target=target, **assuming.keywords(reading))
    listed = {each.activity.id for each in (*result.candidates, *result.also_offered)}
    unlisted = [
        each for each in schedule.activities if (each.options or each.labour_is_typed) and each.id not in listed
    ]
    priced_in = reading.options or (file if schedule.question.standing else None)
    if priced_in and writing.output and unlisted:
        result.warnings.append(
            f"The new sheet leaves out activities that have options: {named(unlisted)}. Keep {priced_in} for their "
            "prices."
        )
    on_links = [offer for offer in schedule.offers if any(isinstance(each, Relink) for each in offer.changes)]
    if on_links and any(path.suffix.lower() == ".csv" for path in writing.output or ()):
        result.warnings.append(
            f"CSV has no sheet for links, so it lacks those of {offers_named(on_links, schedule)}. Go on giving them "
            "in their own file, or write .xlsx."
        )
    folders = (path.parent for path in dict.fromkeys(writing.output or ()) if path.suffix.lower() == ".xlsx")
    forms: dict[str, Renderer] = {
        ".xlsx": lambda report: _workbook(result, report, next(folders)),  # They are made in the order given.
        ".csv": lambda _: csv_file(*Records.of(*plain_form_of(result)[:2])),
    }
    emit(template_report(result), writing, {**RENDERERS, **forms})


def _workbook(result: Template, report: Report, folder: Path) -> bytes:
    from pmtools.report.excel.form import render_template

    remembered = memory_rows(result.goal.dates.schedule, result.question, folder)
    return render_template(form_of(result), report, remembered, links_form_of(result))
