"""Tables and facts, and the marks and states of their rows."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from enum import Enum, StrEnum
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
    wraps: bool = False  # rather than being cut, as the last column does anyway


class Mark(StrEnum):
    """How a row stands out."""

    CRITICAL = "critical"
    NEAR_CRITICAL = "near-critical"
    BEST = "best total"
    SUMMARY = "summary"


class State(StrEnum):
    """What a deadline makes of an activity, in the order that reports give them."""

    FORCED = "forced"
    OPEN = "open"
    REDUNDANT = "redundant"
    FINISHED = "finished"


STATE = Column("State")


class Table(NamedTuple):
    """`marks` and `levels`, if given, have an entry for each row. Level 1 is the top of an outline."""

    title: str
    columns: Sequence[Column]
    rows: Sequence[Row]
    note: str = ""
    marks: Sequence[Mark | None] = ()
    levels: Sequence[int] = ()
    on_screen: bool = True
    in_files: bool = True
    screen_order: Sequence[int] = ()  # the places of the rows, where a screen has another order than a pipe


class Records(NamedTuple):
    """A list as JSON and CSV give it, held as a column for each key."""

    keys: Sequence[str]
    columns: Sequence[Sequence[object]]

    @classmethod
    def of(cls, keys: Sequence[str], rows: Sequence[Sequence[object]]) -> "Records":
        """A row may be longer than the keys; the rest is left out."""
        return cls(keys, [[row[at] for row in rows] for at in range(len(keys))])

    def dicts(self) -> Iterator[dict[str, object]]:
        return (dict(zip(self.keys, row, strict=True)) for row in zip(*self.columns, strict=True))


class Fact(NamedTuple):
    label: str
    value: Cell
    kind: Kind = Kind.NUMBER
