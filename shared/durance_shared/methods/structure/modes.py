"""The own failure modes of many nodes, evaluated at once. Usage is the product's, in one chosen unit."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from durance_shared.core.duty import Duty, unit_size, usage_in
from durance_shared.core.numerics import Array, Values, array, quiet
from durance_shared.core.quantities import Quantity, axis_of
from durance_shared.probability.distributions import AnyLifeLaw, Weibull
from durance_shared.probability.laws import ConstantLaw, FixedLaw, Law, WeibullLaw
from durance_shared.product.tree import Tree

_WEIBULL = [attrgetter(name) for name in ("shape", "scale", "location")]
Powers = Mapping[int, float]
"""A mode ages faster by each numbered term to its power."""


def pace_from(logs: Array) -> Array:
    """How many times as fast a mode ages, from the sum of its powers times the ln of their terms."""
    return array(np.exp(np.clip(logs, -200, 200)))


def replacements(usage: Array, interval: Values) -> Array:
    """How many have been made on schedule. One that falls due at `usage` itself has not.

    >>> replacements(array([0, 2, 2.1]), 2).tolist()
    [0.0, 0.0, 1.0]
    """
    return array(np.maximum(np.ceil(usage / interval - 1e-12) - 1, 0))


class Clock:
    """Converts the product's usage into that of a node's life."""

    def __init__(self, tree: Tree, unit: str) -> None:
        self.tree = tree
        self.unit = unit
        self.adjusted: Container[int] = tree.adjusted
        """The nodes whose laws may differ from what their lives and the product's duty say."""
        self._sizes: dict[tuple[str | None, Duty | None], float] = {}

    def size(self, life: AnyLifeLaw, duty: Duty | None) -> float:
        """SI usage of the life per unit of the product's."""
        if (size := self._sizes.get((life.unit, duty))) is None:
            axis = axis_of(life.unit) if life.unit else None
            size = self._sizes[life.unit, duty] = unit_size(self.unit, axis, self.tree.product.duty, duty)
        return size

    def span(self, usage: Quantity) -> float:
        """The product's `usage`, in this clock's unit."""
        return usage_in(usage, self.unit, self.tree.product.duty)

    def interval(self, index: int) -> float | None:
        interval = self.tree.nodes[index].replacement_interval
        return None if interval is None else self.span(interval)

    def law(self, life: AnyLifeLaw) -> Law:
        return life.law()

    def correction(self, index: int) -> float | None:
        return self.tree.correction(index)

    def corrected(self, index: int, life: AnyLifeLaw) -> tuple[Law, float]:
        """A node's law and its size, with the correction factor in them."""
        law = self.law(life)
        size = self.size(life, self.tree.duties[index])
        if self.tree.nodes[index].correction_factor is None or not (factor := self.correction(index)):
            return law, size
        return (FixedLaw(law.level / factor), size) if type(law) is FixedLaw else (law, size / factor)


@dataclass(frozen=True)
class _Batch:
    """Modes with one kind of law."""

    law: Law
    size: Values
    nodes: NDArray[np.intp]
    powers: sparse.csr_array | None
    intervals: Array | None
    """Between scheduled replacements."""


def _matrix(rows: Sequence[Powers], terms: int) -> sparse.csr_array:
    starts = np.cumsum([0, *map(len, rows)])
    entries = array([power for row in rows for power in row.values()]), np.array([t for row in rows for t in row])
    return sparse.csr_array((*entries, starts), shape=(len(rows), terms))


class Modes:
    def __init__(
        self, clock: Clock, lives: Iterable[tuple[int, AnyLifeLaw, Powers | None]], terms: int = 0, renewed: bool = True
    ) -> None:
        """`lives` come in the order of their nodes. Unless `renewed`, nothing is replaced on schedule."""
        self._renewed = renewed
        self.steps: list[float] = []
        """The usages at which a life with no scatter ends; NaN where that depends on the terms."""
        alike: dict[tuple[Any, ...], list[tuple[int, Any, Powers | None]]] = defaultdict(list)
        previous = rank = -1
        for mode in lives:
            # A node's second mode goes into another batch, so no batch names a node twice.
            index, life, powers = mode
            rank = rank + 1 if index == previous else 0
            previous = index
            alike[type(life), life.unit, rank, not powers, index in clock.adjusted].append(mode)
        self._batches = [batch for modes in alike.values() for batch in self._split(clock, modes, terms)]

    def _split(self, clock: Clock, modes: list[tuple[int, Any, Powers | None]], terms: int) -> Iterator[_Batch]:
        nodes, lives, powers = zip(*modes, strict=True)
        if type(lives[0]) is Weibull and nodes[0] not in clock.adjusted and not powers[0]:
            # The commonest part of a large product needs no law of its own on the way.
            shape, scale, location = (np.fromiter(map(field, lives), float)[:, None] for field in _WEIBULL)
            law = WeibullLaw(shape, scale * lives[0].factor, location * lives[0].factor)
            yield _Batch(law, clock.size(lives[0], None), np.array(nodes), None, None)
            return
        kinds = defaultdict(list)
        for node, life, power in modes:
            (own, size) = clock.corrected(node, life)
            interval = clock.interval(node) if self._renewed else None
            kinds[type(own), interval is None].append((node, own, size, power, interval))
            if type(own) is ConstantLaw:
                self.steps.append(np.nan if power else own.value / size)
        for (kind, lasting), rows in kinds.items():
            nodes, laws, sizes, powers, intervals = zip(*rows, strict=True)
            yield _Batch(
                kind.stack(laws),
                sizes[0] if min(sizes) == max(sizes) else array(sizes)[:, None],
                np.array(nodes),
                _matrix(powers, terms) if powers[0] else None,
                None if lasting else array(intervals)[:, None],
            )

    @quiet
    def own(self, rows: int, usage: Array, rates: Array | None = None, logs: Array | None = None) -> Array:
        """Each node's own H. Its rate goes into `rates`, if that is given. `logs` holds ln of each term."""
        own = np.zeros((rows, len(usage)))
        for batch in self._batches:
            first = batch is self._batches[0]
            size = batch.size
            if batch.powers is not None and logs is not None:
                size = size * pace_from(batch.powers @ logs)
            age = usage
            renewals = None
            if batch.intervals is not None:
                renewals = replacements(usage, batch.intervals)
                age = np.clip(usage - renewals * batch.intervals, 0, batch.intervals)
            if rates is None:
                hazard = batch.law.cumulative_hazard(age * size)
            else:
                hazard, rate = batch.law.hazards(age * size)
                rate *= size
                rates[batch.nodes] = rate if first else rates[batch.nodes] + rate
            if renewals is not None:
                hazard += np.where(renewals > 0, renewals * batch.law.cumulative_hazard(batch.intervals * size), 0.0)
            own[batch.nodes] = hazard if first else own[batch.nodes] + hazard
        return own
