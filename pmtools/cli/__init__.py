"""The command line."""

import gc
import io
import sys

from pmtools.errors import PmtoolsError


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
        from pmtools.cli.app import build

        build(sys.argv[1:])(prog_name="pmtools")
    except PmtoolsError as error:
        from pmtools.cli.output import tell

        tell("Error", str(error))
        sys.exit(error.exit_code)
    except KeyboardInterrupt:
        sys.exit(130)
    finally:
        gc.freeze()  # Python searches once more as it exits, unless told not to.
