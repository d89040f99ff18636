"""Text in a picture: measured without a font, fitted to a width, and escaped."""

import unicodedata
from functools import cache
from html import escape

from pmtools.report import words

SIZE = 12
LINE = 14

_NOT_IN_XML = dict.fromkeys((*range(0xD800, 0xE000), 0xFFFE, 0xFFFF), 0xFFFD)


def escaped(text: str) -> str:
    return escape(words.visible(text).translate(_NOT_IN_XML))


@cache
def _ems(letter: str) -> float:
    if unicodedata.combining(letter):
        return 0
    if letter in "MWmw@%…" or unicodedata.east_asian_width(letter) in "WF":
        return 1
    if letter in " .,:;!|'()/-fijlrtI":
        return 0.35
    return 0.74 if letter.isupper() else 0.59


def width(text: str, size: float = SIZE) -> float:
    """Pixels in Arial and its like, erring on the wide side."""
    return size * sum(map(_ems, text))


def _fitting(text: str, room: float) -> int:
    used = 0.0
    for at, letter in enumerate(text):
        used += width(letter)
        if used > room:
            return at
    return len(text)


def wrapped(text: str, room: float, most: int) -> list[str]:
    """Up to `most` lines, broken at spaces where there are any. The last ends in an ellipsis if more was to come."""
    rest = " ".join(words.visible(text).split())
    lines: list[str] = []
    while rest:
        end = _fitting(rest, room)
        if end < len(rest) and len(lines) == most - 1:
            return [*lines, rest[: _fitting(rest, room - SIZE)].rstrip() + "…"]
        if end < len(rest) and " " in rest[: end + 1]:
            end = rest.rindex(" ", 0, end + 1)
        lines.append(rest[:end])
        rest = rest[end:].lstrip()
    return lines
