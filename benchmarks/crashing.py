"""crash and curve as whole processes, against the plain model's time inside the solver."""

import csv
import json
import math
import re
import statistics
from collections.abc import Iterable
from pathlib import Path

from benchmarks.measure import ROOT, SHARED, Command, pmtools, run, show
from benchmarks.schedules import deal_again
from benchmarks.without import REDUCTIONS

TRADEOFF = SHARED / "tradeoff"
_PATIENCE = 15
_CURVE_ALONE = """
import sys, time, highspy, pmtools
schedule, curve = pmtools.read(sys.argv[1]), pmtools.curve
began = time.perf_counter()
curve(schedule)
print(time.perf_counter() - began)
"""


def _problems() -> list[tuple[Path, str, float]]:
    with (TRADEOFF / "large" / "expected.csv").open() as file:
        return [
            (TRADEOFF / "large" / row["file"], row["deadline"], float(row["total_cost"]))
            for row in csv.DictReader(file)
        ]


def _plain(path: Path, seconds: float, *deadlines: object) -> list[dict[str, float]]:
    return list(json.loads(run(["-m", "benchmarks.plain_model", path, seconds, *deadlines]).output))


def _figure(output: str, key: str) -> str:
    found = re.search(rf'"{key}": "?([^",]+)', output)
    return found[1] if found else ""


def _proved(command: Command, cost: float) -> float:
    """The seconds to a proof of the known optimum; infinite without one."""
    done = run(command)
    if _figure(done.output, "status") != "optimal":
        return math.inf
    if abs(float(_figure(done.output, "total_cost")) - cost) > 0.5:
        raise SystemExit(f"{command} does not give the known optimum, {cost}")
    return done.seconds


def _without(name: str, path: Path, deadline: str) -> Command:
    arguments = ["crash", path, "--deadline", deadline, "--format", "json", "--time-limit", _PATIENCE]
    return ["-m", "benchmarks.without", name, *arguments]


def _race(problems: Iterable[tuple[Path, str, float | None]]) -> None:
    """Where a problem has no known optimum, the plain model's stands in."""
    ratios = []
    for path, deadline, cost in problems:
        (plain,) = _plain(path, 600, deadline)
        ours = _proved(pmtools("crash", path, "--deadline", deadline, "--format", "json"), cost or plain["cost"])
        ratios.append(plain["seconds"] / ours)
        show(path.stem, f"{ratios[-1]:.1f} times faster ({ours:.1f} s, {plain['seconds']:.1f} s)", "at least 1")
    show("geometric mean", f"{statistics.geometric_mean(ratios):.1f} times faster", "at least 5")


def crash(_: Path) -> None:
    """Five large problems, each proved optimal."""
    _race(_problems())


def redealt(folder: Path) -> None:
    """The same five networks, twice each, with their modes dealt out anew."""
    _race(
        (*deal_again(path, float(deadline), folder / f"{path.stem} deal {seed}.csv", seed), None)
        for path, deadline, _ in _problems()
        for seed in (11, 12)
    )


def reductions(_: Path) -> None:
    """How many times slower crash is without each reduction, on the same five problems."""
    times = {
        name: [_proved(_without(name, path, deadline), cost) for path, deadline, cost in _problems()]
        for name in ("nothing", *REDUCTIONS)
    }
    for name in REDUCTIONS:
        ratios = [min(without, _PATIENCE) / whole for without, whole in zip(times[name], times["nothing"], strict=True)]
        each = " ".join(
            f"{'>' * math.isinf(seconds)}{ratio:.1f}" for ratio, seconds in zip(ratios, times[name], strict=True)
        )
        show(f"without {name}", f"{statistics.geometric_mean(ratios):.2f} ({each})")


def curve(_: Path) -> None:
    """The whole curve, against the plain model solving each of its points afresh."""
    for path in (ROOT / "samples" / "discrete-88.csv", TRADEOFF / "vmw-44.csv"):
        runs = [run(pmtools("curve", path, "--format", "json")) for _ in range(9)]
        points = json.loads(runs[0].output)["points"]
        afresh = run(["-m", "benchmarks.plain_model", path, 600, *(point["duration"] for point in points)])
        plain = json.loads(afresh.output)
        if any(abs(theirs["cost"] - ours["direct_cost"]) > 0.5 for theirs, ours in zip(plain, points, strict=True)):
            raise SystemExit(f"the curve of {path.name} differs from the plain model's")
        solver, ours = sum(each["seconds"] for each in plain), statistics.median(each.seconds for each in runs)
        inside = float(run(["-c", _CURVE_ALONE, path]).output)
        for what, mine, theirs in (
            ("process against process", ours, afresh.seconds),
            ("process against solver time", ours, solver),
            ("curve() against solver time", inside, solver),
        ):
            show(
                f"{path.stem}, {what}", f"{theirs / mine:.1f} times faster ({mine:.2f} s, {theirs:.2f} s)", "at least 3"
            )


def hard(_: Path) -> None:
    """mmlib-102x9 at deadline 133: the bounds after 60 s."""
    path = TRADEOFF / "mmlib-102x9.csv"
    (plain,) = _plain(path, 60, 133)
    output = run(pmtools("crash", path, "--deadline", 133, "--time-limit", 60, "--format", "json")).output
    ours = float(_figure(output, "lower_bound")), float(_figure(output, "total_cost"))
    for name, (bound, cost) in (("plain model", (plain["bound"], plain["cost"])), ("pmtools", ours)):
        show(name, f"{bound:,.0f} to {cost:,.0f}, a gap of {1 - bound / cost:.2%}")
