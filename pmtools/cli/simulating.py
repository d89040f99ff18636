"""The options that `risk` and `crash --confidence` share."""

from dataclasses import dataclass
from typing import Annotated

from pmtools.analysis.risk.uncertainty import USUAL_RUNS
from pmtools.cli.parameters import Option
from pmtools.limits import MOST_RUNS


@dataclass(eq=False, repr=False)
class Simulating:
    """What is uncertain, and how it is sampled. The fields are the keywords of the Python functions."""

    spread: Annotated[
        str | None,
        Option("O/M/P", "Percentages of what remains, for work without estimates. 90/100/130 if no work has any."),
    ] = None
    distribution: Annotated[str, Option("NAME", "triangular or pert.")] = "triangular"
    correlation: Annotated[float, Option("R", "How far all activities run late together, from 0 to 1.")] = 0
    risks: Annotated[str | None, Option("FILE", "A table of events: Risk, Probability, Activities, extra days.")] = None
    runs: Annotated[int, Option("N", f"How many runs to simulate, up to {MOST_RUNS:,}.")] = USUAL_RUNS
    seed: Annotated[int, Option("N", "The same seed gives the same answer.")] = 0
