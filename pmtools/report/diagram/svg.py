"""An arrow diagram as <svg> elements, which serve as files or inside a page: one picture, or sheets to print."""

from math import ceil

from pmtools.report.diagram import heading, text
from pmtools.report.diagram.panels import Diagram
from pmtools.report.diagram.sheets import continuations, on_sheets

_MARGIN = 16
# Inside 12 mm margins, A4 and Letter both hold this at a scale that makes the labels about 7 points.
_SHEET_WIDTH, _SHEET_HEIGHT = 1300, 870
_LEAST_SHEET_WIDTH = 1000  # so that a small diagram is not blown up
_SHEET_MARGIN = 26  # A continuation is wider than its event.
_PRINTED_MM = 255


def render_svg(diagram: Diagram) -> str:
    """Draws the network in one piece, with a title and a legend."""
    arrows = diagram.arrows
    top, y = heading.heading(arrows, diagram.pens)
    parts, y = [f'<g transform="translate({_MARGIN} {_MARGIN})">{top}</g>'], y + 2 * _MARGIN
    for panel in diagram.whole:
        parts.append(diagram.draw(panel, (_MARGIN, y), {}))
        y += panel.layout.height + _MARGIN
    width = ceil(max([heading.WIDTH, *(panel.layout.width for panel in diagram.whole)])) + 2 * _MARGIN
    return _svg(arrows.title, parts, width, ceil(y), f'width="{width}" height="{ceil(y)}"')


def render_sheets(diagram: Diagram) -> list[str]:
    """Draws the network on as many landscape sheets as it needs to be read in print. The first has the legend."""
    arrows = diagram.arrows
    top, first_top = heading.heading(arrows, diagram.pens)
    first_top, later_top = first_top + _MARGIN, heading.RUNNING_HEIGHT
    placed = on_sheets(diagram, _SHEET_WIDTH - 2 * _SHEET_MARGIN, _SHEET_HEIGHT - first_top, _SHEET_HEIGHT - later_top)
    count = placed[-1].sheet if placed else 1
    drawn, bottoms = [list[str]() for _ in range(count)], [first_top] + [later_top] * (count - 1)
    for (panel, sheet, x, y), tags in zip(placed, continuations(diagram, placed), strict=True):
        corner = x + _SHEET_MARGIN, y + (first_top if sheet == 1 else later_top)
        drawn[sheet - 1].append(diagram.draw(panel, corner, tags))
        bottoms[sheet - 1] = max(bottoms[sheet - 1], corner[1] + panel.layout.height)
    # A lone sheet is drawn larger where it has room.
    rights = (each.x + each.panel.layout.width + 2 * _SHEET_MARGIN for each in placed)
    needed = ceil(max(_LEAST_SHEET_WIDTH, bottoms[0] * _SHEET_WIDTH / _SHEET_HEIGHT, *rights))
    width = needed if count == 1 else _SHEET_WIDTH
    sheets = []
    for sheet, (parts, bottom) in enumerate(zip(drawn, bottoms, strict=True), start=1):
        head = [top if sheet == 1 else heading.running_title(arrows), heading.sheet_number(sheet, count, width)]
        size = f'width="{_PRINTED_MM}mm" height="{_PRINTED_MM * ceil(bottom) / width:.1f}mm"'
        sheets.append(_svg(f"{arrows.title}, sheet {sheet} of {count}", head + parts, width, ceil(bottom), size))
    return sheets


def _svg(title: str, parts: list[str], width: int, height: int, size: str) -> str:
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" class="pm-arrows" {size} '
            f'viewBox="0 0 {width} {height}" role="img" aria-label="Arrow diagram: {text.escaped(title)}" '
            f'font-family="Arial, Helvetica, Liberation Sans, sans-serif" font-size="{text.SIZE}">',
            f'<rect width="{width}" height="{height}" fill="#fff"/>',
            *parts,
            "</svg>\n",
        ]
    )
