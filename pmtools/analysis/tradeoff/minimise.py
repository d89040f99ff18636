"""How a program is put to HiGHS: a large one first on its core, then with what that answer rules out taken away."""

from pmtools.analysis.tradeoff.program import Program, Solution, Sum
from pmtools.analysis.tradeoff.watch import Listener, Watch

# With fewer integers than this, a program is solved as it stands.
LARGE = 500
# These take more time than they save on networks of time and cost.
LEAN: dict[str, object] = {
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_find_analytic_centre": False,
    "mip_detect_symmetry": False,
}
_PROOF_ONLY = {"mip_heuristic_run_rens": False, "mip_heuristic_effort": 0.0}
_CORE_NODES = 30
# Further than this share from the relaxation, a plan is probably not the best, and HiGHS's own search is worth it.
_NEAR = 0.005


def minimise(program: Program, objective: Sum, watch: Watch, report: Listener) -> Solution:
    """The core is the quarter of the integers whose reduced costs are least. Its best solution is nearly always close
    to the optimum, and no integer whose reduced cost exceeds that solution's gap can move in a better one.
    """
    if len(program.integers) < LARGE:
        return program.solve(objective, watch, report=report, settings=LEAN)
    relaxation = program.solve(objective, watch, relaxed=True)
    if not relaxation.finished or relaxation.reduced_costs is None:
        return relaxation._replace(values=None)
    costs = sorted(abs(relaxation.reduced_costs[variable]) for variable in program.integers)
    core = program.within(relaxation, costs[len(costs) // 4])
    first = core.solve(objective, watch, settings=LEAN | {"mip_max_nodes": _CORE_NODES}).values
    if first is None:
        return program.solve(objective, watch, report=report)
    value = objective.at(first)
    gap = max(value - relaxation.bound, 0) + 1e-6 * (1 + abs(value) * 1e-3)
    settings = LEAN | _PROOF_ONLY if gap < _NEAR * abs(value) else None
    best = program.within(relaxation, gap).solve(
        objective, watch, start=dict(enumerate(first)), report=report, settings=settings
    )
    return Solution(best.values or first, max(min(best.bound, value), relaxation.bound), best.finished)
