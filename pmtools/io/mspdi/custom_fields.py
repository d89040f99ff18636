"""Custom task fields, read by their aliases: crash options, estimates, labour, and the IDs of a converted table."""

import re

from pmtools import limits
from pmtools.io.mspdi.tasks import Task
from pmtools.io.mspdi.values import Fields, parse_duration
from pmtools.model.estimates import HINT
from pmtools.model.schedule import Schedule
from pmtools.model.spelling import plain
from pmtools.model.time import MINUTE

_FIRST = 188743680
TEXT_FIELDS = [_FIRST + at for at in (51, 54, 57, 60, 63, *range(66, 71), *range(317, 337))]
NUMBER_FIELDS = [_FIRST + at for at in (*range(87, 92), *range(302, 317))]
_COST_FIELDS = {str(_FIRST + at) for at in (*range(106, 109), *range(258, 265))}  # their values are in hundredths
_NUMBERS = {*map(str, NUMBER_FIELDS), *_COST_FIELDS}

ORIGINAL_ID, ORIGINAL_UID = "Original ID", "Original UID"
_OPTION = (
    r"(crash|min|max|minimum|maximum)duration|crash(time|days|cost)|(normal)?cost|(crash)?costper(day|week)"
    r"|(duration|cost)\d+|costfunction|how\d*"
)


def read_custom_fields(project: Fields, tasks: list[Task], schedule: Schedule) -> None:
    aliases = {
        each.text("Alias"): each.text("FieldID") for each in project.each("ExtendedAttributes", "ExtendedAttribute")
    }
    for alias, attribute in ((ORIGINAL_ID, "id"), (ORIGINAL_UID, "uid")):
        values = [task.custom.get(aliases.get(alias, ""), "") for task in tasks]
        # Once tasks have been added or copied in MS Project, its own IDs are the ones to go by.
        if all(values) and len(set(values)) == len(values):
            for task, value in zip(tasks, values, strict=True):
                setattr(task.activity, attribute, value)
    labour = {plain(alias).replace("labor", "labour"): field for alias, field in aliases.items()}
    hours, cost = (labour.get(name, "") for name in ("labourhours", "labourcost"))
    for task in tasks if hours or cost else ():
        task.activity.set_labour(_figure(hours, task), _figure(cost, task))
    options = {
        alias: field
        for alias, field in aliases.items()
        if re.fullmatch(_OPTION, re.sub(r"\(.*|[\W_]", "", alias.lower()))
    }
    savings = {alias: field for alias, field in aliases.items() if plain(alias) in ("dayssaved", "extracost")}
    if "dayssaved" in map(plain, savings):
        options |= savings
    if options:
        from pmtools.io.options.fields import from_custom_fields

        rows = [[_cell(field, task.custom.get(field, "")) for field in options.values()] for task in tasks]
        from_custom_fields(schedule, list(options), rows)
    if any(re.search(HINT, each) for each in aliases):
        from pmtools.io.options.estimates import estimates_from_fields

        rows = [[_cell(field, task.custom.get(field, "")) for field in aliases.values()] for task in tasks]
        estimates_from_fields(schedule, list(aliases), rows)


def _figure(field: str, task: Task) -> float | None:
    """MS Project exports a field that was left empty as 0."""
    cell = _cell(field, task.custom.get(field, ""))
    return cell if isinstance(cell, float) and 0 < cell <= limits.LARGEST_COST else None


def _cell(field: str, value: str) -> str | float:
    if field in _NUMBERS and re.fullmatch(r"-?\d+(\.\d+)?([eE][-+]?\d+)?", value):
        return float(value) / (100 if field in _COST_FIELDS else 1)
    ticks = parse_duration(value) if value.startswith("PT") else None
    return value if ticks is None else f"{ticks / MINUTE} min"
