"""The report of `analyze`."""

from collections.abc import Callable, Sequence
from enum import StrEnum
from functools import cache, partial
from typing import TYPE_CHECKING

from pmtools.analysis.analyze import analyze
from pmtools.analysis.floats import (
    MOST_CRITICAL_PATHS,
    WITHOUT_VERDICT,
    ActivityFloats,
    Analysis,
    Deadline,
    bare_columns,
)
from pmtools.errors import count
from pmtools.model.schedule import Schedule
from pmtools.report import words
from pmtools.report.build import definitions, standing, states
from pmtools.report.build.float_tables import (
    Events,
    critical_table,
    cuts_table,
    finished_last,
    float_table,
    outlined,
    redundant_table,
)
from pmtools.report.model.story import Extras, Report, Story
from pmtools.report.model.tables import Fact, Kind, Records, Table

if TYPE_CHECKING:
    from pmtools.report.model.questions import FirstPage


class Order(StrEnum):
    """What the float table can be sorted by."""

    ID = "id"
    NAME = "name"
    DURATION = "duration"
    START = "start"
    FINISH = "finish"
    FLOAT = "float"
    EARLY_START = "early_start"
    EARLY_FINISH = "early_finish"
    LATE_START = "late_start"
    LATE_FINISH = "late_finish"
    TOTAL_FLOAT = "total_float"
    FREE_FLOAT = "free_float"
    SAFETY_FLOAT = "safety_float"
    INTERFERENCE_FLOAT = "interference_float"
    MARGIN = "margin"


_SAME_AS = {Order.START: Order.EARLY_START, Order.FINISH: Order.EARLY_FINISH, Order.FLOAT: Order.TOTAL_FLOAT}


def _sort_key(order: Order) -> Callable[[ActivityFloats], tuple[object, ...]]:
    if order is Order.ID:
        return lambda row: (row.id.rstrip("0123456789").casefold(), len(row.id), row.id)
    if order is Order.NAME:
        return lambda row: (row.name.casefold(),)
    if order is Order.MARGIN:
        return lambda row: (row.margin is None, row.margin or 0)
    field = _SAME_AS.get(order, order).value
    # Finished work has no float, but is not what a planner who sorts by float wants first.
    return lambda row: (row.finished and field.endswith("float"), getattr(row, field))


def select(
    result: Analysis, *, critical: bool, max_float: float | None, order: Order | None
) -> Sequence[ActivityFloats] | None:
    """The rows that the user asked for, in their order. None if they asked for none in particular."""
    if not (critical or order) and max_float is None:
        return None
    rows = [row for row in result.activities if row.critical or not critical]
    if max_float is not None:
        rows = [row for row in rows if row.total_float <= max_float and not row.finished]
    return sorted(rows, key=_sort_key(order)) if order else rows


def floats_report(
    result: Analysis, rows: Sequence[ActivityFloats] | None = None, events: Events | None = None
) -> Report:
    """Of some `rows`, or else of all. With `events`, each is shown with its two events in the arrow network."""
    shown = result.activities if rows is None else rows
    main = Records.of(result.columns, shown)
    if events:
        # A program may count the columns of CSV, in which the events come straight after the margin.
        at = result.columns.index("margin") + 1 if "margin" in result.columns else len(result.columns)
        ends = Records.of(("i", "j"), [events[str(key)] for key in main.columns[0]])
        main = Records(
            (*main.keys[:at], *ends.keys, *main.keys[at:]), (*main.columns[:at], *ends.columns, *main.columns[at:])
        )
    return Report(
        result.name,
        result.goal.dates.schedule.source,
        result.warnings,
        main,
        lambda: _document(result, main),
        lambda: _story(result, shown, events),
    )


def bare_report(schedule: Schedule) -> Report | None:
    """The same of a bare network, with no graph unless more than its CSV is asked for."""
    if (columns := bare_columns(schedule)) is None:
        return None
    main, whole = Records(WITHOUT_VERDICT, columns), cache(lambda: floats_report(analyze(schedule)))
    return Report(
        schedule.name, schedule.source, schedule.warnings, main, lambda: whole().document(), lambda: whole().story()
    )


def _document(result: Analysis, main: Records) -> dict[str, object]:
    document: dict[str, object] = {
        "project": {key: getattr(result, key) for key in ("name", "duration", "start_date", "finish_date")}
        | standing.project_keys(result),
        **standing.keys(result),
        "target": result.goal.target.id if result.goal.target else None,
        "critical_paths": result.critical_paths,
    }
    if result.deadline:
        document["deadline"] = _deadline_keys(result.deadline) | {"forced": result.deadline.forced}
    else:
        document["cuts"] = [{"percent": percent, **_deadline_keys(cut)} for percent, cut in result.cuts.items()]
    if result.simplification:
        from pmtools.report.build.simplify import figures

        document["simplification"] = figures(result.simplification)
    return document | {"activities": main}


def _deadline_keys(deadline: Deadline) -> dict[str, object]:
    """Without `forced`: the cuts take no account of crash options, so they cannot say that none is."""
    keys = {key: getattr(deadline, key) for key in ("days_to_recover", "matter", "redundant", "met", "finished")}
    return {"deadline": deadline.days, "deadline_date": deadline.date, **keys}


def _story(result: Analysis, rows: Sequence[ActivityFloats], events: Events | None) -> Story:
    floats = float_table(result, rows, events)
    tables = [(finished_last(floats, rows) if rows is result.activities else floats)._replace(in_files=False)]
    if result.simplification:
        from pmtools.report.build.simplify import steps_table

        tables[:0] = [
            *states.forced_tables(result.simplification),
            steps_table(result.simplification)._replace(in_files=False),
        ]
    elif not result.deadline:
        tables.insert(0, cuts_table(result)._replace(in_files=False))
    tables[:0] = standing.tables(result)
    terms: list[tuple[str, str]] = [*definitions.FLOATS]
    if result.deadline:
        named = definitions.states(options=bool(result.simplification), forced=bool(result.deadline.forced))
        terms += [*named, definitions.MARGIN]
    return Story(
        _sentences(result),
        _facts(result),
        tables,
        terms,
        extras=lambda: _extras(result, outlined(floats, result, rows)),
        first_page=lambda: _first_page(result, asked=bool(events) or rows is not result.activities),
    )


def _first_page(result: Analysis, *, asked: bool) -> "FirstPage":
    from pmtools.report.build.answers.analyze import first_page

    return first_page(result, asked=asked)


def _extras(result: Analysis, floats: Table) -> Extras:
    from pmtools.analysis.check.assess import assess
    from pmtools.analysis.paths import longest_paths
    from pmtools.report.build.charts.arrows import as_in, for_a_page
    from pmtools.report.build.charts.gantt import gantt_of
    from pmtools.report.build.check import check_table
    from pmtools.report.build.paths import paths_table

    tables = [floats, redundant_table(result) if result.deadline else cuts_table(result), critical_table(result)]
    tables.append(paths_table(longest_paths(result.goal, distinct=True)))
    if result.simplification:
        from pmtools.report.build.simplify import removed_table, steps_table

        tables += [steps_table(result.simplification), removed_table(result.simplification)]
    tables.append(check_table(assess(result.goal.dates)))
    gantt, simplifies = gantt_of(result, result.limit), result.deadline and result.deadline.matter
    return Extras(tables, gantt, partial(for_a_page, result) if simplifies else partial(as_in, gantt, result))


def _sentences(result: Analysis) -> list[str]:
    goal, rows = result.goal, result.activities
    span = ""
    if result.start_date and result.finish_date:
        span = f", from {words.day(result.start_date)} to {words.day(result.finish_date)}"
    critical, finished = sum(row.critical for row in rows), sum(row.finished for row in rows)
    sentences = [
        *standing.sentences(result),
        f"The project takes {words.working_days(result.duration)}{span}.",
        f"Critical: {critical:,} of {count(len(rows) - finished, 'unfinished activity' if finished else 'activity')}.",
    ]
    if behind := [row.total_float for row in rows if row.total_float < 0]:
        sentences.append(
            f"Negative float on {count(len(behind), 'activity')}, down to {count(min(behind), 'day')}: "
            "a constraint, a deadline or a link is not met."
        )
    if goal.target:
        finish = words.when(goal.dates.days(goal.finish), goal.dates.date(goal.finish))
        sentences.append(f"The target, {goal.name}, finishes on {finish}.")
    if result.deadline:
        sentences += deadline_sentences(result.deadline)
        if not result.deadline.met or result.deadline.matter or states.off_plan(result.simplification):
            sentences += states.sentences(rows, result.simplification)
    return sentences + path_sentences(result.critical_paths)


def deadline_sentences(deadline: Deadline) -> list[str]:
    """How far off a deadline is."""
    date, behind = words.when(deadline.days, deadline.date), deadline.days_to_recover
    if deadline.required and not deadline.met:
        return [standing.missed(deadline.required, behind)]
    if deadline.met:
        met = f"{'Every required date' if deadline.required else f'The deadline, {date},'} is met"
        met += f" with {words.working_days(-behind)} to spare."
        return [met if deadline.forced else f"{met} Nothing needs shortening."]
    return [
        f"To finish by {date}, recover {words.working_days(behind)}."
        if behind > 0
        else f"The deadline, {date}, is missed: the finish falls after it, before the next working time has passed.",
    ]


def path_sentences(paths: list[list[str]], title: str = "Critical path") -> list[str]:
    if len(paths) < 2:
        return [f"{title}: {' > '.join(path)}" for path in paths]
    number = f"At least {len(paths)}" if len(paths) == MOST_CRITICAL_PATHS else str(len(paths))
    return [f"{number} {title.lower()}s run side by side. The first: {' > '.join(paths[0])}"]


def _facts(result: Analysis) -> list[Fact]:
    facts = [
        Fact("Data date", result.data_date, Kind.DATE),
        Fact("Start", result.start_date, Kind.DATE),
        Fact("Finish", result.finish_date, Kind.DATE),
        Fact("Duration (working days)", result.duration),
        Fact("Activities", len(result.activities)),
        Fact("Finished activities", sum(row.finished for row in result.activities) or None),
        Fact("Critical activities", sum(row.critical for row in result.activities)),
        *standing.target_facts(result.goal),
    ]
    return facts + deadline_facts(result.deadline) if result.deadline else facts


def deadline_facts(deadline: Deadline) -> list[Fact]:
    return [
        Fact("Last required date" if deadline.required else "Deadline", deadline.date, Kind.DATE),
        Fact("Deadline (working days)", deadline.days),
        Fact("Days to recover", max(deadline.days_to_recover, 0)),
        *states.facts(deadline.forced, deadline.matter, deadline.redundant, deadline.finished),
    ]
