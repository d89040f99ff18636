"""Generated schedules of any size. The same size gives the same schedule."""

import csv
import random
from pathlib import Path

import pmtools

_CODES = {"FF": 0, "FS": 1, "SF": 2, "SS": 3}
_HOURS = "".join(
    f"<WorkingTime><FromTime>{begin}:00:00</FromTime><ToTime>{end}:00:00</ToTime></WorkingTime>"
    for begin, end in (("08", "12"), ("13", "17"))
)


def network(size: int) -> list[tuple[int, list[tuple[int, str, int]]]]:
    """Each activity's days and its links (predecessor, type, lag): 1.8 links an activity, a third of them not FS."""
    rng, reach, rows = random.Random(size), max(size // 50, 10), []
    for number in range(1, size + 1):
        before = (
            {rng.randint(max(1, number - reach), number - 1) for _ in range(rng.choice((1, 1, 2, 2, 3)))}
            if number > 1
            else ()
        )
        kinds = ("FS",) * 7 + ("SS", "SS", "FF", "SF")
        links = [(each, rng.choice(kinds), rng.choice((0, 0, 0, 0, 1, 2, 5, -1))) for each in sorted(before)]
        rows.append((rng.randint(1, 20), links))
    return rows


def write_csv(path: Path, size: int, *, priced: bool = False, shuffled: bool = False) -> Path:
    lines = ["ID,Name,Duration,Predecessors" + ",Crash Duration,Cost per Day" * priced]
    for number, (days, links) in enumerate(network(size), start=1):
        cell = ",".join(
            f"{each}{kind}{lag:+}d" if lag else f"{each}{kind}".removesuffix("FS") for each, kind, lag in links
        )
        lines.append(
            f'{number},Activity {number},{days},"{cell}"' + f",{days - days // 3},{100 + number % 900}" * priced
        )
    if shuffled:
        lines[1:] = random.Random(size).sample(lines[1:], size)
    path.write_text("\n".join(lines) + "\n")
    return path


def _calendar(uid: int, last_day: int) -> str:
    days = "".join(
        f"<WeekDay><DayType>{day}</DayType><DayWorking>{int(1 < day <= last_day)}</DayWorking>"
        + f"<WorkingTimes>{_HOURS}</WorkingTimes>" * (1 < day <= last_day)
        + "</WeekDay>"
        for day in range(1, 8)
    )
    christmas = (
        "<Exceptions><Exception><TimePeriod><FromDate>2026-01-01T00:00:00</FromDate><ToDate>2049-12-31T23:59:00</ToDate>"
        "</TimePeriod><Type>2</Type><Month>11</Month><MonthDay>25</MonthDay><DayWorking>0</DayWorking></Exception></Exceptions>"
    )
    return (
        f"<Calendar><UID>{uid}</UID><Name>{last_day - 1} days</Name><WeekDays>{days}</WeekDays>{christmas}</Calendar>"
    )


def write_xml(path: Path, size: int, *, notes: int = 0) -> Path:
    """MS Project XML on two calendars. `notes` characters on each task make the file larger, but not the schedule."""
    with path.open("w") as file:
        file.write('<Project xmlns="http://schemas.microsoft.com/project"><StartDate>2026-03-02T08:00:00</StartDate>')
        file.write(f"<CalendarUID>1</CalendarUID><Calendars>{_calendar(1, 6)}{_calendar(2, 7)}</Calendars><Tasks>\n")
        for number, (days, links) in enumerate(network(size), start=1):
            file.write(
                f"<Task><UID>{number}</UID><ID>{number}</ID><Name>Activity "
                f"{number}</Name><OutlineLevel>1</OutlineLevel>"
                f"<Duration>PT{days * 8}H0M0S</Duration><CalendarUID>{2 if number % 7 == 0 else -1}</CalendarUID>"
                f"<Notes>{'n' * notes}</Notes>"
            )
            file.writelines(
                f"<PredecessorLink><PredecessorUID>{each}</PredecessorUID><Type>{_CODES[kind]}</Type>"
                f"<LinkLag>{lag * 4800}</LinkLag><LagFormat>7</LagFormat></PredecessorLink>"
                for each, kind, lag in links
            )
            file.write("</Task>\n")
        file.write("</Tasks></Project>\n")
    return path


def deal_again(source: Path, deadline: float, path: Path, seed: int) -> tuple[Path, str]:
    """A table of modes with those shuffled among its activities, and a deadline that is as tight as the one given."""
    with source.open(newline="") as file:
        rows = list(csv.reader(file))
    priced = [row for row in rows[1:] if row[4]]
    for row, modes in zip(priced, random.Random(seed).sample([row[2:] for row in priced], len(priced)), strict=True):
        row[2:] = modes
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    (shortest, longest), (low, high) = _durations(source), _durations(path)
    return path, str(round(low + (high - low) * (deadline - shortest) / (longest - shortest)))


def _durations(path: Path) -> tuple[float, float]:
    """The project's duration at the shortest modes, and at the longest."""
    schedule = pmtools.read(path)
    shortest = {at: each.options.shortest for at, each in enumerate(schedule.activities) if each.options}
    return pmtools.analyze(schedule.with_durations(shortest)).duration, pmtools.analyze(schedule).duration
