"""The command as a process of its own, forked from one that has its imports done. That saves most of a short run."""

import multiprocessing
import os
import pkgutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pmtools.cli

CAN_FORK = "forkserver" in multiprocessing.get_all_start_methods()
_OWN = [each.name for each in pkgutil.walk_packages(pmtools.__path__, "pmtools.") if not each.name.endswith("__main__")]
_LOADED = [*(name for name in _OWN if not name.endswith("files.frames")), "typer", "highspy", "python_calamine"]


def forked(arguments, cwd=None):
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(_LOADED)
    with tempfile.TemporaryDirectory() as folder:
        outputs = [Path(folder, name) for name in ("stdout", "stderr")]
        process = context.Process(target=_main, args=(arguments, cwd or Path.cwd(), dict(os.environ), outputs))
        process.start()
        process.join()
        return subprocess.CompletedProcess(arguments, process.exitcode, *(each.read_text("utf-8") for each in outputs))


def _main(arguments, cwd, environment, outputs):
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(environment)
    for number, path in enumerate(outputs, start=1):
        os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT), number)
    sys.argv = ["pmtools", *arguments]
    pmtools.cli.main()
