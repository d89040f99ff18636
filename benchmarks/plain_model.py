"""The baseline: the paper's model 18 on the whole network, one binary a mode, in HiGHS with no gap allowed.

`python -m benchmarks.plain_model FILE SECONDS DEADLINE...` prints the solver's own time and result for each deadline.
"""

import json
import sys
import time
from typing import Any

import highspy

import pmtools
from pmtools.model.options import Modes
from pmtools.model.schedule import Schedule


def solve(schedule: Schedule, deadline: float, seconds: float) -> dict[str, float]:
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in {"output_flag": False, "mip_rel_gap": 0.0, "time_limit": seconds}.items():
        highs.setOptionValue(name, value)
    day, starts, finishes = schedule.units.day, [], []

    def column(cost: float, upper: float) -> int:
        highs.addCol(cost, 0, upper, 0, [], [])
        return int(highs.getNumCol()) - 1

    def row(terms: dict[int, float], least: float, most: float = highspy.kHighsInf) -> None:
        highs.addRow(least, most, len(terms), list(terms), list(terms.values()))

    for activity in schedule.activities:
        assert isinstance(activity.options, Modes)
        modes = {column(cost, 1): duration / day for duration, cost in activity.options.choices}
        for mode in modes:
            highs.changeColIntegrality(mode, highspy.HighsVarType.kInteger)
        row(dict.fromkeys(modes, 1.0), 1, 1)
        starts.append({column(0, highspy.kHighsInf): 1.0})
        finishes.append(starts[-1] | modes)
        row(finishes[-1], 0, deadline)
    for link in schedule.links:
        before = (finishes if link.type.from_finish else starts)[link.predecessor]
        after = (finishes if link.type.to_finish else starts)[link.successor]
        row(after | {variable: -factor for variable, factor in before.items()}, link.lag / day)
    began = time.perf_counter()
    highs.run()
    info = highs.getInfo()
    return {"seconds": time.perf_counter() - began, "cost": info.objective_function_value, "bound": info.mip_dual_bound}


if __name__ == "__main__":
    read = pmtools.read(sys.argv[1])
    print(json.dumps([solve(read, float(deadline), float(sys.argv[2])) for deadline in sys.argv[3:]]))
