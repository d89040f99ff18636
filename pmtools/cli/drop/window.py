"""What happens in the window that a drop opens. Analyze.cmd keeps it open unless the exit code is 0."""

import os
import re
import sys
import webbrowser
from pathlib import Path

from pmtools.cli import app, shell
from pmtools.cli.drop.job import job_for
from pmtools.cli.drop.outputs import free_names
from pmtools.cli.output import tell
from pmtools.errors import ImpossibleError, PmtoolsError, UsageError, some

DONE_WITH_NOTES = 4


def run(arguments: list[str]) -> None:
    names = dropped(os.environ.get("PMTOOLS_STARTED_BY", ""), arguments)
    if names:  # Choosing the command can take a while.
        tell("", f"Reading {some(Path(name).name for name in names)}")
    job = job_for([Path(name).absolute() for name in names])
    page, workbook = free_names(job.named_after, job.kind)
    notes = list(job.notes)
    if page.parent != job.named_after.parent:
        notes.append(f"Nothing can be written in {job.named_after.parent}, so the results go to {page.parent}.")
    try:
        _run_until_answered([*job.arguments, "-o", str(page), "-o", str(workbook)])
    finally:  # A date that cannot be met is an error, and has a page too.
        if page.exists() and not webbrowser.open(str(page)):
            notes.append(f"No browser opened the page. It is {page}")
        for note in notes:
            tell("Note", note)
    if notes:
        sys.exit(DONE_WITH_NOTES)


def dropped(line: str, arguments: list[str]) -> list[str]:
    """The names in the line by which Explorer started cmd. Its own `arguments` lose a part of R&D.xml."""
    explorer = re.fullmatch(r'.*? /c ""[^"]*\\Analyze\.cmd"([^<>|]*)" *', line, re.IGNORECASE)
    return shell.split(explorer[1]) if explorer else arguments


def _run_until_answered(arguments: list[str]) -> None:
    """A drop has no options, so those that an error calls for are asked for."""
    options: list[str] = []
    while True:
        try:
            return _command([*arguments, *options])
        except PmtoolsError as error:
            needs_options = options or re.search(r"--[a-z]", str(error))
            if isinstance(error, ImpossibleError) or not (needs_options and sys.stdin.isatty()):
                raise
            tell("Error", str(error))
            if not (options := _ask()):
                sys.exit(error.exit_code)


def _command(arguments: list[str]) -> None:
    sys.argv[1:] = arguments  # which the reports record
    tell("", shell.typed(arguments) + "\n")
    try:
        app.run(arguments)
    except SystemExit as end:
        if end.code == UsageError.exit_code:  # typer has said which option is wrong
            raise UsageError("the options were not understood. Put quotes around a value that has spaces.") from None
        if end.code:
            raise


def _ask() -> list[str]:
    try:
        return shell.split(input("\nType all the options to add, each as --name value, or only Enter to stop: "))
    except EOFError:
        return []
