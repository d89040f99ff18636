"""A linear or mixed-integer program, and HiGHS to solve it."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from pmtools.analysis.tradeoff.watch import Watch
from pmtools.errors import PmtoolsError

INFINITY = math.inf
# On networks of time and cost, these take HiGHS more time than they save.
LEAN: dict[str, object] = {
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_find_analytic_centre": False,
    "mip_detect_symmetry": False,
}
LEAN_RELAXED: dict[str, object] = {"presolve": "off", "simplex_dual_edge_weight_strategy": 1}  # devex pricing


class Sum(NamedTuple):
    """A constant plus multiples of variables."""

    constant: float = 0
    terms: tuple[tuple[int, float], ...] = ()

    def plus(self, other: "Sum | float", factor: float = 1) -> "Sum":
        if not isinstance(other, Sum):
            return Sum(self.constant + other * factor, self.terms)
        terms = other.terms if factor == 1 else tuple([(variable, value * factor) for variable, value in other.terms])
        return Sum(self.constant + other.constant * factor, self.terms + terms)

    def at(self, values: list[float]) -> float:
        return self.constant + sum(values[variable] * factor for variable, factor in self.terms)


def total(parts: Iterable[Sum]) -> Sum:
    listed = list(parts)
    return Sum(math.fsum(part.constant for part in listed), tuple(term for part in listed for term in part.terms))


class Solution(NamedTuple):
    """`values` is None if none were found. `bound` is infinite for a program that has no solution."""

    values: list[float] | None
    bound: float
    finished: bool


class Program:
    def __init__(self) -> None:
        self.lower: list[float] = []
        self.upper: list[float] = []
        self.integers: list[int] = []
        self._starts, self._variables, self._factors, self._least = [0], list[int](), list[float](), list[float]()
        self._most: list[float] = []
        self._contradicted = False

    def variable(self, lower: float, upper: float, *, integer: bool = False) -> Sum:
        if integer:
            self.integers.append(len(self.lower))
        self.lower.append(lower)
        self.upper.append(upper)
        return Sum(0, ((len(self.lower) - 1, 1),))

    def binary(self) -> Sum:
        return self.variable(0, 1, integer=True)

    def fractions(self, count: int) -> range:
        """New variables from 0 to 1."""
        self.lower += [0] * count
        self.upper += [1] * count
        return range(len(self.lower) - count, len(self.lower))

    def falling_binaries(self, count: int) -> range:
        """New binaries, of which each is 1 only if the one before it is."""
        new = self.fractions(count)
        self.integers += new
        for variable in new[1:]:
            self._variables += (variable - 1, variable)
            self._starts.append(len(self._variables))
        self._factors += (1, -1) * (count - 1)
        self._least += [0] * (count - 1)
        self._most += [INFINITY] * (count - 1)
        return new

    def require(self, value: Sum, least: float = 0, most: float = INFINITY) -> None:
        """Adds least <= value <= most."""
        merged: dict[int, float] = dict(value.terms)
        if len(merged) < len(value.terms):
            merged = dict.fromkeys(merged, 0)
            for variable, factor in value.terms:
                merged[variable] += factor
        if not merged:
            self._contradicted |= not least - 1e-7 <= value.constant <= most + 1e-7
            return
        self._variables += merged
        self._factors += merged.values()
        self._starts.append(len(self._variables))
        self._least.append(least - value.constant)
        self._most.append(most - value.constant)

    def span(self, value: Sum) -> tuple[float, float]:
        """The least and the most that a sum can be, by its variables' bounds alone."""
        least = most = value.constant
        for variable, factor in value.terms:
            if factor:
                least += (self.lower if factor > 0 else self.upper)[variable] * factor
                most += (self.upper if factor > 0 else self.lower)[variable] * factor
        return least, most

    def require_if(self, switch: Sum, value: Sum) -> None:
        """Adds value >= 0 where a binary sum is 1."""
        slack = max(0, -self.span(value)[0])
        self.require(value.plus(slack).plus(switch, -slack))

    def solve(
        self,
        objective: Sum,
        watch: Watch,
        *,
        relaxed: bool = False,
        report: Callable[[float, float], None] | None = None,
        settings: Mapping[str, object] | None = None,
    ) -> Solution:
        """Minimises. `relaxed` drops integrality."""
        if self._contradicted or any(low > high + 1e-7 for low, high in zip(self.lower, self.upper, strict=True)):
            return Solution(None, INFINITY, True)
        if not self.lower:
            return Solution([], objective.constant, True)
        import highspy

        is_mixed = bool(self.integers) and not relaxed
        highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        chosen = {
            "output_flag": False,
            "mip_rel_gap": 0.0,
            "mip_abs_gap": 1e-6,
            "time_limit": max(watch.seconds_left, 0.001),
        }
        for name, value in (chosen | (LEAN if is_mixed else LEAN_RELAXED) | dict(settings or {})).items():
            highs.setOptionValue(name, value)
        highs.passModel(self._model(highspy, objective, is_mixed=is_mixed))

        def look_in(event: Any) -> None:
            if report:
                report(event.data_out.mip_primal_bound, event.data_out.mip_dual_bound)
            if watch.interrupted:
                event.interrupt()

        if is_mixed:
            highs.cbMipInterrupt.subscribe(look_in)
        highs.run()
        status, info, known = highs.getModelStatus(), highs.getInfo(), highspy.HighsModelStatus
        if status in (known.kInfeasible, known.kUnboundedOrInfeasible):
            return Solution(None, INFINITY, True)
        if status == known.kMemoryLimit:
            raise MemoryError
        if status not in (known.kOptimal, known.kTimeLimit, known.kInterrupt, known.kSolutionLimit):
            raise PmtoolsError(
                f"the solver gave up ({highs.modelStatusToString(status)}). Check for costs of extreme size."
            )
        solution, finished = highs.getSolution(), status == known.kOptimal
        values = list(solution.col_value) if info.primal_solution_status == highspy.kSolutionStatusFeasible else None
        if is_mixed:
            return Solution(values, info.mip_dual_bound, finished)
        return Solution(values, info.objective_function_value if finished else -INFINITY, finished)

    def _model(self, highspy: Any, objective: Sum, *, is_mixed: bool) -> Any:
        model, costs = highspy.HighsLp(), [0.0] * len(self.lower)
        for variable, factor in objective.terms:
            costs[variable] += factor
        model.num_col_, model.num_row_, model.offset_ = len(costs), len(self._least), objective.constant
        model.col_cost_, model.col_lower_, model.col_upper_ = costs, self.lower, self.upper
        model.row_lower_, model.row_upper_ = self._least, self._most
        matrix = model.a_matrix_
        matrix.format_, matrix.num_col_, matrix.num_row_ = highspy.MatrixFormat.kRowwise, len(costs), len(self._least)
        matrix.start_, matrix.index_, matrix.value_ = self._starts, self._variables, self._factors
        if is_mixed:
            kinds = [highspy.HighsVarType.kContinuous] * len(costs)
            for variable in self.integers:
                kinds[variable] = highspy.HighsVarType.kInteger
            model.integrality_ = kinds
        return model
