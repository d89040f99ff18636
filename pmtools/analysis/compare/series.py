"""`compare`: updates put in order, and a window for each consecutive pair."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

from pmtools.analysis.common import stored
from pmtools.analysis.common.frames import DataFrame, frame
from pmtools.analysis.common.goal import place_of
from pmtools.analysis.common.matching.match import Matching, match
from pmtools.analysis.common.milestones import is_key_date, overdue
from pmtools.analysis.compare.change import Change, moment
from pmtools.analysis.compare.window import Update, Window, window
from pmtools.engine import Dates, FinishLine, compute
from pmtools.errors import Notice, UsageError, about, some
from pmtools.model.lookup import called
from pmtools.model.schedule import Activity, Schedule, named


class Trend(NamedTuple):
    """A milestone's finish in each update, as dates and as working days. None is where it is not in the file."""

    id: str
    name: str
    finish_dates: list[datetime | None]
    finishes: list[float | None]


@dataclass(frozen=True)
class Comparison:
    """What `compare` found. `target` is the row as the last update that has it calls it."""

    windows: list[Window]
    trends: list[Trend] = field(repr=False)
    warnings: list[str]
    target: Activity | None = field(repr=False, compare=False)
    updates: list[Update] = field(repr=False, compare=False)

    @property
    def changes(self) -> list[tuple[object, ...]]:
        """Those of every window, each after the names of its files."""
        return [(each.from_, each.to, *change) for each in self.windows for change in each.changes]

    def to_frame(self) -> DataFrame:
        """A row for each change, with the columns of the CSV output."""
        return frame(self.changes, CHANGE_COLUMNS)


CHANGE_COLUMNS = ("from", "to", *Change._fields)


def compare(*schedules: Schedule | Sequence[Schedule], target: str | None = None) -> Comparison:
    """What changed from each update of a job to the next, and what that did to its finish or to `target`.

    It takes two or more schedules, or a list of them, and puts them in order of data date if all have one.
    """
    given = [each for one in schedules for each in (one if isinstance(one, list | tuple) else [one])]
    if len(given) < 2:
        raise UsageError("it takes two updates or more to compare. Name the old one and the new one.")
    computed = list(map(compute, in_order([_with_source(each, number) for number, each in enumerate(given, 1)])))
    files = [each.schedule for each in computed]
    if len({each.dated for each in files}) > 1:
        undated = some(each.source for each in files if not each.dated)
        raise UsageError(f"there are no dates in {undated}, and there are in the rest. Add --start DATE.")
    matchings = [match(*pair) for pair in pairwise(files)]
    updates = list(map(Update, computed)) if target is None else _with_target(computed, matchings, target)
    windows, warnings = [], [*_order_warnings(files), *_file_warnings(updates), *_overdue_warnings(computed)]
    for (old, new), matching in zip(pairwise(updates), matchings, strict=True):
        found, more = window(old, new, matching)
        windows.append(found)
        warnings += matching.warnings + more
    rows = [each.dates.schedule.activities[each.target] for each in updates if each.target is not None]
    return Comparison(windows, _trends(computed, matchings), warnings, rows[-1] if rows else None, updates)


def in_order(schedules: list[Schedule]) -> list[Schedule]:
    """By their data dates if all have one, and otherwise as they are."""
    is_dated = all(each.status_date for each in schedules)
    return sorted(schedules, key=lambda each: each.status_date or 0) if is_dated else schedules


def _with_source(schedule: object, number: int) -> Schedule:
    if not isinstance(schedule, Schedule):
        raise UsageError(f"a schedule is needed, not a {type(schedule).__name__}. Get one with pmtools.read().")
    return replace(schedule, source=schedule.source or f"update {number}")  # a copy, should it be given twice


def _with_target(computed: list[Dates], matchings: list[Matching], text: str) -> list[Update]:
    """The text means a row of the last file that has such an ID or name. The matches lead from there to the rest."""
    files = [each.schedule for each in computed]
    home = max((at for at, each in enumerate(files) if called(each.activities, str(text))), default=len(files) - 1)
    places = {home: place_of(computed[home], text, "--target")}
    for others in (range(home - 1, -1, -1), range(home + 1, len(files))):
        known = home
        for at in others:
            first, last = sorted((at, known))
            matching = matchings[first] if last == first + 1 else match(files[first], files[last])
            place = (matching.places if at > known else matching.backwards).get(places[known])
            if place is not None and computed[at].logic.under(place):
                places[at], known = place, at
    if not any(at + 1 in places for at in places):
        lacking = some(each.source for at, each in enumerate(files) if at not in places)
        label = files[home].activities[places[home]].label
        raise UsageError(f"--target: {label} is not in {lacking}. Name an activity that both updates have.")
    return [Update(dates, places.get(at), at in places) for at, dates in enumerate(computed)]


def _order_warnings(files: list[Schedule]) -> Iterator[str]:
    dated = [each.status_date for each in files if each.status_date]
    if dated and len(dated) < len(files):
        lacking = some(each.source for each in files if not each.status_date)
        backwards = " That is not the order of the other data dates." * (dated != sorted(dated))
        yield f"There is no data date in {lacking}, so the files are taken in the order given.{backwards}"


def _file_warnings(updates: list[Update]) -> Iterator[str]:
    """What holds for several files is said once."""
    sources = defaultdict[str, dict[str, None]](dict)
    for update in updates:
        dates = update.dates
        for text in (*stored.all_warnings(dates), *_caveats(update)):
            sources[text][dates.schedule.source] = None
    return (about(names, text) for text, names in sources.items())


def _caveats(update: Update) -> Iterator[str]:
    """Where the finish that a file shows can hide a slip."""
    dates, finish = update.dates, update.finish
    if finish is None:
        yield "The target is not in it, so there is no slip to or from it."
        return
    line = FinishLine.of(dates.logic, update.target)
    if dates.schedule.finish is not None and update.target is None:
        yield "The schedule is worked back from its finish, so a delay moves its start and shows as no slip."
    elif (linked := line.shown_in(dates.unpinned)) > finish and dates.schedule.calendar.between(finish, linked):
        yield (
            f"A manual date or a constraint holds the finish at {moment(finish, dates.schedule)}, and the slip counts "
            f"that. By the links alone it is {moment(linked, dates.schedule)}."
        )


def _overdue_warnings(computed: list[Dates]) -> Iterator[str]:
    if late := {each.schedule.source: rows for each in computed if (rows := overdue(each))}:
        gist = "Unfinished work is shown before the data date, so time that was lost may not show"
        listed = f"{'In the last of these, see' if len(late) > 1 else 'See'} {named([*late.values()][-1])}"
        yield about(late, Notice(f"{gist}. {listed}. --status-date moves it in the newest file.", f"{gist}."))


def _trends(computed: list[Dates], matchings: list[Matching]) -> list[Trend]:
    """The key dates that two files or more have, in the order of their last finishes."""
    trends = []
    for line in _lines(matchings):
        rows = {at: computed[at].schedule.activities[line[at]] for at in line if line[at] in computed[at].spans}
        if any(is_key_date(row) and not (row.finished or row.external) for row in rows.values()):
            ends, last = {at: computed[at].spans[line[at]][1] for at in rows}, max(rows)
            dates = [each.date(ends[at]) if at in ends else None for at, each in enumerate(computed)]
            days = [each.days(ends[at]) if at in ends else None for at, each in enumerate(computed)]
            trends.append((ends[last], Trend(rows[last].id, rows[last].name, dates, days)))
    return [trend for _, trend in sorted(trends, key=lambda each: each[0])]


def _lines(matchings: list[Matching]) -> Iterator[dict[int, int]]:
    """Each matched row through the files that have it in turn: its place, by the file's number."""
    lines: dict[int, dict[int, int]] = {}  # by the place that each has reached
    for number, matching in enumerate(matchings):
        yield from (line for place, line in lines.items() if place not in matching.places)
        pairs = matching.places.items()
        lines = {after: lines.get(before, {number: before}) | {number + 1: after} for before, after in pairs}
    yield from lines.values()
