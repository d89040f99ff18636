"""Bytes to text."""

import codecs

from pmtools.errors import InputError, UsageError, quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of UTF-16, give away."""
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > max(min(len(data), 2000) // 10, 8 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def check_encoding(name: str) -> None:
    """Refuses an `--encoding` that is none."""
    try:
        b" ".decode(name, "ignore")
    except (LookupError, ValueError):
        raise UsageError(f"--encoding: {quoted(name)} is not known. Try utf-8, utf-16, cp1252 or cp1251.") from None


def decode(data: bytes, encoding: str, *, may_be_cut: bool = False) -> str:
    """The text without its byte-order mark. With `may_be_cut`, half a character at the end is no error."""
    try:
        b" ".decode(encoding, "ignore")
        return codecs.getincrementaldecoder(encoding)().decode(data, final=not may_be_cut).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        problem = f"line {line} is not {encoding} text"
    except (LookupError, ValueError):
        problem = f"it cannot be read as {quoted(encoding)}"
    raise InputError(f"{problem}. Name the file's encoding, as in --encoding cp1252, or save it as UTF-8.")
