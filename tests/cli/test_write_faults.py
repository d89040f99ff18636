"""Whatever stops a write, the previous output stays whole."""

import errno
import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from conftest import BUILDING, SAMPLES, run

import pmtools
from pmtools import PmtoolsError
from pmtools.io.output.files import write_files

GARAGE = SAMPLES / "garage.csv"
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals, links and limits")


@pytest.fixture
def previous(tmp_path):
    path = tmp_path / "out.csv"
    path.write_text("previous")
    yield path
    assert path.read_text() == "previous"


def failing(code):
    def fail(*_, **__):
        raise OSError(code, os.strerror(code))

    return fail


def patched(statement, *arguments):
    """The command, in a process that first runs a statement."""
    code = f"import os, signal, pmtools.cli, pmtools.analysis.floats\n{statement}\npmtools.cli.main()"
    done = subprocess.run([sys.executable, "-c", code, *map(str, arguments)], capture_output=True, encoding="utf-8")
    assert "Traceback" not in done.stderr
    return done


@pytest.mark.parametrize(
    ("owner", "name", "code", "message"),
    [
        (os, "fsync", errno.ENOSPC, "Free some space"),
        (Path, "open", errno.EACCES, "folder may also be read-only"),
        (Path, "open", errno.EROFS, "cannot be written"),
        (Path, "replace", errno.EACCES, "close it"),
    ],
)
def test_a_full_disk_or_a_read_only_folder(previous, monkeypatch, owner, name, code, message):
    schedule = pmtools.read(GARAGE)
    with monkeypatch.context() as patch:
        patch.setattr(owner, name, failing(code))
        with pytest.raises(PmtoolsError, match=message):
            pmtools.write(schedule, previous)
    assert list(previous.parent.iterdir()) == [previous]


def test_no_output_is_replaced_unless_all_are_written(previous):
    with pytest.raises(PmtoolsError, match="cannot be written"):
        write_files({previous: b"new", previous.parent / "missing" / "other.csv": b"new"})


@posix
@pytest.mark.parametrize(("suffix", "message"), [(".csv", "cannot be written"), (".xlsx", "a temporary file")])
def test_a_disk_that_fills_up_halfway(previous, suffix, message):
    limit = (
        "import resource, sys; sys.dont_write_bytecode = True; resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))"
    )
    done = patched(limit, "analyze", BUILDING, "-o", previous.with_suffix(suffix))
    assert (done.returncode, len(done.stderr.splitlines())) == (1, 1)
    assert message in done.stderr
    assert list(previous.parent.iterdir()) == [previous]


def test_no_temporary_folder_for_a_workbook(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "missing"))
    with pytest.raises(PmtoolsError, match="a temporary file cannot be written"):
        pmtools.write(pmtools.read(GARAGE), tmp_path / "out.xlsx")


@posix
@pytest.mark.parametrize(("name", "code"), [("SIGINT", 130), ("SIGTERM", 143), ("SIGKILL", -9)])
def test_a_signal_during_a_write(previous, name, code):
    kill = f"os.fsync = lambda _: signal.raise_signal(signal.{name})"
    done = patched(f"signal.signal(2, signal.default_int_handler); {kill}", "analyze", GARAGE, "-o", previous)
    assert done.returncode == code
    assert name == "SIGKILL" or list(previous.parent.iterdir()) == [previous]


def test_writing_leaves_the_signal_handlers_as_they_were(tmp_path):
    before = signal.getsignal(signal.SIGTERM)
    write_files({tmp_path / "out.csv": b""})
    assert signal.getsignal(signal.SIGTERM) == before


@posix
@pytest.mark.parametrize("role", ["schedule", "--options", "--holidays", "symlink_to", "hardlink_to", "stdin"])
def test_an_output_that_is_an_input(previous, role):
    output, given = previous, [GARAGE, role, previous] if role.startswith("--") else [previous]
    if role.endswith("link_to"):
        getattr(output := previous.with_name("link.csv"), role)(previous)
    with previous.open() as file:
        done = run("analyze", *(["-"] if role == "stdin" else given), "-o", output, stdin=file)
    assert done.returncode == 1
    assert "this is an input" in done.stderr


@posix
@pytest.mark.parametrize(
    ("closed", "arguments", "code"),
    [
        ("stdout", ["analyze", BUILDING], 0),
        ("stdout", ["analyze", "-h"], 0),
        ("stdout", ["--help"], 0),
        ("stdout", ["--version"], 0),
        ("stderr", ["analyze", GARAGE, "--verbose"], 0),
        ("stderr", ["analyze", "missing.csv"], 1),
        ("stderr", ["--wrong"], 2),
    ],
)
def test_a_closed_pipe_is_silent(closed, arguments, code):
    reader, writer = os.pipe()
    os.close(reader)
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, closed: writer}
    done = run(*arguments, capture_output=False, **streams)
    os.close(writer)
    assert (done.returncode, done.stderr or "") == (code, "")
    assert bool(done.stdout) == ("--verbose" in arguments)


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_help_to_a_full_disk():
    with Path("/dev/full").open("w") as full:
        done = run("--help", capture_output=False, stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 1
    assert "cannot be printed" in done.stderr


@pytest.mark.parametrize(("error", "message"), [("MemoryError", "not enough memory"), ("RecursionError", "nested")])
def test_exhaustion_after_reading(error, message):
    done = patched(f"def fail(*_): raise {error}\npmtools.analysis.floats._columns = fail", "analyze", GARAGE)
    assert done.returncode == 1
    assert message in done.stderr


def test_a_panic_prints_only_our_own_error():
    panic = (
        "import pmtools.io.tables.files.workbooks as workbooks\n"
        "def panic(_): os.write(2, b'panicked at'); raise type('PanicException', (BaseException,), {})\n"
        "workbooks.CalamineWorkbook = type('Book', (), {'from_filelike': panic})"
    )
    assert patched(panic, "analyze", SAMPLES / "building.xlsx").stderr.startswith("Error: ")


def test_the_library_does_not_write_over_an_options_file(tmp_path):
    plan, options = tmp_path / "plan.csv", tmp_path / "options.csv"
    plan.write_text("ID,Duration,Predecessors\nA,5,\nB,2,A\n")
    options.write_text(text := "ID,Crash Duration,Cost per Day\nA,3,100\n")
    with pytest.raises(PmtoolsError, match="input"):
        pmtools.write(pmtools.read(plan, options=options), options)
    assert options.read_text() == text


def test_a_closed_pipe_keeps_the_answer():
    reader, writer = os.pipe()
    os.close(reader)
    done = run("check", BUILDING, "--strict", capture_output=False, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, len(done.stderr.splitlines())) == (3, 1)
