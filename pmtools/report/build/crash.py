"""The report of `crash`."""

from dataclasses import replace
from functools import cache

from pmtools.analysis.common.goal import goal_of
from pmtools.analysis.common.milestones import milestones
from pmtools.analysis.crash import Crash, Crashed
from pmtools.analysis.floats import critical_paths
from pmtools.errors import count, some
from pmtools.report import words
from pmtools.report.build import analyze, assumed, definitions, float_tables, standing
from pmtools.report.build.answers import blockers, confidence, plans
from pmtools.report.model.questions import FirstPage
from pmtools.report.model.story import Extras, Report, Story
from pmtools.report.model.tables import Cell, Column, Fact, Kind, Records, Table

_FIGURES = ("status", "duration", "finish_date", "direct_cost", "total_cost", "lower_bound", "extra_cost", "reason")


def crash_report(result: Crash) -> Report:
    schedule, main = result.dates.schedule, Records.of(Crashed._fields, result.activities)
    story = cache(lambda: _story(result))  # A page and a workbook share one curve.
    return Report(schedule.name, schedule.source, result.warnings, main, lambda: _document(result, main), story)


def _document(result: Crash, main: Records) -> dict[str, object]:
    nearest = result.nearest and _plan(result.nearest, [row._asdict() for row in result.nearest.activities])
    more = {"confidence": confidence.document(result), "nearest": nearest}
    return _plan(result, main) | more | {"blockers": blockers.records(result.blockers)}


def _plan(result: Crash, main: object) -> dict[str, object]:
    goal = result.goal
    target = goal.target and {
        "id": goal.target.id,
        "duration": goal.dates.days(goal.reached),
        "finish_date": goal.dates.date(goal.reached),
    }
    figures = {key: getattr(result, key) for key in (*_FIGURES, "days_short")}
    if about := assumed.document(result.problem):
        first = result.price_first
        about |= {
            "days": plans.days_cut(result),
            "priced_cost": plans.priced_cost(result),
            "price_first": [r.id for r in first],
        }
    figures |= {"assumed": about, "milestones": standing.records(milestones(goal.dates))}
    figures |= {key: [row._asdict() for row in getattr(result, key)] for key in ("links", "packages", "instructions")}
    figures["longer_weeks"] = assumed.longer_weeks(result.problem)
    return figures | {"target": target, "critical_paths": critical_paths(goal), "activities": main}


def _story(result: Crash) -> Story:
    if result.nearest:
        story = _story(replace(result.nearest, blockers=result.blockers))
        return story._replace(facts=[Fact("Status", result.status, Kind.TEXT), *story.facts[1:]])
    if result.reason:
        facts = [Fact("Status", result.status, Kind.TEXT), Fact("Nearest duration (working days)", result.duration)]
        return Story([words.sentence(result.reason)], facts, [])
    terms = [*(() if plans.is_in_days(result) else definitions.PLAN), *blockers.TERMS * bool(result.blockers)]
    tables = [*blockers.tables(result.blockers), _plan_table(result), *_offer_tables(result)]
    return Story(
        confidence.in_sentences(_sentences(result), result),
        _facts(result),
        tables,
        terms,
        None,
        lambda: _extras(result),
        cache(lambda: _first_page(result)),
    )


def _first_page(result: Crash) -> FirstPage:
    from pmtools.report.build.answers.crash import first_page

    return confidence.on_first_page(first_page(result), result)


def _extras(result: Crash) -> Extras:
    from pmtools.analysis.check.assess import assess
    from pmtools.report.build.charts.arrows import as_in
    from pmtools.report.build.charts.gantt import gantt_of
    from pmtools.report.build.check import check_table

    after = result.analysis
    tables = [
        float_tables.critical_table(after),
        float_tables.outlined(float_tables.float_table(after, after.activities), after, after.activities),
        check_table(assess(after.goal.dates)),
    ]
    gantt = gantt_of(after, result.aim.limit, result.problem.goal.dates)
    return Extras(tables, gantt, lambda: as_in(gantt, after), definitions.FLOATS)


def _sentences(result: Crash) -> list[str]:
    before, after, limit = result.problem.goal, result.goal, result.aim.limit
    if after.required:
        before, after = goal_of(before.dates, None), goal_of(after.dates, None)
    days, date = before.dates.days, before.dates.date
    gained = days(before.reached) - days(after.reached)
    changed = plans.changes(result)
    extra, subject = plans.priced_cost(result), words.sentence(before.name)
    price = f"for an extra {words.money(extra)}" if extra >= 0 else f"and save {words.money(-extra)}"
    if cut := plans.days_cut(result):
        days_cut = f"by {count(cut, 'day')} in all"
        only_assumed = all(each.assumed for each in result.instructions)
        price = days_cut if only_assumed else f"{len(result.price_first):,} unpriced {days_cut}, and the rest {price}"
    shift = f", {words.working_days(abs(gained))} {'sooner' if gained > 0 else 'later'}" if gained else ""
    finish = words.when(days(after.reached), date(after.reached))
    sentences = [
        f"{words.sentence(changed)}, {price}." if changed else "Nothing needs shortening.",
        f"{subject}{' then' * bool(changed)} finishes on {finish}{shift}.",
    ]
    if result.is_late:
        sentences = [
            _missed(result),
            f"The nearest plan: {changed}, {price}." if changed else plans.why_no_cut(result),
            sentences[1],
            *blockers.sentences(result.blockers),
        ]
    elif result.goal.required:
        sentences.append(standing.met(result.goal.milestones))
    elif limit is not None:
        due, end = before.shown(limit), date(after.reached)
        # A deadline in working days lets work run on through the days off after it.
        due = None if due and end and end.date() > due.date() else due
        sentences.append(f"That meets the deadline, {words.when(days(limit), due)}.")
    sentences += [*[_proof(result)] * bool(changed or not result.is_late), *assumed.sentences(result.problem)]
    if first := result.price_first:
        names = (f"{row.id} {row.name}".strip() if row.name != row.id else row.id for row in first)
        sentences.append(f"Price these first: {some(names)}.")
    return sentences + analyze.path_sentences(result.analysis.critical_paths, "New critical path")


def _missed(result: Crash) -> str:
    goal, limit, short = result.goal, result.aim.limit or 0, words.working_days(result.days_short or 0)
    verdict = "cannot be met" if result.status == "optimal" and result.problem.domains else "is not met"
    verdict += " within the budget" * (result.aim.budget is not None and not result.blockers)
    if goal.required:
        late = some(f"{row.label} ({row.lateness})" for row in goal.milestones if (row.days_late or 0) > 0)
        return f"A required date {verdict}: the nearest plan is {short} short of the worst. Still late: {late}."
    past = " It lies before the data date." * (limit <= (goal.dates.schedule.status_date or limit - 1))
    deadline = words.when(goal.dates.days(limit), goal.shown(limit))
    return f"The deadline, {deadline}, {verdict}: the nearest plan is {short} short.{past}"


def _proof(result: Crash) -> str:
    direct, total = result.direct_cost or 0, result.total_cost or 0
    if plans.is_in_days(result) or (result.is_late and result.status == "optimal" and result.blockers):
        return plans.proof(result)
    timed = f"; with the cost of time, {words.money(total)}" * (total != direct)
    return f"Direct cost {words.money(direct)}{timed}. {plans.proof(result)}"


def _facts(result: Crash) -> list[Fact]:
    before, limit = result.problem.goal, result.aim.limit
    dates = before.dates
    finish = result.problem.finish(before)
    money = [
        Fact(
            "Extra cost of priced work" if result.problem.assumed else "Extra cost",
            plans.priced_cost(result),
            Kind.MONEY,
        ),
        Fact("Direct cost", result.direct_cost, Kind.MONEY),
        Fact("Total cost", result.total_cost, Kind.MONEY),
        Fact("Lower bound", result.lower_bound, Kind.MONEY),
        Fact("Budget", result.aim.budget, Kind.MONEY),
    ]
    return [
        Fact("Status", result.status, Kind.TEXT),
        Fact("Finish before", dates.date(finish), Kind.DATE),
        Fact("Finish", result.finish_date, Kind.DATE),
        Fact("Duration before (working days)", dates.days(finish)),
        Fact("Duration (working days)", result.duration),
        *standing.target_facts(result.goal),
        Fact("Deadline", None if limit is None else before.shown(limit), Kind.DATE),
        Fact("Deadline (working days)", None if limit is None else dates.days(limit)),
        Fact("Days to recover", None if limit is None else max(before.overrun(limit)[1], 0)),
        Fact("Days short", result.days_short if result.is_late else None),
        Fact("Activities changed", sum(bool(row.shortened_by) for row in result.activities)),
        *confidence.facts(result),
        *assumed.facts(result.problem),
        Fact("Days cut from unpriced work", plans.days_cut(result) if result.problem.assumed else None),
        *(() if plans.is_in_days(result) else money),
    ]


def _plan_table(result: Crash) -> Table:
    kind, has_how = float_tables.time_kind(result.analysis), any(row.how for row in result.activities)
    has_begun = any(row.shortened_by and row.remaining != row.duration for row in result.activities)
    remaining = [Column("Remaining days", Kind.NUMBER, "Left"), Column("New remaining", Kind.NUMBER, "New left")]
    columns = [
        Column("ID"),
        Column("Name"),
        Column("Planned days", Kind.NUMBER, "From", 4 * has_begun),
        Column("New days", Kind.NUMBER, "To", 4 * has_begun),
        Column("Shortened by", Kind.NUMBER, "Saves"),
        Column("Extra cost", Kind.MONEY),
        Column("Cost", Kind.MONEY, spare=2),
        Column("New start", kind, "Start", 1),
        Column("New finish", kind, "Finish", 3),
        *remaining * has_begun,
        *[Column("Package", spare=1)] * bool(result.packages),
        *[Column("How", wraps=True)] * has_how,
    ]
    rows: list[tuple[Cell, ...]] = [
        (
            row.id,
            row.name,
            row.planned_duration,
            row.duration,
            row.shortened_by,
            *(("to be priced", None) if row.assumed else (row.extra_cost, row.cost)),
            *float_tables.times(dated)[:2],
            *(row.planned_remaining, row.remaining) * has_begun,
            *[row.package] * bool(result.packages),
            *[row.how] * has_how,
        )
        for row, dated in zip(result.activities, result.analysis.activities, strict=True)
        if row.shortened_by
    ]
    note = "Every other activity keeps its duration."
    note += " Planned and new days include the time already spent." * has_begun
    note += " The cost of a package is not in its rows." * bool(result.packages)
    if plans.is_in_days(result):
        columns, rows = columns[:5] + columns[7:], [row[:5] + row[7:] for row in rows]
        note = f"These are days, not money: price these rows first. {note}"
    return Table("Crash plan", columns, rows, note, on_screen=bool(rows))


def _offer_tables(result: Crash) -> list[Table]:
    """The links and packages that a plan takes, and all its decisions in order. A plan of cuts alone has none."""
    if not (result.links or result.packages):
        return []
    names = {row.id: row.name for row in result.dates.schedule.activities if not row.external}
    cost, how = Column("Extra cost", Kind.MONEY), Column("How", wraps=True)
    links = Table(
        "Changed links",
        [*map(Column, ("ID", "Name", "Link was", "Link becomes")), cost, Column("Package", spare=1), how],
        [(r.successor, names[r.successor], r.was, r.becomes, r.cost, r.package, r.how) for r in result.links],
        "Links are written as in the activity's Predecessors cell.",
    )
    packages = Table(
        "Packages",
        [Column("Package", wraps=True), cost, Column("Activities")],
        [
            (each.name, each.cost, ", ".join(f"{key} {names[key]}" for key in each.activities))
            for each in result.packages
        ],
    )
    decisions = Table(
        "Decisions",
        [
            Column("Decide by", float_tables.time_kind(result.analysis)),
            Column("Days saved", Kind.NUMBER),
            cost,
            Column("What to do"),
        ],
        [
            (r.start_date or r.start, r.days_gained, "to be priced" if r.assumed else r.cost, r.what)
            for r in result.instructions
        ],
        "Days saved are those of the work that it touches. Where paths run side by side, they do not add up.",
    )
    return [table for table in (links, packages, decisions) if table.rows]
