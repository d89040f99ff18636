"""A whole report. Its parts are worked out, and their modules loaded, only for the formats that need them."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from types import MappingProxyType
from typing import TYPE_CHECKING, NamedTuple

from pmtools.report.model.tables import Fact, Records, Table

if TYPE_CHECKING:
    from pmtools.report.model.charts import Arrows, Gantt, Plot
    from pmtools.report.model.questions import FirstPage


class Extras(NamedTuple):
    """What only a workbook or a page shows. Its tables and definitions come after the story's own."""

    tables: Sequence[Table] = ()
    gantt: "Gantt | None" = None
    arrows: "Callable[[], Arrows] | None" = None
    definitions: Sequence[tuple[str, str]] = ()


class Story(NamedTuple):
    """What a person reads: the first page, and the figures and tables behind it.

    A pipe gets the `sentences`, or the first page if there are none. Without a `first_page`, they make one.
    """

    sentences: Sequence[str]
    facts: Sequence[Fact]
    tables: Sequence[Table]
    definitions: Sequence[tuple[str, str]] = ()
    plot: "Plot | None" = None
    extras: Callable[[], Extras] = Extras
    first_page: "Callable[[], FirstPage] | None" = None


class Report(NamedTuple):
    """`main` is what CSV prints. `document` and `story` are worked out only for the formats that need them."""

    title: str
    source: str
    warnings: Sequence[str]
    main: Records
    document: Callable[[], dict[str, object]]
    story: Callable[[], Story]
    settings: Mapping[str, str] = MappingProxyType({})

    def told_once(self) -> "Report":
        """The same report, whose story is worked out only once for all the outputs that need it."""

        @cache
        def story() -> Story:
            whole = self.story()
            return whole._replace(extras=cache(whole.extras))

        return self._replace(story=story)
