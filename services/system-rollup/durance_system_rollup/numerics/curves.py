"""Laws in the product's own usage: a part's law rescaled, or a table of any cumulative hazard, steps included."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from durance_shared.core.errors import NotConvergedError
from durance_shared.core.numerics import Array, Values, array, first_reached, quiet
from durance_shared.probability.laws import FixedLaw, Law, TableLaw
from durance_system_rollup.numerics.life_span import Curve, lives_at, mean_life

NEGLIGIBLE = 1e-40
"""A table's H is zero below this."""
TOLERANCE = 1e-7
_LEAST = 1e-44
_MOST = 600.0
_HALVINGS = 26
_NARROWEST = 1e-9
_FEW_KNOTS = 700
_MOST_KNOTS = 3000
_OFFSETS = np.concatenate([[-200, -100, -50, -25], np.linspace(-12, 12, 17), [25, 50, 100, 200]])


class NoExactMethodError(Exception):
    """A module is beyond an exact method, and must be sampled."""


class _Curved(Law):
    """A law whose rate and mean follow from its H, by a difference and by quadrature."""

    def hazard(self, x: Values) -> Array:
        return (self.cumulative_hazard(x * 1.0001) - self.cumulative_hazard(x)) / array(0.0001 * x)

    def mean(self) -> float:
        return mean_life(self.cumulative_hazard, [])


@dataclass(frozen=True)
class Scaled(_Curved):
    """`law`, on which one unit of usage counts as `size`."""

    law: Law
    size: Values

    def cumulative_hazard(self, x: Values) -> Array:
        return self.law.cumulative_hazard(array(x) * self.size)

    def inverse_hazard(self, hazard: Values) -> Array:
        return array(np.maximum(self.law.inverse_hazard(hazard) / self.size, 0))


@dataclass(frozen=True)
class Thinned(_Curved):
    """`law` with only a share of its hazard."""

    law: Law
    share: float

    def cumulative_hazard(self, x: Values) -> Array:
        return self.share * self.law.cumulative_hazard(x) if self.share else np.zeros(np.shape(x))

    @quiet
    def inverse_hazard(self, hazard: Values) -> Array:
        return self.law.inverse_hazard(array(hazard) / max(self.share, 1e-300))


@dataclass(frozen=True)
class Bisected(_Curved):
    """A law of which only H is known, and may differ in each column. Its quantiles are good to 1e-6."""

    curve: Curve
    columns: int

    def cumulative_hazard(self, x: Values) -> Array:
        return self.curve(np.broadcast_to(array(x), self.columns))

    @quiet
    def inverse_hazard(self, hazard: Values) -> Array:
        def reached(log_usage: Values) -> Values:
            return self.cumulative_hazard(np.exp(log_usage)) >= np.maximum(hazard, 1e-300)

        found = first_reached(reached, np.full(self.columns, -25.0), 42, _HALVINGS)
        # The lower end of the last bracket, so that a life with no scatter has ended at its stated value.
        usage = np.where(found < 42, np.exp(found - 67 / 2**_HALVINGS), np.inf)
        return array(np.where(reached(-np.inf), 0.0, usage))


@dataclass(frozen=True)
class _Excess(_Curved):
    """What a life has beyond its failure-free period. Within `near` of that, where a sum would round the usage
    away, H goes on as a power."""

    law: Law
    period: float
    near: float
    level: float
    """H at `near`."""
    power: float

    @quiet
    def cumulative_hazard(self, x: Values) -> Array:
        close = self.level * (np.maximum(x, 0) / self.near) ** self.power
        return array(np.where(array(x) < self.near, close, self.law.cumulative_hazard(self.period + array(x))))

    @quiet
    def inverse_hazard(self, hazard: Values) -> Array:
        close = self.near * (array(hazard) / self.level) ** (1 / self.power)
        return array(np.where(array(hazard) < self.level, close, self.law.inverse_hazard(hazard) - self.period))


@quiet
def split_period(law: Law) -> tuple[float, Law]:
    """The failure-free period and the law of the rest, in which integrals are smooth; or 0 and `law` itself."""
    period = float(law.inverse_hazard(0.0))
    if not 0 < period < math.inf:
        return 0.0, law
    near = 1e-6 * period
    start, level, twice = law.cumulative_hazard(period + near * array([-1, 1, 2])).tolist()
    if start or not 0 < 1.01 * level < twice < math.inf:
        return 0.0, law
    return period, _Excess(law, period, near, level, math.log2(twice / level))


@dataclass(frozen=True)
class _Table(_Curved):
    """A spline on Weibull paper. It is level outside its knots, which span 174 powers of ten."""

    table: TableLaw
    usages: tuple[float, float]
    levels: tuple[float, float]
    initial: float

    def cumulative_hazard(self, x: Values) -> Array:
        hazard = self.table.cumulative_hazard(np.clip(x, *self.usages))
        hazard = np.where(hazard < NEGLIGIBLE, 0.0, np.where(hazard > 0.99 * _MOST, np.inf, hazard))
        return array(np.where(array(x) > 0, hazard, self.initial))

    @quiet
    def hazard(self, x: Values) -> Array:
        usage = np.clip(x, *self.usages)
        rate = self.table.hazard(usage)
        hazard = self.cumulative_hazard(usage)
        slope = rate * usage / hazard
        # On a plateau the slope is only the table's noise, and at the start a slope under 1 is an infinite rate.
        rate = np.where(slope < 1e-5, np.nan, np.where((array(x) <= 0) & (slope < 0.999), np.inf, rate))
        return array(np.where(hazard > 0, rate, 0.0))

    def inverse_hazard(self, hazard: Values) -> Array:
        wanted = np.clip(hazard, NEGLIGIBLE, 0.99 * _MOST)
        usage = self.table.inverse_hazard(np.clip(wanted, *self.levels))
        return array(np.where(wanted <= self.levels[0], 0.0, np.where(wanted > self.levels[1], np.inf, usage)))


def typical_usage(laws: Sequence[Law]) -> float:
    """A usage of the order of these laws' lives."""
    usages = np.concatenate([law.inverse_hazard(array([1e-6, 1e-3, 0.1, 1, 5])) for law in laws])
    usages = usages[(usages < 1e100) & (usages > 0)]
    return float(np.percentile(usages, 75)) if len(usages) else 1.0


def tabulate(curve: Curve, typical: float | None = None, tolerance: float = TOLERANCE) -> Law:
    """A law from any H that never falls, within a relative `tolerance`. `typical` is the order of its lives."""
    return tabulate_within(curve, typical, tolerance, tolerance)[0]


@quiet
def tabulate_within(curve: Curve, typical: float | None, tightest: float, loosest: float) -> tuple[Law, float]:
    """Halve the intervals of a table until H is within a relative tolerance in the middle of each.

    That is `tightest`, and gives way towards `loosest` as the knots multiply. Also returns it if it did, or else 0.
    """

    def at(x: Array) -> Array:
        if np.isnan(hazard := curve(np.exp(x))).any():
            raise NotConvergedError("The life of a group is undefined at some usages. Check the sizes of its lives.")
        return np.clip(hazard, _LEAST, _MOST)

    def table(x: Array, hazard: Array) -> TableLaw:
        return TableLaw.through(np.exp(x), np.maximum.accumulate(hazard), "log_log_cubic")

    initial = float(curve(np.zeros(1))[0])
    if typical is None:
        found = lives_at(curve, initial + array([1e-9, 1e-3, 1]), tolerance=0.5)
        typical = max(found[np.isfinite(found) & (found > 0)], default=1.0)
    x = math.log(typical) + _OFFSETS
    x = np.insert(x, range(1, len(x)), (x[:-1] + x[1:]) / 2)
    hazard = at(x)
    if hazard.max() <= hazard[0] * (1 + 1e-7):
        return FixedLaw(initial), 0.0
    while len(x) < _MOST_KNOTS:
        tolerance = max(min(tightest * (len(x) / _FEW_KNOTS) ** 8, loosest), tightest)
        # Even places are the knots on trial, and odd ones the checks between them.
        tried = table(x[::2], hazard[::2]).cumulative_hazard(np.exp(x[1::2]))
        exact = hazard[1::2]
        before = hazard[:-1:2]
        after = hazard[2::2]
        width = np.diff(x[::2])
        # The far ends are held less tightly, and nothing more tightly than the rounding of usage allows.
        share = np.minimum(tolerance * np.maximum(np.maximum(1, exact) ** 3, (1e-15 / exact) ** 0.2), 0.1)
        wrong = (np.abs(tried - exact) > share * exact + 1e-12 * (after - before) / width) | (after > 1e8 * before)
        wrong &= (width > _NARROWEST) & (before < 50) & (after > NEGLIGIBLE)
        if not wrong.any():
            ends = (math.exp(x[0]), math.exp(x[-1])), (float(hazard[0]), float(hazard.max()))
            return _Table(table(x, hazard), *ends, initial), tolerance * (tolerance > tightest)
        places = np.flatnonzero(np.repeat(wrong, 2)) + 1
        more = (x[places - 1] + x[places]) / 2
        x = np.insert(x, places, more)
        hazard = np.insert(hazard, places, at(more))
    raise NotConvergedError("The life of a group could not be tabulated. Check the sizes of its lives.")


def summed(laws: Sequence[Law]) -> Curve:
    """H of competing laws."""
    return lambda usage: array(sum(law.cumulative_hazard(usage) for law in laws))


def competing(laws: Sequence[Law]) -> Law:
    """The law of the first of several independent failures: H = ΣHᵢ."""
    if len(laws) < 2:
        return laws[0] if laws else FixedLaw(0.0)
    return tabulate(summed(laws), typical_usage(laws))


@quiet
def equivalent_age(before: Law, after: Law, usage: Array) -> Array:
    """The age a under `after` that has done the damage of the usage t under `before`: H_after(a) = H_before(t).

    While H is still zero it is the same share of the failure-free period (the cumulative exposure model, Nelson 1980).

    >>> from durance_shared.probability.laws import WeibullLaw
    >>> round(float(equivalent_age(WeibullLaw(2.0, 1000.0), WeibullLaw(2.0, 250.0), array(400.0))), 9)
    100.0
    """
    hazard = before.cumulative_hazard(usage)
    free = before.inverse_hazard(0.0)
    pace = np.nan_to_num(after.inverse_hazard(0.0) / free, nan=0, posinf=0)
    return array(np.where((hazard > 0) & (usage > 0), after.inverse_hazard(hazard), pace * usage))


@quiet
def changed_hazard(before: Law, after: Law, change: Array, since: Array) -> Array:
    """H of a part that went over from one law to another at the usage `change`, and has run for `since` more."""
    later = after.cumulative_hazard(equivalent_age(before, after, change) + since)
    return array(np.maximum(later, np.where(change > 0, before.cumulative_hazard(change), 0.0)))
