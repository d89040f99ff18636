"""A plan, scheduled as P6 would store it, in the XER file that it was made from."""

from pmtools.analysis.common.stored import compare
from pmtools.engine import Dates, compute, hammocks
from pmtools.export.links import for_p6
from pmtools.io.xer.update.tasks import Scheduled, Update
from pmtools.model.schedule import Schedule, named


def updated_xer(original: bytes, after: Schedule, encoding: str | None, project: str | None) -> tuple[bytes, list[str]]:
    """The file and its warnings. Where the plan changes nothing, P6's own dates stand."""
    update = Update(original, encoding, project)
    if _changeable(update.before) == _changeable(after):
        return original, []
    after, warnings = for_p6(update.before, after)
    was, now = compute(update.before), compute(after)
    data, more = update.written(after, scheduled(now), now.finish)
    warnings += more
    for text in compare(was):
        warnings.append(f"The .xer file has pmtools' dates throughout. Even without the plan, {text}")
    others = [node.place for node in was.logic.node_of.values() if was.logic.activity(node).external]
    if moved := [at for at in others if was.early.of(was.logic.node_of[at]) != now.early.of(now.logic.node_of[at])]:
        warnings.append(
            "The .xer file leaves other projects as they were, so schedule them in P6 too. The plan moves "
            f"{named(after.activities[at] for at in moved)}."
        )
    return data, warnings


def scheduled(dates: Dates) -> dict[int, Scheduled]:
    """The project's own unfinished activities, by their places."""
    schedule, found = dates.schedule, {}
    timings = {node.place: dates.of(node) for node in dates.work if not node.finished} | hammocks(dates)
    for place, timing in timings.items():
        activity, node = schedule.activities[place], dates.logic.node_of.get(place)
        if not activity.external:
            left = activity.remaining if node else schedule.work_calendar(activity).between(*timing[:2])
            driving = node in dates.longest_path if node else None
            found[place] = Scheduled(timing[:2], timing[2:4], left, timing.total_float, timing.free_float, driving)
    return found


def _changeable(schedule: Schedule) -> object:
    """All that a plan or a status date can change."""
    return schedule.status_date, schedule.links, [each.remaining for each in schedule.activities]
