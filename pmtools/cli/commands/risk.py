"""`pmtools risk`."""

from pmtools.api.risk import risk
from pmtools.cli import options
from pmtools.cli.input import load
from pmtools.cli.output import check_outputs, emit
from pmtools.cli.progress import bar
from pmtools.cli.simulating import Simulating
from pmtools.report.build.risk import risk_report


def command(
    file: options.File,
    *,
    deadline: options.Deadline = None,
    target: options.Target = None,
    simulating: Simulating,
    reading: options.Reading,
    writing: options.Writing,
) -> None:
    """How likely a date is, the dates that hold at 50%, 80% and 90%, and what moves them.

    Estimates are read from the columns or custom fields Optimistic, Most Likely and Pessimistic, or from --options.

    Example: pmtools risk site.xml --deadline 2027-05-28 --spread 90/100/130 -o risk.html
    """
    check_outputs(writing, reading.inputs(file, simulating.risks or ""))
    schedule = load(file, reading)
    result = risk(schedule, deadline, target=target, progress=bar.runs, **vars(simulating))
    emit(risk_report(result), writing)
