"""The report of `template`."""

from pmtools.analysis.common.driving import DrivingLink
from pmtools.analysis.template import Template
from pmtools.errors import count
from pmtools.io.options.memory import LEFT
from pmtools.report.build.analyze import deadline_facts, deadline_sentences
from pmtools.report.build.template.form import CUT, KIND_OF_DAY, OVERRUN, PRIORITY, given_cells, given_headers, marks
from pmtools.report.model.story import Report, Story
from pmtools.report.model.tables import Column, Fact, Kind, Records, Table

_OVERRUN = (
    "The days by which the longest path through the activity misses the deadline. At 0 or less it is in time as "
    "planned, but a cut in another activity can change that."
)
_PRIORITY = "Marks the long activities on the paths that overrun most. They have the most days to give."
_KEYS = ("id", "uid", "name", "duration", "elapsed", "remaining", "overrun", "total_float", "cut")
_MORE_KEYS = ("wbs", "start", "finish", "start_date", "finish_date", "promising")
_LINK_KEYS = ("predecessor", "successor", "type", "lag", "elapsed", "overrun")


def template_report(result: Template) -> Report:
    schedule, deadline = result.goal.dates.schedule, result.deadline
    rows = [(a.id, a.uid, a.name, duration, a.elapsed, *rest) for a, duration, *rest in result.candidates]
    main = Records.of(_KEYS + _MORE_KEYS, rows)
    document: dict[str, object] = {
        "deadline": deadline.days if deadline else None,
        "deadline_date": deadline.date if deadline else None,
        "activities": main,
        "links": Records.of(_LINK_KEYS, [_link(each, result) for each in result.links]),
    }
    return Report(schedule.name, schedule.source, result.warnings, main, lambda: document, lambda: _story(result))


def _link(driving: DrivingLink, result: Template) -> tuple[str, str, str, float, bool, float | None]:
    link, activities = driving.link, result.goal.dates.schedule.activities
    ends = activities[link.predecessor].id, activities[link.successor].id
    return *ends, link.type.value, driving.lag, link.elapsed, -driving.margin if result.deadline else None


def _about_links(result: Template) -> list[str]:
    lags = sum(each.lag > 0 for each in result.links)
    which = count(len(result.links), "driving link") + " on paths that overrun" * bool(result.deadline)
    first = f", beginning with the {lags:,} that {'have' if lags > 1 else 'has'} a lag" * (0 < lags < len(result.links))
    return [f"For overlaps and shorter lags, the workbook's sheet Links has {which}{first}."] * bool(result.links)


def _sentences(result: Template) -> list[str]:
    goal, deadline, listed = result.goal, result.deadline, len(result.candidates)
    sentences = [f"The target is {goal.name}."] if goal.target else []
    sentences += deadline_sentences(deadline)[:1] if deadline else []
    if result.is_immovable:
        return [*sentences, f"There is nothing to price: no shortening can bring {goal.name} forward."]
    if not listed:
        why = "" if deadline and deadline.met else f": no work that is still to do holds {goal.name} back"
        return [*sentences, f"There is nothing to price{why}."]
    marked = sum(each.promising for each in result.candidates)
    first = [f"Begin with the {count(marked, 'row')} marked Price first."] * (0 < marked < listed)
    if any(each.cut for each in result.candidates):
        share = f"unpriced work can lose {result.assumption.text} of what remains"
        how = "all labour can work longer weeks" if result.assumption.is_overtime else share
        first = [
            f"Begin with the {count(marked, 'row')} marked Price first: what a plan cuts if {how}. {CUT} is in days, "
            "not money."
        ]
    if not deadline:
        return [
            *sentences,
            f"{count(listed, 'activity has', 'activities have')} work still to do. "
            "Add --deadline to list only those that are worth pricing.",
            *first,
        ]
    total = deadline.matter + deadline.redundant
    worth = f"{count(listed, 'activity is', 'activities are')} worth pricing, of {total:,}."
    return [
        *sentences,
        worth + (" The rest are finished, milestones, or on no path that can overrun." if listed < total else ""),
        *first,
    ]


def _story(result: Template) -> Story:
    deadline, sentences = result.deadline, _sentences(result) + _about_links(result)
    facts = [*(deadline_facts(deadline)[:3] if deadline else ()), Fact("Activities to price", len(result.candidates))]
    if not result.candidates:
        return Story(sentences, facts, [])
    headers = [header for header in (*given_headers(result), *marks(result)) if header != "UID"]
    columns = [
        Column(each, Kind.TEXT if each in ("ID", "Name", KIND_OF_DAY, PRIORITY) else Kind.NUMBER) for each in headers
    ]
    rows = [[cells[header] for header in headers] for cells in map(given_cells, result.by_promise)]
    terms = [(LEFT, "The days that remain to do. Only these can be shortened.")]
    if not any(each.cut for each in result.candidates):
        terms.append((PRIORITY, _PRIORITY))
    if deadline:
        terms.append((OVERRUN, _OVERRUN))
    return Story(sentences, facts, [Table("To price, most promising first", columns, rows)], terms)
