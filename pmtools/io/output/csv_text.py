"""CSV that is safe to open in Excel and reads back unchanged. Reports and schedule files share it."""

import re
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from typing import Any

from pmtools.model.memo import Memo

# Excel runs a cell that begins with one of these as a formula. An apostrophe before it keeps it text.
_FORMULA = re.compile(r"'*(?:[\t\r]|\s*[=+\-@])")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]|^\s|\s$')
_PLAIN = re.compile(r"[\w .()/&:\0]*")
_BATCH = 500


def unguarded(text: str) -> str:
    """A cell's text without the apostrophe that kept it from being a formula."""
    return text[1:] if text[:1] == "'" and _FORMULA.match(text) else text


def _text(value: str) -> str:
    if value.isalnum():
        return value
    if _FORMULA.match(value):
        value = "'" + value
    return '"' + value.replace('"', '""') + '"' if _NEEDS_QUOTES.search(value) else value


def _number(value: float) -> str:
    if value.is_integer():
        return str(int(value))
    text = f"{round(value, 6) + 0.0:.6f}".rstrip("0").rstrip(".")
    return text + "0" if text[-4:-3] == "." else text  # 1.125 could be taken for a thousand


_WRITERS: dict[type, Callable[[Any], str]] = {
    str: _text,
    float: _number,
    int: str,
    bool: ("false", "true").__getitem__,
    type(None): lambda _: "",
    datetime: lambda value: value.isoformat(timespec="seconds"),
    list: lambda values: _text(", ".join(map(str, values))),
}


def _cell(value: object) -> str:
    return _WRITERS[type(value)](value)


def _column(values: Sequence[Any], known: dict[type, Memo[object, str]]) -> Iterable[str]:
    """A column's cells as text. Each type has its own spellings, since True equals 1."""
    kind, *others = set(map(type, values))
    if others or kind is list:
        return map(_cell, values)
    if kind is str:
        return values if _are_plain("\0".join(values)) else map(_text, values)
    if values[0] is None:
        return [""] * len(values)
    return map(known.setdefault(kind, Memo(_cell)).__getitem__, values)


def _are_plain(text: str) -> bool:
    """Whether texts, joined by NUL, surely need neither quotes nor a guard."""
    return bool(_PLAIN.fullmatch(text)) and " \0" not in f"{text}\0" and "\0 " not in f"\0{text}"


def csv_text(header: Sequence[str], columns: Sequence[Sequence[object]], line_end: str = "\n") -> str:
    lines = [",".join(map(_cell, header))]
    known: dict[type, Memo[object, str]] = {}  # Numbers and dates repeat, so each is spelled once.
    for at in range(0, max(map(len, columns), default=0), _BATCH):
        batch = [_column(each[at : at + _BATCH], known) for each in columns]
        lines.append(line_end.join(map(",".join, zip(*batch, strict=True))))
    lines.append("")
    return line_end.join(lines)


def csv_file(header: Sequence[str], columns: Sequence[Sequence[object]]) -> bytes:
    """The table as Excel saves it. The byte-order mark tells Excel that the text is UTF-8."""
    return csv_text(header, columns, "\r\n").encode("utf-8-sig", errors="replace")
