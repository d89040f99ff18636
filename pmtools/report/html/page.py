"""Puts the page together."""

import re
from base64 import b64encode
from hashlib import sha256
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from pmtools.report import first_page, words
from pmtools.report.html import figures
from pmtools.report.html.diagram import diagram_views
from pmtools.report.html.gantt import gantt_chart
from pmtools.report.html.tables import ROWS_A_PAGE, fact_text, table_view
from pmtools.report.model.story import Report

_UNBROKEN = re.compile(r"\b\d\d? [A-Z][a-z]{2} \d{4}\b|\B--[a-z-]{3,20}|\b\d{4}-\d\d-\d\d\b")
_PACKAGE = "pmtools.report.html"


def render_html(report: Report) -> bytes:
    story = report.story()
    extras = story.extras()
    script = _asset("page.js") + _asset("gantt.js")
    environment = Environment(
        loader=PackageLoader(_PACKAGE),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {"visible": words.visible, "bars": figures.bars_view, "lines": figures.lines_view}
    environment.filters |= {"shortened": words.shortened, "cells": first_page.cells_within, "prose": _prose}
    parts = environment.get_template("page.html").generate(
        report=report,
        first=first_page.on_a_sheet(report, story),
        facts=[(fact.label, fact_text(fact)) for fact in story.facts if fact.value is not None],
        gantt=gantt_chart(extras.gantt) if extras.gantt and extras.gantt.bars else None,
        tables=[table_view(table) for table in (*story.tables, *extras.tables) if table.in_files],
        diagram=diagram_views(extras.arrows()) if extras.arrows else None,
        definitions=dict((*story.definitions, *extras.definitions)),
        rows_a_page=ROWS_A_PAGE,
        style=Markup().join(map(_asset, ("page.css", "answer.css", "charts.css", "gantt.css", "print.css"))),
        script=script,
        script_hash=b64encode(sha256(script.encode()).digest()).decode(),
    )
    return b"".join(part.encode(errors="replace") for part in parts)


def _prose(text: str) -> Markup:
    """Text in which no line ends within a date or an option."""
    return Markup(_UNBROKEN.sub(r'<span class="unbroken">\g<0></span>', str(escape(words.visible(text)))))


def _asset(name: str) -> Markup:
    return Markup((files(_PACKAGE) / "static" / name).read_text(encoding="utf-8"))
