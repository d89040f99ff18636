"""Percentages as users give them."""

import math


def share_of(given: str | float) -> float:
    """A share that is written as 20% or 0.2; nan if it is no number."""
    text = str(given).strip().replace(",", ".")
    try:
        number = float(text.removesuffix("%"))
    except ValueError:
        return math.nan
    # A Windows batch file swallows the sign, and 20 can only be a percentage. 1 could be either.
    return number / 100 if text.endswith("%") or number > 1 else number
