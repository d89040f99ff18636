"""Printing a report and writing its files. Results go to standard output, all else to standard error."""

import errno
import os
import sys
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TextIO

from pmtools.cli import shell, speed
from pmtools.cli.options import Format, Writing
from pmtools.cli.progress import bar
from pmtools.errors import OutputError, UsageError
from pmtools.report import words
from pmtools.report.model.story import Report
from pmtools.report.text.data import render_csv, render_json
from pmtools.report.text.plain import render_plain

Renderer = Callable[[Report], bytes]


def _excel(report: Report) -> bytes:
    from pmtools.report.excel.book import render_excel

    return render_excel(report)


def _page(report: Report) -> bytes:
    from pmtools.report.html.page import render_html

    return render_html(report)


RENDERERS: Mapping[str, Renderer] = {
    ".xlsx": _excel,
    ".html": _page,
    ".csv": lambda report: render_csv(report).encode("utf-8-sig", errors="replace"),  # as Excel needs it
    ".json": lambda report: render_json(report).encode(errors="replace"),
    ".txt": lambda report: render_plain(report).encode(errors="replace"),
}


def ready(contents: Mapping[str, bytes]) -> dict[str, Renderer]:
    """Renderers for the endings whose files are made already."""

    def renderer(data: bytes) -> Renderer:
        return lambda _: data

    return {ending: renderer(data) for ending, data in contents.items()}


def tell(label: str, message: str) -> None:
    """Prints a warning, an error or a note. On a screen it is wrapped at words."""
    bar.clear()
    lines = [words.visible(line) for line in (f"{label}: {message}" if label else message).split("\n")]
    if sys.stderr.isatty():
        import shutil
        import textwrap

        room = max(shutil.get_terminal_size().columns - 1, 20)
        lines = [textwrap.fill(line, room, subsequent_indent="    ", break_on_hyphens=False) for line in lines]
    try:
        print("\n".join(lines), file=sys.stderr, flush=True)
    except OSError:  # There is nowhere left to say so.
        discard(sys.stderr)


def discard(stream: TextIO) -> None:
    """Silences a broken stream. Python would otherwise try to write the rest again at exit, and complain."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def check_outputs(writing: Writing, inputs: Iterable[str], kinds: Iterable[str] = RENDERERS) -> None:
    """Refuses a bad `-o` before the work is done."""
    for path in writing.output or ():
        from pmtools.io.output.files import check_writable

        if path.suffix.lower() not in kinds:
            raise UsageError(f"-o {path}: this command writes {', '.join(kinds)}. Give the file one of these endings.")
        check_writable(path, inputs)


def emit(
    report: Report,
    writing: Writing,
    renderers: Mapping[str, Renderer] = RENDERERS,
    printed: str | None = None,
    spare: int = 0,
) -> bool:
    """Writes the files, then prints the result and the warnings. `printed` is the result in a format of its own.

    `renderers` are by a file's ending or, for a file with one of its own, by its name.
    Returns whether a screen shows the answer alone. It then has the gist of the warnings, and `spare` lines are free.
    """
    paths: list[Path] = writing.output or []
    report = report.told_once()
    if paths:
        from pmtools.io.output.files import temporary_files, write_files

        report, contents = report._replace(settings={"Command": shell.typed(sys.argv[1:])}), {}
        with temporary_files():
            for path in paths:
                bar.say(f"Writing {path.name}")
                contents[path] = (renderers.get(path.name) or renderers[path.suffix.lower()])(report)
        write_files(contents)
    alone = False
    if printed is not None:
        print_result(printed)
    elif writing.format is Format.TABLE and sys.stdout.isatty():
        from rich.console import Console

        from pmtools.report.text.terminal import show

        report.story()
        bar.clear()
        console, spare = Console(highlight=False), spare + len(paths)
        alone = show(report, console, everything=writing.everything, explain=writing.explain, spare=spare)
        alone = alone and sys.stderr.isatty()
    else:
        print_result(
            {Format.TABLE: render_plain, Format.CSV: render_csv, Format.JSON: render_json}[writing.format](report)
        )
    for warning in () if alone else report.warnings:
        tell("Warning", warning)
    for path in paths:
        tell("", f"Wrote {path}")
    speed.keep(report)
    return alone


def print_result(text: str) -> None:
    """Writes to standard output. A reader that stops early, as `head` does, changes nothing else."""
    bar.clear()
    try:
        sys.stdout.write(text)
        sys.stdout.flush()
    except OSError as error:
        discard(sys.stdout)
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows reports a closed pipe as EINVAL
            raise OutputError(f"the result cannot be printed: {error.strerror}.") from None
