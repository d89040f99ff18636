"""Opening what the user names as input."""

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, TypeVar

from pmtools.errors import InputError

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
    except OSError as error:
        raise _Named(f"{name}: it cannot be read: {error.strerror or error}.") from None
    except InputError as error:
        raise error if isinstance(error, _Named) else _Named(f"{name}: {error}") from None


@contextmanager
def opened(source: Source) -> Iterator[BinaryIO]:
    """The source as a file that can be read more than once. Errors inside get the source's name."""
    with naming(name_of(source), None):
        if isinstance(source, str | os.PathLike):
            if Path(source).is_dir():
                raise InputError("this is a folder. Name a file in it.")
            with Path(source).open("rb") as file:
                yield file if file.seekable() else io.BytesIO(file.read())
        elif isinstance(source, io.TextIOBase):
            raise InputError("it is open as text. Open it in binary mode, or pass its path.")
        else:
            yield io.BytesIO(source.read())
