"""What is on offer before anyone has given a price, and what must keep its duration.

An assumed option lives only in a `Problem`. It is never put on an activity, so no schedule file can store it as money.
"""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple, Unpack

from pmtools.analysis.common.shares import share_of
from pmtools.analysis.tradeoff.overtime import Overtime, Rates, overtime_of
from pmtools.errors import UsageError, quoted
from pmtools.model.options import Linear
from pmtools.model.schedule import Activity, Schedule

# What the Python functions take: "20%", 0.2 or "overtime"; and IDs or parts of names.
Assume = str | float | None
Keep = str | Iterable[str] | None


class Assumption(NamedTuple):
    """Unpriced work may lose `share` of what remains of it or, if it `is_overtime`, all labour may work longer weeks.

    The places in `kept` lose nothing, priced or not.
    """

    share: float = 0
    kept: frozenset[int] = frozenset()
    keep: tuple[str, ...] = ()  # the texts that chose them
    is_overtime: bool = False
    overtime: Overtime = Overtime()

    @property
    def text(self) -> str:
        """As `--assume` takes it, and empty if nothing is assumed."""
        return "overtime" if self.is_overtime else f"{self.share * 100:g}%" * bool(self.share)

    def covers(self, place: int, activity: Activity) -> bool:
        """Whether an activity is unpriced work that may lose the share."""
        return bool(self.share) and not activity.options and self._can_hurry(place, activity)

    def has_labour(self, place: int, activity: Activity) -> bool:
        """Whether an activity has labour that may work longer, and is not said to have only one duration."""
        is_fixed = activity.options and activity.options.shortest == activity.options.longest
        return any(activity.labour or ()) and not is_fixed and self._can_hurry(place, activity)

    def _can_hurry(self, place: int, activity: Activity) -> bool:
        is_effort = activity.is_work and not (activity.elapsed or activity.milestone or activity.marked_milestone)
        return is_effort and bool(activity.remaining) and place not in self.kept

    def offer(self, activity: Activity, day: int, grain: int) -> Linear | None:
        """The whole steps within an activity's share, at 1 a day; None if it has not one."""
        cut = math.floor(activity.remaining * self.share + 1e-6) // grain * grain
        line = Linear(activity.duration - cut, activity.duration, activity.cost + cut / day, activity.cost)
        return line if cut else None


NOTHING = Assumption()


def assumption_of(schedule: Schedule, assume: Assume, keep: Keep, **rates: Unpack[Rates]) -> Assumption:
    """The assumption that the user's options describe, or else the pricing workbook that stands for the schedule."""
    assume, keep = schedule.question.assumption(assume, keep)
    texts = (keep,) if isinstance(keep, str) else tuple(map(str, keep or ()))
    kept = {place for text in texts for place in _matching(schedule, text)}
    for place, activity in enumerate(schedule.activities if kept else ()):
        if activity.parent in kept:
            kept.add(place)
    is_overtime = str(assume).strip().lower() == "overtime"
    share = 0 if assume is None or is_overtime else _share(assume)
    return Assumption(share, frozenset(kept), texts, is_overtime, overtime_of(schedule.question.rates, rates))


def _share(assume: str | float) -> float:
    if not 0 < (share := share_of(assume)) < 1:
        raise UsageError(
            f"--assume: {quoted(assume)} is not a share above 0% and below 100%. Write it as in 20%, or write overtime."
        )
    return share


def _matching(schedule: Schedule, text: str) -> list[int]:
    """The row with an ID, or else every row with that text in its name, or else the same for each item of a list."""
    rows = [(place, each) for place, each in enumerate(schedule.activities) if not each.external]

    def find(part: str) -> list[int]:
        wanted = part.strip().casefold()
        by_id = [place for place, each in rows if each.id.casefold() == wanted]
        within = [(place, name) for place, each in rows if wanted and wanted in (name := each.name.casefold())]
        # "cure" means Cure slab before it means Procurement.
        by_word = [place for place, name in within if re.search(rf"(?<!\w){re.escape(wanted)}", name)]
        return by_id or by_word or [place for place, _ in within]

    found = {text: whole} if (whole := find(text)) else {part: find(part) for part in text.split(",")}
    for part, places in found.items():
        if not places:
            raise UsageError(
                f"--keep: no activity has the ID {quoted(part.strip())}, or that in its name. `pmtools analyze` lists "
                "them."
            )
    return [place for places in found.values() for place in places]
