"""The command line: `app` finds the command, and the modules beside it are what commands share. It may import all."""

import io
import os
import sys
from collections.abc import Callable
from contextlib import redirect_stdout

from pmtools.cli import shell, speed
from pmtools.errors import Notice, PmtoolsError, UsageError, exhausted


def _prepare_streams() -> None:
    """A pipe gets UTF-8. A console keeps its own encoding, and shows ? for what that lacks."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # closed before we began
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115, PTH123
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")


def _worded(error: PmtoolsError) -> str:
    """A screen gets the gist of a message that has one. A script gets it whole."""
    gists = (each.gist for each in error.args if isinstance(each, Notice) and sys.stderr.isatty())
    return next(gists, "") or str(error)


def _fail(message: str, code: int) -> None:
    from pmtools.cli.output import tell

    # A half-written workbook complains again as it is thrown away.
    sys.unraisablehook = lambda _: None
    tell("Error", message)
    sys.exit(code)


def _run(arguments: list[str]) -> None:
    from pmtools.cli.app import run
    from pmtools.cli.progress import bar

    arguments = shell.expanded(arguments) if sys.platform == "win32" else arguments
    if {"-h", "--help", "--version"}.isdisjoint(arguments):
        try:
            run(arguments)
        finally:
            bar.clear()
        return
    from pmtools.cli.output import print_result

    # Left to itself, typer exits with 1 at a closed pipe, and with a traceback at a full disk.
    text = io.StringIO()
    try:
        with redirect_stdout(text):
            run(arguments)
    finally:
        if text.tell():
            print_result(text.getvalue())


def main(run: Callable[[list[str]], None] = _run) -> None:
    _prepare_streams()
    try:
        run(sys.argv[1:])
    except PmtoolsError as error:
        reason, text = exhausted(error), _worded(error)
        _fail(f"the schedule: {reason}" if reason and reason not in text else text, error.exit_code)
    except BrokenPipeError:  # typer's own message about a wrong option found standard error closed
        from pmtools.cli.output import discard

        discard(sys.stderr)
        sys.exit(UsageError.exit_code)
    except Exception as error:
        if not (reason := exhausted(error)):
            raise
        _fail(f"the schedule: {reason}", PmtoolsError.exit_code)
    except KeyboardInterrupt:
        sys.exit(130)


def program() -> None:
    """`main` as a process of its own."""
    speed.run_and_leave(main)
