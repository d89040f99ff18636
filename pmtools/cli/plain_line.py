"""A short cut for a command line that has nothing wrong with it. It gives what typer would, without loading typer."""

import re
from collections.abc import Sequence
from enum import Enum
from types import UnionType
from typing import Any, get_args, get_origin

from pmtools.cli.parameters import Argument, Taken

_NUMBER = re.compile(r"[0-9]{1,9}(\.[0-9]{1,9})?")


class _NotPlain(ValueError):
    """typer will read it, or say what is wrong."""


def values_in(words: Sequence[str], taken: Sequence[Taken]) -> dict[str, Any] | None:
    """A value for each thing that a command takes; None if there is any doubt."""
    arguments = [each for each in taken if isinstance(each.declared, Argument)]
    options = {name: each for each in taken if each not in arguments for name in each.names}
    values = {each.name: float(each.default) if each.type is float else each.default for each in taken}
    try:
        given = _sorted_out(words, arguments, options)
        return values | {each.name: _value(each, texts) for each, texts in given.items()}
    except ValueError:
        return None


def _sorted_out(words: Sequence[str], arguments: list[Taken], options: dict[str, Taken]) -> dict[Taken, list[str]]:
    given, loose, rest = dict[Taken, list[str]](), [], iter(words)
    for word in rest:
        name, equals, text = word.partition("=") if word.startswith("--") else (word, "", "")
        if word == "-" or not word.startswith("-"):
            loose.append(word)
            continue
        option = options.get(name)
        if option is None or (equals and option.type is bool):
            raise _NotPlain
        given.setdefault(option, []).append(text if equals or option.type is bool else next(rest, ""))
    if loose and len(arguments) == 1 and get_origin(arguments[0].type) is list:
        return given | {arguments[0]: loose}
    return given | {each: [word] for each, word in zip(arguments, loose, strict=True)}


def _value(taken: Taken, texts: list[str]) -> Any:
    kind = get_args(taken.type)[0] if isinstance(taken.type, UnionType) else taken.type
    if kind is bool:
        return not taken.default
    if get_origin(kind) is list:
        return [_converted(get_args(kind)[0], text) for text in texts]
    return _converted(kind, texts[-1])


def _converted(kind: type, text: str) -> Any:
    """Versions of typer differ on odd numbers and paths."""
    if not (text and text.isprintable()) or (kind in (int, float) and not _NUMBER.fullmatch(text)):
        raise _NotPlain
    return kind(text.lower() if issubclass(kind, Enum) and text.isascii() else text)
