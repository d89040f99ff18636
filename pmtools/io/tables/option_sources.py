"""Putting crash options on a schedule: from its own table, from MS Project's custom fields, or from `--options`."""

from collections import defaultdict
from collections.abc import Sequence

from pmtools.errors import InputError, count, refuse, some
from pmtools.io.settings import Settings
from pmtools.io.tables.choice import listed
from pmtools.io.tables.crash_options import OPTION_FIELDS, OptionRows, Priced, modes_of
from pmtools.io.tables.grid import Cell, Sheet, is_nan
from pmtools.io.tables.header import Header, find_header
from pmtools.io.tables.identity import ids_of, settle_labels
from pmtools.io.tables.numbers import Numbers, numbers_of
from pmtools.io.tables.option_matching import match_rows
from pmtools.io.tables.remarks import drop_remarks
from pmtools.io.tables.table import Findings, Table
from pmtools.io.tables.units import settle_units
from pmtools.model.options import Linear
from pmtools.model.schedule import Activity, Schedule, named

Choices = dict[int, list[tuple[int, float]]]


def take_mode_rows(table: Table, numbers: Numbers) -> Choices:
    """Where an ID is repeated with other durations and costs, leaves its first row, and returns its modes by row."""
    key = "id" if "id" in table else "name"
    if not all(field in table for field in (key, "cost", "duration")):
        return {}
    keys, groups, counted = ids_of(table, key), defaultdict(list), table.texts("mode")
    for at, text in enumerate(keys):
        # Under a merged cell, only the mode's number shows that the row belongs to the one above.
        keys[at] = text or (keys[at - 1] if at and counted[at][-1:].isdecimal() else "")
        groups[keys[at]].append(at)
    others = [table.texts(field) for field in ("name", "predecessors", "successors", "level", "wbs")]
    durations, costs = table.texts("duration"), table.texts("cost")
    column = table.column("name")
    repeated = [
        rows
        for text, rows in groups.items()
        if text
        and rows[1:]
        and (key == "id" or (column and column.field == "label"))
        and len({durations[at] for at in rows}) > 1
        and all(costs[at] for at in rows[1:])
        and all(texts[at] in ("", texts[rows[0]]) for texts in others for at in rows)
    ]
    if not repeated:
        return {}
    reader = OptionRows(table, numbers, [numbers.units.day] * len(table))
    lengths = reader.lengths("duration")
    for at in (at for rows in repeated for at in rows):
        if lengths[at] is None and not table.has_problem(at):
            table.problem(at, None, f"a mode of {keys[at]} has no duration. Type its days, or delete the row.")
        elif reader.costs[at] is None and is_nan(costs[at]):
            table.problem(at, "cost", f"is no cost for a mode of {keys[at]}. Type an amount.")
    choices = {table.numbers[rows[0]]: [(lengths[at] or 0, reader.costs[at] or 0) for at in rows] for rows in repeated}
    dropped = {at for rows in repeated for at in rows[1:]}
    table.keep([at for at in range(len(table)) if at not in dropped])
    return choices


def from_own_table(table: Table, schedule: Schedule, numbers: Numbers, unplanned: list[int], modes: Choices) -> None:
    """`unplanned` are the rows without a plain duration."""
    activities = schedule.activities[: len(table)]
    if not modes and not any(field in table for field in OPTION_FIELDS):
        _only_costs(table, activities, numbers)
        return
    reader, open_rows = OptionRows(table, numbers, list(map(schedule.day_length, activities))), set(unplanned)
    for at, activity in enumerate(activities):
        if activity.summary:
            continue
        if options := modes_of(modes.get(activity.row, []), None, 0):
            activity.duration = options.longest
            _put(activity, Priced(options, options.cost(options.longest)))
        else:
            _put(activity, reader.priced(at, None if at in open_rows else activity.duration))


def _only_costs(table: Table, activities: list[Activity], numbers: Numbers) -> None:
    """A cost that is no number must not stop an analysis that needs none."""
    if "cost" not in table:
        return
    problems = table.findings.problems
    before = len(problems)
    for activity, cost in zip(activities, table.parsed("cost", numbers.money), strict=True):
        activity.cost = cost or 0
    if problems[before:]:
        table.findings.warn(
            f"Costs that cannot be read count as 0 in {count(len(problems) - before, 'row')}. First, "
            f"{problems[before][1]}"
        )
        del problems[before:]


def _put(activity: Activity, priced: Priced) -> None:
    activity.options, activity.cost = priced


class _TaskTable(Table):
    """Custom fields as a table, whose rows messages name as tasks."""

    activities: Sequence[Activity] = ()

    def where(self, at: int) -> str:
        return f"task {self.activities[self.numbers[at] - 2].label}"


def from_custom_fields(schedule: Schedule, aliases: list[str], rows: Sequence[Sequence[Cell]]) -> None:
    """`rows` has an entry for each of the schedule's activities."""
    findings = Findings()
    sheet = Sheet("", [["ID", *aliases], *([str(at), *row] for at, row in enumerate(rows))])
    header = find_header(Sheet("", sheet.rows[:1]), {})
    assert header
    table = _TaskTable(sheet, header, findings)
    table.activities = schedule.activities
    table.keep([at for at, activity in enumerate(schedule.activities) if activity.is_work])
    work = [activity for activity in schedule.activities if activity.is_work]
    settle_units(table)
    numbers = numbers_of(table, schedule.units, None)
    if not any(field in table for field in OPTION_FIELDS):
        return
    reader = OptionRows(table, numbers, list(map(schedule.day_length, work)))
    for at, activity in enumerate(work):
        _put(activity, reader.priced(at, activity.duration, activity.cost))
    refuse(findings.in_order())
    schedule.warnings += findings.warnings


def from_options_file(schedule: Schedule, sheets: list[Sheet], settings: Settings, findings: Findings) -> None:
    """Options keyed by ID, or by the schedule file's own key where the sheet has a UID column."""
    table = _options_table(sheets, findings)
    drop_remarks(table)
    settle_labels(table)
    settle_units(table)
    places = match_rows(table, schedule)
    table.keep([at for at, place in enumerate(places) if place is not None])
    activities = [schedule.activities[place] for place in places if place is not None]
    reader = OptionRows(
        table, numbers_of(table, schedule.units, settings.decimal), list(map(schedule.day_length, activities))
    )
    stated, rows = reader.lengths("duration"), defaultdict(list)
    for at, activity in enumerate(activities):
        rows[id(activity)].append(at)
    changed: list[Activity] = []
    by_rows = not any(field in table for field in OPTION_FIELDS)
    for own in rows.values():
        at, activity = own[0], activities[own[0]]
        if by_rows or own[1:]:
            _mode_rows(table, activity, own, stated, reader.costs)
        elif stated[at] is None or abs((stated[at] or 0) - activity.duration) < schedule.day_length(activity) / 150:
            priced = reader.priced(at, activity.duration, activity.cost)
            if priced.options or not activity.options or "uid" in table:
                _put(activity, priced)
        elif options := reader.priced(at, stated[at], activity.cost).options:
            changed.append(activity)
            if isinstance(options, Linear) and options.shortest < activity.duration:
                extra = options.cost(options.shortest) - options.cost(activity.duration)
                line = Linear(options.shortest, activity.duration, options.normal_cost + extra, options.normal_cost)
                _put(activity, Priced(line, line.normal_cost))
    if changed:
        findings.warn(
            f"The schedule's duration is no longer that of the options for {named(changed)}. A crash duration that "
            "is still shorter keeps its cost per day; other options are left out. Price them again."
        )
    refuse(findings.in_order())


def _options_table(sheets: list[Sheet], findings: Findings) -> Table:
    def usable(header: Header) -> bool:
        priced = any(field in header for field in (*OPTION_FIELDS, "cost_slope")) or (
            "duration" in header and "cost" in header
        )
        return priced and any(field in header for field in ("id", "uid", "label", "name"))

    headers = [(sheet, header) for sheet in sheets if (header := find_header(sheet, {}))]
    for sheet, header in sorted(headers, key=lambda pair: (pair[0].hidden, -len(pair[1].fields))):
        if usable(header):
            return Table(sheet, header, findings, name_sheet=len(sheets) > 1)
    found = f" The headers found are {listed(headers[0][1].labels)}." if headers else ""
    raise InputError(
        f"it has no crash options.{found} It needs ID with Crash Duration and Crash Cost or Cost per Day; or "
        "Duration 1, Cost 1 and so on; or Min Duration, Max Duration and Cost Function."
    )


def _mode_rows(
    table: Table, activity: Activity, rows: list[int], lengths: list[int | None], costs: list[float | None]
) -> None:
    choices = []
    for at in rows:
        days, cost = lengths[at], costs[at]
        if any(not table.is_blank(table.cells(field)[at]) for field in OPTION_FIELDS if field in table and rows[1:]):
            table.problem(
                at,
                None,
                f"{activity.label} has options in rows {some(str(table.numbers[n]) for n in rows)}. Keep one row.",
            )
            return
        if days is not None and cost is None and days != activity.duration:
            table.problem(at, "duration", "has no cost. Give one beside it.")
        elif cost is not None and is_nan(table.cells("duration")[at]):
            table.problem(at, None, f"the duration of a mode of {activity.label} is nan. Type its days.")
        elif cost is not None:
            choices.append((activity.duration if days is None else days, cost))
    if options := modes_of(choices, activity.duration, activity.cost):
        _put(activity, Priced(options, options.cost(activity.duration)))
