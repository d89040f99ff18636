"""What a longer week saves and costs. The figures are weak data, so reports print them and options change them."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple, TypedDict

from pmtools.analysis.common.shares import share_of
from pmtools.errors import UsageError, count, quoted
from pmtools.limits import LARGEST_COST
from pmtools.model.offers import Labour

_NO_LOSS_UP_TO, _FIRST_STEP, _STATED_AT = 40, 50, 60  # hours a week
_ASSUMED_MORE, _MOST_ASSUMED = (10, 20), 70


class Rates(TypedDict, total=False):
    """The keywords that change `Overtime`."""

    labour_rate: float | None
    overtime_pay: float | None
    overtime_loss: str | float | None
    overtime_weeks: float | None


class Overtime(NamedTuple):
    """An hour of labour costs `labour_rate`, where a file has no cost, and an extra hour `overtime_pay` times as much.

    A week of 60 hours loses the share `overtime_loss` of its productivity. After `overtime_weeks`, it gains nothing.
    """

    labour_rate: float = 0
    overtime_pay: float = 1.5
    overtime_loss: float = 0.15
    overtime_weeks: float = 8

    def labour_cost(self, labour: Labour | None) -> float:
        return max(labour.cost, 0) or labour.hours * self.labour_rate if labour else 0

    def effect(self, remaining: float, normal: float, hours: float) -> tuple[float, float]:
        """For some hours of work in `normal` weeks: the hours that longer ones save, and the share they add in pay."""
        done = hours * self._productivity(hours) / self._productivity(normal)
        if done <= normal or not remaining:
            return 0, 0
        part, paid = min(remaining, self.overtime_weeks * done), normal + self.overtime_pay * (hours - normal)
        return part * (1 - normal / done), part / remaining * (paid / done - 1)

    def _productivity(self, hours: float) -> float:
        """Two thirds of the stated loss have come by 50 hours."""
        first = min(max(hours - _NO_LOSS_UP_TO, 0) / (_FIRST_STEP - _NO_LOSS_UP_TO), 1)
        further = max(hours - _FIRST_STEP, 0) / (_STATED_AT - _FIRST_STEP)
        return max(1 - self.overtime_loss * (2 * first + further) / 3, 1e-9)

    @property
    def changed(self) -> tuple[tuple[str, float], ...]:
        """The keywords that are not at their defaults."""
        return tuple((name, value) for name, value in self._asdict().items() if value != self._field_defaults[name])

    @property
    def text(self) -> str:
        rate = f", and labour with no cost in the file is {self.labour_rate:,.2f} an hour" * bool(self.labour_rate)
        return (
            f"extra hours are paid {self.overtime_pay:g} times, a 60-hour week loses {self.overtime_loss * 100:g}% of "
            f"its productivity, nothing is gained after {count(self.overtime_weeks, 'week')}{rate}"
        )


def assumed_weeks(normal: float) -> list[float]:
    """The hours of the weeks that are offered in place of a normal one."""
    return [normal + more for more in _ASSUMED_MORE if normal + more <= _MOST_ASSUMED]


def overtime_of(remembered: Iterable[tuple[str, float]], rates: Rates) -> Overtime:
    """The figures that the user's options describe, or else those of the pricing workbook."""
    if unknown := sorted(rates.keys() - Overtime._fields):
        raise TypeError(f"got an unexpected keyword argument {unknown[0]!r}")
    given: dict[str, Any] = {name: value for name, value in rates.items() if value is not None}
    if "overtime_loss" in given:
        given["overtime_loss"] = share_of(given["overtime_loss"])
    found = Overtime(**dict(remembered) | given)
    for name, is_sound, what in (
        ("labour_rate", 0 <= found.labour_rate <= LARGEST_COST, "the cost of an hour, such as 55"),
        ("overtime_pay", 1 <= found.overtime_pay <= 10, "a factor from 1 to 10, such as 1.5"),
        ("overtime_loss", 0 <= found.overtime_loss < 1, "a share below 100%, such as 15% or 0.15"),
        ("overtime_weeks", 0 < found.overtime_weeks < math.inf, "a number of weeks above 0, such as 8"),
    ):
        if not is_sound:
            value = dict(rates).get(name) or getattr(found, name)
            raise UsageError(f"--{name.replace('_', '-')}: {quoted(value)} is not {what}.")
    return found
