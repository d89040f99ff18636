"""The sheet that the estimator fills in, as a workbook shows it and as CSV."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from pmtools.analysis.template import Candidate, Template
from pmtools.errors import count
from pmtools.io.options.columns import estimate_cells, option_cells
from pmtools.io.options.memory import LEFT
from pmtools.io.options.offer_cells import LINK_HEADERS, activity_offers, labour_cells, link_cells, link_offers
from pmtools.model.estimates import HEADERS as ESTIMATES
from pmtools.model.options import Curve, Linear, Modes, way_to
from pmtools.model.schedule import Activity, Link
from pmtools.report.model.charts import Form
from pmtools.report.model.tables import Cell

FEWEST_MODES = 3
# The options reader must know none of these headers.
OVERRUN, KIND_OF_DAY, PRIORITY, CUT, NOTE = "Path Overrun", "Counted In", "Priority", "Plan Needs", "Note"
_USUAL = ["Days Saved", "Cost per Day", "Extra Cost", "How"]
_LEVERS = ["Package", "Hours per Week", "Labour Cost"]
HOLDS_UNTIL = "Holds Until"
_LINK_INPUTS, _LINK_KEYS = ("Becomes", "Extra Cost", "How", "Package"), ("Predecessor UID", "Successor UID")

Cells = dict[str, Cell]


def form_of(result: Template) -> Form:
    """The usual columns, then the folded ones."""
    rows = [row | {LEFT: each.left} for each, row in _all_rows(result, folds=True)]
    shown = ["ID", "Name", "WBS", "Start", "Finish", LEFT, *marks(result)]
    shown += [*[NOTE] * any(row[NOTE] for row in rows), *_USUAL, *_LEVERS, *ESTIMATES]
    folded = [header for header in (*given_headers(result), *_option_headers(rows)) if header not in shown]
    folded += _labour_hours(rows)
    return _form([*shown, *folded], rows, len(folded))


def plain_form_of(result: Template) -> Form:
    """Programs read CSV by position, so its first columns stay where they have always been."""
    rows = [row for _, row in _all_rows(result, folds=False)]
    headers = [*given_headers(result), *_option_headers(rows), *_USUAL, "WBS", "Start", "Finish", *marks(result)]
    return _form([*dict.fromkeys(headers), *ESTIMATES, *_LEVERS, *_labour_hours(rows)], rows, 0)


def links_form_of(result: Template) -> Form:
    """The driving links, and any others that have offers. The keys of their ends are folded."""
    schedule = result.goal.dates.schedule
    offered, rows = link_offers(schedule), list[Cells]()
    known: dict[Link, Cells] = {
        each.link: {HOLDS_UNTIL: each.holds_until, OVERRUN: -each.margin} for each in result.links
    }
    for link in known | offered:
        keys = {header: schedule.activities[end].uid for header, end in zip(_LINK_KEYS, link[:2], strict=True)}
        rows += [{**row, **keys, **known.get(link, {})} for row in offered.get(link, [link_cells(link, schedule)])]
    headers = [*LINK_HEADERS, HOLDS_UNTIL, *[OVERRUN] * bool(result.deadline), *_LINK_INPUTS, *_LINK_KEYS]
    return Form(headers, [[row.get(each) for each in headers] for row in rows], _LINK_INPUTS, len(_LINK_KEYS), 0, "")


def given_headers(result: Template) -> list[str]:
    headers = ["ID", "UID", "Name", "Duration", LEFT, OVERRUN if result.deadline else "Total Float"]
    return [*headers, KIND_OF_DAY] if any(each.activity.elapsed for each in result.candidates) else headers


def marks(result: Template) -> list[str]:
    """The headers that say what to price first."""
    return [PRIORITY, CUT] if result.assumption.share else [PRIORITY]


def given_cells(candidate: Candidate) -> Cells:
    activity = candidate.activity
    return {
        "ID": activity.id,
        "UID": activity.uid,
        "Name": activity.name,
        "WBS": candidate.wbs,
        "Start": candidate.start_date or candidate.start,
        "Finish": candidate.finish_date or candidate.finish,
        "Duration": candidate.duration,
        LEFT: candidate.remaining,
        OVERRUN: candidate.overrun,
        "Total Float": candidate.total_float,
        KIND_OF_DAY: "elapsed days" if activity.elapsed else "working days",
        CUT: candidate.cut,
        PRIORITY: "Price first" if candidate.promising else None,
    }


def _form(headers: list[str], rows: list[Cells], folded: int) -> Form:
    typed = (*_USUAL, *_LEVERS, *ESTIMATES, *_labour_hours(rows), *_option_headers(rows))
    inputs = [header for header in headers if header in typed]
    marked = sum(bool(row[PRIORITY]) for row in rows)
    return Form(headers, [[row.get(header) for header in headers] for row in rows], inputs, folded, marked, LEFT)


def _option_headers(rows: list[Cells]) -> list[str]:
    modes = FEWEST_MODES
    while any(f"Duration {modes + 1}" in row for row in rows):
        modes += 1
    numbered = (f"{word} {number}" for number in range(1, modes + 1) for word in ("Duration", "Cost"))
    line, curve = ("Crash Duration", "Crash Cost", "Cost per Day"), ("Min Duration", "Max Duration", "Cost Function")
    return ["Cost", *line, *numbered, *curve]


def _labour_hours(rows: list[Cells]) -> list[str]:
    return ["Labour Hours"] * any("Labour Hours" in row for row in rows)


def _all_rows(result: Template, *, folds: bool) -> Iterator[tuple[Candidate, Cells]]:
    schedule = result.goal.dates.schedule
    offered = {id(schedule.activities[place]): rows for place, rows in activity_offers(schedule).items()}
    for each in (*result.by_promise, *result.also_offered):
        rows = _rows(each, schedule.day_length(each.activity), offered.get(id(each.activity), []), folds=folds)
        yield from ((each, row) for row in rows)


def _rows(candidate: Candidate, day: int, offers: Sequence[Mapping[str, Cell]], *, folds: bool) -> list[Cells]:
    """An activity with its crash options, and then its offers. Folded columns are used only where needed."""
    activity = candidate.activity
    options, priced = activity.options, _savings(activity, day)
    notes = ["Elapsed days, of 24 hours"] * activity.elapsed
    if not (priced and (activity.ways or (folds and len(priced) == 1))):
        priced = [_whole_costs(activity, day)] if options or not offers else []
        what = count(len(options.choices), "mode") if isinstance(options, Modes) else "A cost function"
        notes += [f"{what} in the folded columns"] * bool(options)
    cost = None if isinstance(options, Curve) or not (activity.cost or options) else activity.cost
    labour = labour_cells(activity) if activity.labour_is_typed else {}
    given = {**given_cells(candidate), **estimate_cells(activity, day), **labour}
    return [{**given, **row, "Cost": cost, NOTE: "; ".join(notes) or None} for row in (*priced, *offers)]


def _savings(activity: Activity, day: int) -> list[Cells]:
    """Its options as days saved, a row each; none if they cannot be put so."""
    options, planned = activity.options, activity.duration
    if options is None or isinstance(options, Curve) or options.longest != planned:
        return []
    rows: list[Cells] = []
    for duration in [options.shortest] if isinstance(options, Linear) else sorted(dict(options.choices))[-2::-1]:
        days, extra = (planned - duration) / day, options.cost(duration) - activity.cost
        price = {"Cost per Day": extra / days} if isinstance(options, Linear) else {"Extra Cost": extra}
        rows.append({"Days Saved": days, **price, "How": activity.how(duration) or None})
    return rows or [{"Days Saved": 0, "How": way_to(activity.ways, planned) or None}]


def _whole_costs(activity: Activity, day: int) -> Cells:
    """The planned mode is not repeated, so that its cost stands in one cell."""
    options = activity.options
    if isinstance(options, Modes) and options.choices[1:]:
        others = Modes(tuple(each for each in reversed(options.choices) if each[0] != activity.duration))
        activity = replace(activity, options=others)
    return {**option_cells(activity, day)}
