"""However a lack of memory shows, the command ends in one line of our own."""

import errno
import signal
import subprocess
import sys

import pytest
from conftest import SAMPLES, run
from lxml import etree
from table_files import read
from test_limits import PLAIN, capped, ods, repeated

from pmtools import PmtoolsError
from pmtools.io.tables import marks

linux = pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS")
GARAGE = SAMPLES / "garage.csv"


def started(statement):
    """A capped `analyze`, in which a statement stands for the analysis."""
    code = (
        "import mmap, os, signal, time, pmtools.cli, pmtools.cli.supervisor as supervisor, pmtools.analysis.floats\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler); supervisor.STUCK_SECONDS = 0.2\n"
        f"def work(*_):\n {statement}\npmtools.analysis.floats.analysis_of = work\npmtools.cli.main()"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([sys.executable, "-c", code, "analyze", GARAGE], text=True, preexec_fn=capped, **pipes)


FILL = "held = mmap.mmap(-1, supervisor._room(os.getpid()) - (1 << 20))"
ENDS = {
    "abort": "os.write(2, b'memory allocation failed'); os.abort()",
    "exit": "os.write(2, b'OpenBLAS error'); os._exit(1)",
    "import": "raise ImportError('_core.so: failed to map segment from shared object')",
    "disguised": "try: raise MemoryError\n except MemoryError: raise pmtools.PmtoolsError('damaged') from None",
    "interpreter": "raise SystemError('returned NULL without setting an exception')",
    "any error at the cap": f"{FILL}; raise RuntimeError",
    "stuck": f"{FILL}; time.sleep(60)",
}


@linux
@pytest.mark.parametrize("name", ENDS)
def test_every_end_under_a_cap(name):
    process = started(ENDS[name])
    (line,) = process.communicate()[1].splitlines()
    assert process.returncode == 1
    assert line.startswith("Error: the schedule: there is not enough memory")


@linux
def test_a_bug_is_not_blamed_on_memory():
    assert "ZeroDivisionError" in started("1 / 0").communicate()[1]


@linux
@pytest.mark.parametrize(("name", "code"), [("SIGINT", 130), ("SIGTERM", 143), ("SIGKILL", -9)])
def test_a_signal_reaches_the_work(name, code):
    process = started("print(flush=True)\n for _ in range(6000): time.sleep(0.01)\n print('went on')")
    process.stdout.readline()
    process.send_signal(getattr(signal, name))
    output, errors = process.communicate()
    assert (process.returncode, output, errors.strip()) == (code, "", "")


@linux
@pytest.mark.parametrize("arguments", [["analyze", "-"], ["crash", "-", "--deadline=1"], ["analyze", "--wrong"]])
def test_a_cap_changes_no_result(arguments):
    free, held = (run(*arguments, input=GARAGE.read_text("utf-8"), preexec_fn=cap) for cap in (None, capped))
    assert (held.returncode, held.stdout, held.stderr) == (free.returncode, free.stdout, free.stderr)


@linux
def test_a_workbook_just_inside_the_limits():
    data = ods(repeated(1_000_000, 24, "x"))
    done = run("analyze", "-", input=data, encoding=None, preexec_fn=lambda: capped(300))
    assert (done.returncode, len(done.stderr.splitlines())) == (1, 1)
    assert b"not enough memory" in done.stderr


@pytest.mark.parametrize("error", [etree.XMLSyntaxError("unknown error", 2, 0, 0), OSError(errno.ENOMEM, "")])
def test_a_parser_without_memory_does_not_call_the_file_damaged(monkeypatch, error):
    def fail(_):
        raise error

    monkeypatch.setattr(marks, "inspect", fail)
    with pytest.raises(PmtoolsError, match="not enough memory"):
        read(PLAIN)
