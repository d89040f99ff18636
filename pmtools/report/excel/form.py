"""The estimator's workbook: the form with its marked and validated cells, the instructions, and the form for links."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.properties import Outline

from pmtools._version import __version__
from pmtools.io.output.workbook import DATE, HEADER, MONEY, Book, Look, fitted
from pmtools.limits import LONGEST_WEEK
from pmtools.report import words
from pmtools.report.model.charts import Form
from pmtools.report.model.story import Report
from pmtools.report.model.tables import Cell

Remembered = Sequence[tuple[str, str | float]]

_INPUT_HEADER = HEADER._replace(colour="000000", fill="F2C94C", boxed=True)
_INPUT_FILL, _MARKED_FILL = "FFF9DB", "DDEFDD"
_TEXT_COLUMNS = ("ID", "UID", "Name", "WBS", "How", "Cost Function", "Package", "Becomes")
_WIDTHS = {
    "ID": (7, 24),
    "UID": (7, 24),
    "Priority": (12, 12),
    "Name": (24, 50),
    "WBS": (10, 34),
    "How": (30, 44),
    "Package": (16, 30),
    "Becomes": (16, 30),
    "Predecessor": (14, 24),
    "Successor": (13, 24),
    "Cost Function": (22, 44),
}
_SPARE_ROWS = 200  # that are checked below the table, for alternatives
_INSTRUCTIONS = (
    ("What to do", "Fill in the yellow cells of the activities that can be shortened. Begin with the green rows."),
    ("All or nothing", "Days Saved and Extra Cost. A second crew saves 5 days for 12,000, or is not hired."),
    ("By the day", "Days Saved and Cost per Day. The plan takes any number of days up to that."),
    ("How", "A few words on what is done. They appear in the plan."),
    (
        "A longer week",
        "Hours per Week, such as 60, in place of Days Saved. The days and the price are worked out from the "
        "schedule's labour, or from the Labour Cost of the whole activity.",
    ),
    (
        "An overlap, or other logic",
        "On the sheet Links, write what a link Becomes, with its Extra Cost: SS+3d for an overlap, FS+1d for another "
        "lag, another activity's ID, or none. Add a row for any other link, or for another way to change one.",
    ),
    (
        "A package",
        "Give rows one name under Package, on either sheet, if they are taken together or not at all. Their extra "
        "costs add up, and an empty one is 0.",
    ),
    ("Another way", "Copy the row, and fill that in too. The plan takes at most one row of an activity."),
    ("It cannot be shortened", "Type 0 under Days Saved. An empty row is not shortened either, except by --assume."),
    (
        "How sure it is",
        "Optimistic, Most Likely and Pessimistic days for what is still to do. Only pmtools risk needs them.",
    ),
    ("Other columns", "Sort and filter as you like, but leave their cells as they are."),
    (
        "The folded columns",
        "The + above the last column opens them. Their costs and durations are the whole activity's: Crash Duration "
        "with Crash Cost or Cost per Day; Duration 1 with Cost 1, and so on; or Min Duration, Max Duration and a "
        "Cost Function of x days, such as 900*exp(-x/20).",
    ),
    ("Then", "Save this workbook, and run pmtools crash with its name."),
)
_PACKAGE = "Rows with one name here, on either sheet, are taken together or not at all. Their extra costs add up."
_REMEMBERED = "pmtools reads the rows below to find the schedule and the deadline. Keep this sheet."


class _Rule(NamedTuple):
    """The least and the most that a column takes, as formulas for its first cell."""

    prompt: str
    error: str = "Type a number, 0 or more."
    least: str | None = "0"
    most: str | None = None


_LINK_RULES = {
    "Becomes": _Rule(
        "The new link, as in a Predecessors cell: SS+3d for an overlap, FS+1d for another lag, another activity's ID, "
        "or none.",
        least=None,
    ),
    "Extra Cost": _Rule("The price of making this change, or 0."),
    "How": _Rule("What makes it possible, such as: temporary roof.", least=None),
    "Package": _Rule(_PACKAGE, least=None),
}


def render_template(form: Form, report: Report, remembered: Remembered, links: Form | None = None) -> bytes:
    book = Book()
    cells = (f"${get_column_letter(form.headers.index(each) + 1)}2" for each in ("Duration", form.left, "Cost"))
    _form(book, "Options", form, _rules(*cells))
    _instructions(book, report, remembered)
    if links:
        _form(book, "Links", links, _LINK_RULES)
    return book.save()


def _form(book: Book, title: str, form: Form, rules: dict[str, _Rule]) -> None:
    headers, rows = form.headers, form.rows
    # Headers wrap, so the values alone set a width.
    widths = list(map(_width, headers, fitted([""] * len(headers), rows)))
    sheet = book.sheet(title, widths, header_rows=1, frozen_columns=2)
    _fold(sheet, len(headers) - form.folded + 1, len(headers))
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(headers))}{len(rows) + 1}"
    _validate(sheet, form, rules)
    book.row(sheet, [(each, _INPUT_HEADER if each in form.inputs else HEADER) for each in headers], 48)
    for at, row in enumerate(rows):
        cells = zip(headers, row, strict=True)
        looks = [(value, _look(header, value, header in form.inputs, at < form.marked)) for header, value in cells]
        book.wrapped_row(sheet, looks)


def _fold(sheet: Any, first: int, last: int) -> None:
    """Makes a closed group of columns, whose button stands over the column before it."""
    sheet.sheet_properties.outlinePr = Outline(summaryRight=False)
    sheet.sheet_format.outlineLevelCol = 1
    sheet.column_dimensions[get_column_letter(first - 1)].collapsed = True
    for number in range(first, last + 1):
        column = sheet.column_dimensions[get_column_letter(number)]
        column.outlineLevel, column.hidden = 1, True


def _kind(header: str) -> str:
    """Predecessor Name is drawn as Name is."""
    return header.removeprefix("Predecessor ").removeprefix("Successor ")


def _width(header: str, fitting: float) -> float:
    if header in ("Start", "Finish", "Holds Until"):
        return 11.5
    least, most = _WIDTHS.get(_kind(header), (13 if "Cost" in header else 11, 24))
    return min(max(fitting * 1.06, least), most)


def _look(header: str, value: Cell, is_input: bool, is_marked: bool) -> Look:
    if _kind(header) in (*_TEXT_COLUMNS, "Predecessor", "Successor"):
        shown = "@"  # so that -x^2 may be typed
    elif "Cost" in header:
        shown = MONEY
    elif isinstance(value, datetime):
        shown = DATE
    else:
        shown = "0.00" if isinstance(value, float) and round(value, 2) != value else "General"
    align = "center" if header == "Priority" else None
    fill = _INPUT_FILL if is_input else _MARKED_FILL if is_marked else ""
    return Look(shown, fill=fill, boxed=True, wrap=_kind(header) in ("Name", "WBS", "How"), align=align)


def _validate(sheet: Any, form: Form, rules: dict[str, _Rule]) -> None:
    letters = {header: get_column_letter(number) for number, header in enumerate(form.headers, start=1)}
    for header in form.inputs:
        rule = rules.get(header) or rules[header.rstrip("0123456789") + "n"]
        validation = DataValidation(
            type="decimal" if rule.least else None,
            operator="between" if rule.most else "greaterThanOrEqual" if rule.least else None,
            formula1=rule.least,
            formula2=rule.most,
            allow_blank=True,
            showInputMessage=True,
            showErrorMessage=True,
            errorStyle="warning",  # since 2 days or $1.2k is read, though it is no number to Excel
            promptTitle=header,
            prompt=rule.prompt,
            errorTitle=header,
            error=rule.error,
        )
        validation.add(f"{letters[header]}2:{letters[header]}{len(form.rows) + 1 + _SPARE_ROWS}")
        sheet.data_validations.append(validation)


def _rules(duration: str, left: str, cost: str) -> dict[str, _Rule]:
    """By header, given the cells that the rules refer to."""
    done = f"IF(ISNUMBER({left}),ROUND({duration}-{left},6),0)"
    too_short = "Type a number of days, no less than the work already done"
    shortest = _Rule(
        "The fewest days that the whole activity can take.", f"{too_short} and no more than Duration.", done, duration
    )
    return {
        "Days Saved": _Rule(
            "The days that can be saved, or 0 for none. Then give Cost per Day or Extra Cost.",
            "Type a number of days, less than what is still to do.",
            most=left,
        ),
        "Extra Cost": _Rule("All or nothing: the price of saving all of those days. Give this or Cost per Day."),
        "How": _Rule("What is done to save the days, such as: second crew.", least=None),
        "Package": _Rule(_PACKAGE, least=None),
        "Hours per Week": _Rule(
            "The hours that each person would work in a longer week, such as 60. Leave Days Saved empty.",
            f"Type the hours of the whole week, at most {LONGEST_WEEK}.",
            most=str(LONGEST_WEEK),
        ),
        "Labour Cost": _Rule("The whole activity's, at normal hours. Empty counts as the schedule's own labour."),
        "Labour Hours": _Rule("The whole activity's. Empty counts as the schedule's own labour."),
        "Optimistic": _Rule("For pmtools risk: the fewest days that what is still to do could take, unshortened."),
        "Most Likely": _Rule("For pmtools risk: the days that it most likely takes. Empty counts as Still to Do."),
        "Pessimistic": _Rule("For pmtools risk: the most days that what is still to do could take, unshortened."),
        "Cost": _Rule("The whole cost at the planned duration. Empty counts as the schedule's own cost, or 0."),
        "Crash Duration": shortest,
        "Crash Cost": _Rule(
            "The whole cost at the Crash Duration. Give this or Cost per Day.",
            "Type the whole cost when crashed, which is no less than Cost.",
            f"N({cost})",
        ),
        "Cost per Day": _Rule("The price of each day saved, for any number up to Days Saved. Give this or Extra Cost."),
        "Duration n": _Rule("The days that the whole activity takes if done another way.", f"{too_short}.", done),
        "Cost n": _Rule("The whole cost of doing it that way."),
        "Min Duration": shortest._replace(prompt="The fewest days for which the Cost Function holds."),
        "Max Duration": _Rule(
            "The most days for which the Cost Function holds. Empty counts as Duration.",
            "Type a number of days, no less than Duration.",
            duration,
        ),
        "Cost Function": _Rule("The whole cost for x days, such as 900*exp(-x/20), with no = before it.", least=None),
    }


def _instructions(book: Book, report: Report, remembered: Remembered) -> None:
    story, sheet = report.story(), book.sheet("Instructions", [26, 100])
    about = [(fact.label, words.cell(fact.value, fact.kind)) for fact in story.facts if fact.value is not None]
    about += [("Source", report.source), ("Made by", f"pmtools {__version__}"), *report.settings.items()]
    blocks = (
        [("Project", report.title), *(("", sentence) for sentence in story.sentences)],
        [*_INSTRUCTIONS, *story.definitions],
        [*about, *(("Warning", warning) for warning in report.warnings)],
    )
    lines: list[tuple[str, str | float]] = [
        (label, words.visible(text)) for block in blocks for label, text in (*block, ("", ""))
    ]
    lines += [("Remembered", _REMEMBERED), *remembered]
    for label, text in lines:
        book.wrapped_row(sheet, [(label, Look(bold=True)), (text, Look("@", wrap=True, align="left"))])
