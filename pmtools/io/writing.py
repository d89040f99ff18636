"""A schedule as the bytes of a file, in the format that an extension names."""

from pmtools.model.schedule import Schedule

KINDS = (".xml", ".xlsx", ".csv")


def encode(schedule: Schedule, suffix: str) -> tuple[bytes, list[str]]:
    """The file, and warnings for what it could not hold."""
    if suffix == ".xml":
        from pmtools.io.mspdi.writer import write_mspdi

        return write_mspdi(schedule)
    from pmtools.io.tables.writer import write_csv, write_workbook

    return write_csv(schedule) if suffix == ".csv" else write_workbook(schedule)
