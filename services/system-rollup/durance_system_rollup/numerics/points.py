"""Weighted samples in independent runs: their points, and the law and the errors that they give."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from durance_shared.core.numerics import Array, Values, array, quiet

REPLICATES = 8
ROUNDING = 1 + 1e-12
"""A life has ended by a usage if it is no more than this many times as long."""
_FEW = 512
_UNRELIABLE = 0.3
_BLOCK = 64


class Task(NamedTuple):
    """What is to be sampled: a function of independent unit-exponential variables, called *strengths*."""

    respond: Callable[[Array], tuple[Array, Array]]
    """From a row for each strength: each sample's life, and a row of its chances of failure for each of `usages`."""
    dimensions: int
    shared: int
    """How many of the first strengths stand for shared variables, of which neither tail is the weak one."""
    kinds: int
    """How many parts the other strengths belong to, with copies counted once."""
    usages: Array
    """Those that are aimed at, the first most."""
    rarest: float
    """The probability of failure down to which the lives are wanted, whatever the usages."""
    samples: int

    def is_covered(self, probability: float, life: float) -> bool:
        """Whether it is enough to sample down to a `life` that has this `probability`."""
        return probability <= self.rarest and life <= self.usages.min()


class Points(NamedTuple):
    strengths: Array
    """A row for each unit-exponential variable."""
    weights: Array
    doubt: float = 0.0
    """The least relative error of H. Runs that all miss a seldom met failure agree too well."""

    def columns(self, chosen: slice | NDArray[np.intp]) -> "Points":
        return Points(self.strengths[:, chosen], self.weights[chosen], self.doubt)

    def few(self) -> "Points":
        """The start of each `interleaved` run, for a sample that is taken many times."""
        return self.columns(np.arange(len(self.weights)).reshape(REPLICATES, -1)[:, :_FEW].ravel())


def interleaved(strengths: list[Array], weights: list[Array], doubt: float, rng: np.random.Generator) -> Points:
    """Blocks that each come run by run, as whole runs whose first few points hold the same share of each block."""
    sizes = [block.shape[1] // REPLICATES for block in strengths]
    places = [np.arange(REPLICATES)[:, None] + (np.arange(n) + rng.random((REPLICATES, 1))) / n for n in sizes]
    order = np.argsort(np.concatenate(places, axis=None))
    return Points(np.hstack(strengths), np.hstack(weights), doubt).columns(order)


@lru_cache(maxsize=16)
def _net(dimensions: int, count: int) -> NDArray[np.int64]:
    from scipy.stats import qmc  # It takes seconds to import, and most requests never need it.

    return np.asarray(qmc.Sobol(dimensions, scramble=False).random(count).T * 2**30, np.int64)


def sobol(dimensions: int, count: int, runs: int, rng: np.random.Generator) -> Array:
    """Points in the unit cube, as columns. Each run has `count`, a power of 2, with a digital shift of its own."""
    shifted = _net(dimensions, count)[:, None] ^ rng.integers(2**30, size=(dimensions, runs, 1))
    return array((shifted.reshape(dimensions, -1) + 0.5) / 2**30)


def standard_error(estimates: Array) -> Array:
    """Of the mean of n independent estimates along the first axis: s/√n.

    >>> float(standard_error(array([1, 3])))
    1.0
    """
    return array(estimates.std(axis=0, ddof=1) / np.sqrt(len(estimates)))


@quiet
def worst_error(spread: Array, hazard: Array, highest: float) -> float:
    """Relative, of the values of H that are above zero and below `highest`."""
    return float(np.max(np.abs(spread) / hazard, where=(hazard > 0) & (hazard < highest), initial=0))


@dataclass(frozen=True)
class SampledLaw:
    """The law of weighted lives, with its standard error from their independent runs.

    >>> law = SampledLaw.of(np.tile(array([1, 2, 3, 4]), REPLICATES), np.tile(array([1, 1, 2, 4]), REPLICATES))
    >>> np.exp(-law.cumulative_hazard(array([0.5, 2, 3.5]))).round(12).tolist()
    [1.0, 0.75, 0.5]
    """

    lives: Array
    """Sorted."""
    levels: Array
    """H before the first life, and from each one on."""
    errors: Array
    """Of H, for each block of lives."""

    @classmethod
    @quiet
    def of(cls, lives: Array, weights: Array, doubt: float = 0.0) -> "SampledLaw":
        """`lives` come run by run. See `Points` for `doubt`."""
        order = np.argsort(lives)
        lives = lives[order]
        weights = weights[order]
        failed = np.append(0, np.cumsum(weights))
        working = np.append(np.cumsum(weights[::-1])[::-1], 0)
        # Equal lives are counted together, or a block that ends among them would hold only the first runs.
        blocks = (np.searchsorted(lives, lives, "right") - 1) // _BLOCK
        cells = blocks * REPLICATES + order * REPLICATES // len(order)
        sums = np.bincount(cells, weights, (blocks[-1] + 1) * REPLICATES).reshape(-1, REPLICATES).T
        runs = -np.log1p(-np.minimum(sums.cumsum(axis=1) / sums.sum(axis=1, keepdims=True), 1))
        errors = np.nan_to_num(standard_error(runs), nan=1)
        # Where a few weights decide, the runs may all be far too low. H is then only known to be below a later one.
        reliable = errors < _UNRELIABLE * runs.mean(axis=0)
        ceilings = np.minimum.accumulate(np.where(reliable, runs.mean(axis=0), np.inf)[::-1])[::-1]
        errors = np.where(reliable, np.fmax(errors, doubt * runs.mean(axis=0)), np.minimum(ceilings, 1) / 2)
        return cls(lives, np.log1p(failed / working), errors)

    def _count(self, usage: Values) -> NDArray[np.intp]:
        return np.asarray(np.searchsorted(self.lives, np.minimum(usage, 1e300) * ROUNDING, "right"))

    def cumulative_hazard(self, x: Values) -> Array:
        return array(self.levels[self._count(x)])

    def error(self, usage: Array) -> Array:
        """The standard error of H."""
        count = self._count(usage)
        return array(np.where(count > 0, self.errors[(count - 1) // _BLOCK], 0.0))

    @quiet
    def hazard(self, x: Values) -> Array:
        """The mean over 2 % of the usage to each side."""
        return array((self.cumulative_hazard(1.02 * x) - self.cumulative_hazard(0.98 * x)) / (0.04 * x))
