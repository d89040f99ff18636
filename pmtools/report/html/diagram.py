"""The arrow diagram in a page: in one piece for the screen, and on sheets for print."""

from typing import NamedTuple

from markupsafe import Markup

from pmtools.report.model.charts import Arrows


class View(NamedTuple):
    name: str
    picture: Markup
    sheets: list[Markup]


def diagram_views(arrows: Arrows) -> list[View]:
    """The page opens on the first."""
    from pmtools.report.diagram.panels import Diagram
    from pmtools.report.diagram.svg import render_sheets, render_svg

    return [
        View(each.arrows.view, Markup(render_svg(each)), list(map(Markup, render_sheets(each))))
        for each in map(Diagram, filter(None, (arrows, arrows.other)))
    ]
