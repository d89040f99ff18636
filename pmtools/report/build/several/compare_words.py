"""The words that the first page and the tables of a comparison share."""

from collections.abc import Iterable
from pathlib import PurePath
from typing import NamedTuple

from pmtools.analysis.compare.change import Change
from pmtools.analysis.compare.series import Comparison
from pmtools.analysis.compare.window import Moved, Window
from pmtools.errors import count
from pmtools.report import words
from pmtools.report.model.tables import Cell, Kind

KINDS = {
    "added": "Added",
    "removed": "Removed",
    "id_changed": "ID changed",
    "renamed": "Renamed",
    "duration": "Duration",
    "link_added": "Link added",
    "link_removed": "Link removed",
    "link_changed": "Link changed",
    "constraint": "Constraint",
    "calendar": "Calendar",
    "moved": "Moved",
    "setting": "Setting",
    "actual_rewritten": "Actual rewritten",
    "started": "Started",
    "finished": "Finished",
}


class Split(NamedTuple):
    slip: float
    progress: float
    revisions: float

    @classmethod
    def of(cls, windows: Iterable[Window]) -> "Split":
        """In all."""
        parts = [(each.slip or 0, each.progress or 0, each.revisions or 0) for each in windows]
        return cls(*(round(sum(column), 6) for column in zip(*parts, strict=True)))


class Wording:
    """`files` are short names that tell the updates apart."""

    def __init__(self, result: Comparison) -> None:
        sources = [each.dates.schedule.source for each in result.updates]
        names = [PurePath(each).name for each in sources]
        self.files = names if len(set(names)) == len(set(sources)) else sources
        self.dated = result.updates[0].dates.schedule.dated
        self.time = Kind.DATE if self.dated else Kind.NUMBER
        self.unit = "calendar day" if self.dated else "working day"


def split(subject: str, figures: Split) -> str:
    """`the finish moved 12 days later: progress lost 19, and revisions took back 7.`"""
    slip, progress, revisions = figures
    moved = f"moved {count(abs(slip), 'day')} {'later' if slip > 0 else 'earlier'}" if slip else "did not move"
    if not (progress and revisions):
        return f"{subject} {moved}" + f", all of it from {'progress' if progress else 'revisions'}" * bool(slip) + "."
    first = (
        f"{'lost' if progress > 0 else 'gained'} {words.number(abs(progress)) if slip else count(abs(progress), 'day')}"
    )
    second = "added" if revisions > 0 else "took back" if progress > 0 else "took off"
    return f"{subject} {moved}: progress {first}, and revisions {second} {words.number(abs(revisions))}."


def finishes(row: Moved) -> tuple[Cell, Cell]:
    return row.finish_date_before or row.finish_before, row.finish_date_after or row.finish_after


def in_brief(change: Change) -> str:
    """What a revision was, in a few words."""
    before, after = ("none" if each is None else words.cell(each, Kind.NUMBER) for each in change[3:5])
    if change.kind in ("added", "removed"):
        return f"{KINDS[change.kind]}, {after if change.before is None else before}d, with its links"
    if change.predecessor:
        types = " to ".join(str(each).rpartition(" ")[2] for each in change[3:5] if each)
        source = change.predecessor_name or change.predecessor
        return f"{types}{'' if change.kind == 'link_changed' else ' ' + KINDS[change.kind].lower()}, from {source}"
    if change.field == "working time":
        return f"Calendar: {after}"
    if change.field == "constraint":
        return after if change.after else f"No longer {before}"
    unit = "d" * isinstance(change.after, float)
    return f"{words.sentence(change.field)} {before}{unit} to {after}{unit}"
