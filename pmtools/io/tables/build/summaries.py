"""Rows that a table calls summaries, in a column or by their look, whatever its outline says."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from pmtools.io.tables.findings import Findings
from pmtools.io.tables.layout.table import Table
from pmtools.model.outline import in_one_branch
from pmtools.model.schedule import Activity, Link, named


class Summaries(NamedTuple):
    """`headings` and `bands` stand over other rows; `spans` only last as long as other work.

    `levels` is the outline that follows from them, where the table has no other.
    """

    headings: Sequence[int] = ()
    bands: Sequence[int] = ()
    spans: Sequence[int] = ()
    levels: list[int] | None = None


def stated_summaries(table: Table, *, flat: bool, ours: bool) -> Summaries:
    """`flat` is a table that has no outline, and `ours` a workbook that pmtools wrote."""
    headings = sorted({*_saying(table, "summary", "yes"), *_saying(table, "kind", "summary")})
    spans = _saying(table, "kind", "spanning")
    bands = _bands(table) if flat and not ours and not table.sheet.like_ours else []
    over = {*headings, *bands}
    return Summaries(headings, bands, spans, _levels(len(table), over) if flat and over else None)


def _saying(table: Table, field: str, key: str) -> list[int]:
    texts = (table.texts(column) for column in table.columns(field))
    return [at for each in texts for at, text in enumerate(each) if text and table.vocabulary.says(key, text)]


def _bands(table: Table) -> list[int]:
    """P6 prints a band as a row without a name, whose ID is a heading and so unlike the others."""
    if "id" not in table or "name" not in table or "" not in table.cells("name"):
        return []

    def shape(key: str) -> str:
        letters = r"[^\W\d]+" if any(map(str.isdecimal, key)) else r"[^\W\d]{1,2}"
        return re.sub(r"\d+", "0", re.sub(letters, "a", key))

    keys, names, before, after = map(table.texts, ("id", "name", "predecessors", "successors"))
    usual = {shape(key) for key, name in zip(keys, names, strict=True) if name}
    return [
        at
        for at, key in enumerate(keys[:-1])
        if usual and not (names[at] or before[at] or after[at]) and "a" in shape(key) and shape(key) not in usual
    ]


def _levels(size: int, over: set[int]) -> list[int]:
    """Each heading holds the rows down to the next. Of headings in a run, each holds the one after it."""
    levels: list[int] = []
    depth = at = 0
    while at < size:
        run = next(n for n in range(size + 1) if at + n not in over)
        depth = max(depth, run)
        levels += range(depth - run + 1, depth + 2)
        at += run + 1
    return levels[:size]


def apply_summaries(
    summaries: Summaries, activities: list[Activity], links: list[Link], findings: Findings
) -> list[Link]:
    """Leaves out the summaries that have nothing under them, and returns the links that can hold."""
    over = {at for at, activity in enumerate(activities) if activity.summary}
    suspects = (link for link in links if link[0] in over or link[1] in over) if over else ()
    if own := {link for link in suspects if in_one_branch(activities, link[0], link[1])}:
        tasks = named(activities[at] for at in sorted({max(link[:2]) for link in own}))
        findings.warn(f"A link between a task and its own summary is left out on {tasks}.")
        links = [link for link in links if link not in own]
    if not any(summaries):
        return links
    if summaries.bands:
        bands = named(activities[at] for at in summaries.bands)
        findings.warn(f"Rows with no name are read as bands over the rows below: {bands}. If they are work, name them.")
    empty = {at for at in (*summaries.headings, *summaries.spans) if not activities[at].summary}
    linked = {end for link in links for end in link[:2]} - empty
    if summaries.levels and (guessed := [activities[at] for at in summaries.headings if at in linked]):
        findings.warn(
            f"The table has no outline, so the links of {named(guessed)} bind the rows down to the next summary. "
            "Add an Outline Level column to be sure."
        )
    if not empty:
        return links
    for at in empty:
        activities[at].summary = True
    findings.warn(
        "Summaries and levels of effort with no rows under them are left out, with their links: "
        f"{named(activities[at] for at in sorted(empty))}. If they are work, change their type."
    )
    return [link for link in links if empty.isdisjoint(link[:2])]
