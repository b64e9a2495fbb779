"""Turns a cumulative hazard that can only be computed into a table that any route accepts."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from durance_shared.distributions import Tabulated
from durance_shared.errors import NotConvergedError
from durance_shared.laws import Law, TableLaw
from durance_shared.laws.table import stretch
from durance_shared.numerics import Array, Values, array, quiet
from durance_shared.units import parse_unit

Curve = Callable[[Array], Array]

_FIRST_HAZARD, _LAST_HAZARD = 1e-18, 80.0
# Nearer than this, in relative terms, to its first or last level, H is mostly the noise of its own computation.
_NOISE = 1e-9
_LONGEST_LOG = 230.0
_NARROWEST = 1e-11
_MOST_POINTS = 4000


@dataclass(frozen=True)
class ComputedLaw(Law):
    """A law that is computed afresh at each usage. `table` is the same law in a form that can be sent."""

    curve: Curve
    rate: Curve | None
    table: Tabulated
    approximate: TableLaw

    def cumulative_hazard(self, x: Values) -> Array:
        usage = array(x).ravel()
        result = np.full(usage.shape, self.approximate.floor)
        running = usage > self.approximate.start
        if running.any():
            result[running] = self.curve(usage[running])
        return result.reshape(np.shape(x))

    @quiet
    def hazard(self, x: Values) -> Array:
        usage = array(x).ravel()
        result = self.approximate.hazard(usage)
        running = usage > self.approximate.start
        if self.rate is not None and running.any():
            result[running] = self.rate(usage[running])
        elif running.any():
            # The table gives the logarithmic slope; the exact H gives the level, also far outside the table.
            tabled = self.approximate.cumulative_hazard(usage)
            result *= np.where(tabled > 0, self.cumulative_hazard(usage) / tabled, 1.0)
        return result.reshape(np.shape(x))

    @quiet
    def inverse_hazard(self, hazard: Values) -> Array:
        wanted = array(hazard)
        aim, usage = wanted, self.approximate.inverse_hazard(wanted)
        for _ in range(2):
            # Aim off by the table's error at the last answer.
            inside = (usage > self.approximate.start) & np.isfinite(usage)
            error = wanted / self.cumulative_hazard(np.where(inside, usage, 0.0))
            aim = np.where(inside & (error > 0.5) & (error < 2), aim * error, aim)
            usage = self.approximate.inverse_hazard(aim)
        return usage

    def mean(self) -> float:
        return self.approximate.mean()


def _span(at: Curve, centre: float, low: float, high: float) -> tuple[Array, Array]:
    """Coarse points in ln(usage), reaching out until H passes `low` on one side and `high` on the other."""
    x = centre + np.linspace(-6, 6, 13)
    hazard = at(x)
    while (down := hazard[0] > low and x[0] > centre - _LONGEST_LOG) or (
        hazard[-1] < high and x[-1] < centre + _LONGEST_LOG
    ):
        steps = (x[-1] - x[0]) / 8 * np.arange(1, 5)
        more = x[0] - steps[::-1] if down else x[-1] + steps
        place = 0 if down else len(x)
        x, hazard = np.insert(x, place, more), np.insert(hazard, place, at(more))
    return x, hazard


@quiet
def tabulate(
    curve: Curve,
    unit: str,
    typical: float,
    *,
    rate: Curve | None = None,
    start: float = 0.0,
    floor: float = 0.0,
    ceiling: float = math.inf,
    corners: Sequence[float] = (),
    tolerance: float = 1e-6,
) -> ComputedLaw:
    """Tabulate `curve`, which gives H at a 1-D array of SI usages above `start` and never falls.

    `typical` is any usage within a few powers of ten of the failures. `rate` is dH/dt, if it is known. Nothing fails
    between zero and `start`. `floor` and `ceiling` are H at the start and after unlimited usage. `corners` are usages
    at which the curve is not smooth. Points are added until H is within `tolerance`, relatively, halfway between
    them, so the curve's own noise must be well under that. H must rise through a range of values: use `Constant` for
    a single step and `Fixed` for no change at all.
    """

    def at(x: Array) -> Array:
        hazard = array(curve(start + np.exp(x)))
        if np.isnan(hazard).any():
            raise NotConvergedError("The life law is undefined at some usages. Check the sizes of the inputs.")
        return hazard

    low = floor + max(_NOISE * floor, _FIRST_HAZARD * min(1.0, ceiling))
    high = min(floor + _LAST_HAZARD, ceiling * (1 - _NOISE))
    x, hazard = _span(at, math.log(typical - start if typical > start else start), low, high)
    more = np.log([corner - start for corner in corners if corner > start])
    settled: set[tuple[float, float]] = set()
    if len(more):
        x, hazard = np.append(x, more), np.append(hazard, at(more))
    while True:
        x, first = np.unique(x, return_index=True)
        hazard = np.maximum.accumulate(hazard[first])
        usage = start + np.exp(x)
        kept = (hazard > low) & (hazard < high) & (np.diff(usage, prepend=start) > _NARROWEST / 4 * usage)
        try:
            head = [start] if start else []
            points = np.concatenate([head, usage[kept]]), np.concatenate([[floor] * len(head), hazard[kept]])
            table = TableLaw.through(*points, "log_log_cubic", floor, ceiling)
        except ValueError:
            table = None
        # Halve every interval in the table that is unchecked, and those at its ends until they close in on the limits.
        y = np.clip(stretch(hazard, floor, ceiling), -1e3, 1e3)
        inner = kept[:-1] & kept[1:]
        edge = (hazard[1:] > low) & (hazard[:-1] < high) & ~inner
        edge &= (np.diff(y) > 1) | (np.diff(hazard) > 10) | (table is None)
        unchecked = np.array([pair not in settled for pair in itertools.pairwise(x)])
        chosen = np.flatnonzero(((inner & unchecked) | edge) & (np.diff(usage) > _NARROWEST * usage[1:]))
        if not len(chosen) or len(x) > _MOST_POINTS:
            break
        middle = (x[chosen] + x[chosen + 1]) / 2
        exact = at(middle)
        if table is not None:
            miss = np.abs(table.cumulative_hazard(start + np.exp(middle)) - exact)
            # The halves are good if the whole already was; keeping the new point makes them 16 times better still.
            for index, point in zip(chosen, np.where(miss <= tolerance * exact, middle, np.nan), strict=True):
                settled.update([(x[index], point), (point, x[index + 1])])
        x, hazard = np.append(x, middle), np.append(hazard, exact)
    if table is None or len(chosen):
        raise NotConvergedError(f"The life law could not be tabulated to a relative accuracy of {tolerance:g}.")
    usages, hazards = points
    sent = Tabulated(
        unit=unit,
        usage=(usages / parse_unit(unit).factor).tolist(),
        cumulative_hazard=hazards.tolist(),
        interpolation="log_log_cubic",
        failed_at_start=-math.expm1(-floor) + 0.0,
        never_fails=math.exp(-ceiling),
        ever_fails=-math.expm1(-ceiling) if math.isfinite(ceiling) else None,
    )
    return ComputedLaw(curve, rate, sent, sent.law())
