"""Where the short cut reads a command line at all, it reads what typer does."""

import random
from unittest import mock

import pytest
import typer

from pmtools.cli import app
from pmtools.cli.parameters import Option, taken_by
from pmtools.cli.plain_line import values_in

VALUES = [
    "a.xml",
    "b c.csv",
    "-",
    "-10d",
    "--all",
    "--",
    "",
    "3",
    "1.0",
    "0.5",
    "1e3",
    "nan",
    "JSON",
    "csv",
    "float",
    "a=b",
]


def words_for(rng, options):
    option, value = rng.choice(options), rng.choice(VALUES)
    name = rng.choice(option.names)
    proper = [name] if option.type is bool else rng.choice([[name, value], [f"{name}={value}"]])
    return rng.choices([proper, [name], [f"{name}={value}"], [name[:-1]], [value]], [12, 1, 1, 1, 2])[0]


@pytest.mark.parametrize("name", app.COMMANDS)
def test_random_lines(name):
    rng, taken, plain = random.Random(name), list(taken_by(app.command_called(name))), 0
    options = [each for each in taken if isinstance(each.declared, Option)]
    whole = typer.main.get_command(app.build([name]))
    for _ in range(40):
        parts = [words_for(rng, options) for _ in range(rng.randint(0, 4))] + [["in.xml"]] * (len(taken) - len(options))
        words = [word for part in rng.sample(parts, len(parts)) for word in part]
        if (ours := values_in(words, taken)) is not None:
            with mock.patch.object(app, "call") as call:
                whole([name, *words], standalone_mode=False)
            assert repr(sorted(ours.items())) == repr(sorted(call.call_args.args[1].items())), words
            plain += 1
    assert 5 < plain < 40
