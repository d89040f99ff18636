"""The report of `check`."""

from pmtools.analysis.check.assess import Assessment, Check
from pmtools.errors import count, some
from pmtools.report import words
from pmtools.report.model.questions import FirstPage, Question
from pmtools.report.model.story import Report, Story
from pmtools.report.model.tables import Column, Fact, Kind, Records, Table

_RESULTS = {"pass": "pass", "fail": "FAIL", "not_applicable": "n/a"}
_NOTE = "Checks 1 to 14 are DCMA's. n/a: the schedule lacks the data, which is not a pass."
_MOST_IN_A_CELL = 20


def check_report(result: Assessment) -> Report:
    schedule, main = result.schedule, Records.of(Check._fields, result.checks)
    return Report(
        schedule.name, schedule.source, result.warnings, main, lambda: {"checks": main}, lambda: _story(result)
    )


def check_table(result: Assessment) -> Table:
    """Every check with its advice, for a workbook or a page."""
    brief = _brief_table(result)
    rows = [
        (*row, _offenders(each, _MOST_IN_A_CELL), each.advice if each.activities or each.value is None else None)
        for row, each in zip(brief.rows, result.checks, strict=True)
    ]
    columns = [*brief.columns, Column("Where", wraps=True), Column("Advice")]
    return Table(brief.title, columns, rows, _NOTE, on_screen=False)


def _story(result: Assessment) -> Story:
    failed, absent = len(result.failures), [each for each in result.checks if each.value is None]
    passed = sum(_result(each) == "pass" for each in result.checks)
    rest = len(result.checks) - failed - passed - len(absent)
    sentences = [
        f"Of {count(len(result.checks), 'check')}: {failed} failed, {passed} passed, {len(absent)} not applicable"
        + (f", {rest} for information." if rest else ".")
    ]
    sentences += dict.fromkeys(each.advice for each in absent)
    facts = [Fact("Checks failed", failed), Fact("Checks passed", passed), Fact("Not applicable", len(absent))]
    tables = [_brief_table(result), _advice_table(result), check_table(result), _flagged_table(result)]
    return Story([" ".join(sentences)], facts, tables, first_page=lambda: _first_page(result, sentences))


def _first_page(result: Assessment, sentences: list[str]) -> FirstPage:
    names = {each.id: each.name or each.id for each in result.schedule.activities if not each.external}
    rows = [
        (each.title, _amount(each.value, each), _limit(each), some(map(names.__getitem__, each.activities), 1))
        for each in result.failures
    ]
    table = Table("Failed checks", list(map(Column, ("Check", "Value", "Limit", "Where"))), rows)
    questions = [Question("What fails?", ["The detail says how to mend each."], table)] * bool(rows)
    return FirstPage(sentences[0], questions, doubts=sentences[1:], asked=True)


def _brief_table(result: Assessment) -> Table:
    columns = [Column("No.", Kind.NUMBER), *map(Column, ("Check", "Result", "Value", "Limit"))]
    rows = [
        (number, each.title, _result(each), _amount(each.value, each), _limit(each), len(each.activities) or None)
        for number, each in enumerate(result.checks, start=1)
    ]
    return Table("Schedule check", [*columns, Column("Activities", Kind.NUMBER)], rows, _NOTE, in_files=False)


def _advice_table(result: Assessment) -> Table:
    rows = [(each.title, f"{_offenders(each, 5)}. {each.advice}") for each in result.failures]
    note = "-o check.xlsx or --format json lists every activity."
    columns = [Column("Check", wraps=True), Column("Where, and what")]
    return Table("What to do", columns, rows, note, on_screen=bool(rows), in_files=False)


def _flagged_table(result: Assessment) -> Table:
    names = {activity.id: activity.name for activity in result.schedule.activities if not activity.external}
    rows = [(each.title, _result(each), key, names[key]) for each in result.checks for key in each.activities]
    return Table("Flagged activities", list(map(Column, ("Check", "Result", "ID", "Name"))), rows, on_screen=False)


def _offenders(check: Check, most: int) -> str | None:
    return some(check.links or check.activities, most) or None


def _result(check: Check) -> str:
    return "info" if check.threshold is None and check.value is not None else _RESULTS[check.status]


def _amount(value: float | None, check: Check) -> str | None:
    return None if value is None else words.number(value) + "%" * (check.unit == "percent")


def _limit(check: Check) -> str | None:
    if not check.threshold:
        return None if check.threshold is None else "0"
    return f"{'>=' if check.at_least else '<='} {_amount(check.threshold, check)}"
