"""What holds a finish that misses its deadline."""

from collections.abc import Sequence

from pmtools.analysis.tradeoff.holds import Blocker
from pmtools.errors import some
from pmtools.report import words
from pmtools.report.model.tables import Column, Kind, Records, Table

TERMS = (
    (
        "Days gained",
        "The working days by which the earliest finish comes forward if this alone is released: the constraint, "
        "deadline, lag or delay removed, the task scheduled by its links, or the work free to take no time. "
        "The gains of several blockers do not add up.",
    ),
)


def records(blockers: Sequence[Blocker]) -> Records:
    return Records.of(Blocker._fields, blockers)


def sentences(blockers: Sequence[Blocker]) -> list[str]:
    """The one that gains the most."""
    if not blockers:
        return []
    first = blockers[0]
    text = f"What holds it most: {first.label} is {first.why}."
    if first.days_gained:
        return [f"{text} Releasing that gains {words.working_days(first.days_gained)}."]
    if first.days_gained_together:
        days = words.working_days(first.days_gained_together)
        return [f"{text} Something else holds the same date: releasing it with {_others(first)} gains {days}."]
    return [f"{first.label} is {first.why}."]


def tables(blockers: Sequence[Blocker]) -> list[Table]:
    """One table, or none."""
    columns = [Column("ID"), Column("Name"), Column("Days gained", Kind.NUMBER, "Gains"), Column("Why", wraps=True)]
    rows = [(each.id, each.name, each.days_gained, _why(each)) for each in blockers]
    note = "Days gained are working days, if that blocker alone is released. They do not add up."
    if not all(each.proved for each in blockers):
        note += " Some compare the fastest plans that were found, and are not proved."
    return [Table("Blockers", columns, rows, note)] if rows else []


def _others(blocker: Blocker) -> str:
    return some("its other blocker" if each == blocker.id else each for each in blocker.together_with)


def _why(blocker: Blocker) -> str:
    text = f"{blocker.why[0].upper()}{blocker.why[1:]}."
    if blocker.days_gained_together:
        return f"{text} With {_others(blocker)}, it gains {words.number(blocker.days_gained_together)}."
    return text if blocker.days_gained or blocker.kind == "past" else f"{text} Something else holds the same date."
