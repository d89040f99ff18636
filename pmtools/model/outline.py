"""Rows under summaries."""

from collections.abc import Iterable

from pmtools import limits
from pmtools.model.schedule import Activity


def nest(activities: list[Activity], levels: list[int]) -> None:
    """Sets parents and summaries from outline levels. What stands under an inactive summary is inactive too."""
    above: list[int] = []
    for place, (activity, level) in enumerate(zip(activities, levels, strict=True)):
        while above and levels[above[-1]] >= level:
            above.pop()
        if above:
            if len(above) >= limits.DEEPEST_OUTLINE:
                raise limits.too_deep(activity.label)
            parent = activities[above[-1]]
            activity.parent, parent.summary = above[-1], True
            activity.active = activity.active and parent.active
        if not activity.external:
            above.append(place)


def in_one_branch(activities: list[Activity], one: int, other: int) -> bool:
    """Whether two rows are the same, or one stands over the other."""
    upper = min(one, other)
    place: int | None = max(one, other)
    while place is not None and place > upper:
        place = activities[place].parent
    return place == upper


def with_summaries(activities: list[Activity], places: Iterable[int]) -> set[int]:
    """These places, and those of all the summaries above them."""
    found, level = set[int](), set(places)
    while level:
        found |= level
        level = {parent for place in level if (parent := activities[place].parent) is not None} - found
    return found


def outline_levels(activities: list[Activity]) -> list[int]:
    """1 for a row at the top, 2 for one under it, and so on."""
    levels: list[int] = []
    for activity in activities:
        levels.append(1 if activity.parent is None else levels[activity.parent] + 1)
    return levels
