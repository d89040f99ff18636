"""The report of `compare`: JSON, CSV and the tables."""

from collections.abc import Callable, Iterable
from dataclasses import fields
from datetime import datetime

from pmtools.analysis.compare.series import CHANGE_COLUMNS, Comparison
from pmtools.analysis.compare.window import Moved, Window
from pmtools.report import words
from pmtools.report.build.several.compare_page import first_page
from pmtools.report.build.several.compare_words import KINDS, Split, Wording, finishes
from pmtools.report.model.story import Extras, Report, Story
from pmtools.report.model.tables import Column, Fact, Kind, Records, Row, Table

_ID, _NAME = Column("ID"), Column("Name")
_TERMS = [
    ("Slip", "How much later the finish is than in the update before. Negative is sooner."),
    (
        "Progress",
        "The slip of the old plan, given only the new data date, actual dates and lower remaining durations.",
    ),
    ("Revisions", "The rest of the slip. A higher remaining duration is a revision."),
    (
        "Effect",
        "The days that one revision adds: the finish, less the finish with it alone undone. Single effects need not "
        "add up, since revisions can overlap or hide each other.",
    ),
]


def compare_report(result: Comparison) -> Report:
    def document() -> dict[str, object]:
        return {
            "target": result.target and result.target.id,
            "windows": list(map(_window_document, result.windows)),
            "trends": Records.of(("id", "name", "finish_dates", "finishes"), result.trends),
        }

    files = [each.dates.schedule for each in result.updates]
    source, main = ", ".join(each.source for each in files), Records.of(CHANGE_COLUMNS, result.changes)
    return Report(files[-1].name, source, result.warnings, main, document, lambda: _story(result))


def _window_document(window: Window) -> dict[str, object]:
    values = {each.name.removesuffix("_"): getattr(window, each.name) for each in fields(window)}
    del values["activities"]
    return {
        key: [row._asdict() for row in value] if isinstance(value, list) else value for key, value in values.items()
    }


def _story(result: Comparison) -> Story:
    tables, wording = _Tables(result), Wording(result)
    return Story(
        [],
        _facts(result, wording),
        [tables.updates(), tables.changes(), tables.milestones(), tables.path()],
        _TERMS,
        extras=lambda: Extras([each for each in tables.extras() if each.rows]),
        first_page=lambda: first_page(result),
    )


def _facts(result: Comparison, wording: Wording) -> list[Fact]:
    days = zip(("Slip", "Progress", "Revisions"), Split.of(result.windows), strict=True)
    return [
        *(Fact(f"{label} ({wording.unit}s)", value) for label, value in days),
        Fact("Updates", len(result.updates)),
        Fact("Changes", sum(len(each.changes) for each in result.windows)),
    ]


class _Tables:
    """In a series, each row ends with the update that it belongs to."""

    def __init__(self, result: Comparison) -> None:
        self._result, self._wording = result, Wording(result)
        self._finishes = [Column("Finish before", self._wording.time), Column("Finish after", self._wording.time)]
        self._in_days = f"In {self._wording.unit}s."

    def _table(self, title: str, columns: list[Column], rows: Callable[[Window], Iterable[Row]], note: str) -> Table:
        windows, labels = self._result.windows, self._wording.files[1:]
        if len(windows) == 1:
            listed = list(rows(windows[0]))
        else:
            listed = [(*row, label) for each, label in zip(windows, labels, strict=True) for row in rows(each)]
            columns = [*columns, Column("Update")]
        return Table(title, columns, listed, note, on_screen=bool(listed))

    def updates(self) -> Table:
        columns = [Column("File"), Column("Data date", Kind.DATE), Column("Finish", self._wording.time)]
        columns += [Column(title, Kind.NUMBER) for title in ("Slip", "Progress", "Revisions", "Changes")]
        figures = [(each.slip, each.progress, each.revisions, len(each.changes)) for each in self._result.windows]
        rows = [
            (label, update.data_date, update.finish_date or update.finish_days, *own)
            for label, update, own in zip(
                self._wording.files, self._result.updates, [(None,) * 4, *figures], strict=True
            )
        ]
        return Table("Updates", columns, rows, self._in_days)

    def changes(self) -> Table:
        def rows(window: Window) -> Iterable[Row]:
            for each in window.changes:
                note = each.note or (each.part_of and f"It came with {each.part_of}.")
                values = (words.cell(v, Kind.DATE) if isinstance(v, datetime) else v for v in (each.before, each.after))
                yield (
                    each.id,
                    each.name,
                    KINDS[each.kind],
                    each.effect,
                    each.field,
                    *values,
                    each.predecessor_name,
                    note,
                )

        columns = [_ID, _NAME, Column("Change"), Column("Effect", Kind.NUMBER), Column("Of", spare=1)]
        columns += [Column("Before"), Column("After"), Column("Predecessor", spare=2), Column("Note", spare=2)]
        note = f"Effects are {self._wording.unit}s, and need not add up. A link stands under its successor."
        return self._table("Changes", columns, rows, note)

    def _moved(self, each: Moved) -> Row:
        return (each.id, each.name, *finishes(each), each.slip)

    def milestones(self) -> Table:
        columns = [_ID, _NAME, *self._finishes, Column("Slip", Kind.NUMBER)]
        return self._table("Milestones", columns, lambda window: map(self._moved, window.milestones), self._in_days)

    def path(self) -> Table:
        def rows(window: Window) -> Iterable[Row]:
            for each in window.driving_path:
                state = (
                    "added"
                    if each.added
                    else "finished"
                    if each.finished
                    else "stayed"
                    if each.was_driving
                    else "joined"
                )
                dates = (each.finish_date_before, each.finish_date_after) if self._wording.dated else ()
                yield (each.id, each.name, each.lost, state, *dates)
            yield from ((*each, None, "left", *(None, None) * self._wording.dated) for each in window.left_path)

        columns = [_ID, _NAME, Column("Days lost", Kind.NUMBER), Column("On the path")]
        note = "Days lost are working days, counted once the path has used up its float. Negative is time won back."
        return self._table("Driving path", columns + self._finishes * self._wording.dated, rows, note)

    def extras(self) -> list[Table]:
        def activities(window: Window) -> Iterable[Row]:
            return ((*self._moved(each), each.remaining_before, each.remaining_after) for each in window.activities)

        figures = [Column(title, Kind.NUMBER) for title in ("Slip", "Days left before", "Days left after")]
        doubts = list(map(Column, ("ID before", "Name before", "ID after", "Name after", "Why")))
        trend = [
            (*each[:2], *(each.finish_dates if self._wording.dated else each.finishes)) for each in self._result.trends
        ]
        files = [Column(label, self._wording.time) for label in self._wording.files]
        return [
            Table("Milestone trend", [_ID, _NAME, *files], trend if len(files) > 2 else [], "Each update's finish."),
            self._table("Doubtful matches", doubts, lambda window: window.doubtful_matches, ""),
            self._table("Activities", [_ID, _NAME, *self._finishes, *figures], activities, "Those in both updates."),
        ]
