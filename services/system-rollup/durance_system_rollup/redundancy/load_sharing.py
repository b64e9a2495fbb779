"""Members that share a load: each failure makes the survivors age faster.

The integral runs over the failures in turn, each drawn on condition that it comes in time, so a small probability
keeps its relative accuracy.
"""

import math
from collections import Counter
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy import special

from durance_shared.core.numerics import Array, array, gauss_panels, quiet, unreliability
from durance_shared.probability.laws import Law, WeibullLaw
from durance_system_rollup.numerics.curves import NoExactMethodError, Scaled
from durance_system_rollup.numerics.life_span import Curve, lives_at
from durance_system_rollup.numerics.points import worst_error
from durance_system_rollup.redundancy.standby import Unit, standby_curve

_MOST_POINTS = 20_000
_MOST_ORDERS = 1000
_MOST_STAGES = 30
_TOLERANCE = 5e-7
_HIGHEST = 30
"""Of the H at which a rule is checked."""
_PROBES = array([1e-9, 1e-6, 1e-4, 3e-3, 0.03, 0.2, 0.7, 3])


@dataclass(frozen=True)
class _Rule:
    """Where in its range each failure may fall, and the weights of these places."""

    places: Array
    weights: Array
    size: int
    """Of the points: every order of failures, with each failure at every place."""


def _orders(counts: list[int], length: int) -> list[tuple[int, ...]]:
    orders: list[tuple[int, ...]] = [()]
    for _ in range(length):
        orders = [(*order, kind) for order in orders for kind, n in enumerate(counts) if order.count(kind) < n]
        if len(orders) > _MOST_ORDERS or length > _MOST_STAGES:
            raise NoExactMethodError
    return orders


def _past_initial_failures(place: Array, dead_on_arrival: Array, chance: Array) -> tuple[Array, Array]:
    """Failures at the start get half of the places, so that the kink where they end is at a panel's edge. Returns
    the new places and their weights."""
    early = np.nan_to_num(dead_on_arrival / chance).clip(0, 1)
    first = place < 0.5
    moved = np.where(first, 2 * place * early, early + (2 * place - 1) * (1 - early))
    return moved, 2 * np.where(first, early, 1 - early)


def _by_usage(values: Array) -> Array:
    """The sum over all points."""
    return array(values.reshape(-1, values.shape[-1]).sum(axis=0))


class _Group:
    """Arrays are [kind, order, first failure's place, second's, …, usage]; ages are at the stated load.

    An array has only one entry along the axes of the failures that are yet to come, so early stages cost little.
    """

    def __init__(self, laws: list[Law], counts: list[int], paces: Array) -> None:
        self.laws = laws
        self.counts = counts
        self.paces = paces
        self.spare = len(paces) - 1
        orders = _orders(counts, self.spare)
        self.orders = np.array(orders)
        starts = Counter(order[:length] for order in orders for length in range(self.spare + 1))
        self.like_orders = array([[starts[order[:length]] for length in range(self.spare + 1)] for order in orders])
        """How many orders begin alike, and so count the same survivors."""
        self.initial_hazards = self._hazards(np.zeros((1,) * (self.spare + 2)))
        """H at the start."""
        periods = np.minimum(np.nan_to_num(array([law.inverse_hazard(0.0) for law in laws])), 1e200)
        last = [min(periods[kind] for kind, n in enumerate(counts) if order.count(kind) < n) for order in orders]
        self.earliest = np.maximum.accumulate(np.column_stack([periods[self.orders], last]), axis=1)
        """For each order, the least age of each failure."""
        self.staggered = bool(np.ptp(periods) > 0)

    def _hazards(self, age: Array) -> Array:
        ages = np.broadcast_to(age, (len(self.laws), *age.shape[-self.spare - 2 :]))
        return array([law.cumulative_hazard(own) for law, own in zip(self.laws, ages, strict=True)])

    def _latest(self, order: NDArray[np.intp], stage: int, deadline: Array) -> Array:
        """The last age for this stage's failure that lets the rest outlast their failure-free periods in time."""
        shares = -np.diff(self.paces[stage] / self.paces[stage:], append=0)
        latest = deadline
        waits = shares * self.earliest[order, stage:]
        for split in range(1, len(shares)):
            bound = (deadline - waits[..., split:].sum(axis=-1)) / shares[:split].sum()
            latest = np.fmin(latest, bound)
        return np.maximum(latest, 0)

    def _ages(self, kind: NDArray[np.intp], reached: Array) -> Array:
        age = np.empty(reached.shape[1:])
        for own, law in enumerate(self.laws):
            age[kind == own] = law.inverse_hazard(reached[min(own, len(reached) - 1), kind == own])
        return age

    @quiet
    def _chances(self, rule: _Rule, usage: Array, *, focused: bool) -> tuple[Array, Array]:
        """F and R. With `focused`, the points go where the group fails, and only F holds."""
        sizes = len(self.orders), *[len(rule.places)] * self.spare, len(usage)
        order, *nodes, column = np.indices(sizes, sparse=True)
        kinds = np.arange(len(self.laws)).reshape(-1, *[1] * order.ndim)
        left = array(self.counts)[kinds]
        spent = np.zeros(1)
        deadline = usage[column] * self.paces[0]
        weight = np.ones(1)
        survived = np.zeros(len(usage))
        for stage in range(self.spare + 1):
            latest = self._latest(order, stage, deadline) if focused else deadline
            ahead = np.nan_to_num(left * np.maximum(self._hazards(latest) - spent, 0), posinf=np.inf)
            survived += _by_usage(weight * np.exp(-ahead.sum(axis=0)) / self.like_orders[order, stage])
            if stage == self.spare:
                break
            kind = self.orders[order, stage]
            place = rule.places[nodes[stage]]
            weight = weight * rule.weights[nodes[stage]]
            failing = kinds == kind
            copies = np.where(failing, left, 0).sum(axis=0)
            gap = np.where(failing, ahead, 0).sum(axis=0) / copies
            if self.initial_hazards.any():
                at_start = np.where(failing, np.maximum(self.initial_hazards - spent, 0), 0).sum(axis=0)
                place, share = _past_initial_failures(
                    place, unreliability(copies * at_start), unreliability(copies * gap)
                )
                weight = weight * share
            # The H that passes until the first of the copies fails, given that one does within the gap.
            chance = unreliability(copies * gap)
            step = -np.log1p(-np.minimum(place, 1 - 1e-16) * chance) / copies
            reached = (spent + step).reshape(-1, *step.shape)
            weight = weight * chance
            age = np.minimum(self._ages(kind.ravel(), reached), deadline)
            if len(self.laws) > 1:
                # Of two kinds that fail at one age, the first in the list counts as the earlier.
                others = self._hazards(np.where(kinds < kind, age, age * (1 - 1e-12))) * ((kinds < kind) | (age > 0))
                others = np.maximum(np.nan_to_num(others, posinf=np.inf), spent)
                weight = weight * np.exp(-np.where(failing | (left == 0), 0, left * (others - spent)).sum(axis=0))
                reached = np.where(failing, reached, np.minimum(others, 1e3))
            spent = reached
            left = left - failing
            deadline = age + (deadline - age) * (self.paces[stage + 1] / self.paces[stage])
        return _by_usage(weight * unreliability(ahead.sum(axis=0))), survived

    def _piece(self, rule: _Rule, usage: Array) -> Array:
        failed, survived = self._chances(rule, usage, focused=self.staggered)
        if self.staggered:
            # R gets its own integral where it is small, with no step between the two ways.
            survived = 1 - failed
            own = special.betainc(4, 4, np.clip(2 * failed - 0.4, 0, 1))
            if (late := own > 0).any():
                direct = self._chances(rule, usage[late], focused=False)[1]
                survived[late] = own[late] * direct + (1 - own[late]) * survived[late]
        return array(np.log1p(failed / survived))

    @quiet
    def curve(self, rule: _Rule, usage: Array) -> Array:
        pieces = np.array_split(usage, min(1 + len(usage) * rule.size * len(self.laws) // 60_000, len(usage)))
        return np.concatenate([self._piece(rule, piece) for piece in pieces])

    def tanh_sinh(self, step: float, most: int) -> _Rule | None:
        half = np.arange(0, 3.05, step)
        steps = np.concatenate([-half[:0:-1], half])
        places = special.expit(np.pi * np.sinh(steps))
        shares = np.cosh(steps) * places * places[::-1]
        shares /= shares.sum()
        if self.initial_hazards.any():
            # Three points do for a small share. Those of a large one must multiply, or no finer rule shows their error.
            inside = gauss_panels(
                [0, 0.5], max(3, int(np.ceil(1.5 / step))) if self.initial_hazards.max() > 0.03 else 3
            )
            places = np.append(inside[0], (1 + places) / 2)
            shares = np.append(inside[1], shares / 2)
        size = len(self.orders) * len(places) ** self.spare
        return _Rule(places, shares, size) if size <= most else None


def _exponential_scale(law: Law) -> float | None:
    if isinstance(law, Scaled) and isinstance(law.law, WeibullLaw) and law.law.shape == 1 and not law.law.location:
        return float(law.law.scale / law.size)
    return None


def _best_rule(group: _Group) -> tuple[float, _Rule]:
    """The coarsest product rule that the next one confirms, with the relative error of H."""
    step = 0.5
    first = group.tanh_sinh(1, _MOST_POINTS)
    rule = group.tanh_sinh(step, _MOST_POINTS)
    if first is None or rule is None:
        raise NoExactMethodError
    rough = partial(group.curve, first)
    probes = lives_at(rough, rough(np.zeros(1)) + _PROBES, tolerance=0.5)
    probes = np.append(probes[np.isfinite(probes)] * 1.01, 0)
    coarse = group.curve(rule, probes)
    best = math.inf, rule
    while check := group.tanh_sinh(step := step / 1.4, 3 * _MOST_POINTS):
        fine = group.curve(check, probes)
        best = worst_error(fine - coarse, fine, _HIGHEST), rule
        # The dearer a rule is, the less is asked of it.
        enough = _TOLERANCE * np.clip(rule.size * len(group.laws) / 1000, 1, 14) ** 2
        if best[0] <= enough or check.size > _MOST_POINTS or step < 0.01:
            break
        rule = check
        coarse = fine
    return best


@quiet
def sharing_curve(laws: list[Law], counts: list[int], paces: Array) -> tuple[Curve, float]:
    """The group's H, and its relative error.

    It outlives a failure for each of `paces` but the last, and these say how fast the members age after 0, 1, …
    failures: (n/j)^exponent for j survivors of n. An exponential pair with an exponent of 1 has R = e^(−2λt)·(1 + 2λt):

    >>> pair, _ = sharing_curve([WeibullLaw(1.0, 1000.0)], [2], array([1.0, 2.0]))
    >>> round(float(np.exp(2 - pair(array([1000.0]))[0])), 5)
    3.0
    """
    members = sum(counts)
    spare = len(paces) - 1
    if spare >= members:
        return np.zeros_like, 0.0
    if not spare:
        return lambda usage: array(counts) @ [law.cumulative_hazard(usage * paces[0]) for law in laws], 0.0
    if len(laws) == 1 and (scale := _exponential_scale(laws[0])) and 2 < spare <= _MOST_STAGES:
        # With no memory, the gaps between failures are independent, like the lives of cold spares.
        gaps = scale / (members - np.arange(spare + 1)) / paces
        return standby_curve([Unit(WeibullLaw(1.0, gap)) for gap in gaps]), 0.0
    group = _Group(laws, counts, paces)
    error, rule = _best_rule(group)
    return partial(group.curve, rule), error
