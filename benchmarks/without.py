"""Runs pmtools with one of its reductions switched off: `python -m benchmarks.without NAME crash FILE ...`."""

import sys

REDUCTIONS = ("the six steps", "near-critical rounds", "spacing", "lean solver settings")


def switch_off(name: str) -> None:
    from pmtools.analysis.tradeoff import reduction
    from pmtools.analysis.tradeoff.solver import search
    from pmtools.analysis.tradeoff.solver.milp import highs
    from pmtools.analysis.tradeoff.solver.spacing import order

    if name == "the six steps":
        vars(search)["reduce"] = lambda problem, required, *_: reduction.unreduced(problem, required)
    elif name == "near-critical rounds":
        search.SMALL = sys.maxsize
    elif name == "spacing":
        order.WIDEST = -1
    elif name == "lean solver settings":
        highs.LEAN.clear()
        highs.LEAN_RELAXED.clear()


if __name__ == "__main__":
    from pmtools.cli import program as run

    switch_off(sys.argv.pop(1))
    run()
