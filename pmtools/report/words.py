"""Values as people read them."""

from datetime import datetime

from pmtools.errors import count
from pmtools.report.model import Cell, Kind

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


def number(value: float) -> str:
    return f"{round(value, 2) + 0.0:.2f}".rstrip("0").rstrip(".")


def money(value: float) -> str:
    return f"{round(value, 2) + 0.0:,.2f}".removesuffix(".00")


def day(moment: datetime) -> str:
    return f"{moment:%a} {moment.day} {moment:%b} {moment.year}"


def working_days(days: float) -> str:
    return count(days, "working day")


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
