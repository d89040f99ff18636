"""What is uncertain: three-point estimates, and events that may add time. Lengths are ticks."""

from typing import NamedTuple

HEADERS = ("Optimistic", "Most Likely", "Pessimistic")
# A file with no custom field of such a name has no estimates, and so need not load the readers of tables.
HINT = r"(?i)o[pt]?t[iy]mi|pess?[iy]mi|(best|worst)\W*case|likely|птимист|乐观"


class Estimate(NamedTuple):
    """The least, the most likely and the greatest length."""

    optimistic: int
    likely: int
    pessimistic: int

    def scaled(self, factor: float) -> "Estimate":
        return Estimate(*(round(each * factor) for each in self))


class Event(NamedTuple):
    """With some probability, all the activities at the places of `delays` take that much longer."""

    name: str
    probability: float
    delays: dict[int, Estimate]
