"""What a command takes, as its signature declares it. A parameter may be a dataclass, whose fields are then options."""

from collections.abc import Callable, Iterator
from dataclasses import fields, is_dataclass
from inspect import signature
from typing import Any, NamedTuple, get_args

Command = Callable[..., None]


class Argument(NamedTuple):
    metavar: str
    help: str


class Option(NamedTuple):
    """Without `names`, it is called as its parameter is. A flag gives the opposite of its default."""

    metavar: str | None = None
    help: str = ""
    names: str = ""


class Taken(NamedTuple):
    name: str
    type: Any
    declared: Argument | Option
    default: Any

    @property
    def names(self) -> list[str]:
        """Of an option."""
        return getattr(self.declared, "names", "").split() or ["--" + self.name.replace("_", "-")]


def taken_by(command: Command) -> Iterator[Taken]:
    """Its own parameters come first."""
    parameters = signature(command).parameters.values()
    yield from (_taken(own.name, own.annotation, own.default) for own in parameters if not is_dataclass(own.annotation))
    for group in (own.annotation for own in parameters if is_dataclass(own.annotation)):
        yield from (_taken(each.name, each.type, each.default) for each in fields(group) if each.init)


def _taken(name: str, annotated: Any, default: Any) -> Taken:
    kind, declared = get_args(annotated)
    return Taken(name, kind, declared, default)


def call(command: Command, values: dict[str, Any]) -> None:
    """With a value for each thing that it takes."""
    given, parameters = {}, signature(command).parameters.values()
    for name, group in ((each.name, each.annotation) for each in parameters):
        is_group = isinstance(group, type) and is_dataclass(group)
        given[name] = group(**{f.name: values[f.name] for f in fields(group) if f.init}) if is_group else values[name]
    if "reading" in given and "writing" in given:
        given["reading"].outputs = given["writing"].output or []
    command(**given)
