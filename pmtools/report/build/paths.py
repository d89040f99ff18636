"""The report of `paths`."""

from pmtools.analysis.paths import Change, Path, Paths
from pmtools.errors import count
from pmtools.report import words
from pmtools.report.model.questions import FirstPage, Question
from pmtools.report.model.story import Report, Story
from pmtools.report.model.tables import Column, Fact, Kind, Mark, Records, Table

_MOST_STEPS = 20_000
_UNITS = "Lengths and floats are in working days."
_DISTINCT = (
    "The driving chain, then each time the chain with the least float among the activities not yet listed. Its length "
    "is that of the longest path that it is part of."
)


def paths_report(result: Paths) -> Report:
    schedule, main = result.goal.dates.schedule, Records.of(Path._fields, result.paths)
    document: dict[str, object] = {
        "paths": main,
        "more": result.more,
        "change": result.change and result.change._asdict(),
    }
    return Report(schedule.name, schedule.source, result.warnings, main, lambda: document, lambda: _story(result))


def _story(result: Paths) -> Story:
    which = f" {result.question}" if result.question else ""
    sentences = _change_sentences(result.change) if result.change else []
    if not result.paths:
        return Story([*sentences, f"There is no path{which} with unfinished work."], [], [])
    listed = count(len(result.paths), "distinct path" if result.distinct else "path")
    sentences.append(
        f"The longest {listed}{which}; --top N lists more." if result.more else f"In all: {listed}{which}."
    )
    sentences.append(f"The longest takes {words.working_days(result.paths[0].length)}.")
    facts = [Fact("Longest path (working days)", result.paths[0].length), Fact("Paths listed", len(result.paths))]
    terms = [("Float", "The working days by which a path falls short of the finish.")]
    tables = [paths_table(result), _steps_table(result)]
    return Story(sentences, facts, tables, terms, first_page=lambda: _first_page(result, sentences[-2]))


def _first_page(result: Paths, listed: str) -> FirstPage:
    names, longest = _names(result), f"The longest path takes {words.working_days(result.paths[0].length)}."
    changes = _change_sentences(result.change) if result.change else []
    told = [*changes, longest, listed]
    columns = [*(Column(title, Kind.NUMBER) for title in ("Path", "Float", "Activities")), Column("From"), Column("To")]
    rows = [
        (number, path.float, len(path.activities), names[path.activities[0]], names[path.activities[-1]])
        for number, path in enumerate(result.paths, start=1)
    ]
    return FirstPage(told[0], [Question("Which paths?", told[1:], Table("Paths", columns, rows))], asked=True)


def _change_sentences(change: Change) -> list[str]:
    before = words.when(change.duration_before, change.finish_date_before)
    after = words.when(change.duration_after, change.finish_date_after)
    shift = change.duration_after - change.duration_before
    effect = f"moves from {before} to {after}, {words.working_days(abs(shift))} {'later' if shift > 0 else 'sooner'}"
    return [f"If you {' and '.join(change.links)}, the finish {effect if shift else f'stays on {before}'}."]


def paths_table(result: Paths) -> Table:
    columns = [*(Column(title, Kind.NUMBER) for title in ("Path", "Length", "Float")), Column("Activities")]
    numbered = enumerate(result.paths, start=1)
    rows = [(number, path.length, path.float, " > ".join(path.activities)) for number, path in numbered]
    marks = [None if path.float else Mark.CRITICAL for path in result.paths]
    if not result.distinct:
        return Table("Longest paths", columns, rows, _UNITS, marks)
    names = _names(result)
    columns.insert(3, Column("First and last activity", wraps=True))
    ends = (dict.fromkeys((path.activities[0], path.activities[-1])) for path in result.paths)
    named = [(*row[:3], " ... ".join(map(names.__getitem__, ids)), row[3]) for row, ids in zip(rows, ends, strict=True)]
    return Table("Longest paths", columns, named, f"{_DISTINCT} {_UNITS}", marks)


def _names(result: Paths) -> dict[str, str]:
    return {activity.id: activity.name for activity in result.goal.dates.schedule.activities}


def _steps_table(result: Paths) -> Table:
    """The activities of some paths by name."""
    names = _names(result)
    steps: list[tuple[int, int, str, str]] = []
    for number, path in enumerate(result.paths, start=1):
        if len(steps) < _MOST_STEPS:
            steps += [(number, step, each, names[each]) for step, each in enumerate(path.activities, start=1)]
    note = f"The first {count(steps[-1][0], 'path')}, activity by activity."
    columns = [Column("Path", Kind.NUMBER), Column("Step", Kind.NUMBER), Column("ID"), Column("Name")]
    return Table("Path activities", columns, steps, note, on_screen=False)
