"""Our dates beside those that the file's own program stored."""

from pmtools.analysis.dates import Dates, Timing
from pmtools.analysis.logic import Node
from pmtools.errors import some
from pmtools.model.time import MINUTE, spell

_NAMES = ("start", "finish", "late start", "late finish")


def compare(dates: Dates, timings: list[Timing]) -> list[str]:
    """One warning if any activity's dates differ. An evening and the next morning count as the same time."""
    differences = []
    for node, timing in zip(dates.work, timings, strict=True):
        if difference := _first_difference(dates, node, timing):
            differences.append(difference)
    if not differences:
        return []
    differences.sort(key=lambda difference: difference[0] >= 2)
    verb = "has" if len(differences) == 1 else "have"
    return [
        f"{len(differences):,} of {len(timings):,} activities {verb} dates that differ from those stored in the file: "
        f"{some((text for _, text in differences), 3)}. pmtools recomputes from the links; the file may not have been "
        "recalculated before it was saved."
    ]


def _first_difference(dates: Dates, node: Node, timing: Timing) -> tuple[int, str] | None:
    activity = dates.logic.activity(node)
    if activity.stored is None or node.finished:
        return None
    calendar = dates.schedule.work_calendar(activity)
    for field, stored in enumerate(activity.stored):
        if stored is None or stored == timing[field]:
            continue
        # Worked back from its finish, a schedule stores late dates as its start and finish.
        ours = (timing[field], timing[field | 2]) if dates.schedule.finish is not None else (timing[field],)
        if all(abs(calendar.between(stored, time)) >= MINUTE for time in ours):
            return field, f"{activity.label} ({_NAMES[field]} {spell(ours[-1])}, in the file {spell(stored)})"
    return None
