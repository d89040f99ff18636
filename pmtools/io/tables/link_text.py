"""A cell of predecessors or successors, such as `2FS-1,5d; 7`, `A ss+2 & B` or `FS3-1d 4h`."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import date
from functools import cached_property
from itertools import compress, count
from operator import itemgetter
from typing import NamedTuple

from pmtools.errors import quoted
from pmtools.io.tables.grid import Cell, CellError, text_of, undated
from pmtools.io.tables.numbers import Length, Numbers, code_text, normal
from pmtools.io.tables.vocabulary import Unit, plain
from pmtools.model.schedule import Link, LinkType

OTHER_FILE = -1
AMBIGUOUS = -2

_TAIL = re.compile(
    r"[\s:(\[]*(?:-?\s*(?P<type>[^\W\d_][^\d+\-−=>:()\[\]]*?))?[\s:=>(]*(?P<lag>(?:[-+\d]|(?<=[=>])P).*?)?[\s)\]]*"
)
_DECIMAL_COMMA = re.compile(r"([+-]\s*\d+),(\d+)(\s*[^\d\s,;&+-]*)")
_OTHER_FILE = re.compile(r"\\[^\\]*$")
_WHOLE = re.compile(r"0*(\d+)(?:\.0)?")
_PLAIN = re.compile(r"(\d{1,99}|[\w.-]{1,99}?)((?:[A-Za-z]{2})?(?:[+-][\d.]{1,20}(?: ?[A-Za-z]{1,20}|%)?)?)", re.ASCII)
_SUM = (
    "A link such as 1+2 or 1-3 is read as one predecessor with a lag in days. "
    "If it means several activities, separate them with commas."
)
_MOST_PIECES = 6
_new = tuple.__new__  # makes a named tuple in half the time that its constructor takes


class Reference(NamedTuple):
    """The other end of a link, as a row of the table. `type` and `lag` are None where the text gives none."""

    row: int
    type: LinkType | None = None
    lag: Length | None = None


def key_of(text: str) -> str:
    """An ID or name as it is matched: without case, extra spaces, leading zeros or Excel's `.0`."""
    if text.isdecimal() and text.isascii() and text[0] != "0":
        return text
    text = " ".join(normal(text).casefold().split())
    whole = _WHOLE.fullmatch(text)
    return whole[1] if whole else text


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


class LinkText:
    """Reads the link cells of one table. `cautions` collects what was read one way and might mean another."""

    def __init__(
        self, index: Mapping[str, int], numbers: Numbers, cells: Iterable[Cell], lag_unit: Unit | None
    ) -> None:
        self._index, self._numbers, self._lag_unit = index, numbers, lag_unit
        self._vocabulary = numbers.vocabulary
        words = "|".join(map(re.escape, self._vocabulary.spellings("and")))
        self._separator = re.compile(rf"(\s*(?:[,;&\n\r、|]|\s(?:{words})\s)\s*)")
        lags = "|".join(re.escape(word) for key in ("lag", "lead") for word in self._vocabulary.spellings(key))
        amount = r"\d[\d.]*(?: ?[^\W\d]+|%)?"
        self._lag_word = re.compile(
            rf"[\s,]*\b(?P<word>{lags})[\s:=]*(?P<sign>[-+]?)\s*(?=\d)"
            rf"|\s*(?P<sign_before>[-+]?)\s*(?P<amount>{amount})\s+(?P<word_after>{lags})\b",
            re.IGNORECASE,
        )
        self._too_long: dict[str, str] = {}
        self._tails: dict[str, tuple[LinkType | None, Length | None] | None] = {"": (None, None)}
        self._endings: dict[str, list[str]] = {}
        self._cells = cells
        self.cautions: dict[str, None] = {}

    @cached_property
    def _texts(self) -> str:
        return "\n".join(cell for cell in self._cells if isinstance(cell, str))

    @cached_property
    def _semicolon_lists(self) -> bool:
        return ";" in self._texts

    @cached_property
    def _comma_lists(self) -> bool:
        return "," in _DECIMAL_COMMA.sub("", self._texts)

    @cached_property
    def _letters_only(self) -> bool:
        return all(len(key) == 1 for key in self._index if len(key) < 3)

    @cached_property
    def _last_letters(self) -> set[str]:
        return set(map(itemgetter(slice(-1, None)), self._index))

    def references(self, cell: Cell) -> list[Reference]:
        if type(cell) is str and cell.isascii() and "." not in cell and "e" not in cell and "E" not in cell:
            text = cell.strip()  # it is no number that a spreadsheet has respelled
        else:
            cell = undated(cell)
            text = normal(code_text(cell))
        if isinstance(cell, date):
            raise CellError(
                "is a date: Excel has turned a list such as 1,2 or 1-2 into one. "
                "Format the column as Text, and type the list again."
            )
        if (row := self._index.get(text, -1)) >= 0:
            return [_new(Reference, (row, None, None))]
        if text.endswith("..."):
            raise CellError(
                "is cut off: MS Project shortens a long list when it is copied. "
                "Type the whole list, or save the schedule as XML."
            )
        if "," in text and ("+" in text or "-" in text):
            text = _DECIMAL_COMMA.sub(self._settle_comma, text)
        return self._plain_list(text) or self._any_list(text, cell)

    def add_plain(self, cells: list[str], links: list[Link], is_blank: Callable[[str], bool]) -> Iterator[int]:
        """Adds the links of a column of predecessors, in order, and stops at each row that needs `references`."""
        row_of, split, odd = self._index.get, _PLAIN.fullmatch, self._odd_cells(cells, is_blank)
        usual = LinkType.FS
        tails: dict[str, tuple[LinkType, int, float, bool]] = {"": (usual, 0, 0, False)}
        for at, cell in enumerate(cells):
            if not cell:
                continue
            if odd and cell in odd:
                yield at
                continue
            size = len(links)
            for piece in cell.replace(";", ",").split(","):
                if piece.isdecimal():
                    head, rest = piece, ""
                elif match := split(piece.lstrip(" ")):
                    head, rest = match.groups()
                else:
                    break
                row, tail = row_of(head, -1), tails.get(rest)
                if row < 0:
                    row, tail = row_of(head + rest, -1), tails[""]
                elif tail is None:
                    kind, lag = self._tails.get(rest) or (None, None)
                    if not (kind or lag) or self._has_longer(head, rest):
                        break
                    tail = (kind or usual, lag.ticks, lag.percent, lag.elapsed) if lag else (kind or usual, 0, 0, False)
                    if not kind and head.isdecimal() and rest[1:] in self._index and _SUM not in self.cautions:
                        break
                    if kind and not self._endings[rest]:
                        tails[rest] = tail  # It means the same after any ID.
                if row < 0 or row == at:
                    break
                links.append(_new(Link, (row, at) + tail))  # noqa: RUF005 (unpacking is slower)
            else:
                continue
            del links[size:]
            yield at

    def _odd_cells(self, cells: list[str], is_blank: Callable[[str], bool]) -> set[str]:
        """The cells that may be more than a list: a word for nothing, a respelled number, a name, a decimal comma."""
        text = "\0".join(cells)
        odd = {cell for cell in cells if cell and not cell[0].isdecimal() and is_blank(cell)}
        if not text.isascii():
            odd.update(cell for cell in cells if not cell.isascii())
        if "." in text or "e" in text or "E" in text:
            odd.update(cell for cell in cells if cell[-1:] == "." or ("," not in cell and code_text(cell) != cell))
        if _DECIMAL_COMMA.search(text):
            odd.update(filter(_DECIMAL_COMMA.search, cells))
        keys = "".join(self._index)
        if "," in keys or ";" in keys:
            odd.update(cell for cell in cells if cell.strip() in self._index)
        return odd

    def _plain_list(self, text: str) -> list[Reference] | None:
        """A short cut for lists such as `7,A10SS+2d`, whose types and lags `_any_list` has met before."""
        index, found = self._index, []
        for spaced in text.replace(";", ",").split(","):
            piece = spaced.lstrip(" ")
            if piece.isdecimal():
                head, rest = piece, ""
            elif match := _PLAIN.fullmatch(piece):
                head, rest = match.groups()
            else:
                return None
            row, tail = index.get(head, -1), self._tails.get(rest)
            if row < 0 or tail is None or (rest and self._has_longer(head, rest)):
                row, tail = index.get(piece, -1), (None, None)
                if row < 0:
                    return None
            elif rest and tail[0] is None:
                self._doubt(piece, len(head))
            found.append(_new(Reference, (row, *tail)))
        return found

    def _has_longer(self, head: str, tail: str) -> bool:
        """Whether the beginning of a tail, or all of it, could be the end of a longer ID or name instead."""
        endings = self._endings.get(tail)
        if endings is None:
            cuts = (cut for cut in range(1, len(tail) + 1) if self._tails.get(tail[cut:]))
            starts = (tail[:cut].lower().rstrip() for cut in cuts)
            endings = self._endings[tail] = [each for each in starts if each[-1] in self._last_letters]
        return bool(endings) and any(head.lower() + ending in self._index for ending in endings)

    def _any_list(self, text: str, cell: Cell) -> list[Reference]:
        pieces = self._separator.split(text)
        found: list[Reference] = []
        at = 0
        while at < len(pieces):
            # A name may itself hold a comma or an "and".
            for end in range(at + 1, min(len(pieces), at + 2 * _MOST_PIECES) + 1, 2):
                if (read := self._piece("".join(pieces[at:end]))) is not None:
                    break
            if read is None:
                raise CellError(self._unknown(pieces[at], cell))
            found += read
            at = end + 1
        return found

    def link_type(self, text: str) -> LinkType | None:
        word = plain(text)
        if word in self._vocabulary.language.cautions:
            self.cautions[self._vocabulary.language.cautions[word]] = None
        code = self._vocabulary.link_types.get(word)
        return LinkType(code) if code else None

    def _settle_comma(self, match: re.Match[str]) -> str:
        """Whether the comma in `+1,5` is a decimal mark, or leads to the next link."""
        lag, digits, word = match.groups()
        if word.strip(" )]"):
            is_decimal = self._vocabulary.unit(word) is not None and self._row(digits + word) is None
        elif self._row(digits) is None or self._numbers.decimal == ".":
            is_decimal = self._numbers.decimal != "." and (self._numbers.decimal == "," or not self._comma_lists)
        elif self._semicolon_lists and not self._comma_lists:
            is_decimal = True
        elif (self._numbers.decimal or self._vocabulary.language.decimal) == ",":
            raise CellError(
                f"could hold a lag of {lag.strip('+- ')},{digits} or a link to {digits}. "
                "Give the lag its unit, or separate links with a semicolon."
            )
        else:
            is_decimal = False
        return f"{lag}.{digits}{'0' * (len(digits) == 3)}{word}" if is_decimal else match[0]

    def _row(self, text: str) -> int | None:
        row = self._index.get(text)
        if row is None:
            row = self._index.get(key_of(text))
        if row == AMBIGUOUS:
            raise CellError(
                f"names {quoted(text)}, which more than one row is called. Use IDs, or make the names differ."
            )
        return row

    def _piece(self, text: str) -> list[Reference] | None:
        if (one := self._one(text)) is not None:
            return [one]
        if text in ("", "0", "0.0", "-") or (self._vocabulary.says("none", text) and text[0] != "#"):
            return []
        if "*" in text:  # marks a driving link
            return self._piece(text.replace("*", "").strip())
        words = [word for word in re.split(r"[()\[\]]", text) if word.strip(" -")]
        if text[0] != "#" and words and all(self._is_no_link(word) for word in words):
            return []
        if _OTHER_FILE.search(text):
            return [Reference(OTHER_FILE)]
        parts = re.split(r"[\s/+]+", text)
        if len(parts) == 1 and self._letters_only and text.isalpha() and len(set(text)) == len(text):
            parts = list(text) if text.isupper() or text.islower() else parts
        read = [self._one(part) for part in parts] if len(parts) > 1 else [None]
        return None if None in read else [each for each in read if each]

    def _is_no_link(self, word: str) -> bool:
        return self._vocabulary.says("none", word) or self._vocabulary.says("terminal", word)

    def _one(self, text: str) -> Reference | None:
        if (row := self._row(text)) is not None:
            return Reference(row)
        if len(text) > 400:
            return None
        for cut in range(len(text) - 1, 0, -1):
            inside_number = text[cut].isdecimal() and text[cut - 1] in "0123456789."
            if not inside_number and (tail := self._tail(text[cut:])) and (row := self._row(text[:cut])) is not None:
                self._doubt(text, cut)
                return Reference(row, *tail)
        kind = self.link_type(text[:2])
        rest = self._one(text[2:].lstrip(" :")) if kind else None
        return rest._replace(type=kind) if rest and rest.type is None else None

    def _tail(self, text: str) -> tuple[LinkType | None, Length | None] | None:
        """The type and the lag that follow an ID."""
        if text not in self._tails:
            self._tails[text] = None
            match = _TAIL.fullmatch(self._lag_word.sub(self._as_sign, text))
            kind = self.link_type(match["type"]) if match and match["type"] else None
            if match and (kind or (not match["type"] and (match["lag"] or " ")[0] in "+-")):
                try:
                    lag = self._numbers.length(match["lag"], self._lag_unit) if match["lag"] else None
                except CellError as error:
                    if "the limit" in str(error):
                        self._too_long[text] = str(error)
                    return None
                self._tails[text] = kind, lag
        return self._tails[text]

    def _as_sign(self, match: re.Match[str]) -> str:
        """`lag 2` as +2, and `2 days lead` as -2 days."""
        is_lead = self._vocabulary.says("lead", match["word"] or match["word_after"])
        return ("-" if is_lead else match["sign"] or match["sign_before"] or "+") + (match["amount"] or "")

    def _doubt(self, text: str, cut: int) -> None:
        if (
            text[:cut].strip().isdecimal()
            and text[cut:].strip()[1:].strip() in self._index
            and text[cut:].strip()[0] in "+-"
        ):
            self.cautions.setdefault(_SUM)

    def _unknown(self, piece: str, cell: Cell) -> str:
        if isinstance(cell, float) and not cell.is_integer():
            return "is a fraction: Excel has turned a list such as 1,2 into a number. Type it with a semicolon: 1;2."
        for tail, why in self._too_long.items():
            if piece.endswith(tail) and key_of(piece.removesuffix(tail)) in self._index:
                return f"has a lag that {why}"
        from difflib import get_close_matches

        if any(
            self._index.get(key_of(piece[:cut]), -1) >= 0 and not piece[cut].isdecimal()
            for cut in range(1, min(len(piece), 99))
        ):
            mend = "Check its ID, its type (FS, SS, FF or SF) and its lag, as in 3SS+2d."
        else:
            close = get_close_matches(piece[:99], list(self._index)[:2000], n=1) if not piece.isdecimal() else []
            mend = f"Did you mean {quoted(close[0])}? " if close else ""
            mend += "Correct it, or add that activity."
        which = "names" if piece == text_of(cell) else f"holds {quoted(piece)}, which names"
        return f"{which} no activity in the table. {mend}"
