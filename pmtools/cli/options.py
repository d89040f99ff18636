"""Arguments and options that several commands share, declared once."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from enum import StrEnum
from functools import wraps
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Annotated, Any

import typer

File = Annotated[str, typer.Argument(metavar="FILE", help="The schedule, or - for standard input.", show_default=False)]
Deadline = Annotated[
    str | None,
    typer.Option(
        metavar="D", help="A date (2027-05-28), working days from the start (385), or a cut (-10d, -2w, -5%)."
    ),
]
Target = Annotated[
    str | None, typer.Option(metavar="ID", help="The activity or milestone that must finish, in place of the project.")
]


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


@dataclass(frozen=True)
class Reading:
    """How to read the input."""

    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="The file's text encoding, such as cp1252, if it does not say.")
    ] = None


@dataclass(frozen=True)
class Writing:
    """What to print and which files to write."""

    format: Annotated[Format, typer.Option(case_sensitive=False, help="What to print.")] = Format.TABLE
    output: Annotated[
        list[Path] | None,
        typer.Option(
            "--output", "-o", metavar="PATH", readable=False, help="Write a file of the kind its extension names."
        ),
    ] = None
    everything: Annotated[bool, typer.Option("--all", help="Show long tables whole on a screen.")] = False


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Lets a command take `Reading` and `Writing` as one parameter each, while typer sees their options."""
    own = signature(command).parameters.values()
    groups = {each.name: each.annotation for each in own if each.annotation in (Reading, Writing)}
    spread = [each for each in own if each.name not in groups]
    for group in groups.values():
        spread += [
            Parameter(f.name, Parameter.KEYWORD_ONLY, default=f.default, annotation=f.type) for f in fields(group)
        ]

    @wraps(command)
    def gathered(**values: Any) -> None:
        made = {name: group(**{f.name: values.pop(f.name) for f in fields(group)}) for name, group in groups.items()}
        command(**values, **made)

    gathered.__signature__ = Signature(spread)  # type: ignore[attr-defined]
    gathered.__annotations__ = {each.name: each.annotation for each in spread}
    return gathered
