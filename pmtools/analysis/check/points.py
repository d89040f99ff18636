"""The checks in their order: DCMA's 14 points, then four more."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from pmtools.analysis.check import activities, implied, links, progress, trials
from pmtools.analysis.check.finding import Finding
from pmtools.analysis.check.survey import Survey

Unit = Literal["percent", "count", "index"]


class Point(NamedTuple):
    """The value may be at most `threshold` or, with `at_least`, no less. Without one, it is only information."""

    name: str
    title: str
    measure: Callable[[Survey], Finding]
    unit: Unit
    threshold: float | None
    advice: str
    at_least: bool = False


POINTS = (
    Point(
        "missing_logic",
        "Missing predecessor or successor",
        links.missing_logic,
        "percent",
        5,
        "Link each to the work that it waits for and the work that waits for it.",
    ),
    Point(
        "leads",
        "Leads",
        links.leads,
        "count",
        0,
        "Split the predecessor where the successor can start, and link without a lead.",
    ),
    Point("lags", "Lags", links.lags, "percent", 5, "Replace each lag with an activity that names the wait."),
    Point(
        "fs_links",
        "Finish-to-start links",
        links.finish_to_start,
        "percent",
        90,
        "Split overlapping work into parts that follow one another.",
        at_least=True,
    ),
    Point(
        "hard_constraints",
        "Hard constraints",
        activities.hard_constraints,
        "percent",
        5,
        "Replace must and no-later-than dates with links or deadlines.",
    ),
    Point(
        "high_float",
        "Float over 44 days",
        activities.high_float,
        "percent",
        5,
        "Look for a missing successor, on these or after them.",
    ),
    Point(
        "negative_float",
        "Negative float",
        activities.negative_float,
        "count",
        0,
        "Shorten this work, or move the date that it overruns.",
    ),
    Point(
        "high_duration",
        "Duration over 44 days",
        activities.high_duration,
        "percent",
        5,
        "Split each into parts whose progress can be measured.",
    ),
    Point(
        "invalid_dates",
        "Invalid dates",
        progress.invalid_dates,
        "count",
        0,
        "Move unfinished work past the status date, and correct actual dates after it.",
    ),
    Point(
        "resources",
        "No resource or cost",
        activities.resources,
        "percent",
        None,
        "Give each a resource or a cost, if the schedule is meant to carry them.",
    ),
    Point(
        "missed_finishes",
        "Missed baseline finishes",
        progress.missed_finishes,
        "percent",
        5,
        "Find out why these slipped, and whether the durations ahead are as hopeful.",
    ),
    Point(
        "critical_path_test",
        "Critical path test",
        trials.critical_path_test,
        "percent",
        trials.LEAST_PERCENT,
        "A delay here does not reach the last activity: look after it for an open end or a fixed date.",
        at_least=True,
    ),
    Point(
        "cpli",
        "Critical path length index",
        progress.cpli,
        "index",
        0.95,
        "Shorten the critical path, or agree a later finish.",
        at_least=True,
    ),
    Point(
        "bei",
        "Baseline execution index",
        progress.bei,
        "index",
        0.95,
        "Finish the overdue work, or record it if it is done.",
        at_least=True,
    ),
    Point(
        "dangling_starts",
        "Dangling starts",
        links.dangling_starts,
        "percent",
        5,
        "Give each an FS or SS predecessor: only its finish is held.",
    ),
    Point(
        "dangling_finishes",
        "Dangling finishes",
        links.dangling_finishes,
        "percent",
        5,
        "Give each an FS or FF successor: its finish holds nothing back.",
    ),
    Point(
        "implied_links",
        "Implied links",
        implied.implied_links,
        "percent",
        5,
        "Remove these links: other links already enforce them.",
    ),
    Point(
        "reverse_critical",
        "Shortening delays the finish",
        trials.reverse_critical,
        "count",
        0,
        "Review their links before crashing: each starts later when shortened, and its start drives the finish.",
    ),
)
