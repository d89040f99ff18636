"""The errors that pmtools raises on purpose. Each message is written for the user and needs no traceback."""

import errno
import os
from collections.abc import Iterable

MOST_PROBLEMS = 20
NO_MEMORY = "there is not enough memory for it. Close other programs, or split the schedule."


class PmtoolsError(Exception):
    """Something the user can mend. `exit_code` is what the command line exits with."""

    exit_code = 1

    def __reduce__(self) -> tuple[object, ...]:
        """A copy keeps the message, whatever a subclass made it from. So it can come back from another process."""
        return Exception.__new__, (type(self), *self.args), vars(self)


class InputError(PmtoolsError):
    """A file cannot be read, or holds no schedule that can be computed."""


class OutputError(PmtoolsError):
    """A file cannot be written."""


class UsageError(PmtoolsError):
    """An option or argument is wrong."""

    exit_code = 2


class ImpossibleError(PmtoolsError):
    """The answer is no: the deadline cannot be met."""

    exit_code = 3


class Notice(str):
    """A message, with the `gist` that a first page or a screen has instead. One that changes no forecast has none."""

    gist: str

    def __new__(cls, text: str, gist: str = "") -> "Notice":
        notice = super().__new__(cls, text)
        notice.gist = gist
        return notice


def gist_of(message: object) -> str:
    return message.gist if isinstance(message, Notice) else str(message)


def about(files: Iterable[str], warning: str) -> str:
    """A warning, after the files that it is of. Its gist has only their names."""
    paths = list(files)
    gist = gist_of(warning)
    return Notice(f"{some(paths, 3)}: {warning}", gist and f"{some(map(os.path.basename, paths), 1)}: {gist}")


def exhausted(error: BaseException | None) -> str | None:
    """The message, if running out of memory or of stack is behind an error. The frames that hold memory are let go."""
    cause = error
    while cause is not None and not isinstance(cause, RecursionError) and not _lacks_memory(cause):
        cause = cause.__context__
    if cause is None:
        return None
    while error is not None:
        error.__traceback__, error = None, error.__context__
    if isinstance(cause, RecursionError):
        return "it is nested too deeply to work through. Flatten it."
    return NO_MEMORY


def _lacks_memory(error: BaseException) -> bool:
    """Each library says so in its own way."""
    if isinstance(error, SyntaxError):
        return getattr(error, "code", None) == 2  # lxml's ERR_NO_MEMORY
    if isinstance(error, OSError):
        return error.errno == errno.ENOMEM
    if isinstance(error, ImportError):
        return "failed to map segment" in str(error) or "cannot map zero-fill" in str(error)
    if type(error).__name__ == "PanicException":
        return "pointer is null" in str(error)
    return isinstance(error, MemoryError)


def some(names: Iterable[str], most: int = 5) -> str:
    """The first few names, and how many more there are."""
    listed = list(names)
    rest = f" and {len(listed) - most:,} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + rest


def quoted(value: object, most: int = 60) -> str:
    """A value from a file, short enough to stand in a message."""
    text = str(value)
    return f'"{text}"' if len(text) <= most else f'"{text[:most]}..."'


def count(number: float, singular: str, plural: str = "") -> str:
    """`1 day`, `2.5 days`, `1,200 activities`."""
    if not plural:
        plural = singular[:-1] + "ies" if singular.endswith(("ty", "my", "ry")) else singular + "s"
    digits = f"{round(number, 2) + 0.0:,.2f}".rstrip("0").rstrip(".")
    return f"{digits} {singular if digits == '1' else plural}"


def refuse(problems: list[str]) -> None:
    """Raises one error for all of a file's problems, if it has any."""
    if len(problems) == 1:
        raise InputError(problems[0])
    if problems:
        lines = [f"{len(problems):,} things to mend:", *problems[:MOST_PROBLEMS]]
        if len(problems) > MOST_PROBLEMS:
            lines.append(f"and {len(problems) - MOST_PROBLEMS:,} more")
        raise InputError("\n  ".join(lines))
