"""The type and the lag that follow an ID in a link, such as `SS+2d` or ` (FF, lag 3)`."""

import re

from pmtools.io.tables.cells.numbers import Length, Numbers
from pmtools.io.tables.cells.vocabulary import Unit
from pmtools.io.tables.grid import CellError
from pmtools.model.memo import Memo
from pmtools.model.schedule import LinkType
from pmtools.model.spelling import plain

Tail = tuple[LinkType | None, Length | None]

_TAIL = re.compile(
    r"[\s:(\[]*(?:-?\s*(?P<type>[^\W\d_][^\d+\-−=>:()\[\]]*?))?[\s:=>(]*(?P<lag>(?:[-+\d]|(?<=[=>])P).*?)?[\s)\]]*"
)


class Tails(Memo[str, Tail | None]):
    """What each text means as a tail, if anything. `too_long` says why a lag is refused."""

    def __init__(self, numbers: Numbers, lag_unit: Unit | None, cautions: dict[str, None]) -> None:
        super().__init__(self._read)
        self._numbers, self._lag_unit, self._cautions = numbers, lag_unit, cautions
        self._vocabulary = numbers.vocabulary
        lags = "|".join(re.escape(word) for key in ("lag", "lead") for word in self._vocabulary.spellings(key))
        amount = r"\d[\d.]*(?: ?[^\W\d]+|%)?"
        self._lag_word = re.compile(
            rf"[\s,]*\b(?P<word>{lags})[\s:=]*(?P<sign>[-+]?)\s*(?=\d)"
            rf"|\s*(?P<sign_before>[-+]?)\s*(?P<amount>{amount})\s+(?P<word_after>{lags})\b",
            re.IGNORECASE,
        )
        self.too_long: dict[str, str] = {}

    def link_type(self, text: str) -> LinkType | None:
        word = plain(text)
        if word in self._vocabulary.language.cautions:
            self._cautions[self._vocabulary.language.cautions[word]] = None
        code = self._vocabulary.link_types.get(word)
        return LinkType(code) if code else None

    def _read(self, text: str) -> Tail | None:
        match = _TAIL.fullmatch(self._lag_word.sub(self._as_sign, text))
        kind = self.link_type(match["type"]) if match and match["type"] else None
        if not match or not (kind or (not match["type"] and (match["lag"] or " ")[0] in "+-")):
            return None
        try:
            return kind, self._numbers.length(match["lag"], self._lag_unit) if match["lag"] else None
        except CellError as error:
            if "the limit" in str(error):
                self.too_long[text] = str(error)
            return None

    def _as_sign(self, match: re.Match[str]) -> str:
        """`lag 2` as +2, and `2 days lead` as -2 days."""
        is_lead = self._vocabulary.says("lead", match["word"] or match["word_after"])
        return ("-" if is_lead else match["sign"] or match["sign_before"] or "+") + (match["amount"] or "")
