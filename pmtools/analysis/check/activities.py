"""The checks of single activities: constraints, floats, durations and resources."""

from pmtools.analysis.check.finding import ALL_FINISHED, NO_LINKS, Finding, share
from pmtools.analysis.check.survey import Survey
from pmtools.model.schedule import Activity

MOST_DAYS = 44


def is_hard(activity: Activity) -> bool:
    """Whether a constraint forbids the activity to be later."""
    return any(constraint.type.is_cap for constraint in activity.constraints)


def hard_constraints(survey: Survey) -> Finding:
    found = [at for at in sorted(survey.unfinished_rows) if is_hard(survey.activities[at])]
    return share(found, len({*survey.unfinished, *found}))


def high_float(survey: Survey) -> Finding:
    if not survey.links:
        return NO_LINKS
    day = survey.schedule.day_length
    return survey.share_where(lambda at, each: survey.timings[at].total_float > MOST_DAYS * day(each))


def negative_float(survey: Survey) -> Finding:
    found = [at for at in survey.unfinished if survey.timings[at].total_float < 0]
    return Finding(len(found), found) if survey.unfinished else ALL_FINISHED


def high_duration(survey: Survey) -> Finding:
    return survey.share_where(lambda _, each: _length(each) > MOST_DAYS * survey.schedule.day_length(each))


def _length(activity: Activity) -> int:
    """Time that has merely passed since an actual start is no duration."""
    original = activity.original_duration
    return activity.duration if original is None else max(original, activity.remaining)


def resources(survey: Survey) -> Finding:
    if not any(_is_loaded(survey.activities[at]) for at in survey.work):
        return Finding(absent="No activity has a resource or a cost.")
    lasting = [at for at in survey.unfinished if survey.activities[at].duration]
    if not lasting:
        return Finding(absent="No unfinished activity has a duration.")
    return share([at for at in lasting if not _is_loaded(survey.activities[at])], len(lasting))


def _is_loaded(activity: Activity) -> bool:
    return bool(activity.has_resources or activity.cost)
