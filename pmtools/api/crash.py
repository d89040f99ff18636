"""`pmtools.crash`: the cheapest plan, or one that also holds with some confidence."""

from collections.abc import Callable
from inspect import Parameter, cleandoc, signature
from typing import TYPE_CHECKING, Any, TypeVar

from pmtools.analysis.crash import Crash
from pmtools.analysis.crash import crash as cheapest
from pmtools.analysis.risk.assurance import confidence_of
from pmtools.analysis.risk.uncertainty import USUAL_RUNS, Spread, uncertainty_of
from pmtools.api.risk import with_events
from pmtools.errors import UsageError
from pmtools.io.source import Source
from pmtools.model.question import When
from pmtools.model.schedule import Schedule

if TYPE_CHECKING:
    from pandas import DataFrame

F = TypeVar("F", bound=Callable[..., Crash])


def _with_the_keywords_of_cheapest(function: F) -> F:
    """So that `help` shows them in place of `**aims`."""
    own, theirs = signature(function), signature(cheapest).parameters.values()
    more = [each for each in own.parameters.values() if each.kind is Parameter.KEYWORD_ONLY]
    function.__signature__ = own.replace(parameters=sorted([*theirs, *more], key=lambda each: each.kind))  # type: ignore[attr-defined]
    function.__doc__ = "\n\n".join(cleandoc(each.__doc__ or "") for each in (cheapest, function))
    return function


@_with_the_keywords_of_cheapest
def crash(
    schedule: Schedule,
    deadline: When | None = None,
    *,
    confidence: float | str | None = None,
    spread: Spread = None,
    distribution: str = "triangular",
    correlation: float = 0,
    risks: "Source | DataFrame | None" = None,
    runs: int = USUAL_RUNS,
    seed: int = 0,
    **aims: Any,
) -> Crash:
    """With a `confidence`, such as 80, the plan meets the deadline in that percentage of the runs of `risk`, whose
    keywords then apply. It is the cheapest for a tightened deadline, and so its status is at best `feasible`.
    """
    uncertainty = uncertainty_of(spread, distribution, correlation, runs, seed)
    if confidence is None:
        if risks is not None or uncertainty != uncertainty_of(None, "triangular", 0, USUAL_RUNS, 0):
            raise UsageError("the options of a simulation change nothing without --confidence. Add --confidence 80.")
        return cheapest(schedule, deadline, **aims)
    from pmtools.analysis.confidence import assured

    def planner(schedule: Schedule, deadline: When, target: str | None) -> Crash:
        own: dict[str, Any] = {"target": target or ("none" if schedule.question.standing else None), "nearest": False}
        return cheapest(schedule, deadline, **aims | own)

    wanted, plain = confidence_of(confidence), cheapest(schedule, deadline, **aims)
    uncertainty = with_events(uncertainty, risks, schedule)
    return assured(schedule, plain, planner, wanted, uncertainty, nearest=bool(aims.get("nearest")))
