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
        self.unfinished = [place for place in self.work if not activities[place].finished]
        self.unfinished_rows = with_summaries(activities, self.unfinished)
        self.ends = ends = Ends(dates.logic)
        self.links = [link for link in ends.links if link.successor in self.unfinished_rows]
        work, timings = self.schedule.calendar.work, self.timings
        # Of several that tie, the project's own end is the unlinked one, and then a milestone.
        self.first = min(
            self.work, key=lambda at: (work(timings[at].early_start), ends.into[at] > 0, activities[at].duration > 0)
        )
        self.last = max(
            reversed(self.work),
            key=lambda at: (work(timings[at].early_finish), not ends.out_of[at], not activities[at].duration),
        )

    def share_where(self, offends: Callable[[int, Activity], object]) -> Finding:
        """The unfinished activities that offend, as a share of them all."""
        return share([at for at in self.unfinished if offends(at, self.activities[at])], len(self.unfinished))
