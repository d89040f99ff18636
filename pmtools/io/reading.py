"""`read`: any input to a schedule."""

from pathlib import PurePath

from pmtools.io import xml
from pmtools.io.detect import HEAD, detect
from pmtools.io.encoding import check_encoding
from pmtools.io.mspdi.reader import read_mspdi
from pmtools.io.source import Source, name_of, opened
from pmtools.model.schedule import Schedule


def read(source: Source, *, encoding: str | None = None) -> Schedule:
    """Reads a schedule from a path or a binary file. The format is found from the content."""
    if encoding:
        check_encoding(encoding)
    name = name_of(source)
    with opened(source) as file:
        detect(file.read(HEAD))
        file.seek(0)
        schedule = xml.parse(file, encoding, lambda text: read_mspdi(text, PurePath(name).stem))
    schedule.source = name
    return schedule
