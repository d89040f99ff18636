"""What reports say where cuts are assumed and not priced, or priced from assumed figures."""

from pmtools.analysis.tradeoff.problem import Problem
from pmtools.report.model.tables import Fact, Kind


def document(problem: Problem) -> dict[str, object] | None:
    """`mixed` says that costs add assumed days to money."""
    share = problem.assumption.share
    return {"share": share, "activities": len(problem.assumed), "mixed": problem.is_mixed} if share else None


def longer_weeks(problem: Problem) -> dict[str, float] | None:
    return problem.assumption.overtime._asdict() if problem.offers.has_longer_weeks else None


def sentences(problem: Problem) -> list[str]:
    subject = "Cuts without a price" if problem.is_mixed else "These"
    share = problem.assumption.text
    text = f"{subject} are days, not money: unpriced work is assumed able to lose {share} of what remains"
    beside = ". Such a day counts as 1 beside the real prices, so it is nearly always taken first"
    weeks = f"Longer weeks are priced on assumptions: {problem.assumption.overtime.text}."
    return [f"{text}{beside * problem.is_mixed}."] * bool(problem.assumed) + [weeks] * problem.offers.has_longer_weeks


def facts(problem: Problem) -> list[Fact]:
    return [Fact("Assumed for unpriced work", f"up to {problem.assumption.text}", Kind.TEXT)] if problem.assumed else []
