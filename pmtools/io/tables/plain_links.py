"""A short cut for a column of lists such as `7,A10SS+2d`. It gives just what `LinkText.references` would."""

import re
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import filterfalse
from operator import itemgetter
from string import digits

from pmtools.io.tables.link_text import DECIMAL_COMMA, LinkText
from pmtools.io.tables.numbers import code_text
from pmtools.model.schedule import Link, LinkType

_TAIL = r"(?:[A-Za-z]{2})?(?:[+-][\d.]{1,20}(?: ?[A-Za-z]{1,20}|%)?)?"
_LINK = re.compile(rf"(\d{{1,99}}|[\w.-]{{1,99}}?)({_TAIL})", re.ASCII)

_Details = tuple[LinkType, int, float, bool]  # the fields of a link after its ends
_USUAL: _Details = (LinkType.FS, 0, 0, False)


class PlainLinks:
    def __init__(self, reader: LinkText) -> None:
        self._reader, self._index = reader, reader.index.codes
        self._after_any_id = {"": _USUAL}
        self._endings: dict[str, list[str]] = {}

    def add(self, cells: list[str], links: list[Link], is_blank: Callable[[str], bool]) -> Iterator[int]:
        """Adds the links of a column of predecessors, in order, and stops at each row that needs the general way."""
        row_of, details_of, odd = self._index.get, self._after_any_id.get, self._odd_cells(cells, is_blank)
        new = tuple.__new__  # makes a named tuple in half the time that its constructor takes
        for at, cell in enumerate(cells):
            if not cell:
                continue
            if odd and cell in odd:
                yield at
                continue
            size = len(links)
            for piece in cell.replace(";", ",").split(","):
                tail = piece.lstrip(digits)
                if details := details_of(tail):
                    row = row_of(piece.removesuffix(tail), -1)
                else:
                    row = row_of(piece, -1) if piece.isalnum() else -1
                if row < 0:
                    row, details = self._split(piece.lstrip(" "))
                if row < 0 or row == at:
                    del links[size:]
                    yield at
                    break
                links.append(new(Link, (row, at) + (details or _USUAL)))

    def _split(self, piece: str) -> tuple[int, _Details]:
        """A link's row and details. The row is negative if there is any doubt."""
        if not (match := _LINK.fullmatch(piece)):
            return -1, _USUAL
        if piece in self._index:
            return self._index[piece], _USUAL
        head, tail = match.groups()
        row, details = self._index.get(head, -1), self._after_any_id.get(tail)
        if row < 0 or details:
            return row, details or _USUAL
        if not (read := self._reader.tails[tail]) or self._has_longer(head, tail):
            return -1, _USUAL
        kind, lag = read[0] or LinkType.FS, read[1]
        details = (kind, lag.ticks, lag.percent, lag.elapsed) if lag else (kind, 0, 0, False)
        if not read[0]:
            self._reader.doubt(piece, len(head), self._index)
        elif not self._endings[tail]:
            self._after_any_id[tail] = details
        return row, details

    def _has_longer(self, head: str, tail: str) -> bool:
        """Whether the beginning of a tail, or all of it, could be the end of a longer ID or name instead."""
        if tail not in self._endings:
            cuts = (cut for cut in range(1, len(tail) + 1) if cut == len(tail) or self._reader.tails[tail[cut:]])
            starts = (tail[:cut].lower().rstrip() for cut in cuts)
            self._endings[tail] = [each for each in starts if each[-1] in self._last_letters]
        return any(head.lower() + ending in self._index for ending in self._endings[tail])

    @cached_property
    def _last_letters(self) -> set[str]:
        return set(map(itemgetter(-1), self._index))

    def _odd_cells(self, cells: list[str], is_blank: Callable[[str], bool]) -> set[str]:
        """The cells that may be more than a list: a word for nothing, a respelled number, a name, a decimal comma."""
        text = "\0".join(cells)
        odd = {cell for cell in cells if cell and not cell[0].isdecimal() and is_blank(cell)}
        if not text.isascii():
            odd.update(filterfalse(str.isascii, cells))
        if "." in text or "e" in text or "E" in text:
            odd.update(cell for cell in cells if cell[-1:] == "." or ("," not in cell and code_text(cell) != cell))
        if DECIMAL_COMMA.search(text):
            odd.update(filter(DECIMAL_COMMA.search, cells))
        keys = "".join(self._index)
        if "," in keys or ";" in keys:
            odd.update(cell for cell in cells if cell.strip() in self._index)
        return odd
