"""The time-cost curve as a chart of Excel's own, beside its table."""

import math
from collections.abc import Sequence
from typing import Any

from openpyxl.chart import Reference, ScatterChart
from openpyxl.chart.series_factory import SeriesFactory
from openpyxl.utils import get_column_letter

from pmtools.report.model import Plot, Table

_COLOURS = ("1F3A5F", "C55A11")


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
    unit = 10 ** math.floor(math.log10(max(max(values) - min(values), 2) / 2))
    axis.scaling.min, axis.scaling.max = (
        math.floor(min(values) / unit) * unit,
        (math.floor(max(values) / unit) + 1) * unit,
    )
    axis.delete, axis.number_format, axis.crosses = False, "#,##0", "min"
