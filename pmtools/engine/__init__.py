"""The one scheduler. Every rule of scheduling is written here, once. It imports only `model`.

`compute` takes a schedule to its `Dates`: `nodes` and `logic` make a graph of it, `order` sorts that, and `passes`
apply the rules of `placing` to each node in turn. `ordinary` and `bare` are short cuts, which tests hold equal to that.
The other names below are the questions that analyses may ask. Nothing outside imports this package's modules, but for
`runs`, which computes many runs at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from pmtools.engine.bare import bare_timings
from pmtools.engine.bounds import Bounds, Fits, telling
from pmtools.engine.dates import Dates, compute
from pmtools.engine.driving import driving_chain, longest_path
from pmtools.engine.finish import UNLIMITED, FinishLine, Limits
from pmtools.engine.floats import Timing, Timings
from pmtools.engine.logic import Logic
from pmtools.engine.nodes import Edge, Node, Role, percent_lag
from pmtools.engine.order import LoopError
from pmtools.engine.placing import earliest_start, is_morning
from pmtools.engine.questions.margins import delayed_by_a_cut, early_if_lasting, margins, overrunning
from pmtools.engine.questions.paths import PathSearch, driving_links, driving_paths
from pmtools.engine.times import Placed

if TYPE_CHECKING:
    from pmtools.engine.questions.leeway import Leeway
    from pmtools.engine.questions.spanning import hammocks
    from pmtools.engine.switches import SwitchedLogic

__all__ = [
    "UNLIMITED", "Bounds", "Dates", "Edge", "FinishLine", "Fits", "Leeway", "Limits", "Logic", "LoopError", "Node",
    "PathSearch", "Placed", "Role", "SwitchedLogic", "Timing", "Timings", "bare_timings", "compute", "delayed_by_a_cut",
    "driving_chain", "driving_links", "driving_paths", "earliest_start", "early_if_lasting", "hammocks", "is_morning",
    "longest_path", "margins", "overrunning", "percent_lag", "telling",
]  # fmt: skip

# Loaded on first use, since most commands need none of them.
_HOMES = {"Leeway": "questions.leeway", "SwitchedLogic": "switches", "hammocks": "questions.spanning"}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(name)
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
