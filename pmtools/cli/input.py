"""Reading the schedule that a command is given."""

import sys

from pmtools.cli.options import Reading
from pmtools.errors import UsageError
from pmtools.io.reading import read
from pmtools.model.schedule import Schedule


def load(file: str, reading: Reading) -> Schedule:
    if file == "-" and (sys.stdin is None or sys.stdin.isatty()):
        raise UsageError("- stands for standard input, but nothing is piped in. Name a file.")
    return read(sys.stdin.buffer if file == "-" else file, encoding=reading.encoding)
