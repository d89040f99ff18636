"""The next command, as the user would type it in the file's folder."""

import re
from pathlib import PureWindowsPath
from typing import Any

from pmtools.analysis.common.goal import Goal
from pmtools.model.schedule import PRICING_WORKBOOK, Schedule


def command(name: str, schedule: Schedule, options: list[str]) -> str:
    """It reads the file as it was read, and is quoted as Windows and other systems both take it."""
    reading: dict[str, Any] = {
        **schedule.read_with,
        **{key: _file(path) for key, path in schedule.files.items()},
    }
    parts = ["pmtools", name, reading.pop(PRICING_WORKBOOK, None) or _file(schedule.source)]
    for field, header in reading.pop("columns", {}).items():
        parts += ["--column", f"{field}={header}"]
    for key, value in reading.items():
        parts += ["--" + key.replace("_", "-"), str(value)]
    return " ".join(part if re.fullmatch(r"[\w.%=:+-]+", part) else f'"{part}"' for part in (*parts, *options))


def aim(goal: Goal, limit: int | None) -> list[str]:
    """The options that ask for a goal by a deadline."""
    target = ["--target", goal.target.id] if goal.target else []
    if limit is None:
        return target
    own = goal.target.required_finish if goal.target else None
    if goal.required or limit == own:
        return [*target, "--deadline", "required"]
    day = goal.shown(limit)
    if day and limit > goal.dates.schedule.start and goal.overrun(goal.resolve(day.date())) == goal.overrun(limit):
        return [*target, "--deadline", f"{day:%Y-%m-%d}"]
    return [*target, "--deadline", f"{max(goal.dates.days(limit), 0):.6f}".rstrip("0").rstrip(".")]


def _file(source: str) -> str:
    return PureWindowsPath(source).name or "FILE"
