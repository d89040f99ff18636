"""What one check measures, before it is held against its threshold."""

from collections.abc import Sequence
from typing import NamedTuple

from pmtools.model.schedule import Link


class Finding(NamedTuple):
    """A value and the places behind it or, without a value, the data that is `absent`."""

    value: float | None = None
    places: Sequence[int] = ()
    links: Sequence[Link] = ()
    absent: str = ""


ALL_FINISHED = Finding(absent="Nothing is unfinished.")
NO_LINKS = Finding(absent="There are no links into unfinished work.")


def share(places: Sequence[int], total: int) -> Finding:
    """These places as a percentage of a total."""
    return Finding(100 * len(places) / total, places) if total else ALL_FINISHED


def of_links(value: float, links: Sequence[Link]) -> Finding:
    """Offending links are found under their successors."""
    return Finding(value, sorted({link.successor for link in links}), links)
