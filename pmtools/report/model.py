"""The neutral form of a result, which every renderer takes."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from enum import Enum
from typing import NamedTuple

Cell = str | float | bool | datetime | None
Row = Sequence[Cell]


class Kind(Enum):
    TEXT = "text"
    NUMBER = "number"
    MONEY = "money"
    DATE = "date"
    FLAG = "flag"

    @property
    def is_numeric(self) -> bool:
        return self in (Kind.NUMBER, Kind.MONEY)


class Column(NamedTuple):
    """`short` is its title in a terminal, where a narrow one drops the columns of the highest `spare` first."""

    title: str
    kind: Kind = Kind.TEXT
    short: str = ""
    spare: int = 0


class Mark(Enum):
    """How a row stands out."""

    CRITICAL = "critical"
    NEAR_CRITICAL = "near-critical"
    BEST = "best total"
    SUMMARY = "summary"


@dataclass(frozen=True)
class Table:
    """`marks`, if given, has an entry for each row."""

    title: str
    columns: Sequence[Column]
    rows: Sequence[Row]
    note: str = ""
    marks: Sequence[Mark | None] = ()
    on_screen: bool = True
    in_files: bool = True


class Records(NamedTuple):
    """A list as JSON and CSV give it. A row may be longer than the keys; the rest is left out."""

    keys: Sequence[str]
    rows: Sequence[Sequence[object]]

    def dicts(self) -> Iterator[dict[str, object]]:
        return (dict(zip(self.keys, row, strict=False)) for row in self.rows)


class Fact(NamedTuple):
    label: str
    value: Cell
    kind: Kind = Kind.NUMBER


@dataclass(frozen=True)
class Story:
    """What a person reads: the answer in sentences, its figures, and the tables behind it."""

    sentences: Sequence[str]
    facts: Sequence[Fact]
    tables: Sequence[Table]
    definitions: Sequence[tuple[str, str]] = ()


@dataclass(frozen=True)
class Report:
    """`main` is what CSV prints. `document` and `story` are worked out only for the formats that need them."""

    title: str
    source: str
    warnings: Sequence[str]
    main: Records
    document: Callable[[], dict[str, object]]
    story: Callable[[], Story]
    settings: dict[str, str] = field(default_factory=dict)
