"""A short cut for a column of lists such as `7,A10SS+2d` or `7 SS + 2 days`. It gives what `LinkText` would."""

import re
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import filterfalse

from pmtools.io.tables.cells.link_text import DECIMAL_COMMA, LinkText
from pmtools.io.tables.cells.numbers import code_text
from pmtools.model.schedule import Link, LinkType

_TAIL = r"(?: ?[A-Za-z]{2})?(?: ?[+-] ?[\d.]{1,20}(?: ?[A-Za-z]{1,20}|%)?)?"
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
        text = "\0".join(cells)
        row_of, details_of, odd = self._index.get, self._after_any_id.get, self._odd_cells(cells, text, is_blank)
        # IDs such as A-10 mostly begin alike, and are then cut from their tails without a pattern.
        prefix = re.split(r"[^A-Za-z_.-]", next(reversed(self._index), ""), maxsplit=1)[0]
        named_by = [-1] * len(cells)  # A row named twice is left to the general way.
        lists = [each.replace(";", ",").replace(", ", ",") for each in cells] if ";" in text or ", " in text else cells
        new = tuple.__new__  # `Link._make`, without a call
        for at, cell in enumerate(lists):
            if not cell:
                continue
            if odd and cells[at] in odd:
                yield at
                continue
            size, named_by[at] = len(links), at
            for piece in cell.split(","):
                tail = (piece.lstrip(prefix) if prefix else piece).lstrip("0123456789")
                details = details_of(tail)
                row = row_of(piece.removesuffix(tail), -1) if details else -1
                if row < 0 or details is None:
                    row, details = self._split(piece)
                if row < 0 or named_by[row] == at:
                    del links[size:]
                    yield at
                    break
                named_by[row] = at
                links.append(new(Link, (row, at) + details))  # noqa: RUF005

    def _split(self, piece: str) -> tuple[int, _Details]:
        """A link's row and details. The row is negative if there is any doubt."""
        if not (match := _LINK.fullmatch(piece)):
            return -1, _USUAL
        head, tail = match.groups()
        if piece in self._index:
            return self._index[piece], _USUAL
        row, details = self._index.get(head, -1), self._after_any_id.get(tail)
        if row < 0 or details:
            return row, details or _USUAL
        if (
            not (read := self._reader.tails[tail])
            or self._has_longer(head, tail)
            or (tail[0].isalpha() and self._reader.is_unit(tail[:2]))
        ):
            return -1, _USUAL
        kind, lag = read[0] or LinkType.FS, read[1]
        details = (kind, lag.ticks, lag.percent, lag.elapsed) if lag else (kind, 0, 0, False)
        if not read[0]:
            self._reader.doubt(piece, len(head), self._index)
        if not self._endings[tail] and (read[0] or head.isdecimal() or tail.strip()[1:].strip() not in self._index):
            self._after_any_id[tail] = details
        return row, details

    def _has_longer(self, head: str, tail: str) -> bool:
        """Whether the beginning of a tail, or all of it, could be the end of a longer ID or name instead."""
        if tail not in self._endings:
            cuts = (cut for cut in range(1, len(tail) + 1) if cut == len(tail) or self._reader.tails[tail[cut:]])
            starts = (tail[:cut].lower().rstrip() for cut in cuts)
            self._endings[tail] = [each for each in starts if each and self._letters.issuperset(each)]
        return any(head.lower() + ending in self._index for ending in self._endings[tail])

    @cached_property
    def _letters(self) -> set[str]:
        return set("".join(self._index))

    def _odd_cells(self, cells: list[str], text: str, is_blank: Callable[[str], bool]) -> set[str]:
        """The cells that may be more than a list: a word for nothing, a respelled number, a name, a decimal comma."""
        odd = {cell for cell in cells if cell and not cell[0].isdecimal() and is_blank(cell)}
        if not text.isascii():
            odd.update(filterfalse(str.isascii, cells))
        if "." in text or "e" in text or "E" in text:
            odd.update(cell for cell in cells if cell[-1:] == "." or ("," not in cell and code_text(cell) != cell))
        if DECIMAL_COMMA.search(text) and not self._reader.commas_separate:
            odd.update(filter(DECIMAL_COMMA.search, cells))
        if "," in self._letters or ";" in self._letters:
            odd.update(cell for cell in cells if cell.strip() in self._index)
        return odd
