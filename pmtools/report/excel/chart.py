"""The time-cost curve as a chart of Excel's own, beside its table."""

import math
from collections.abc import Sequence
from datetime import date
from typing import Any

from openpyxl.chart import Reference, ScatterChart
from openpyxl.chart.series_factory import SeriesFactory
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.utils import get_column_letter

from pmtools.io.output.workbook import Book, Look
from pmtools.report import words
from pmtools.report.axes import round_step
from pmtools.report.model.charts import Plot
from pmtools.report.model.questions import Axis, Lines, Series
from pmtools.report.model.tables import Kind, Table

_COLOURS = ("1F3A5F", "C55A11")
_STYLES = (("2F6AA8", "solid"), ("B45309", "dash"), ("0F7B6C", "sysDot"), ("7B1FA2", "dashDot"), ("56616E", "lgDash"))
_SPOTS = ("diamond", "square", "triangle")


def add_chart(sheet: Any, table: Table, plot: Plot) -> None:
    """The table's first three columns are the duration, the direct cost and the total cost. Each cost gets a chart."""
    left, last = get_column_letter(len(table.columns) + 2), len(table.rows) + 1
    for number, costs in enumerate(filter(None, (plot.direct, plot.total))):
        values, durations = Reference(sheet, number + 2, 1, number + 2, last), Reference(sheet, 1, 2, 1, last)
        series, colour = SeriesFactory(values, durations, title_from_data=True), _COLOURS[number]
        series.smooth, series.marker.symbol, series.marker.size = False, "circle", 5
        series.marker.graphicalProperties.solidFill = series.marker.graphicalProperties.line.solidFill = colour
        series.graphicalProperties.line.solidFill, series.graphicalProperties.line.width = colour, 19050
        chart: Any = ScatterChart(scatterStyle="lineMarker")
        chart.series.append(series)
        chart.height, chart.width, chart.legend = 8.5, 17, None
        chart.title, chart.x_axis.title = f"{table.columns[number + 1].title} of each duration", "Working days"
        chart.title.overlay = chart.x_axis.title.overlay = False
        _scale(chart.x_axis, plot.durations)
        _scale(chart.y_axis, costs)
        sheet.add_chart(chart, f"{left}{2 + 18 * number}")
    sheet.page_setup.orientation = "landscape"


def _scale(axis: Any, values: Sequence[float]) -> None:
    """Round limits close around the values. From 0, a curve of small differences would look flat."""
    unit = round_step((max(values) - min(values)) / 6, finest=1)
    low = math.floor(min(values) / unit)
    axis.scaling.min, axis.scaling.max = low * unit, max(math.ceil(max(values) / unit), low + 1) * unit
    axis.delete, axis.number_format, axis.crosses, axis.majorUnit = False, "#,##0", "min", unit


def lines_chart(book: Book, lines: Lines, corner: tuple[int, int], far_corner: tuple[int, int]) -> Any:
    """A chart between two cells, each a column and a row from 0. Its figures go on a hidden sheet."""
    heights = [y for series in lines.series for _, y in series.points]
    rules = [Series(label, [(at, min(heights)), (at, max(heights))]) for at, label, _ in lines.rules]
    spots = [Series(label, [(x, y)]) for x, y, label in lines.spots]
    data = book.sheet("Chart data", [12, 12])
    data.sheet_state = "hidden"
    chart: Any = ScatterChart(scatterStyle="lineMarker")
    row, across, upward = 1, [], []
    for number, (label, points) in enumerate((*lines.series, *rules, *spots)):
        for x, y in points:
            across.append(_serial(x, lines.x))
            upward.append(_serial(y, lines.y))
            book.row(data, [(across[-1], Look()), (upward[-1], Look())])
        xs, ys = (Reference(data, column, row, column, row + len(points) - 1) for column in (1, 2))
        series, row = SeriesFactory(ys, xs, title=words.visible(label)), row + len(points)
        series.smooth, line, marker = False, series.graphicalProperties.line, series.marker
        if number < len(lines.series):
            colour, line.prstDash = _STYLES[number % len(_STYLES)]
            marker.symbol, marker.size = "circle" if len(points) < 90 else "none", 4
        elif len(points) > 1:
            colour, marker.symbol = "B3261E", "none"
        else:
            colour, marker.symbol, marker.size = "1C2530", _SPOTS[number % len(_SPOTS)], 10
        line.solidFill, line.width = colour, 19050
        marker.graphicalProperties.solidFill = marker.graphicalProperties.line.solidFill = colour
        chart.series.append(series)
    for drawn, axis, values in ((chart.x_axis, lines.x, across), (chart.y_axis, lines.y, upward)):
        _scale(drawn, values)
        drawn.number_format = "d mmm yy" if axis.kind is Kind.DATE else "#,##0"
        drawn.numFmt.sourceLinked = False
        drawn.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill="E8EBEE"))
        if axis.title:
            drawn.title = axis.title
            drawn.title.overlay = False
    chart.legend.position, chart.visible_cells_only, chart.roundedCorners = "r", False, False
    chart.anchor = TwoCellAnchor(
        _from=AnchorMarker(col=corner[0], row=corner[1]), to=AnchorMarker(col=far_corner[0], row=far_corner[1])
    )
    return chart


def _serial(value: float, axis: Axis) -> float:
    """Excel counts days from another day than Python does."""
    return value - date(1899, 12, 30).toordinal() if axis.kind is Kind.DATE else value
