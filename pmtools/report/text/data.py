"""JSON and CSV, for programs."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from functools import partial

from pmtools.report.model.story import Report
from pmtools.report.model.tables import Records

_BATCH = 500


def _plain(value: object) -> object:
    if isinstance(value, datetime):
        return value.isoformat(timespec="seconds")
    raise TypeError(f"{type(value).__name__} has no JSON form")


def render_json(report: Report) -> str:
    """One object, with each record of a list on a line of its own."""
    import json

    encoder = partial(json.JSONEncoder, ensure_ascii=False, default=_plain, allow_nan=False)
    encode, in_lines = encoder().encode, encoder(separators=("\n", ": ")).encode

    def column(values: Sequence[object]) -> Iterable[str]:
        """One call encodes them all. Only a list or an object among them can make a line too many."""
        lines = in_lines(values)[1:-1].split("\n")
        return lines if len(lines) == len(values) else map(encode, values)

    def records(keys: Sequence[str], whole: Sequence[Sequence[object]]) -> Iterator[str]:
        form = "\n    {" + ", ".join(encode(key).replace("%", "%%") + ": %s" for key in keys) + "}"
        for at in range(0, len(whole[0]), _BATCH):
            columns = [each[at : at + _BATCH] for each in whole]
            yield ",".join(map(form.__mod__, zip(*map(column, columns), strict=True)))

    members = []
    for key, value in (report.document() | {"warnings": report.warnings}).items():
        text = f"[{','.join(records(*value))}\n  ]" if isinstance(value, Records) else encode(value)
        members.append(f"  {encode(key)}: {text}")
    return "{\n" + ",\n".join(members) + "\n}\n"


def render_csv(report: Report) -> str:
    from pmtools.io.output.csv_text import csv_text

    return csv_text(*report.main)
