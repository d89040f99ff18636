"""The command line."""

import atexit
import gc
import io
import os
import sys
from contextlib import redirect_stdout, suppress

from pmtools.errors import PmtoolsError, UsageError, exhausted


def _prepare_streams() -> None:
    """A pipe gets UTF-8. A console keeps its own encoding, and shows ? for what that lacks."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # closed before we began
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115, PTH123
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")


def _fail(message: str, code: int) -> None:
    from pmtools.cli.output import tell

    # A half-written workbook complains again as it is thrown away.
    sys.unraisablehook = lambda _: None
    tell("Error", message)
    sys.exit(code)


def _run(arguments: list[str]) -> None:
    from pmtools.cli.app import build

    if {"-h", "--help", "--version"}.isdisjoint(arguments):
        build(arguments)(prog_name="pmtools")
        return
    from pmtools.cli.output import print_result

    # Left to itself, typer exits with 1 at a closed pipe, and with a traceback at a full disk.
    text = io.StringIO()
    try:
        with redirect_stdout(text):
            build(arguments)(prog_name="pmtools")
    finally:
        if text.tell():
            print_result(text.getvalue())


def main() -> None:
    # A run builds one large model and ends: searching it for garbage again and again only costs time.
    gc.disable()
    _prepare_streams()
    try:
        _run(sys.argv[1:])
    except PmtoolsError as error:
        reason = exhausted(error)
        _fail(f"the schedule: {reason}" if reason and reason not in str(error) else str(error), error.exit_code)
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
    """`main` as a process of its own, which ends without taking every module and object apart first."""
    code = 1

    def leave() -> None:
        for stream in (sys.stdout, sys.stderr):
            with suppress(OSError, ValueError):
                stream.flush()
        os._exit(code)

    atexit.register(leave)  # It runs after those that libraries register later, to remove their temporary files.
    try:
        main()
        code = 0
    except SystemExit as end:
        code = end.code if isinstance(end.code, int) else int(end.code is not None)
        raise
