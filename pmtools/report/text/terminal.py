"""The report on a screen: the answer first, then as much detail as fits."""

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from pmtools.report import first_page, words
from pmtools.report.model.questions import FirstPage
from pmtools.report.model.story import Report
from pmtools.report.model.tables import Kind, Mark, Table
from pmtools.report.text.answer import answer_lines, in_brief
from pmtools.report.text.plot import text_plot

MOST_ROWS = 40
_NARROWEST_TEXT = 20
_WIDEST_ANSWER, _LOWEST_WINDOW = 120, 24
_SIGNS = {Mark.CRITICAL: "*", Mark.NEAR_CRITICAL: "~", Mark.BEST: ">"}
_STYLES = {Mark.CRITICAL: "red", Mark.NEAR_CRITICAL: "yellow", Mark.BEST: "bold green", Mark.SUMMARY: "bold"}


def show(report: Report, console: Console, *, everything: bool = False, explain: bool = False, spare: int = 0) -> bool:
    """The answer fits the window, with `spare` lines and one for the prompt. Returns whether it is shown alone."""
    story, room = report.story(), min(console.width, _WIDEST_ANSWER)
    page = first_page.opening(story)
    if page.asked:  # Its tables follow whole, and the warnings after them.
        page = page._replace(questions=[each._replace(table=None) for each in page.questions])
    page = first_page.with_belief(page, () if page.asked else report.warnings)
    alone = not (everything or page.asked)

    def fits(page: FirstPage) -> bool:
        return everything or len(answer_lines(page, room)) <= max(console.height, _LOWEST_WINDOW) - 3 - spare

    console.print(Text(words.shortened(report.title, room), "dim"))
    page = page if fits(page) else first_page.fitted(in_brief(page), fits)
    for strong, rest in answer_lines(page, room):
        console.print(Text.assemble((strong, "bold"), rest), soft_wrap=True)
    if story.plot and (plot := text_plot(story.plot, console.width)):
        console.print(Text("\n" + "\n".join(plot)))
    for table in story.tables:
        if table.on_screen and not alone:
            console.print()
            _show_table(table, console, len(table.rows) if everything else MOST_ROWS)
    for term, meaning in story.definitions if explain else ():
        console.print(Text.assemble((f"{term}: ", "bold"), meaning))
    hints = ["--all shows every table and warning."] * alone
    hints += ["--explain defines the terms."] * (bool(story.definitions) and not explain)
    if hints:
        console.print(Text(" ".join(hints), "dim"))
    return alone


def _show_table(table: Table, console: Console, most: int) -> None:
    order = (table.screen_order or range(len(table.rows)))[:most]
    rows, marks = [table.rows[at] for at in order], [table.marks[at] if table.marks else None for at in order]
    signed = [mark for mark in _SIGNS if mark in marks]
    room = console.width - 2 * bool(signed)
    roomy = console.width >= 160
    titles = [column.title if roomy else column.short or column.title for column in table.columns]
    cells = [[words.cell(row[at], column.kind, times=roomy) for row in rows] for at, column in enumerate(table.columns)]
    widths = _fit(
        table, [max(map(cell_len, [title, *texts])) for title, texts in zip(titles, cells, strict=True)], room
    )
    drawn = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 0 if not roomy else 1, 0, 0))
    if signed:
        drawn.add_column("", width=1)
    for at in widths:
        right = table.columns[at].kind.is_numeric
        drawn.add_column(Text(titles[at]), justify="right" if right else "left", max_width=widths[at], overflow="fold")
    for at, width in widths.items():
        column = table.columns[at]
        wraps = column.wraps or (at == len(cells) - 1 and not column.spare)
        if column.kind is Kind.TEXT and at and not wraps:
            cells[at] = words.told_apart(cells[at], width)
    for number, mark in enumerate(marks):
        texts = [_SIGNS.get(mark, "") if mark else ""] * bool(signed) + [cells[at][number] for at in widths]
        drawn.add_row(*map(Text, texts), style=_STYLES.get(mark) if mark else None)
    console.print(Text(table.title, "bold"))
    console.print(drawn)
    if len(rows) < len(table.rows):
        hidden = len(table.rows) - len(rows)
        console.print(
            Text(f"... and {hidden:,} more. Add --all to see them, or -o report.xlsx for a workbook.", "bold")
        )
    notes = [*(f"{_SIGNS[mark]} {mark.value}." for mark in signed), words.visible(table.note)]
    if len(widths) < len(table.columns):
        notes.append("A wider window shows more columns.")
    if any(notes):
        console.print(Text(" ".join(notes).strip(), "dim"))


def _fit(table: Table, natural: list[int], room: int) -> dict[int, int]:
    """The width of each column that is shown: spare columns go before text is squeezed too far."""
    columns, shown = table.columns, list(range(len(natural)))
    gap = 2 if room >= 150 else 1
    least = [
        min(width, _NARROWEST_TEXT) if column.kind is Kind.TEXT and (at or column.wraps) else width
        for at, (column, width) in enumerate(zip(columns, natural, strict=True))
    ]
    while sum(least[at] + gap for at in shown) - gap > room and (spare := max(columns[at].spare for at in shown)):
        shown = [at for at in shown if columns[at].spare != spare]
    widths = {at: natural[at] for at in shown}
    excess = sum(widths.values()) + gap * (len(shown) - 1) - room
    for at in sorted(shown, key=lambda at: least[at] - natural[at]):
        taken = max(0, min(excess, natural[at] - least[at]))
        widths[at] -= taken
        excess -= taken
    return widths
