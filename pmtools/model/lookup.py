"""The row that a user means by an ID, a name or a part of one."""

import re
from collections.abc import Callable, Sequence
from typing import Protocol

from pmtools.errors import MOST_PROBLEMS, UsageError, quoted, some


class Row(Protocol):
    """What the search reads of an `Activity`."""

    id: str
    name: str
    duration: int
    summary: bool
    active: bool
    external: bool

    @property
    def label(self) -> str: ...


def place_meant(activities: Sequence[Row], text: str, option: str, note: Callable[[int], str]) -> int:
    """The one active row that matches. Where several do, the error has a `note` on each."""
    found = called(activities, text)
    if not found:
        raise UsageError(
            f"{option}: no activity has the ID or name {quoted(text)}, or that in its name. `pmtools analyze` "
            "lists them."
        )
    if len(found) > 1:
        found.sort(key=lambda place: activities[place].summary or activities[place].duration > 0)
        matches = some((activities[place].label + note(place) for place in found), MOST_PROBLEMS)
        raise UsageError(f"{option}: {quoted(text)} could be {matches}. Give one ID.")
    if not activities[found[0]].active:
        raise UsageError(f"{option}: {activities[found[0]].label} is inactive. Name an active one.")
    return found[0]


def called(activities: Sequence[Row], text: str) -> list[int]:
    """The places of all the rows that the user could mean."""
    wanted = text.strip()
    rows = [(place, activity) for place, activity in enumerate(activities) if not activity.external]
    return (
        [place for place, activity in rows if activity.id == wanted]
        or [place for place, activity in rows if activity.id.casefold() == wanted.casefold()]
        or [place for place, activity in rows if activity.name.strip().casefold() == wanted.casefold()]
        or _with_in_name(activities, wanted)
    )


def _with_in_name(activities: Sequence[Row], text: str) -> list[int]:
    """A number is matched whole, so that a mistyped ID such as 17 does not find "Pour 172"."""
    part = re.compile(r"(?!(?<=\d)\d)" + r"\s+".join(map(re.escape, text.casefold().split())) + r"(?!(?<=\d)\d)")
    rows = enumerate(activities if text else ())
    return [at for at, each in rows if each.active and not each.external and part.search(each.name.casefold())]
