"""Opening what the user names as input."""

import io
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, TypeVar

from pmtools import limits
from pmtools.errors import InputError, exhausted

Source = str | os.PathLike[str] | BinaryIO
T = TypeVar("T")


class _Named(InputError):
    """An error that already names its file."""


def name_of(source: Source) -> str:
    """A source as messages name it."""
    if isinstance(source, str | os.PathLike):
        return os.fspath(source)
    name = getattr(source, "name", None)
    return "standard input" if name == "<stdin>" else name if isinstance(name, str) else "the input"


@contextmanager
def naming(name: str, content: T) -> Iterator[T]:
    """Puts an input's name before the errors raised while it is read, unless they already name a file."""
    try:
        yield content
    except FileNotFoundError:
        raise _Named(f"{name}: there is no such file. Check the name and the folder.") from None
    except PermissionError:
        raise _Named(
            f"{name}: it may not be read. Close it in any program that has it open, or check your access."
        ) from None
    except _Named:
        raise
    except Exception as error:
        # To a parser that runs out of memory, the file looks damaged.
        if reason := exhausted(error):
            raise _Named(f"{name}: {reason}") from None
        if isinstance(error, OSError):
            raise _Named(f"{name}: it cannot be read: {error.strerror or error}.") from None
        if isinstance(error, InputError):
            raise _Named(f"{name}: {error}") from None
        raise


@contextmanager
def opened(source: Source) -> Iterator[BinaryIO]:
    """The source as a file that can be read more than once. Errors inside get the source's name."""
    with naming(name_of(source), None):
        if isinstance(source, str | os.PathLike):
            if Path(source).is_dir():
                raise InputError("this is a folder. Name a file in it.")
            with Path(source).open("rb") as file:
                about = os.fstat(file.fileno())
                limits.check_bytes(about.st_size, limits.LARGEST_XML)
                yield file if stat.S_ISREG(about.st_mode) else _in_memory(file)
        elif isinstance(source, io.TextIOBase):
            raise InputError("it is open as text. Open it in binary mode, or pass its path.")
        else:
            yield _in_memory(source)


def whole(file: BinaryIO) -> bytes:
    """All of a file that `opened` gave, if it is small enough to hold."""
    limits.check_bytes(file.seek(0, os.SEEK_END))
    file.seek(0)
    return file.read()


def _in_memory(stream: BinaryIO) -> BinaryIO:
    held = io.BytesIO()
    while chunk := stream.read(limits.MIB):
        held.write(chunk)
        limits.check_bytes(held.tell())
    held.seek(0)
    return held
