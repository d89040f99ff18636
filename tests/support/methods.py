"""Small jobs would all be solved the same way. These settings make the solver take the ways of large ones."""

from contextlib import ExitStack
from unittest import mock

from pmtools.analysis.tradeoff.solver import front, search
from pmtools.analysis.tradeoff.solver.dates import branching, narrowing
from pmtools.analysis.tradeoff.solver.spacing import joining

_by_cuts = search._Search._by_cuts


def _only_a_part(self, nodes=None):
    if nodes is None:
        raise search.TooWide
    return _by_cuts(self, nodes)


METHODS = {
    "as it comes": [],
    "narrowing": [(branching, "FIRST_CUTS", 0), (narrowing, "WORK", (20, 100, 1e3, 1e4, 1e9)), (front, "MOST_WORK", 0)],
    "phases": [(search, "SMALL", 0)],
    "spacing": [
        (search, "SMALL", 0),
        (front, "_MOST_NODES", -1),
        (joining, "PAIRS", (3, 10, 100, 10_000)),
        (joining, "ROOM", 0.7),
    ],
    "nearly critical": [(search, "SMALL", 0), (search._Search, "_by_cuts", _only_a_part)],
    "durations": [(branching, "STEPS_BESIDE_FEW", 0), (branching, "MOST_STEPS", 0), (front, "MOST_WORK", 0)],
}


def solving_by(name):
    stack = ExitStack()
    for setting in METHODS[name]:
        stack.enter_context(mock.patch.object(*setting))
    return stack
