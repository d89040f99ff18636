"""A linear or mixed-integer program."""

import math
from collections.abc import Iterable
from typing import NamedTuple

INFINITY = math.inf
# Variables, each with its factor.
Terms = tuple[tuple[int, float], ...]


class Sum(NamedTuple):
    """A constant plus multiples of variables."""

    constant: float = 0
    terms: Terms = ()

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


class Program:
    """Its rows are stored one after another: each begins at its place in `starts`.

    `orders` are the rows that hold one date at or after another: the terms of the earlier and the later, and the row.
    """

    def __init__(self) -> None:
        self.lower: list[float] = []
        self.upper: list[float] = []
        self.integers: list[int] = []
        self.starts, self.variables, self.factors, self.least = [0], list[int](), list[float](), list[float]()
        self.most: list[float] = []
        self.orders: list[tuple[Terms, Terms, int]] = []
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
            self.variables += (variable - 1, variable)
            self.starts.append(len(self.variables))
        self.factors += (1, -1) * (count - 1)
        self.least += [0] * (count - 1)
        self.most += [INFINITY] * (count - 1)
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
        self.variables += merged
        self.factors += merged.values()
        self.starts.append(len(self.variables))
        self.least.append(least - value.constant)
        self.most.append(most - value.constant)

    def order(self, earlier: Sum, later: Sum) -> None:
        """Adds earlier <= later."""
        if earlier.terms or later.terms:
            self.orders.append((earlier.terms, later.terms, len(self.least)))
        self.require(later.plus(earlier, -1))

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

    @property
    def is_contradicted(self) -> bool:
        """Whether it has no solution on the face of it."""
        return self._contradicted or any(low > high + 1e-7 for low, high in zip(self.lower, self.upper, strict=True))
