"""`check`: each point measured, and held against its threshold."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from pmtools.analysis.check.baseline import with_baseline
from pmtools.analysis.check.points import POINTS, Point, Unit
from pmtools.analysis.check.survey import Survey
from pmtools.analysis.common import stored
from pmtools.analysis.common.frames import DataFrame, frame
from pmtools.engine import Dates, compute
from pmtools.model.schedule import Schedule

Status = Literal["pass", "fail", "not_applicable"]


class Check(NamedTuple):
    """`value` may be at most `threshold` or, with `at_least`, no less. Without a threshold it is only information.

    `advice` says what to do about `activities` and `links`, or why the check is not applicable.
    """

    name: str
    status: Status
    value: float | None
    threshold: float | None
    activities: list[str]
    title: str
    unit: Unit
    at_least: bool
    advice: str
    links: list[str]


@dataclass(frozen=True)
class Assessment:
    """What `check` found."""

    checks: list[Check]
    warnings: list[str]
    schedule: Schedule = field(repr=False, compare=False)

    @property
    def failures(self) -> list[Check]:
        return [each for each in self.checks if each.status == "fail"]

    def to_frame(self) -> DataFrame:
        """A row for each check, with the keys of the JSON output as columns."""
        return frame(self.checks, Check._fields)


def check(schedule: Schedule, *, baseline: Schedule | None = None) -> Assessment:
    """DCMA's 14-point assessment, then dangling ends, implied links, and shortening that would delay the finish.

    The finishes in `baseline` take the place of the schedule's own baseline.
    """
    dates = compute(schedule)
    return assess(dates if baseline is None else compute(with_baseline(schedule, baseline)))


def assess(dates: Dates) -> Assessment:
    survey = Survey(dates)
    return Assessment([_judged(point, survey) for point in POINTS], stored.all_warnings(dates), dates.schedule)


def _judged(point: Point, survey: Survey) -> Check:
    value, places, links, absent = point.measure(survey)
    rows, threshold = survey.activities, point.threshold
    status: Status = "pass"
    if value is None:
        status = "not_applicable"
    elif threshold is not None and (value < threshold if point.at_least else value > threshold):
        status = "fail"
    return Check(
        point.name,
        status,
        value,
        threshold,
        [rows[place].id for place in places],
        point.title,
        point.unit,
        point.at_least,
        absent or point.advice,
        [f"{rows[link.predecessor].id}>{rows[link.successor].id}:{link.type.value}" for link in links],
    )
