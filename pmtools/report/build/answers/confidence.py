"""What `--confidence` adds to the report of a plan."""

from pmtools.analysis.crash import Crash
from pmtools.analysis.risk.assurance import Assurance
from pmtools.errors import count
from pmtools.report import words
from pmtools.report.build.answers import chances, plans
from pmtools.report.build.answers.chances import percent
from pmtools.report.model.questions import FirstPage, Question
from pmtools.report.model.tables import Fact, Kind

_PLAIN = ("status", "duration", "finish_date", "total_cost", "extra_cost")
_OWN = ("wanted", "probability", "probability_error", "days_sooner", "tightened", "tightened_date", "is_proved")


def document(result: Crash) -> dict[str, object] | None:
    found, plain = result.confidence, result.plain
    if not (found and plain):
        return None
    return {
        **{key: getattr(found, key) for key in _OWN},
        "cost": _cost(result.nearest or result, plain),
        "plain": {key: getattr(plain, key) for key in _PLAIN} | {"probability": found.plain_probability},
        **chances.settings(found.estimates, found.uncertainty),
    }


def facts(result: Crash) -> list[Fact]:
    found, plain = result.confidence, result.plain
    if not (found and plain):
        return []
    return [
        Fact("Confidence wanted (%)", 100 * found.wanted),
        Fact("Chance of the plan (%)", 100 * found.probability),
        Fact("Chance of the plain plan (%)", 100 * found.plain_probability),
        Fact("Deadline tightened by (working days)", found.days_sooner),
        Fact("Cost of the confidence", None if result.price_first else _cost(result, plain), Kind.MONEY),
    ]


def in_sentences(sentences: list[str], result: Crash) -> list[str]:
    found, plain = result.confidence, result.plain
    if not (found and plain):
        return sentences
    assumptions = chances.assumptions(found.estimates, found.uncertainty)
    return [_headline(result, found), *sentences, f"{_comparison(result, plain, found)} {_chance(found)}", *assumptions]


def on_first_page(page: FirstPage, result: Crash) -> FirstPage:
    found, plain = result.confidence, result.plain
    if not (found and plain):
        return page
    assumed, *rest = chances.assumptions(found.estimates, found.uncertainty)
    headline, chance = _headline(result, found), f"The chance is from {_sample(found)}."
    if result.is_late:
        headline, chance = page.headline, _chance(found)
    # One sentence, so that a small screen cannot show the chance without what it assumes.
    told = " ".join((_comparison(result, plain, found), chance, assumed))
    questions = [Question("How sure is it?", [told]), *page.questions]
    return page._replace(headline=headline, questions=questions, doubts=[*rest, *page.doubts])


def _headline(result: Crash, found: Assurance) -> str:
    chance = f"meets the date in {percent(found.probability)} of runs"
    if found.holds:
        return f"This plan {chance}, {plans.price(result)}."
    return f"No plan was found that holds at {100 * found.wanted:g}%. The fastest {chance}."


def _cost(result: Crash, plain: Crash) -> float:
    return (result.total_cost or 0) - (plain.total_cost or 0)


def _chance(found: Assurance) -> str:
    return f"It meets the date in {percent(found.probability)} of {_sample(found)}."


def _sample(found: Assurance) -> str:
    return f"{found.uncertainty.runs:,} fresh runs, give or take {chances.points(found.probability_error)}"


def _comparison(result: Crash, plain: Crash, found: Assurance) -> str:
    if not found.days_sooner:
        return f"The plain plan {'already holds' if found.holds else 'cannot be made faster'}."
    more_days = count(plans.days_cut(result) - plans.days_cut(plain), "more day")
    cost = f"{more_days} of cuts" if plans.is_in_days(result) else f"{words.money(_cost(result, plain))} more"
    return (
        f"The plain plan, {plans.price(plain)}, meets the date in {percent(found.plain_probability)} of runs. This "
        f"one aims {words.working_days(found.days_sooner)} sooner, and takes {cost}."
    )
