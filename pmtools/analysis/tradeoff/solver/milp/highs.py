"""HiGHS, which solves a program. Each thing that it is told is checked, and so is each thing that it answers."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from pmtools.analysis.tradeoff.solver.milp.program import INFINITY, Program, Sum
from pmtools.analysis.tradeoff.watch import Watch
from pmtools.errors import PmtoolsError

# On networks of time and cost, these take HiGHS more time than they save.
LEAN: dict[str, object] = {
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_find_analytic_centre": False,
    "mip_detect_symmetry": False,
}
_SINCE = {"mip_find_analytic_centre": (1, 16, 1)}  # the options that older versions lack
LEAN_RELAXED: dict[str, object] = {"presolve": "off", "simplex_dual_edge_weight_strategy": 1}  # devex pricing
# For a second opinion, by another road.
CAUTIOUS: dict[str, object] = {"presolve": "off", "random_seed": 1}

_GAP = 1e-6
# HiGHS's tolerances are absolute. Up to this size a double still holds a coefficient well within them.
_LARGEST = 2**26


class Solution(NamedTuple):
    """`values` is None if none were found. `bound` is infinite for a program that has no solution.

    `precision` is how far the bound may be off by the solver's tolerances. A linear program has `prices`: what a unit
    more on each row would cost.
    """

    values: list[float] | None
    bound: float
    finished: bool
    precision: float = 0
    prices: Sequence[float] = ()


def scale_of(largest: float) -> float:
    """The unit to count money in, so that HiGHS sees numbers of ordinary size. A power of two loses no digit."""
    if not largest or 1 <= largest <= _LARGEST:
        return 1
    return math.ldexp(1, math.frexp(largest if largest < 1 else largest / _LARGEST)[1] - (largest < 1))


def solve(
    program: Program,
    objective: Sum,
    watch: Watch,
    *,
    relaxed: bool = False,
    is_enough: Callable[[float, float], bool] | None = None,
    settings: Mapping[str, object] | None = None,
    seconds: float | None = None,
) -> Solution:
    """Minimises. `relaxed` drops integrality. `is_enough` hears the best value and its bound, and may end the run.

    Where HiGHS fails, the solution has no values and no bound.
    """
    if program.is_contradicted:
        return Solution(None, INFINITY, True)
    if not program.lower:
        return Solution([], objective.constant, True)
    run = _Run(program, objective, is_mixed=bool(program.integers) and not relaxed, settings=settings)

    def look_in(event: Any) -> None:
        heard = run.money(event.data_out.mip_primal_bound), run.money(event.data_out.mip_dual_bound)
        if (is_enough and is_enough(*heard)) or watch.interrupted:
            event.interrupt()

    if run.is_mixed:
        run.highs.cbMipInterrupt.subscribe(look_in)
    return run.solution(watch.seconds_left if seconds is None else seconds)


class Relaxation:
    """A linear relaxation that is solved again and again, each time from where it stood."""

    def __init__(self, program: Program, objective: Sum) -> None:
        self._program, self._run = program, _Run(program, objective, is_mixed=False, settings=None)

    def solve(self, variable: int, most: float, watch: Watch) -> Solution:
        """With a lower limit on one variable."""
        program, highs = self._program, self._run.highs
        highs.changeColBounds(variable, program.lower[variable], min(most, program.upper[variable]))
        return self._run.solution(watch.seconds_left)


class _Run:
    def __init__(
        self, program: Program, objective: Sum, *, is_mixed: bool, settings: Mapping[str, object] | None
    ) -> None:
        import highspy

        costs = [0.0] * len(program.lower)
        for variable, factor in objective.terms:
            costs[variable] += factor
        self.is_mixed, self._scale, self._constant = is_mixed, scale_of(max(map(abs, costs))), objective.constant
        usual = {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": _GAP}
        self.highs = _configured(highspy, usual | (LEAN if is_mixed else LEAN_RELAXED) | dict(settings or {}))
        model = _model(highspy, program, [cost / self._scale for cost in costs], is_mixed=is_mixed)
        self._is_loaded = self.highs.passModel(model) != highspy.HighsStatus.kError

    def money(self, value: float) -> float:
        return value * self._scale + self._constant

    def solution(self, seconds: float) -> Solution:
        import highspy

        highs, known = self.highs, highspy.HighsModelStatus
        _set(highspy, highs, "time_limit", highs.getRunTime() + max(seconds, 1e-3))
        ran = self._is_loaded and highs.run() != highspy.HighsStatus.kError
        status, info = highs.getModelStatus(), highs.getInfo()
        if status == known.kMemoryLimit:
            raise MemoryError
        # Every variable has bounds, so no program is unbounded.
        if ran and status in (known.kInfeasible, known.kUnboundedOrInfeasible):
            return Solution(None, INFINITY, True)
        found, finished = info.primal_solution_status == highspy.kSolutionStatusFeasible, status == known.kOptimal
        if not ran or not (found if finished else status in (known.kTimeLimit, known.kInterrupt)):
            return Solution(None, -INFINITY, False)
        bound = info.mip_dual_bound if self.is_mixed else info.objective_function_value if finished else -INFINITY
        noise = 4e-15 * (abs(self._constant) + abs(bound * self._scale)) if math.isfinite(bound) else 0
        solved = highs.getSolution()
        prices = () if self.is_mixed else [each * self._scale for each in solved.row_dual]
        precision = 2 * _GAP * self._scale + noise
        return Solution(list(solved.col_value) if found else None, self.money(bound), finished, precision, prices)


def _configured(highspy: Any, options: Mapping[str, object]) -> Any:
    highs = highspy.Highs()
    version = (highs.versionMajor(), highs.versionMinor(), highs.versionPatch())
    for name, value in options.items():
        if version >= _SINCE.get(name, ()):
            _set(highspy, highs, name, value)
    return highs


def _set(highspy: Any, highs: Any, name: str, value: object) -> None:
    if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
        raise PmtoolsError(
            f"the solver, HiGHS {highs.version()}, rejects its option {name}. Update it: pip install -U highspy"
        )


def _model(highspy: Any, program: Program, costs: list[float], *, is_mixed: bool) -> Any:
    model, rows = highspy.HighsLp(), len(program.least)
    model.num_col_, model.num_row_ = len(costs), rows
    model.col_cost_, model.col_lower_, model.col_upper_ = costs, program.lower, program.upper
    model.row_lower_, model.row_upper_ = program.least, program.most
    matrix = model.a_matrix_
    matrix.format_, matrix.num_col_, matrix.num_row_ = highspy.MatrixFormat.kRowwise, len(costs), rows
    matrix.start_, matrix.index_, matrix.value_ = program.starts, program.variables, program.factors
    if is_mixed:
        kinds = [highspy.HighsVarType.kContinuous] * len(costs)
        for variable in program.integers:
            kinds[variable] = highspy.HighsVarType.kInteger
        model.integrality_ = kinds
    return model
