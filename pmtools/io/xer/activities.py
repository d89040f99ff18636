"""One TASK row as an activity."""

from pmtools.io.xer.calendars import Calendars
from pmtools.io.xer.tables import Row
from pmtools.model.calendar import Calendar
from pmtools.model.schedule import Activity, Constraint, ConstraintType, Milestone, Progress, StoredDates

_CONSTRAINTS = {
    "CS_ALAP": ConstraintType.ALAP,
    "CS_MSO": ConstraintType.MSO,
    "CS_MSOA": ConstraintType.SNET,
    "CS_MSOB": ConstraintType.SNLT,
    "CS_MEO": ConstraintType.MFO,
    "CS_MEOA": ConstraintType.FNET,
    "CS_MEOB": ConstraintType.FNLT,
    "CS_MANDSTART": ConstraintType.MSO,
    "CS_MANDFIN": ConstraintType.MFO,
}
_MILESTONES = {"TT_Mile": Milestone.START, "TT_FinMile": Milestone.FINISH}
HAMMOCKS = ("TT_LOE", "TT_WBS")


def read_activity(row: Row, calendars: Calendars, calendar_id: str, data_date: int) -> Activity:
    """`calendar_id` is the project's, for a row that names none."""
    milestone = _MILESTONES.get(row["task_type"])
    field = "remain_drtn_hr_cnt" if row["remain_drtn_hr_cnt"] else "target_drtn_hr_cnt"
    remaining = 0 if milestone else row.hours(field)
    if remaining < 0:
        raise row.bad(field, "0 or more")
    activity = Activity(
        row["task_code"] or row["task_id"], row["task_name"], remaining, row["task_id"], milestone=milestone
    )
    key = row["clndr_id"] or calendar_id
    activity.calendar, activity.day = calendars.get(key, activity.label), calendars.day(key)
    activity.active = row["task_type"] not in HAMMOCKS
    activity.constraints = tuple(filter(None, (_constraint(row, suffix) for suffix in ("", "2"))))
    dates = (
        row.date("early_start_date"),
        row.date("early_end_date"),
        row.date("late_start_date"),
        row.date("late_end_date"),
    )
    activity.stored = StoredDates(*dates)
    _set_progress(activity, row, activity.calendar, data_date)
    return activity


def _constraint(row: Row, suffix: str) -> Constraint | None:
    code = row["cstr_type" + suffix]
    if not code:
        return None
    if code not in _CONSTRAINTS:
        raise row.bad("cstr_type" + suffix, "one of P6's constraints")
    if code == "CS_ALAP":
        return Constraint(ConstraintType.ALAP)
    date = row.date("cstr_date" + suffix)
    if date is None:
        raise row.bad("cstr_date" + suffix, f"the date that {code} needs")
    return Constraint(_CONSTRAINTS[code], date, mandatory="MAND" in code)


def _set_progress(activity: Activity, row: Row, calendar: Calendar, data_date: int) -> None:
    """A started activity's duration is its time so far and what remains, P6's At Completion Duration."""
    start, finish = row.date("act_start_date"), row.date("act_end_date")
    status = row["status_code"] or ("TK_Complete" if finish else "TK_Active" if start else "")
    if status == "TK_Complete" or (activity.milestone and status == "TK_Active"):
        finish = finish or start or data_date
        start = min(start or finish, finish)
        activity.progress, activity.duration = Progress(start, finish), calendar.between(start, finish)
    elif status == "TK_Active":
        start, suspended, resume = start or data_date, row.date("suspend_date"), row.date("resume_date")
        done = calendar.between(start, max(start, data_date))
        if suspended:
            done -= max(0, calendar.between(max(suspended, start), min(resume or data_date, data_date)))
        activity.progress = Progress(start, None, activity.duration, max(data_date, resume or data_date))
        activity.duration += max(done, 0)
