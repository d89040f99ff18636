"""Finds the command and runs it. Each lives in a module of its name, and only the one that is run is loaded."""

import sys
from importlib import import_module
from inspect import Parameter, Signature
from typing import TYPE_CHECKING, Annotated, Any

from pmtools._version import __version__
from pmtools.cli.parameters import Argument, Command, Taken, call, taken_by
from pmtools.cli.plain_line import values_in

if TYPE_CHECKING:
    from typer import Typer

COMMANDS = (
    "analyze", "paths", "network", "simplify", "template", "crash", "curve", "risk", "check", "compare", "convert",
)  # fmt: skip
_HELP = """Floats, critical paths and the cheapest way to meet a date, for construction schedules.

Example: pmtools analyze site.xml --deadline 2027-05-28 -o report.xlsx
"""


def run(arguments: list[str]) -> None:
    """typer gives the help, and reads every line that is not plain."""
    if arguments and arguments[0] in COMMANDS:
        command = command_called(arguments[0])
        if (values := values_in(arguments[1:], list(taken_by(command)))) is not None:
            call(command, values)
            sys.exit(0)  # as typer does
    build(arguments)(arguments, prog_name="pmtools")


def command_called(name: str) -> Command:
    command: Command = import_module(f"pmtools.cli.commands.{name}").command
    return command


def build(arguments: list[str]) -> "Typer":
    """The typer application, with only the command that the arguments name, if they name one."""
    import typer

    def print_version(asked: bool) -> None:
        if asked:
            print(f"pmtools {__version__}")
            raise typer.Exit

    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    option = typer.Option("--version", callback=print_version, is_eager=True, help="Show the version and exit.")

    @app.callback(help=_HELP)
    def top(version: Annotated[bool, option] = False) -> None: ...

    for name in arguments[:1] if arguments and arguments[0] in COMMANDS else COMMANDS:
        command = command_called(name)
        app.command(name, help=command.__doc__)(_for_typer(command))
    return app


def _for_typer(command: Command) -> Command:
    """A function whose signature has all that a command takes, in typer's terms."""

    def spread(**values: Any) -> None:
        call(command, values)

    parameters = list(map(_parameter, taken_by(command)))
    spread.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    spread.__annotations__ = {each.name: each.annotation for each in parameters}
    return spread


def _parameter(taken: Taken) -> Parameter:
    import typer

    name, kind, declared, default = taken
    usual: dict[str, Any] = {"metavar": declared.metavar, "help": declared.help, "readable": False}
    if isinstance(declared, Argument):
        told = typer.Argument(**usual)
    else:
        names = [" /" * (default is True) + each for each in taken.names]  # typer's spelling of "only to turn it off"
        told = typer.Option(*names, **usual, case_sensitive=False, show_default=default is not True)
    return Parameter(name, Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, told])
