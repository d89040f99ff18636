"""What the checks look at: the unfinished work, its links, and the project's first and last activity."""

from collections.abc import Callable

from pmtools.analysis.check.finding import Finding, share
from pmtools.analysis.common.open_ends import Ends
from pmtools.engine import Dates
from pmtools.model.outline import with_summaries
from pmtools.model.schedule import Activity


class Survey:
    """Activities are given by their places. `links` are those into unfinished work, or into a summary of some."""

    def __init__(self, dates: Dates) -> None:
        self.dates, self.schedule = dates, dates.schedule
        self.activities = activities = dates.schedule.activities
        self.work = [node.place for node in dates.work]
        self.timings = dict(zip(self.work, dates.timings, strict=True))
        self.unfinished = [node.place for node in dates.work if not node.finished]
        self.unfinished_rows = with_summaries(activities, self.unfinished)
        self.ends = ends = Ends(dates.logic)
        self.links = [link for link in ends.links if link.successor in self.unfinished_rows]
        work = self.schedule.calendar.work
        starts, finishes = (
            [work(each.early_start) for each in dates.timings],
            [work(e.early_finish) for e in dates.timings],
        )
        # Of several that tie, the project's own end is the unlinked one, and then a milestone.
        self.first = min(
            self._having(starts, min(starts)), key=lambda at: (ends.into[at] > 0, activities[at].duration > 0)
        )
        self.last = max(
            self._having(finishes, max(finishes))[::-1],
            key=lambda at: (not ends.out_of[at], not activities[at].duration),
        )

    def _having(self, values: list[int], wanted: int) -> list[int]:
        return [at for at, value in zip(self.work, values, strict=True) if value == wanted]

    def share_where(self, offends: Callable[[int, Activity], object]) -> Finding:
        """The unfinished activities that offend, as a share of them all."""
        return share([at for at in self.unfinished if offends(at, self.activities[at])], len(self.unfinished))
