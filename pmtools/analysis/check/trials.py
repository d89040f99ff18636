"""The checks that change a duration and watch the finish."""

from dataclasses import replace

from pmtools.analysis.check.finding import NO_LINKS, Finding
from pmtools.analysis.check.survey import Survey
from pmtools.analysis.common.open_ends import FINISH
from pmtools.engine import compute, delayed_by_a_cut, early_if_lasting

DELAY_DAYS = 600
# Not 100: the work after the delay meets other holidays than it did.
LEAST_PERCENT = 90


def critical_path_test(survey: Survey) -> Finding:
    """The percentage of a long delay to the first activity on the longest path that reaches the project's last one."""
    if not survey.links:
        return NO_LINKS
    activities, timings = survey.activities, survey.timings
    lasting = [at for at in survey.unfinished if activities[at].duration]
    if not lasting:
        return Finding(absent="No unfinished activity has a duration.")
    schedule = survey.schedule
    driving = {node.place for node in survey.dates.longest_path}
    if not (candidates := [at for at in lasting if at in driving]):
        # A fixed date alone sets the finish, so the least float must do.
        critical = max(schedule.rules.critical_float, min(timings[at].total_float for at in lasting))
        candidates = [at for at in lasting if timings[at].total_float <= critical]
    place = min(candidates, key=lambda at: (not survey.ends.out_of[at] & FINISH, timings[at].early_start))
    activity = activities[place]
    delay = DELAY_DAYS * schedule.day_length(activity)
    before = survey.dates if schedule.finish is None else compute(replace(schedule, finish=None))
    delayed, last = before.logic.node_of[place], before.logic.node_of[survey.last]
    after = early_if_lasting(before, delayed, activity.duration + delay)
    # Both are clock time, as the two activities may work on different calendars.
    finish = before.early.finish[delayed.index]
    given = delayed.calendar.after(finish, delay) - finish
    arrived = after.finish[last.index] - before.early.finish[last.index]
    value = min(100, max(0, 100 * arrived / given))
    return Finding(value, [place] if value < LEAST_PERCENT else [])


def reverse_critical(survey: Survey) -> Finding:
    """The activities that would delay the project if they were shortened."""
    if not survey.links:
        return NO_LINKS
    found = [node.place for node in delayed_by_a_cut(survey.dates)]
    return Finding(len(found), found)
