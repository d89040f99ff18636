"""Opening what the user names as input."""

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from pmtools.errors import InputError

Source = str | os.PathLike[str] | BinaryIO


def name_of(source: Source) -> str:
    """A source as messages name it."""
    if isinstance(source, str | os.PathLike):
        return os.fspath(source)
    name = getattr(source, "name", None)
    return "standard input" if name == "<stdin>" else name if isinstance(name, str) else "the input"


@contextmanager
def opened(source: Source) -> Iterator[BinaryIO]:
    """The source as a file that can be read more than once. Errors inside get the source's name."""
    try:
        if isinstance(source, str | os.PathLike):
            if Path(source).is_dir():
                raise InputError("this is a folder. Name a file in it.")
            with Path(source).open("rb") as file:
                yield file if file.seekable() else io.BytesIO(file.read())
        elif isinstance(source, io.TextIOBase):
            raise InputError("it is open as text. Open it in binary mode, or pass its path.")
        else:
            yield io.BytesIO(source.read())
    except FileNotFoundError:
        raise InputError(f"{name_of(source)}: there is no such file. Check the name and the folder.") from None
    except PermissionError:
        raise InputError(
            f"{name_of(source)}: it may not be read. Close it in any program that has it open, or check your access."
        ) from None
    except OSError as error:
        raise InputError(f"{name_of(source)}: it cannot be read: {error.strerror or error}.") from None
    except InputError as error:
        raise InputError(f"{name_of(source)}: {error}") from None
