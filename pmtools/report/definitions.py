"""The terms that reports use, in a planner's words."""

from pmtools.errors import count

FLOATS = (
    ("Total float", "How long it can slip without delaying the finish (predecessors early, successors late)."),
    ("Free float", "How long it can slip without delaying any successor (predecessors early, successors early)."),
    ("Safety float", "How long it can slip even if its predecessors are late (predecessors late, successors late)."),
    (
        "Interference float",
        "What is left with predecessors late and successors early; negative if it would have to be shortened. "
        "Some books call it independent float. It is not total minus free float.",
    ),
)
REDUNDANT = ("Redundant", "No path through it overruns the deadline, so shortening it cannot help.")
REDUNDANT_WITH_OPTIONS = ("Redundant", "No path through it overruns the deadline, whichever crash options are chosen.")
MARGIN = ("Margin", "The days by which the longest path through it beats the deadline; negative where it overruns.")
WORST_MARGIN = ("Margin", "The days by which its longest path beats the deadline, at the worst choice of options.")
PLAN = (
    ("Direct cost", "The sum of the activities' own costs."),
    ("Total cost", "The direct cost, with the indirect cost, penalty and bonus for the time taken."),
)


def why_redundant(margin: float | None, *, finished: bool) -> str:
    if margin is None:
        return "It is finished." if finished else "No path leads from it to what must finish."
    if margin < 0:
        return "The crash options that the deadline needs take it off every path that overruns."
    return f"Its longest path meets the deadline with {count(margin, 'day')} to spare."
