"""The time-cost curve in plain characters."""

from pmtools.report import words
from pmtools.report.model.charts import Plot

_HEIGHT, _WIDEST = 11, 72


def text_plot(plot: Plot, width: int) -> list[str]:
    """Its lines; none for a single point."""
    durations, costs = plot.durations, plot.total or plot.direct
    low, high = min(costs), max(costs)
    if len(durations) < 2 or low == high:
        return []
    labels = [words.money(round(high)), *[""] * (_HEIGHT - 2), words.money(round(low))]
    margin = max(map(len, labels))
    room = max(min(width, _WIDEST) - margin - 3, 10)
    grid = [[" "] * room for _ in labels]
    for at in sorted(range(len(costs)), key=lambda at: at == plot.best):
        column = round((durations[at] - durations[0]) / (durations[-1] - durations[0]) * (room - 1))
        grid[round((high - costs[at]) / (high - low) * (_HEIGHT - 1))][column] = (
            "O" if plot.total and at == plot.best else "*"
        )
    first, last = words.number(durations[0]), words.working_days(durations[-1])
    return [
        "Total cost (O is the best)" if plot.total else "Days cut" if plot.in_days else "Direct cost",
        *(f"{label:>{margin}} |{''.join(row)}".rstrip() for label, row in zip(labels, grid, strict=True)),
        f"{'':{margin}} +{'-' * room}",
        f"{'':{margin}}  {first}{last:>{max(room - len(first), 1)}}",
    ]
