"""The words that tables use, from the files in `languages/`."""

import re
import tomllib
import unicodedata
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

_NOT_A_LETTER = re.compile(r"[^\w%#]|_")
UNITS = ("minute", "hour", "day", "week", "month")


@lru_cache(maxsize=1 << 14)
def plain(text: str) -> str:
    """Text without case, accents, spaces and punctuation."""
    return _NOT_A_LETTER.sub("", unicodedata.normalize("NFKD", text).casefold())


class Unit(NamedTuple):
    name: str
    elapsed: bool = False


class Language:
    def __init__(self, data: dict[str, Any]) -> None:
        self._data = data
        self.name: str = data.get("name", "")
        self.decimal: str = data.get("decimal", ".")
        self.code_page: str = data.get("code_page", "cp1252")
        self.cautions: dict[str, str] = {plain(key): text for key, text in data.get("cautions", {}).items()}

    def spellings(self, section: str, key: str) -> list[str]:
        listed: str = self._data.get(section, {}).get(key, "")
        return [word.strip() for word in listed.split(",") if word.strip()]

    def meanings(self, section: str) -> dict[str, str]:
        """The key that each spelling of a section stands for."""
        return {plain(word): key for key in self._data.get(section, {}) for word in self.spellings(section, key)}

    @cached_property
    def columns(self) -> dict[str, tuple[str, int]]:
        """For each header, its field and its rank among that field's headers."""
        fields = self._data.get("columns", {})
        return {plain(w): (field, rank) for field in fields for rank, w in enumerate(self.spellings("columns", field))}

    @cached_property
    def units(self) -> dict[str, Unit]:
        working = {plain(word): Unit(name) for name in UNITS for word in self.spellings("units", name)}
        elapsed = {plain(word): Unit("day", True) for word in self.spellings("units", "elapsed_day")}
        for word, unit in (working | {"%": Unit("percent")}).items():
            elapsed |= {plain(mark) + word: Unit(unit.name, True) for mark in self.spellings("units", "elapsed_prefix")}
            elapsed |= {word + plain(mark): Unit(unit.name, True) for mark in self.spellings("units", "elapsed_suffix")}
        return elapsed | working | {"%": Unit("percent")}

    def names(self, key: str) -> dict[str, int]:
        """The months or weekdays, counted from 0, by every abbreviation that fits only one."""
        found: dict[str, set[int]] = {}
        for number, spellings in enumerate(self.spellings("dates", key)):
            for word in map(plain, spellings.split("/")):
                for size in range(min(3, len(word)), len(word) + 1):
                    found.setdefault(word[:size], set()).add(number)
        return {word: min(numbers) for word, numbers in found.items() if len(numbers) == 1}


@cache
def languages() -> list[Language]:
    """English first."""
    files = sorted(
        (Path(__file__).parent / "languages").glob("*.toml"), key=lambda file: (file.stem != "en", file.stem)
    )
    return [Language(tomllib.loads(file.read_text("utf-8"))) for file in files]


class Vocabulary:
    """The words of a table in one language. Abbreviations clash, so they come from that language and English alone."""

    def __init__(self, language: Language) -> None:
        self.language = language
        self._near = [languages()[0], language]
        self._all = [*reversed(languages()), language]  # the last has the say

    @cached_property
    def columns(self) -> dict[str, tuple[str, int]]:
        foreign = {word: meaning for each in self._all for word, meaning in each.columns.items() if len(word) > 4}
        return foreign | self._near[0].columns | self.language.columns

    @cached_property
    def _units(self) -> dict[str, Unit]:
        return self._near[0].units | self.language.units

    def unit(self, text: str) -> Unit | None:
        word = plain(text)
        found = self._units.get(word)
        if found is None and len(word) > 2:
            found = next((each.units[word] for each in languages() if word in each.units), None)
        return found

    @cached_property
    def link_types(self) -> dict[str, str]:
        return self._near[0].meanings("links") | self.language.meanings("links")

    @cached_property
    def constraints(self) -> dict[str, str]:
        return {word: key for each in self._all for word, key in each.meanings("constraints").items()}

    @cached_property
    def months(self) -> dict[str, int]:
        return {word: number for each in self._all for word, number in each.names("months").items()}

    @cached_property
    def weekdays(self) -> dict[str, int]:
        return {word: number for each in self._all for word, number in each.names("weekdays").items()}

    def spellings(self, key: str) -> list[str]:
        return [word for each in self._near for word in each.spellings("words", key)]

    def spellings_anywhere(self, key: str) -> list[str]:
        """The words under a key in every language, for text that has no headers to show its own."""
        return [word for each in self._all for word in each.spellings("words", key)]

    def says(self, key: str, text: str) -> bool:
        """Whether text is one of the words listed under a key, such as "yes" or "total"."""
        return plain(text) in _words(self, key)


@cache
def _words(vocabulary: Vocabulary, key: str) -> frozenset[str]:
    # Excel spells yes and no in its own language, whatever that of the headers.
    everywhere = languages() if key in ("yes", "no", "manual", "holiday_header") else []
    words = [*vocabulary.spellings(key), *(word for each in everywhere for word in each.spellings("words", key))]
    return frozenset(map(plain, words))


@cache
def vocabulary_of(language: Language) -> Vocabulary:
    return Vocabulary(language)


def english() -> Vocabulary:
    return vocabulary_of(languages()[0])
