"""`pmtools curve`."""

from typing import Annotated

from pmtools.analysis.curve import curve
from pmtools.cli import options
from pmtools.cli.input import load
from pmtools.cli.output import check_outputs, emit
from pmtools.cli.parameters import Option
from pmtools.cli.progress import bar
from pmtools.cli.solving import Solving
from pmtools.report.build.curve import curve_report


def command(
    file: options.File,
    *,
    points: Annotated[int | None, Option("N", "At most this many points, evenly spread.")] = None,
    solving: Solving,
    reading: options.Reading,
    writing: options.Writing,
) -> None:
    """The least cost of every reachable duration, and what each further day costs.

    Example: pmtools curve site.xml --options options.xlsx --indirect-cost 2500 -o curve.xlsx
    """
    check_outputs(writing, reading.inputs(file))
    keywords, schedule = solving.keywords(reading), load(file, reading)
    result = curve(schedule, points=points, progress=bar.share, **keywords)
    emit(curve_report(result), writing)
