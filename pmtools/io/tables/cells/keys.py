"""IDs and names as they are matched, and the rows that they stand for."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from functools import cached_property
from itertools import compress, count
from typing import NamedTuple

from pmtools.io.tables.cells.numbers import normal
from pmtools.io.tables.grid import Cell, text_of
from pmtools.model.spelling import plain

AMBIGUOUS = -2
PAIR = re.compile(r"\(?\s*(\w+)\s*(?:[-–—,→]|->|to)\s*(\w+)\s*\)?")  # the two events of an arrow

_NUMBERS = r"[(\[]?\s*(\d{1,9})\s*(?:[-–—−,→]|-+>|to)\s*(\d{1,9})\s*[)\]]?"
_LABELLED = re.compile(rf"^{_NUMBERS}(?![\d.,-]?\d)|(?<![\w.,-]){_NUMBERS}$|(?=[(\[]){_NUMBERS}$")
_DAY_AND_MONTH = re.compile(r"(\d\d?)[-. ]+([^\W\d]{3,})\.?|([^\W\d]{3,})[-. ]+(\d\d?)")
_WHOLE = re.compile(r"0*(\d+)(?:\.0)?")
_NO_WORDS = re.compile(r"\0(?![A-Za-z]++ ++(?:\d|[A-Za-z]{3}))")  # before a name that does not begin with two words


def key_of(text: str) -> str:
    """An ID or name as it is matched: without case, extra spaces, leading zeros or Excel's `.0`."""
    if text.isdecimal() and text.isascii() and text[0] != "0":
        return text
    text = " ".join(normal(text).casefold().split())
    whole = _WHOLE.fullmatch(text)
    return whole[1] if whole else text


class Arrow(NamedTuple):
    """The numbers of two events, and what else their cell says. `dated` is set if Excel made them into a date."""

    tail: int
    head: int
    label: str = ""
    dated: bool = False


def arrows_of(cells: list[Cell], months: Mapping[str, int], *, day_first: bool) -> Iterator[Arrow | None]:
    """The events in cells such as `1-2`, `1-2 A` and `Dig (1,2)`, or in the dates that Excel makes of the first."""
    # Excel gives 1-2 this year. Where 10-13 can be no day and month, it makes it the 1st of October 2013.
    year = max(((cell.day > 1, cell.year) for cell in cells[:200] if isinstance(cell, date)), default=(0, 0))[1]
    for cell in cells:
        text = text_of(cell)
        if isinstance(cell, date):
            fixed = cell.day == 1 and cell.year != year
            day, month = cell.year % 100 if fixed else cell.day, cell.month
        elif (shown := _DAY_AND_MONTH.fullmatch(text)) and (name := plain(shown[2] or shown[3])) in months:
            day, month, fixed = int(shown[1] or shown[4]), months[name] + 1, int(shown[4] or 0) > 12
        else:
            found = _LABELLED.search(text) if len(text) < 300 else None
            label = text.replace(found[0], "", 1).strip(" :.-–—()[]") if found else ""
            ends = [int(each) for each in found.groups() if each] if found else []
            yield Arrow(ends[0], ends[1], label) if ends else None
            continue
        yield Arrow(day, month, dated=True) if day_first and not fixed else Arrow(month, day, dated=True)


def mentions(links: str, key: str) -> bool:
    """Whether the text of some links seems to name an ID or a name, before they can be read properly."""
    pattern = rf"(?<![\w.+-]){re.escape(key)}(?:[^\W\d]{{2}})?(?!\w|\.\d)"
    return bool(key) and re.search(pattern, links, re.IGNORECASE) is not None


def index_of(keys: Iterable[str]) -> dict[str, int]:
    """The row of each text, as it stands and as it is matched."""
    texts = list(keys)
    exact, matched = _rows_of(texts), _keys_of(texts)
    if matched == texts:
        return exact
    rows = _rows_of(matched, texts)
    rows.update(exact)
    return rows


def _keys_of(texts: list[str]) -> list[str]:
    """`key_of` for a whole column."""
    whole = "\0".join(texts)
    if not whole.isascii():
        return list(map(key_of, texts))
    keys = texts if whole.lower() == whole else list(map(str.lower, texts))
    spaced = f" {whole} ".replace("\0", " ")
    if ("  " in spaced and " " in whole) or not spaced.isprintable():
        keys = list(map(" ".join, map(str.split, keys)))
    elif "." not in whole and " 0" not in spaced:
        return keys
    return [key_of(key) if key and (key[0] == "0" or "." in key) else key for key in keys]


def _rows_of(keys: list[str], texts: list[str] | None = None) -> dict[str, int]:
    """The row of each key, leaving out the rows whose text is empty."""
    texts = texts or keys
    filled = list(compress(keys, texts))
    rows = dict(zip(filled, compress(count(), texts), strict=False))
    if len(rows) < len(filled):
        rows.update((key, AMBIGUOUS) for key, uses in Counter(filled).items() if uses > 1)
    return rows


class RowIndex:
    """The row of everything that a link may call an activity. An ID counts before a name."""

    def __init__(self, ids: dict[str, int], names: list[str]) -> None:
        self._ids, self._names = ids, names

    @cached_property
    def everything(self) -> dict[str, int]:
        return index_of(self._names) | self._ids

    @cached_property
    def codes(self) -> dict[str, int]:
        """All that a plain list of IDs could be naming. Most names begin with two words, and need no indexing."""
        if not _NO_WORDS.search("\0" + "\0".join(self._names)):
            return self._ids
        names = [name if _NO_WORDS.match("\0" + name) else "" for name in self._names]
        return index_of(names) | self._ids if any(names) else self._ids
