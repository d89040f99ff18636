"""The report as plain text, whole and uncut, for a pipe or a text file."""

from pmtools.io.output.text import width
from pmtools.report import words
from pmtools.report.model.story import Report, Story
from pmtools.report.model.tables import Table

_WIDTH = 120


def render_plain(report: Report) -> str:
    story = report.story()
    told = story.sentences or _first_page(report, story)
    blocks = ["\n".join(map(words.visible, (report.title, *told)))]
    if story.plot:
        from pmtools.report.text.plot import text_plot

        blocks += filter(None, ["\n".join(text_plot(story.plot, 80))])
    blocks += [_table(table) for table in story.tables if table.on_screen]
    if story.definitions:
        blocks.append("\n".join(f"{term}: {meaning}" for term, meaning in story.definitions))
    return "\n\n".join(blocks) + "\n"


def _first_page(report: Report, story: Story) -> list[str]:
    from pmtools.report.first_page import opening, with_belief
    from pmtools.report.text.answer import text_of

    return text_of(with_belief(opening(story), report.warnings), _WIDTH)


def _table(table: Table) -> str:
    padded = []
    for at, column in enumerate(table.columns):
        # Dates and floats repeat, so each value is spelled once.
        values = [column.title, *words.column(table.rows, at)]
        texts = {value: words.cell(value, column.kind) for value in set(values)}
        widths = list(map(width, texts.values()))
        widest = max(size for size in widths if size <= 200)  # One very long name must not widen every row.
        pad = str.rjust if column.kind.is_numeric else str.ljust
        sizes = zip(texts.items(), widths, strict=True)
        spelled = {value: pad(text, widest - size + len(text)) for (value, text), size in sizes}
        padded.append(map(spelled.__getitem__, values))
    lines = map(str.rstrip, map("  ".join, zip(*padded, strict=True)))
    return "\n".join((table.title, *lines, *filter(None, [words.visible(table.note)])))
