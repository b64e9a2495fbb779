"""Point sets for integrals of several variables."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from durance_shared.core.numerics import Array, array, quiet

REPLICATES = 8
_FEW = 512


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


def tensor(nodes: Array, dimensions: int) -> Array:
    """Every combination of `nodes`, as columns."""
    return array(np.meshgrid(*[nodes] * dimensions, indexing="ij")).reshape(dimensions, -1)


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
