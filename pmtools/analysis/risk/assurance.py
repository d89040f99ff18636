"""What a simulation says of a crash plan."""

from datetime import datetime
from typing import NamedTuple

from pmtools.analysis.common.shares import share_of
from pmtools.analysis.risk.uncertainty import Estimates, Uncertainty
from pmtools.errors import UsageError, quoted


class Assurance(NamedTuple):
    """The share of runs that was `wanted`, and the chances of the deadline on draws that the search has not seen.

    The plan is for the `tightened` deadline, which is `days_sooner` than the real one. `is_proved` says that no plan
    for that date costs less, and nothing of other plans that would hold as well.
    """

    wanted: float
    probability: float
    probability_error: float
    plain_probability: float
    days_sooner: float
    tightened: float
    tightened_date: datetime | None
    is_proved: bool
    uncertainty: Uncertainty
    estimates: Estimates

    @property
    def holds(self) -> bool:
        return self.probability >= self.wanted


def confidence_of(confidence: float | str) -> float:
    """80, "80%" and 0.8 are the same."""
    if not 0 < (share := share_of(confidence)) < 1:
        raise UsageError(
            f"--confidence: {quoted(confidence)} is not above 1 and below 100. Give a percentage, such as 80."
        )
    return share
