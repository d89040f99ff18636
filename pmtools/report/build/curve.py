"""The report of `curve`."""

from pmtools.analysis.curve import Curve, Point
from pmtools.errors import count
from pmtools.report import words
from pmtools.report.build import assumed, definitions
from pmtools.report.model.charts import Plot
from pmtools.report.model.questions import Axis, FirstPage, Lines, Question, Series, Spot
from pmtools.report.model.story import Report, Story
from pmtools.report.model.tables import Column, Fact, Kind, Mark, Records, Table


def curve_report(result: Curve) -> Report:
    schedule, main = result.problem.schedule, Records.of(Point._fields, result.points)
    document: dict[str, object] = {"points": main, "assumed": assumed.document(result.problem)}
    document["longer_weeks"] = assumed.longer_weeks(result.problem)
    return Report(schedule.name, schedule.source, result.warnings, main, lambda: document, lambda: _story(result))


def _story(result: Curve) -> Story:
    story = _told(result)
    return story._replace(first_page=lambda: _first_page(story, result.problem.goal.name))


def _first_page(story: Story, name: str) -> FirstPage:
    """How much sooner it can finish is the answer. The curve is of the total cost, where time has one."""
    assert story.plot
    durations, direct, total, best, in_days = story.plot
    series = Series("Best plan for each duration", list(zip(durations, total or direct, strict=True)))
    spots = [Spot(durations[best], total[best], "Least")] if total else []
    cost = Axis("Days cut" if in_days else "Total cost" if total else "Direct cost", Kind.MONEY)
    lines = Lines(Axis("Duration (working days)"), cost, [series], spots, height=20)
    planned, sooner, *rest = story.sentences
    headline = sooner.replace("It can", f"{words.sentence(name)} can")
    return FirstPage(headline, [Question("What does time cost?", [planned, *rest], lines=lambda: lines)], asked=True)


def _told(result: Curve) -> Story:
    story, problem = _story_in_money(result), result.problem
    if not problem.assumed:
        return story
    told = [
        *assumed.sentences(problem),
        "`pmtools crash` with the date that you choose says which rows to price first.",
    ]
    if problem.is_mixed or result.aim.indirect_cost or result.aim.values_time:
        return story._replace(sentences=[*story.sentences, *told], facts=[*story.facts, *assumed.facts(problem)])
    return _story_in_days(result, told)


def _story_in_days(result: Curve, told: list[str]) -> Story:
    """With nothing priced, all that a point costs above the last is days that are cut."""
    points, name = result.points, result.problem.goal.name
    fastest, planned = points[0], points[-1]
    cuts = [point.direct_cost - planned.direct_cost for point in points]
    saved = words.working_days(planned.duration - fastest.duration)
    sentences = [
        f"As planned, {name} finishes on {_when(planned)}.",
        f"It can finish up to {saved} sooner, on {_when(fastest)}, with {count(cuts[0], 'day')} cut in all."
        if len(points) > 1
        else "No assumed cut saves a working day.",
    ]
    facts = [
        Fact("Shortest duration (working days)", fastest.duration),
        Fact("Days cut for it", cuts[0]),
        Fact("Planned duration (working days)", planned.duration),
        *assumed.facts(result.problem),
    ]
    columns = [
        Column("Duration", Kind.NUMBER, "Days"),
        Column("Days cut", Kind.NUMBER),
        Column("Days cut per day saved", Kind.NUMBER, "Per day"),
        Column("Status"),
        Column("Finish", Kind.DATE, spare=1),
    ][: 5 if fastest.finish_date else 4]
    rows = [
        (p.duration, cut, p.cost_per_day, p.status, p.finish_date)[: len(columns)]
        for p, cut in zip(points, cuts, strict=True)
    ]
    table = Table("Curve", columns, rows, "The days cut per day are those of each day saved from the row below.")
    plot = Plot([point.duration for point in points], cuts, [], len(points) - 1, in_days=True)
    return Story([*sentences, *told], facts, [table], plot=plot)


def _story_in_money(result: Curve) -> Story:
    points, name = result.points, result.problem.goal.name
    fastest, cheapest, best = points[0], points[-1], next(point for point in points if point.best)
    timed = any(point.total_cost != point.direct_cost for point in points)
    sentences = [f"At its cheapest, {words.money(cheapest.direct_cost)}, {name} finishes on {_when(cheapest)}."]
    if len(points) > 1:
        saved, extra = (
            words.working_days(cheapest.duration - fastest.duration),
            fastest.direct_cost - cheapest.direct_cost,
        )
        sentences.append(f"It can finish up to {saved} sooner, on {_when(fastest)}, for an extra {words.money(extra)}.")
    else:
        sentences.append("No crash option saves a working day.")
    if timed:
        sentences.append(
            f"With the cost of time, the best point is {_when(best)}, at {words.money(best.total_cost)} in all."
        )
    facts = [
        Fact("Shortest duration (working days)", fastest.duration),
        Fact("Its direct cost", fastest.direct_cost, Kind.MONEY),
        Fact("Cheapest duration (working days)", cheapest.duration),
        Fact("Least direct cost", cheapest.direct_cost, Kind.MONEY),
        Fact("Best duration (working days)", best.duration if timed else None),
        Fact("Least total cost", best.total_cost if timed else None, Kind.MONEY),
    ]
    totals = [point.total_cost for point in points] if timed else []
    plot = Plot(
        [point.duration for point in points], [point.direct_cost for point in points], totals, points.index(best)
    )
    return Story(sentences, facts, [_table(points)], definitions.PLAN, plot)


def _when(point: Point) -> str:
    return words.when(point.duration, point.finish_date)


def _table(points: list[Point]) -> Table:
    columns = [
        Column("Duration", Kind.NUMBER, "Days"),
        Column("Direct cost", Kind.MONEY),
        Column("Total cost", Kind.MONEY),
        Column("Cost per day saved", Kind.MONEY, "Per day"),
        Column("Status"),
        Column("Note", spare=2),
        Column("Finish", Kind.DATE, spare=1),
    ][: 7 if points[0].finish_date else 6]
    rows = [
        (
            p.duration,
            p.direct_cost,
            p.total_cost,
            p.cost_per_day,
            p.status,
            "best total" if p.best else "",
            p.finish_date,
        )[: len(columns)]
        for p in points
    ]
    note = "The cost per day is that of each day saved from the row below."
    return Table("Curve", columns, rows, note, [Mark.BEST if point.best else None for point in points])
