"""`pmtools paths`."""

from typing import Annotated

from pmtools.analysis.paths import paths
from pmtools.cli import options
from pmtools.cli.input import load
from pmtools.cli.output import check_outputs, emit
from pmtools.cli.parameters import Option
from pmtools.report.build.paths import paths_report


def command(
    file: options.File,
    *,
    top: Annotated[int | None, Option("N", "How many paths to list: 10, or all with --longer-than.")] = None,
    distinct: Annotated[bool, Option(help="Float paths as P6 lists them, with no activity in two.")] = False,
    through: Annotated[str | None, Option("ID", "Only paths through this activity.")] = None,
    longer_than: Annotated[str | None, Option("D", "Only paths that overrun this date, day number or cut.")] = None,
    origin: Annotated[
        str | None, Option("ID", "Only paths from this activity, measured from its start.", names="--from")
    ] = None,
    target: Annotated[str | None, Option("ID", "Only paths to this activity.", names="--target --to")] = None,
    add_link: Annotated[
        list[str] | None, Option("A,B", "What if A came before B? Add a type and lag as A,B,SS+2.")
    ] = None,
    remove_link: Annotated[list[str] | None, Option("A,B", "What if the link from A to B were removed?")] = None,
    reverse_link: Annotated[list[str] | None, Option("A,B", "What if the link from A to B were reversed?")] = None,
    reading: options.Reading,
    writing: options.Writing,
) -> None:
    """The longest paths, in order, and what changing a link would do to the finish.

    Example: pmtools paths site.xml --top 5 --through 37
    """
    check_outputs(writing, reading.inputs(file))
    result = paths(
        load(file, reading),
        top,
        distinct=distinct,
        through=through,
        longer_than=longer_than,
        target=target,
        origin=origin,
        add_links=add_link or (),
        remove_links=remove_link or (),
        reverse_links=reverse_link or (),
    )
    emit(paths_report(result), writing)
