"""`pmtools convert`."""

from pathlib import Path
from typing import Annotated

from pmtools.cli import options
from pmtools.cli.input import load
from pmtools.cli.output import tell
from pmtools.cli.parameters import Argument
from pmtools.export.write import write
from pmtools.io.output.files import check_writable


def command(
    file: Annotated[str, Argument("IN", "The schedule, or - for standard input.")],
    out: Annotated[Path, Argument("OUT", "The .xml, .xlsx or .csv file to write.")],
    *,
    reading: options.Reading,
) -> None:
    """The same schedule as MS Project XML, a workbook or CSV.

    Example: pmtools convert programme.xlsx programme.xml --start 2026-03-02
    """
    check_writable(out, reading.inputs(file))
    schedule = load(file, reading)
    for warning in [*schedule.warnings, *write(schedule, out)]:
        tell("Warning", warning)
    tell("", f"Wrote {out}")
