"""The values that an engineer would order, and the intervals that an operator would keep."""

import math
from typing import Any

from durance_shared.core.quantities import Quantity
from durance_shared.methods.sizing.values import number_of

_FIGURES = (*range(100, 300), *range(300, 1000, 10))
_INTERVAL_FIGURES = (8, 6, 5, 4, 3, 2.5, 2, 1.5, 1)
_MONTHS = (18, 12, 9, 6, 4, 3, 2, 1)
MOST_OFTEN = 2
"""How many times as often a plan may have a part replaced: once more, midway through the service that it now has.

Whether a closer schedule can be kept depends on access, spares and stops, which only the designer knows.
"""


def round_values(start: float, end: float) -> list[float]:
    """Those past `start` and up to `end`, in that order: of three figures if the first is 1 or 2, otherwise of two.

    >>> round_values(29.75, 32)
    [29.8, 29.9, 30.0, 31.0, 32.0]
    >>> round_values(32.5, 30)
    [32.0, 31.0, 30.0]
    """
    low, high = sorted((start, end))
    powers = range(math.floor(math.log10(low)) - 3, math.floor(math.log10(high)))
    values = (float(f"{figures}e{power}") for power in powers for figures in _FIGURES)
    within = [value for value in values if low <= value <= high and not math.isclose(value, start)]
    return within if start < end else within[::-1]


def round_intervals(longest: Quantity, most_often: float) -> list[Quantity]:
    """Those below `longest` that are up to so many times as frequent, longest first.

    >>> [str(interval) for interval in round_intervals(Quantity(value=1, unit="year"), 2)]
    ['9 month', '6 month']
    """
    shortest = longest.si / most_often
    unit = {"calendar_time": "year", "operating_time": "h"}.get(longest.axis, longest.unit)
    top = math.floor(math.log10(Quantity.from_si(longest.si, unit).value))
    values = [float(f"{figures}e{power}") for power in range(top, top - 4, -1) for figures in _INTERVAL_FIGURES]
    intervals = [Quantity(value=value, unit=unit) for value in values]
    if unit == "year":
        years = [interval for interval in intervals if interval.value >= 2 and interval.value.is_integer()]
        intervals = years + [Quantity(value=months, unit="month") for months in _MONTHS]
    return [interval for interval in intervals if shortest * (1 - 1e-9) <= interval.si < longest.si * (1 - 1e-9)]


def tidy(value: Any) -> Any:
    """As a person would write it, with no zero after the point.

    >>> tidy({"load": "37.0 kN", "scale": 40000.0, "unit": "h"})
    {'load': '37 kN', 'scale': 40000, 'unit': 'h'}
    """
    if isinstance(value, dict):
        return {name: tidy(inner) for name, inner in value.items()}
    if isinstance(value, list):
        return [tidy(inner) for inner in value]
    if isinstance(value, str) and isinstance(quantity := number_of(value), Quantity):
        return f"{tidy(quantity.value)} {quantity.unit}"
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 1e15 else value
