"""Runs pmtools with one of its reductions switched off: `python -m benchmarks.without NAME crash FILE ...`."""

import sys

REDUCTIONS = ("the six steps", "near-critical rounds", "lean solver settings")


def switch_off(name: str) -> None:
    from pmtools.analysis.tradeoff import program, search
    from pmtools.analysis.tradeoff.bounds import Bounds
    from pmtools.analysis.tradeoff.problem import Domains, Problem
    from pmtools.analysis.tradeoff.reduction import Reduction

    def unreduced(problem: Problem, domains: Domains, required: dict, *_: object) -> Reduction:  # type: ignore[type-arg]
        best, worst = (Bounds.over(problem, domains, worst=each).hold_to(required) for each in (False, True))
        return Reduction(best, domains, worst, problem.nodes, domains)

    if name == "the six steps":
        vars(search)["reduce"] = unreduced
    elif name == "near-critical rounds":
        search.SMALL = sys.maxsize
    elif name == "lean solver settings":
        program.LEAN.clear()
        program.LEAN_RELAXED.clear()


if __name__ == "__main__":
    from pmtools.cli import program as run

    switch_off(sys.argv.pop(1))
    run()
