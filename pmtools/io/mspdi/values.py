"""The fields of an MS Project XML element, and the codes that they use."""

import math
import re
from collections.abc import Callable
from datetime import datetime
from functools import lru_cache
from typing import TypeAlias, TypeVar

from lxml import etree

from pmtools import limits
from pmtools.errors import InputError, quoted
from pmtools.io.xml import Texts
from pmtools.model.schedule import ConstraintType, Link, LinkType
from pmtools.model.time import DAY, HOUR, LONGEST, MINUTE, instant, to_datetime

Element: TypeAlias = etree._Element
T = TypeVar("T")

LINK_TYPES = {0: LinkType.FF, 1: LinkType.FS, 2: LinkType.SF, 3: LinkType.SS}
LINK_CODES = {kind: code for code, kind in LINK_TYPES.items()}
CONSTRAINT_TYPES = dict(enumerate(ConstraintType, start=1))
FIXED_DURATION = "1"  # as a task's Type

# DurationFormat and LagFormat. Adding 32 marks an estimate.
ESTIMATED = 32
DAYS, ELAPSED_DAYS, PERCENT, ELAPSED_PERCENT = 7, 8, 19, 20
ELAPSED_FORMATS = {4, 6, ELAPSED_DAYS, 10, 12, ELAPSED_PERCENT}

_NUMBER = r"(-?\d+(?:[.,]\d+)?(?:E[-+]?\d{1,2})?)"
_DURATION = re.compile(
    rf"(-)?P(?:0Y)?(?:0M)?(?:{_NUMBER}D)?(?:T(?:{_NUMBER}H)?(?:{_NUMBER}M)?(?:{_NUMBER}S)?)?", re.IGNORECASE
)
_TIME = re.compile(r"(?:.*[\dT][T ]|T)?(\d\d?):(\d\d)(?::(\d\d))?(?: ?([AP])M)?", re.IGNORECASE)
# How scripts and databases spell "no value".
_NOTHING = r"(?i)\s*(|#?N/?A|null|none|nil|undefined|NaT|-+|0|0000-00-00.*)\s*"
_FLAGS = {"1": True, "-1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}
# Other tools write 0001, 1970 or the last day of 9999 for "no date". MS Project itself knows none before 1984.
_DATES = range(instant(datetime(1971, 1, 1)), instant(datetime(9999, 12, 31)))
_LARGEST_NUMBER = 1e100  # any product of two stays finite


@lru_cache(maxsize=4096)
def parse_duration(text: str) -> int | None:
    """Ticks of `PT8H30M0S`, with the sign before the P or on the numbers."""
    match = _DURATION.fullmatch(text)
    if not match or len(text) > 60:
        return None
    sign, *parts = match.groups()
    ticks = sum(
        abs(float(part.replace(",", "."))) * unit
        for part, unit in zip(parts, (DAY, HOUR, MINUTE, MINUTE / 60), strict=True)
        if part
    )
    return round(-ticks if sign or any(part and part[0] == "-" for part in parts) else ticks)


def spell_duration(ticks: int) -> str:
    return f"PT{ticks // HOUR}H{ticks % HOUR // MINUTE}M{ticks % MINUTE * 6}S"


def lag_format(link: Link) -> int:
    return ((PERCENT, ELAPSED_PERCENT) if link.percent else (DAYS, ELAPSED_DAYS))[link.elapsed]


def spell_date(ticks: int | None) -> str | None:
    return None if ticks is None else to_datetime(ticks).isoformat()


@lru_cache(maxsize=8192)
def _real_date(text: str) -> int | None:
    moment = parse_date(text)
    return moment if moment and moment in _DATES else None


def parse_date(text: str) -> int | None:
    """Any spelling that can mean only one date. A time zone is passed over, as schedules are in local time."""
    try:
        return instant(datetime.fromisoformat(text.strip()))
    except ValueError:
        if re.fullmatch(_NOTHING, text):
            return None
        from pmtools.model.spelling import spelled

        found = spelled(text.strip()) if len(text) < 60 else None
        if not found or len(days := set(found.days.values())) > 1:
            raise
        return instant(days.pop()) + (found.time or 0)


@lru_cache(maxsize=1024)
def _local(tag: object) -> str:
    return str(tag).rpartition("}")[2]


class Fields:
    """The children of an element by name, in any namespace, read as typed values. `owner` names it in errors.

    Where the texts have been `gathered` already, it has only those.
    """

    __slots__ = ("_gathered", "element", "owner", "texts")

    def __init__(self, element: Element, owner: str, gathered: Texts | None = None) -> None:
        self.element, self.owner, self._gathered = element, owner, gathered
        self.texts = {child.tag: child.text for child in element} if gathered is None else gathered[element]
        try:
            bare = "{" not in "".join(self.texts)
        except TypeError:  # the tag of a comment is no text
            bare = False
        if not bare:
            # Another tool's field of the same name comes second.
            prefix, items = self.prefix, self.texts.items()
            self.texts = {_local(tag): text for tag, text in items}
            if len(self.texts) < len(items):
                self.texts |= {_local(tag): text for tag, text in items if tag == prefix + _local(tag)}

    @property
    def prefix(self) -> str:
        """The element's namespace, as it stands before a tag."""
        tag = self.element.tag
        return tag[: tag.find("}") + 1]

    def text(self, name: str) -> str:
        value = self.texts.get(name)
        return value.strip() if value else ""

    def each(self, *path: str) -> list["Fields"]:
        """The elements at a path below this one. Some tools wrap a list's items in one more of their own name."""
        if path[0] not in self.texts:
            return []
        found = [self.element]
        for name in path:
            tag, parents, found = "{*}" + name, found, []
            for parent in parents:
                found += parent.iterchildren(tag)
            if len(found) == 1 and len(found[0]) and _local(found[0][0].tag) == name:
                found = list(found[0].iterchildren(tag))
        return [Fields(element, self.owner, self._gathered) for element in found]

    def bad(self, name: str, expected: str) -> InputError:
        return InputError(
            f"{self.owner}: {name} is {quoted(self.text(name))}, which is not {expected}. "
            "Correct it, or save the schedule as XML again."
        )

    def _lacks(self, name: str) -> bool:
        return bool(re.fullmatch(_NOTHING, self.text(name)))

    def lenient(self, read: Callable[[str], T], name: str, doubts: list[str] | None = None) -> T | None:
        """A value that a schedule can do without: None if it cannot be read, which `doubts` is then told."""
        try:
            return read(name) if name in self.texts else None
        except InputError:
            if doubts is not None:
                doubts.append(f"An unreadable {name} is left out on")
            return None

    def flag(self, name: str, default: bool = False) -> bool:
        plain = self.texts.get(name)
        if plain is None:
            return default
        if plain in ("0", "1"):
            return plain == "1"
        value = _FLAGS.get(plain.strip().lower())
        if value is None and not self._lacks(name):
            raise self.bad(name, "0 or 1")
        return default if value is None else value

    def number(self, name: str, default: float = 0) -> float:
        text = self.texts.get(name)
        if not text:
            return default
        try:
            value = float(text.replace(",", "."))
        except ValueError:
            value = default if self._lacks(name) else math.nan
        if not abs(value) < _LARGEST_NUMBER:
            raise self.bad(name, "a number")
        return value

    def whole(self, name: str, default: int = 0) -> int:
        text = self.texts.get(name)
        if not text:
            return default
        return int(text) if text.isdecimal() and len(text) < 16 else round(self.number(name, default))

    def duration(self, name: str) -> int | None:
        text = self.text(name)
        ticks = parse_duration(text) if text else None
        if text and ticks is None and text != "0":
            raise self.bad(name, "a duration such as PT8H0M0S")
        if ticks and abs(ticks) > LONGEST:
            raise self.bad(name, limits.A_LENGTH)
        return ticks

    def bounded(self, name: str, most: float, expected: str) -> float:
        """A number that is no further from 0 than `most`."""
        value = self.number(name)
        if abs(value) > most:
            raise self.bad(name, expected)
        return value

    def cost(self, name: str) -> float:
        return self.bounded(name, limits.LARGEST_COST * 100, limits.A_COST) / 100

    def date(self, name: str) -> int | None:
        text = self.texts.get(name)
        try:
            return _real_date(text) if text else None
        except ValueError:
            raise self.bad(name, "a date such as 2026-03-02T08:00:00") from None

    def end(self, name: str) -> int | None:
        """A date by which something finishes: the end of the day, where no time is given."""
        moment = self.date(name)
        return moment + DAY if moment and not moment % DAY and ":" not in self.text(name) else moment

    def time(self, name: str) -> int | None:
        text = self.text(name)
        if not text:
            return None
        match = _TIME.match(text)
        if not match or int(match[1]) > 24 or int(match[2]) > 59:
            raise self.bad(name, "a time such as 08:00:00")
        hour = int(match[1]) % 12 + 12 * (match[4] in "Pp") if match[4] else int(match[1])
        return min(DAY, hour * HOUR + int(match[2]) * MINUTE + (int(match[3] or 0) + 3) // 6)
