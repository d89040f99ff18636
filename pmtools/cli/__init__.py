"""The command line. Each command lives in a module of its name, and only the one that is run is loaded."""

import gc
import io
import sys
from importlib import import_module
from typing import Annotated

import typer

from pmtools._version import __version__
from pmtools.errors import PmtoolsError

COMMANDS = ("analyze",)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"pmtools {__version__}")
        raise typer.Exit


def _top(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Floats, critical paths and the cheapest way to meet a date, for construction schedules.

    Example: pmtools analyze site.xml --deadline 2027-05-28 -o report.xlsx
    """


def build(arguments: list[str]) -> typer.Typer:
    """The application, with only the command that the arguments name, if they name one."""
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_top)
    for name in arguments[:1] if arguments and arguments[0] in COMMANDS else COMMANDS:
        app.command(name)(import_module(f"pmtools.cli.{name}").command)
    return app


def _prepare_streams() -> None:
    """A pipe gets UTF-8. A console keeps its own encoding, and shows ? for what that lacks."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")


def main() -> None:
    # A run builds one large model and ends: searching it for garbage again and again only costs time.
    gc.disable()
    _prepare_streams()
    try:
        build(sys.argv[1:])(prog_name="pmtools")
    except PmtoolsError as error:
        from pmtools.cli.output import tell

        tell("Error", str(error))
        sys.exit(error.exit_code)
    except KeyboardInterrupt:
        sys.exit(130)
