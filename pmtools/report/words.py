"""Values as people read them."""

from collections.abc import Sequence
from datetime import datetime
from functools import lru_cache
from itertools import takewhile
from operator import eq

from pmtools.errors import count
from pmtools.io.output.text import width
from pmtools.report.model.tables import Cell, Kind, Row

# Control characters would steer a terminal, and so would the marks that turn the direction of text.
_VISIBLE = {code: 0x2400 + code for code in range(32)} | {127: 0x2421}
_VISIBLE |= dict.fromkeys((*range(128, 160), *range(0x202A, 0x202F), *range(0x2066, 0x206A)), 0xFFFD)
_VISIBLE |= dict.fromkeys((9, 10, 13, 0x2028, 0x2029), 32)


def visible(text: str) -> str:
    """Text on one line, with its control characters shown as symbols."""
    return text if text.isprintable() else text.translate(_VISIBLE)


def clipped(text: str, most: int, hint: str = "") -> str:
    """Text cut at a word, with a mark that says so."""
    return text if len(text) <= most else f"{text[:most].rpartition(' ')[0] or text[:most]} ...{hint}"


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


@lru_cache(maxsize=4096)  # A large table has few different ones.
def number(value: float) -> str:
    return f"{round(value, 2) + 0.0:.2f}".rstrip("0").rstrip(".")


def money(value: float) -> str:
    return f"{round(value, 2) + 0.0:,.2f}".removesuffix(".00")


@lru_cache(maxsize=4096)
def day(moment: datetime) -> str:
    return f"{moment:%a} {moment.day} {moment:%b} {moment.year}"


def working_days(days: float) -> str:
    return count(days, "working day")


def short_day(moment: datetime) -> str:
    return f"{moment.day} {moment:%b} {moment.year}"


def when(days: float, moment: datetime | None) -> str:
    """A point in a schedule, with its date if it has one."""
    return f"{day(moment)} (day {number(days)})" if moment else f"day {number(days)}"


def cell(value: Cell, kind: Kind, *, times: bool = True) -> str:
    """A table's cell as text."""
    if value is None:
        return ""
    if isinstance(value, str):
        return visible(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime):
        return value.isoformat(" ", "minutes") if times else value.date().isoformat()
    return money(value) if kind is Kind.MONEY else number(value)


def column(rows: Sequence[Row], at: int) -> list[Cell]:
    """A column's cells, fit to be keys. Flags are spelled already, since True equals 1."""
    values = [row[at] for row in rows]
    if bool not in set(map(type, values)):
        return values
    return [cell(each, Kind.FLAG) if isinstance(each, bool) else each for each in values]


def brief(value: Cell, kind: Kind) -> str:
    """A cell of a first page, where a date has no time."""
    return short_day(value) if isinstance(value, datetime) else cell(value, kind)


def shortened(text: str, room: int) -> str:
    """A name in so many columns. It loses its middle, since names that begin alike differ at their ends."""
    text = visible(text)
    if width(text) <= room:
        return text
    tail = _whole_words(text[::-1], (room - 2) * 2 // 5)[::-1]
    return f"{_whole_words(text, room - 2 - width(tail))}..{tail}"


def told_apart(texts: Sequence[str], room: int) -> list[str]:
    """Names shortened. Those that would then look alike are shown from the word at which they differ."""
    alike: dict[str, set[str]] = {}
    for text in texts:
        alike.setdefault(shortened(text, room), set()).add(visible(text))
    shown = []
    for text in texts:
        short = shortened(text, room)
        if rivals := alike[short] - {whole := visible(text)}:
            same = max(_in_common(whole, each) for each in rivals)
            start = max(whole.rfind(" ", 0, same) + 1, same - room // 4)
            short = f"{_start_of(whole, room // 3)}..{_start_of(whole[start:], room - room // 3 - 2)}"
        shown.append(short)
    return shown


def _in_common(first: str, second: str) -> int:
    """How many letters two texts begin with alike."""
    return sum(1 for _ in takewhile(bool, map(eq, first, second)))


def _whole_words(text: str, room: int) -> str:
    """Its start, without a broken word unless that is most of it."""
    start = _start_of(text, room)
    whole = text[: len(start) + 1].rpartition(" ")[0]
    return whole if 2 * len(whole) >= len(start) else start


def _start_of(text: str, room: int) -> str:
    text = text[: max(room, 0)]
    while width(text) > max(room, 0):
        text = text[:-1]
    return text


def padded(text: str, room: int, *, right: bool = False) -> str:
    gap = " " * (room - width(text))
    return gap + text if right else text + gap
