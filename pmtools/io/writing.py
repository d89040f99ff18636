"""A schedule as the bytes of a file, in the format that an extension names."""

from pmtools.io.output import temporary_files
from pmtools.model.schedule import Schedule

KINDS = (".xml", ".xlsx", ".csv")


def encode(schedule: Schedule, suffix: str) -> tuple[bytes, list[str]]:
    """The file, and warnings for what it could not hold."""
    if suffix == ".xml":
        from pmtools.io.mspdi.writer import write_mspdi

        return write_mspdi(schedule)
    from pmtools.io.tables.writer import write_csv, write_workbook

    if suffix == ".csv":
        return write_csv(schedule)
    with temporary_files():
        return write_workbook(schedule)
