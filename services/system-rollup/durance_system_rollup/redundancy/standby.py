"""Units run and the spares take over in turn. Each spare adds one integral over the usage at which it starts."""

from collections import Counter
from collections.abc import Callable
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from durance_shared.core.numerics import Array, array, hazard_from, quiet, unreliability
from durance_shared.methods.structure.k_of_n import add_counts
from durance_shared.probability.integration import Expectation
from durance_shared.probability.laws import Law
from durance_system_rollup.numerics.curves import (
    NEGLIGIBLE,
    TOLERANCE,
    NoExactMethodError,
    changed_hazard,
    split_period,
    tabulate,
    typical_usage,
)
from durance_system_rollup.numerics.life_span import Curve

_MARKS = array([0, 1e-9, 1e-3, 0.7, 7, 40])
_NEAR_END = 1e-8


class Unit(NamedTuple):
    """A member's law while it runs, and while it waits; a cold spare has no `dormant` law."""

    active: Law
    dormant: Law | None = None
    error: float = 0.0
    """Relative, of the H of its laws, if they are rough tables."""


@quiet
def _then(before: Law, unit: Unit, delay: float, usage: Array, tolerance: float = TOLERANCE) -> Array:
    """H of the usage by which the units of `before`, and then `unit`, have failed. Usage counts from `delay`."""

    def given(start: Array, end: Array) -> Array:
        begun = np.minimum(start, end)
        if unit.dormant is None:
            hazard = unit.active.cumulative_hazard(end - begun)
        else:
            hazard = changed_hazard(unit.dormant, unit.active, delay + begun, end - begun)
        # The floor spares the integrator a tail that no table keeps.
        return array(np.where(start <= end, hazard, 0.0) + NEGLIGIBLE * 1e-6)

    # Just short of the end of bounded lives the integrand is only rounding, so everything has failed by then.
    last = float(before.inverse_hazard(np.inf) + unit.active.inverse_hazard(np.inf))
    over = usage > last * (1 - _NEAR_END)
    usage = np.where(over, 0.0, usage)
    # The unit's own quantiles mark where the integrand turns, however short its life is.
    corners = usage[:, None] - np.append(unit.active.inverse_hazard(_MARKS), 0)
    hazard = Expectation(before, tolerance=tolerance / 10).hazard(given, usage, np.maximum(corners, 0))
    return array(np.where(over, np.inf, np.where(hazard > NEGLIGIBLE * 2e-6, hazard, 0.0)))


def _failures(first: Law, spares: list[Unit], tolerance: float) -> Callable[[Array], Array]:
    """In one running place with all the spares behind it: the chance of 0, 1, … failures, and last that all fail.

    The stages before the last are tabulated to `tolerance`.
    """
    delay, stage = split_period(first)
    typical = typical_usage([first, *(unit.active for unit in spares)])
    stages: list[tuple[float, Curve]] = [(delay, stage.cumulative_hazard)]
    for left, unit in enumerate(spares, 1 - len(spares)):
        period, rest = (0.0, unit.active) if unit.dormant else split_period(unit.active)
        following = partial(_then, stage, Unit(rest, unit.dormant), delay)
        if left:
            stage = tabulate(partial(following, tolerance=tolerance), typical, tolerance)
        curve = stage.cumulative_hazard if left else following
        stages.append((delay := delay + period, curve))

    def chances(usage: Array) -> Array:
        hazards = array([np.where(usage < start, 0.0, curve(np.maximum(usage - start, 0))) for start, curve in stages])
        failed = unreliability(hazards)
        working = np.exp(-hazards)
        exactly = np.where(failed[:-1] < working[1:], -np.diff(failed, axis=0), np.diff(working, axis=0))
        return np.vstack([working[0], np.maximum(exactly, 0), failed[-1]])

    return chances


def standby_curve(units: list[Unit], switch: float = 1.0, k: int = 1) -> Curve:
    """H of a group that works while it has had no more failures than spares, and every changeover has worked.

    R(t) = Σ pʲ·P(j failures by t) over j up to the number of spares, where p is `switch`. Like cold spares need not be
    told apart, so the failures in the k running places are independent counts.

    A cold exponential pair has R = e^(−λt)·(1 + p·λt):

    >>> from durance_shared.probability.laws import WeibullLaw
    >>> pair = standby_curve([Unit(WeibullLaw(1.0, 1000.0))] * 2, switch=0.9)
    >>> round(float(np.exp(1 - pair(array([1000.0]))[0])), 6)
    1.9
    """
    spares = units[k:]
    if k > 1 and len(spares) > 1 and any(unit.dormant or unit.active is not spares[0].active for unit in spares):
        raise NoExactMethodError
    laws = {id(unit.active): unit.active for unit in units[:k]}
    # A table that is held closer than the laws that it comes from would chase their noise.
    tolerance = max(TOLERANCE, *(unit.error / 10 for unit in units))
    copies = Counter(id(unit.active) for unit in units[:k])
    places = [(_failures(laws[key], spares, tolerance), n) for key, n in copies.items()]
    switched = np.append(switch ** np.arange(len(spares) + 1.0), 0)

    def curve(usage: Array) -> Array:
        counts = reduce(add_counts, (each for place, n in places for each in [place(usage)] * n))
        return hazard_from((1 - switched) @ counts, switched @ counts)

    return curve
