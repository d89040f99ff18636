"""Dates as tables spell them. The order of day and month is decided for all of a table's dates together."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time
from typing import NamedTuple

from pmtools.errors import quoted
from pmtools.io.settings import DATE_ORDERS
from pmtools.io.tables.grid import Cell, CellError, from_serial, text_of
from pmtools.io.tables.numbers import normal
from pmtools.io.tables.vocabulary import Vocabulary, plain
from pmtools.model.time import DAY, HOUR, MINUTE, instant

_TIME = re.compile(
    r"(?<!\d)T?(\d{1,2})[:h](\d\d)(?::(\d\d)(?:[.,]\d+)?)?(?:Z|[+-]\d\d:?\d\d)?|(?<= )(\d{1,2})(?= ?[ap]m\b)", re.I
)
_DOTTED_TIME = re.compile(r"([ ./-]\d{4}|[./-]\d\d),? +(\d\d?)\.(\d\d)(?:\.\d\d)?(?=[^\d.]*$)")
_TOKEN = re.compile(r"\d+|[^\W\d_]+")
_FILLERS = {"st", "nd", "rd", "th", "of", "de", "at", "er", "t", "г", "r", "uhr", "年", "月", "日", "feira"}
_SERIALS = (20_000, 100_000)  # the years 1954 to 2173
_NO_DATE = "is not a date. Type one such as 2026-03-02."


class Stamp(NamedTuple):
    """A date; `timed` if it came with a time of day, `actual` if P6 marked it with an A."""

    instant: int
    timed: bool = False
    actual: bool = False

    @property
    def end(self) -> int:
        """The instant itself, or the end of its day if it has no time."""
        return self.instant if self.timed else self.instant + DAY


class _Spelled(NamedTuple):
    """A date before its order is known: what it would be in each order that can be read into it."""

    days: dict[str, date]
    weekday: int | None = None
    time: int | None = None
    actual: bool = False
    dotted: bool = False


class Dates:
    """Reads the dates of one table, having seen them all."""

    def __init__(self, cells: Iterable[Cell], vocabulary: Vocabulary, order: str | None) -> None:
        self._vocabulary = vocabulary
        self._spelled: dict[Cell, _Spelled] = {}
        for cell in set(cells):
            if spelled := self._spell(cell):
                self._spelled[cell] = spelled
        self.orders = [order] if order else self._possible_orders()
        self._told, self._given = False, order is not None

    def doubts(self) -> list[str]:
        """Warnings about the order of day and month."""
        found = []
        if not self._given and self.orders == ["mdy"] and any(each.dotted for each in self._either_way()):
            found.append(
                "Dates with points are read month first, because some fit no other order. If one of those is "
                "mistyped, correct it; otherwise add --date-order mdy."
            )
        real = [cell for cell in self._spelled if isinstance(cell, date)]
        left = sorted(
            cell
            for cell, each in self._spelled.items()
            if real and isinstance(cell, str) and ("dmy" in each.days) != ("mdy" in each.days)
        )
        if left and all(day.day <= 12 for day in real) and any(day.day != day.month for day in real):
            found.append(
                f"Some dates are text, such as {quoted(left[0])}, and the others all have a day up to 12. Excel may "
                "have swapped the day and month of those when it converted them. Check them, or import the column "
                "again in the right order."
            )
        return found

    def _either_way(self) -> list[_Spelled]:
        both = (each for each in self._spelled.values() if "dmy" in each.days and "mdy" in each.days)
        return [each for each in both if each.days["dmy"] != each.days["mdy"]]

    def is_date(self, cell: Cell) -> bool:
        return cell in self._spelled

    def stamp(self, cell: Cell) -> Stamp:
        spelled = self._spelled.get(cell)
        if spelled is None:
            raise CellError(_NO_DATE)
        days = {order: spelled.days[order] for order in self.orders if order in spelled.days}
        if not days:
            whose = "that --date-order gives" if self._given else "of the others"
            raise CellError(f"is no date in the order {whose} ({self.orders[0]}). Type it as 2026-03-02.")
        if len(set(days.values())) > 1 and not self._told:
            self._told = True
            raise CellError(
                f"could be {' or '.join(sorted({day.isoformat() for day in days.values()}))}, and no other date "
                "settles "
                f"the order of day and month. Add {' or '.join(f'--date-order {order}' for order in days)}."
            )
        return Stamp(instant(next(iter(days.values()))) + (spelled.time or 0), spelled.time is not None, spelled.actual)

    def _possible_orders(self) -> list[str]:
        def misfits(order: str) -> tuple[int, int]:
            days = [(each.days.get(order), each.weekday) for each in self._spelled.values()]
            wrong_weekday = sum(day is not None and weekday not in (None, day.weekday()) for day, weekday in days)
            return sum(day is None for day, _ in days), wrong_weekday

        def extent(order: str) -> int:
            days = [each.days[order].toordinal() for each in self._spelled.values() if order in each.days]
            return max(days, default=0) - min(days, default=0)

        scores = {order: misfits(order) for order in DATE_ORDERS}
        orders = [order for order in DATE_ORDERS if scores[order] == min(scores.values())]
        # No country that writes 02.03.2026 with points puts the month first.
        if orders[:2] == ["dmy", "mdy"] and all(each.dotted for each in self._either_way()):
            orders.remove("mdy")
        # Nearly any 02-03-26 could begin with its year, so that counts only if it brings the dates closer together.
        if orders[-1] == "ymd" and any(extent(order) <= extent("ymd") for order in orders[:-1]):
            orders.pop()
        return orders

    def _spell(self, cell: Cell) -> _Spelled | None:
        if isinstance(cell, str) and re.fullmatch(r"\d{5}(?:[.,]\d+)?", cell.strip()):
            cell = float(cell.replace(",", "."))
        if isinstance(cell, float | int) and _SERIALS[0] <= cell <= _SERIALS[1]:
            cell = from_serial(cell)
        if isinstance(cell, date):
            timed = isinstance(cell, datetime) and cell.time() != time()
            day = date(cell.year, cell.month, cell.day)
            return _Spelled(dict.fromkeys(DATE_ORDERS, day), None, instant(cell) % DAY if timed else None)
        text = normal(text_of(cell)).rstrip("* ")
        return self._spell_text(text) if len(text) < 80 else None

    def _spell_text(self, text: str) -> _Spelled | None:
        vocabulary, actual = self._vocabulary, text.endswith(" A")
        text = re.sub(r"\b([ap])\.\s?m\b\.?", r"\1m", text.removesuffix(" A"), flags=re.IGNORECASE)
        text = _DOTTED_TIME.sub(r"\1 \2:\3", text)
        clock = _TIME.search(text)
        hour = int(clock[1] or clock[4]) if clock else 0
        tokens = _TOKEN.findall(_TIME.sub(" ", text, count=1))
        numbers = [token for token in tokens if token.isdecimal()]
        month = weekday = None
        for word in reversed([plain(token) for token in tokens if not token.isdecimal()]):
            if clock and (vocabulary.says("am", word) or vocabulary.says("pm", word)) and word != plain(tokens[0]):
                hour = hour % 12 + 12 * vocabulary.says("pm", word)
            elif len(numbers) == 2 and month is None and word in vocabulary.months:
                month = vocabulary.months[word] + 1
            elif word in vocabulary.weekdays and (word not in _FILLERS or word == plain(tokens[0])):
                weekday = vocabulary.weekdays[word]
            elif word not in _FILLERS and word != plain(tokens[0]):
                return None
        if hour > 24 or (clock and int(clock[2] or 0) > 59):
            return None
        ticks = hour * HOUR + int(clock[2] or 0) * MINUTE + (int(clock[3] or 0) + 3) // 6 if clock else 0
        days = _readings(numbers, month, year_first="年" in text)
        return _Spelled(days, weekday, ticks or None, actual, bool(re.search(r"\d\. ?\d+\.", text))) if days else None


def _readings(numbers: list[str], month: int | None, *, year_first: bool) -> dict[str, date]:
    if len(numbers) == 1 and len(numbers[0]) == 8:
        numbers = [numbers[0][:4], numbers[0][4:6], numbers[0][6:]]
    if month and len(numbers) == 2:
        numbers = [numbers[0], str(month), numbers[1]]
    if len(numbers) != 3:
        return {}
    fixed = "ymd" if year_first or len(numbers[0]) == 4 else "dmy" if month else ""
    found = {}
    for order in DATE_ORDERS:
        parts = dict(zip(fixed or order, numbers, strict=True))
        year = int(parts["y"])
        if len(parts["y"]) in (2, 4) and len(parts["d"]) < 3 and len(parts["m"]) < 3:
            try:
                found[order] = date(
                    year + (0 if year > 99 else 2000 if year < 70 else 1900), int(parts["m"]), int(parts["d"])
                )
            except ValueError:
                continue
    return found
