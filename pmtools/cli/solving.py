"""The options of the commands that trade time for money."""

from dataclasses import dataclass
from typing import Annotated, Any

from pmtools import limits
from pmtools.cli.options import Reading, Step, Target
from pmtools.cli.parameters import Option
from pmtools.errors import UsageError, quoted
from pmtools.io.settings import decimal_mark


@dataclass(eq=False, repr=False)
class Assuming:
    """What is on offer beside the prices that were given, and what longer weeks cost."""

    assume: Annotated[
        str | None,
        Option(
            "WHAT",
            "A share, such as 20%, that unpriced work may lose of what remains: days, not money. Or overtime: longer "
            "weeks for all labour, at a price.",
        ),
    ] = None
    keep: Annotated[
        list[str] | None,
        Option("TEXT", "Never shorten the activity with this ID, or any with this in its name. Repeatable."),
    ] = None
    labour_rate: Annotated[str | None, Option("C", "The cost of an hour of labour, where the file has none.")] = None
    overtime_pay: Annotated[float | None, Option("FACTOR", "The pay for an extra hour, if not 1.5 times.")] = None
    overtime_loss: Annotated[str | None, Option("SHARE", "The productivity that 60 hours lose, if not 15%.")] = None
    overtime_weeks: Annotated[float | None, Option("N", "For how many weeks longer ones gain time, if not 8.")] = None

    def keywords(self, reading: Reading) -> dict[str, Any]:
        """The keywords of the Python function."""
        return vars(self) | {"labour_rate": amount(self.labour_rate, "labour_rate", reading)}


@dataclass(eq=False, repr=False)
class Solving(Assuming):
    """What time costs, and how to solve."""

    indirect_cost: Annotated[str | None, Option("C", "The cost of each working day that the project lasts.")] = None
    due: Annotated[str | None, Option("D", "The date or day that the penalty and the bonus count from.")] = None
    penalty: Annotated[str | None, Option("C", "The cost of each working day after --due.")] = None
    bonus: Annotated[str | None, Option("C", "The gain for each working day before --due.")] = None
    target: Target = None
    step: Step = 1
    time_limit: Annotated[float | None, Option("SECONDS", "Stop then, with the best result so far.")] = None
    simplify: Annotated[bool, Option(help="Solve the plain model, for comparison.", names="--no-simplify")] = True

    def keywords(self, reading: Reading) -> dict[str, Any]:
        rates = {
            name: amount(getattr(self, name), name, reading) or 0 for name in ("indirect_cost", "penalty", "bonus")
        }
        return super().keywords(reading) | rates


def amount(text: str | None, name: str, reading: Reading) -> float | None:
    """Money as people type it."""
    if text is None or (text.isdecimal() and float(text) <= limits.LARGEST_COST):
        return None if text is None else float(text)
    from pmtools.io.tables.cells.numbers import Numbers
    from pmtools.io.tables.cells.vocabulary import english
    from pmtools.io.tables.grid import CellError
    from pmtools.model.schedule import Units

    mark = decimal_mark(reading.decimal)
    try:
        return Numbers(english(), Units(), mark, certain=bool(mark), separator=",").money(text)
    except CellError as error:
        raise UsageError(f"--{name.replace('_', '-')}: {quoted(text)} {error}") from None
