"""`python -m benchmarks [PART ...]` measures every part, or those named."""

import os
import platform
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks import analysis, crashing, growth, levers, limits, live, outputs, proofs, simulation
from benchmarks.measure import SHARED

PARTS = {
    part.__name__: part
    for part in (
        analysis.small,
        analysis.large,
        analysis.formats,
        limits.memory,
        limits.limits,
        limits.largest,
        analysis.streaming,
        outputs.outputs,
        growth.growth,
        analysis.compare,
        crashing.crash,
        crashing.redealt,
        crashing.reductions,
        crashing.hard,
        proofs.calendars,
        proofs.phases,
        proofs.curves,
        levers.levers,
        live.live,
        simulation.risk,
    )
}

if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"There is no part {', '.join(sorted(unknown))}. The parts are {', '.join(PARTS)}.")
if not SHARED.is_dir():
    sys.exit(f"The benchmarks read public schedules that are not part of this project, from {SHARED}.")
if len(names := sys.argv[1:] or list(PARTS)) > 1:
    # A command's peak memory is never less than that of the process which started it, so each part has its own.
    sys.exit(max(subprocess.call([sys.executable, "-m", "benchmarks", name]) for name in names))
machine = f"Python {platform.python_version()}, {platform.system()} {platform.machine()}, {os.cpu_count()} cores"
print(f"{names[0]} ({machine}): {PARTS[names[0]].__doc__}", flush=True)
with tempfile.TemporaryDirectory() as folder:
    PARTS[names[0]](Path(folder))
