"""The first page of `compare`."""

from collections import Counter
from datetime import datetime
from typing import NamedTuple

from pmtools.analysis.compare.change import Change
from pmtools.analysis.compare.path import Named, Step
from pmtools.analysis.compare.series import Comparison
from pmtools.analysis.compare.window import Moved, Update, Window
from pmtools.errors import count, quoted, some
from pmtools.model.time import DAY, instant
from pmtools.report import words
from pmtools.report.build.answers.names import Names
from pmtools.report.build.several.compare_words import Split, Wording, finishes, in_brief, split
from pmtools.report.model.questions import Axis, FirstPage, Lines, Question, Series
from pmtools.report.model.tables import Column, Kind, Table

_DATES = "How did the dates move?"
_MOST_REVISIONS = _MOST_LINES = _MOST_MILESTONES = 5
_MOST_LOSSES = 3
_NOUNS = {
    "duration": "duration",
    "link": "link",
    "constraint": "constraint",
    "calendar": "calendar",
    "setting": "setting",
    "moved": "summary",
    "renamed": "name",
    "id_changed": "ID",
}


class _Measured(NamedTuple):
    """A window that has a slip, with the name of its newer file and the names of that file's rows."""

    window: Window
    file: str
    names: Names

    def name(self, row: Change | Moved | Named | Step) -> str:
        """With its summary, where the name alone repeats."""
        return self.names.known(row.id, row.name)


def first_page(result: Comparison) -> FirstPage:
    wording, is_series = Wording(result), len(result.windows) > 1
    subject = quoted(result.target.name or result.target.id) if result.target else "the finish"
    measured = [
        _Measured(window, file, Names(update.dates.schedule))
        for window, file, update in zip(result.windows, wording.files[1:], result.updates[1:], strict=True)
        if window.slip is not None
    ]
    last, headline = measured[-1], split(subject, Split.of(result.windows))
    span, unit = words.sentence(f"{subject} {_span(result, wording)}."), f"Days are {wording.unit}s."
    if is_series:
        headline = f"Over {count(len(measured) + 1, 'update')}, {headline}"
        latest = split(f"In {last.file} it", Split.of([last.window]))
        dates = Question(_DATES, [span, latest, unit], lines=lambda: _trend_chart(result, wording))
    else:
        tally, table = _milestones(last, wording)
        dates = Question(_DATES, [span, *tally, unit], table)
    questions = [dates, _revisions(measured, is_series), _path(last, is_series), _tally(result)]
    return FirstPage(words.sentence(headline), questions)


def _span(result: Comparison, wording: Wording) -> str:
    def told(update: Update, file: str) -> str:
        finish = update.finish_date and words.short_day(update.finish_date)
        status = f" (data date {words.short_day(update.data_date)})" if update.data_date else ""
        return f"{finish or words.when(update.finish_days or 0, None)} in {file}{status}"

    known = [each for each in zip(result.updates, wording.files, strict=True) if each[0].has_target]
    return f"was {told(*known[0])}, and is {told(*known[-1])}"


def _milestones(last: _Measured, wording: Wording) -> tuple[list[str], Table | None]:
    """How many moved, and those that moved most."""
    listed = last.window.milestones
    moved = sorted((each for each in listed if each.slip), key=lambda each: -abs(each.slip))
    columns = [Column("Milestone"), Column("Was", wording.time, spare=1), Column("Is", wording.time)]
    rows = [(last.name(each), *finishes(each), each.slip) for each in moved[:_MOST_MILESTONES]]
    table = Table("Milestones", [*columns, Column("Slip", Kind.NUMBER)], rows, on_screen=False)
    told = f"Of {count(len(listed), 'milestone')}, {len(moved) or 'none'} moved."
    return [told] * bool(listed), table if rows else None


def _trend_chart(result: Comparison, wording: Wording) -> Lines:
    """The finish, and the milestones that moved most. One that only repeats another's line is left out."""
    updates = result.updates
    data_dates = [_ordinal(each.data_date) for each in updates if each.data_date]
    by_date = len(set(data_dates)) == len(updates)
    across = data_dates if by_date else range(1, len(updates) + 1)

    def series(name: str, dates: list[datetime | None], days: list[float | None]) -> Series:
        heights = zip(across, dates, days, strict=True)
        points = [(x, _ordinal(date) if date else day) for x, date, day in heights if day is not None]
        return Series(words.shortened(name, 32), points)

    name = result.target.name if result.target else "Finish"
    lines = [series(name, [each.finish_date for each in updates], [each.finish_days for each in updates])]
    others = [series(each.name or each.id, each.finish_dates, each.finishes) for each in result.trends]
    for line in sorted(others, key=lambda each: (-len(each.points), -_range(each))):
        if len(lines) < _MOST_LINES and not any({*line.points} <= {*each.points} for each in lines):
            lines.append(line)
    x = Axis("Data date", Kind.DATE) if by_date else Axis("Update")
    return Lines(x, Axis("Forecast finish", wording.time), lines)


def _ordinal(moment: datetime) -> float:
    return instant(moment) // DAY


def _range(line: Series) -> float:
    heights = [y for _, y in line.points]
    return max(heights) - min(heights)


def _revisions(measured: list[_Measured], is_series: bool) -> Question:
    title = "Which revisions mattered most?"
    tried = [(change, each) for each in measured for change in each.window.changes if change.effect is not None]
    moving = sorted((item for item in tried if item[0].effect), key=lambda item: -abs(item[0].effect or 0))
    told = f"Of {count(len(tried), 'revision')}, {len(moving) or 'none'} would move the date if undone alone."
    if not moving:
        together = " They move it only together." * any(each.window.revisions for each in measured)
        return Question(title, [told + together if tried else "There were none."])
    # A link that came with an added activity is told by that activity.
    telling = [item for item in moving if not item[0].part_of] or moving
    if links := len(moving) - len(telling):
        told += f" {count(links, 'is a link', 'are links')} of work that was added or removed."
    columns = [Column("ID", spare=2), Column("Activity"), Column("Revision"), Column("Days added", Kind.NUMBER, "Days")]
    columns += [Column("Update", spare=1)] * is_series
    rows = [
        (change.id, each.name(change), in_brief(change), change.effect, each.file)[: len(columns)]
        for change, each in telling[:_MOST_REVISIONS]
    ]
    return Question(title, [f"{told} Single effects need not add up."], Table("Revisions", columns, rows))


def _path(last: _Measured, is_series: bool) -> Question:
    window, told = last.window, []
    steps = sorted(window.driving_path, key=lambda each: -abs(each.lost))
    for verb, sign in (("lost", 1), ("won back", -1)):
        own = (each for each in steps if each.lost * sign > 0)
        if named := [f"{quoted(last.name(each), 50)} ({words.number(abs(each.lost))})" for each in own]:
            told.append(f"Working days were {verb} at {some(named, _MOST_LOSSES)}.")
    moves = [
        f"{some((quoted(last.name(each), 50) for each in rows), 1)} {verb} it"
        for rows, verb in ((window.joined_path, "joined"), (window.left_path, "left"))
        if rows
    ]
    moved = f"The path moved: {', and '.join(moves)}." if moves else "It runs through the same activities."
    title = f"What happened on the driving path{f' in {last.file}' * is_series}?"
    return Question(title, [*(told or ["It neither lost nor gained time."]), moved])


def _tally(result: Comparison) -> Question:
    changes = [each for window in result.windows for each in window.changes]
    kinds = Counter("link" if each.kind.startswith("link") else each.kind for each in changes)
    events = [f"{kinds[kind]:,} {kind}" for kind in ("started", "finished", "added", "removed") if kinds[kind]]
    edits = [count(kinds[kind], noun) for kind, noun in _NOUNS.items() if kinds[kind]]
    told = [f"Activities: {', '.join(events)}."] * bool(events) + [f"Changed: {', '.join(edits)}."] * bool(edits)
    if rewritten := {quoted(each.name or each.id, 50): 0 for each in changes if each.kind == "actual_rewritten"}:
        told.append(f"Actual dates were rewritten on {some(rewritten, 1)}.")
    return Question("What changed in all?", told or ["Nothing."])
