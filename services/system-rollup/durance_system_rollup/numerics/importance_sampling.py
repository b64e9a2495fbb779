"""Adaptive multiple importance sampling of strengths.

A proposal is a mixture. Each component gives each variable a histogram over its quantiles, with bins that shrink
towards both tails, and is fitted to the failures found so far (cross-entropy; Rubinstein and Kroese 2004). Weights are
those of the whole mixture (Owen and Zhou 2000). It always holds the plain law, so they are bounded. But a way to
fail that no component covers is seldom met, and no standard error shows it. So a proposal is checked against
minimal cuts that it was not fitted to, and declined if it misses them.
"""

import numpy as np
from numpy.typing import NDArray

from durance_shared.core.numerics import Array, Values, array, quiet
from durance_system_rollup.numerics.points import REPLICATES, Points, Task, interleaved, sobol
from durance_system_rollup.numerics.splitting import least_error

_EDGES = np.concatenate([[0], np.geomspace(1e-20, 0.1, 96)[:-1], np.linspace(0.1, 0.5, 11)])
_STARTS = np.concatenate([_EDGES[:-1], _EDGES[-2::-1]])
"""Of each bin, as the probability of its own tail. The lower tail comes first."""
_PLAIN = np.concatenate([np.diff(_EDGES), np.diff(_EDGES)[::-1]])
_UPPER = np.arange(len(_PLAIN)) >= len(_PLAIN) // 2
_DEEP = np.where(_UPPER, 0.4, 1.6) / len(_PLAIN)
_MEDIAN = len(_PLAIN) // 2
_MIDDLES = -np.where(_UPPER, np.log(_STARTS + _PLAIN / 2), np.log1p(-_STARTS - _PLAIN / 2))
_CUT_TRIALS = 512
_PROBES = 128
"""Of those trials, the ones that are kept back to check the proposal."""
_MOST_BOXES = 24
_MOST_CUT_VARIABLES = 120
_MOST_KINDS = 40
"""Among more unlike parts, the cuts that are found no longer stand for all."""
_SELDOM = 0.003
"""The share of a figure from which a single failure in the sample counts as seldom met."""
_RARE = 2e-4
"""For each variable: the probability of failure below which a fit may lose some ways to it."""
_LEVEL_STEP = 100
_LEVELS = 10.0 ** -np.arange(4, 41, 2)
"""The probabilities of failure that get a component each, so that a whole curve is known."""
_MOST_FITS = 7
_FEW = 30
_STANDS_OUT = 5
"""In units of log-likelihood."""


@quiet
def _drawn(masses: Array, count: int, runs: int, rng: np.random.Generator) -> tuple[Array, NDArray[np.uint8]]:
    """Strengths from one component, whose `masses` are [variable, bin]; and their bins."""
    places = sobol(len(masses), count, runs, rng)
    below = np.hstack([np.zeros((len(masses), 1)), masses.cumsum(axis=1)])
    for edges, row in zip(below, places, strict=True):
        row[:] = np.interp(row, edges, np.arange(len(edges)))
    bins = np.minimum(places, len(_PLAIN) - 1).astype(np.uint8)
    inside = np.clip(places - bins, 1e-9, 1 - 1e-9)
    upper = _UPPER[bins]
    tail = _STARTS[bins] + _PLAIN[bins] * np.where(upper, 1 - inside, inside)
    return array(-np.where(upper, np.log(tail), np.log1p(-tail))), bins


@quiet
def _density(components: list[Array], counts: Values, bins: NDArray[np.uint8]) -> Array:
    """Points per unit of plain probability, if each component gives its count. A point's weight is the inverse."""
    ratios = np.log(array(components) / _PLAIN).transpose(1, 2, 0).copy()
    logs = np.zeros((bins.shape[1], len(components)))
    for ratio, row in zip(ratios, bins, strict=True):
        logs += ratio[row]
    return array(np.sum(np.exp(np.minimum(logs, 600)) * counts, axis=1))


def _blended(masses: Array, deep: float) -> Array:
    return array((1 - deep) * masses + deep * _DEEP)


def _effective(weights: Array) -> float:
    """How many equal weights would be as precise."""
    return float(weights.sum() ** 2 / np.sum(weights**2))


def _monotone(found: Array, doubt: float) -> Array:
    """A histogram as a monotone multiple of the plain one, since a weaker part does not fail later."""
    from scipy.optimize import isotonic_regression  # It is slow to import, and most requests never need it.

    ratios = isotonic_regression(found / _PLAIN, weights=_PLAIN, increasing=found[_UPPER].sum() > 0.5).x
    # The edge of what fails is seen only roughly, so each bin lends to its neighbours.
    masses = _PLAIN * np.convolve(np.pad(ratios, 1, "edge"), [0.1, 0.8, 0.1], "valid")
    return _blended((1 - doubt) * masses / masses.sum() + doubt * _PLAIN, doubt / 8)


def _fitted(bins: NDArray[np.uint8], weights: Array) -> Array:
    """A histogram for each variable. Those that do not stand out share one, or their noise would add up."""
    effective = _effective(weights)
    found = array([np.bincount(row, weights, len(_PLAIN)) for row in bins]) / weights.sum()
    doubt = min(1 / len(bins), 0.01 + 3 / effective, 0.3)
    own = array([_monotone(each, doubt) for each in found])
    alike = np.ones(len(bins), bool)
    for _ in range(3):
        common = _monotone(found[alike].mean(axis=0), doubt) if alike.any() else _PLAIN
        gains = effective * np.sum(found * np.log(own / common), axis=1)
        alike = gains <= _STANDS_OUT + np.log(len(bins))
    return array(np.where(alike[:, None], common, own))


class _Pilot:
    """All the trial points so far, weighted as one sample."""

    def __init__(self, task: Task, rng: np.random.Generator) -> None:
        self._respond = task.respond
        self._usages = task.usages
        self._rng = rng
        self.size = 2 ** int(np.clip(np.log2(task.samples / 16), 9, 11))
        self.components: list[Array] = []
        self.shares: list[float] = []
        """Of each component in the final sample, relative to the others."""
        self.bins: NDArray[np.uint8] = np.zeros((task.dimensions, 0), np.uint8)
        self.lives = self._density = np.zeros(0)
        self.chances = np.zeros((len(task.usages), 0))
        plain = np.tile(_PLAIN, (task.dimensions, 1))
        self.add([_blended(plain, deep) for deep in (0, min(2 / task.dimensions, 0.4), 0.9)], [8, 1, 0.1])
        rare = np.sum(self.chances / self._density, axis=1) < _RARE * task.dimensions
        self.is_rare = bool(rare.any())
        self._aim = rare.argmax()
        """The first usage by which failure is rare. The cuts are found there."""

    def add(self, components: list[Array], shares: list[float]) -> None:
        drawn = [_drawn(masses, self.size, 1, self._rng) for masses in components]
        strengths, bins = map(np.hstack, zip(*drawn, strict=True))
        self.components += components
        self.shares += shares
        earlier = self._density + _density(components, self.size, self.bins)
        self._density = np.append(earlier, _density(self.components, self.size, bins))
        lives, chances = self._respond(strengths)
        self.bins = np.hstack([self.bins, bins])
        self.lives = np.append(self.lives, lives)
        self.chances = np.hstack([self.chances, chances])

    @property
    def probability(self) -> float:
        """Of failure by the usage at which the cuts are found."""
        return float(np.sum(self.chances[self._aim] / self._density))

    def weights(self, chances: Array) -> Array:
        weights = chances / self._density
        return array(weights / (weights.max() or 1))

    def fit(self, weights: Array, share: float) -> None:
        self.add([_fitted(self.bins[:, weights > 1e-9], weights[weights > 1e-9])], [share])

    def _fails(self, lives: Array, chances: Array) -> NDArray[np.bool_]:
        return np.asarray((lives <= self._usages[self._aim]) | (chances[self._aim] > 0.5))

    def _fails_in(self, bins: NDArray[np.intp]) -> NDArray[np.bool_]:
        return self._fails(*self._respond(_MIDDLES[bins]))

    def has_missed_failure(self) -> bool:
        """Whether no trial has failed, though the weakest of all does."""
        return not self.probability and bool(self._fails_in(np.zeros((len(self.bins), 1), np.intp))[0])

    def minimal_cuts(self) -> NDArray[np.intp]:
        """The failures so far, with every variable that they can do without put at its median."""
        failed = np.flatnonzero(self._fails(self.lives, self.chances))
        bins = self.bins[:, self._rng.permutation(failed)[:_CUT_TRIALS]].astype(np.intp)
        for variables in np.argsort(self._rng.random(bins.shape), axis=0) if len(failed) else ():
            trial = bins.copy()
            trial[variables, np.arange(len(variables))] = _MEDIAN
            bins = np.where(self._fails_in(trial), trial, bins)
        return bins

    def boxes(self, bins: NDArray[np.intp]) -> tuple[list[Array], Array]:
        """A component around each of these cuts, the likeliest first, and its probability."""
        bins = bins[:, np.unique(bins != _MEDIAN, axis=1, return_index=True)[1]]
        variables, cuts = np.nonzero(bins != _MEDIAN)
        if not len(cuts):
            return [], np.zeros(0)
        inside = bins[variables, cuts]
        outside = np.full(len(cuts), _MEDIAN)
        for _ in range(7):
            trial = bins[:, cuts]
            trial[variables, np.arange(len(cuts))] = middle = (inside + outside) // 2
            fails = self._fails_in(trial)
            inside = np.where(fails, middle, inside)
            outside = np.where(fails, outside, middle)
        masses = np.tile(_PLAIN, (*bins.T.shape, 1))
        masses[cuts, variables] *= (np.arange(len(_PLAIN)) - outside[:, None]) * (_MEDIAN - inside)[:, None] <= 0
        chances = masses.sum(axis=2).prod(axis=1)
        likeliest = np.argsort(-chances)
        return [masses[cut] / masses[cut].sum(axis=1, keepdims=True) for cut in likeliest], chances[likeliest]

    def foretold_error(self, cuts: NDArray[np.intp], components: list[Array], counts: Array) -> float:
        """Relative, of a sample with these counts: what comes of the failures that it seldom meets.

        These are drawn from `cuts` that the components were not given, and so stand for the ways that they miss.
        """
        boxes, chances = self.boxes(cuts)
        if not boxes:
            return 0.0
        strengths, bins = map(np.hstack, zip(*(_drawn(box, 8, 1, self._rng) for box in boxes), strict=True))
        failed = self._respond(strengths)[1][self._aim] * chances.repeat(8)
        shares = 1 / _density(components, counts, bins) / self.probability
        seldom = failed * (shares > _SELDOM) / (failed.sum() or 1)
        # Their standard deviation, but no more than leaving them out would cost, with ten unfound for each one.
        return float(min(np.sqrt(seldom @ np.fmin(shares, 1)), 10 * seldom.sum()))

    def life_at(self, level: float) -> float:
        order = np.argsort(self.lives)
        return float(self.lives[order[np.searchsorted(np.cumsum(1 / self._density[order]), level)]])


def _follow_curve(pilot: _Pilot, task: Task) -> None:
    """Fit a component to each level of probability, so that the lives are known all along."""
    life = pilot.life_at(_LEVELS[0] * _LEVEL_STEP)
    for level in _LEVELS:
        if task.is_covered(level * _LEVEL_STEP, life):
            break
        for _ in range(_MOST_FITS // 2):
            if not 0 < (earlier := pilot.life_at(level)) < life:
                break
            weights = pilot.weights(array(pilot.lives <= earlier))
            pilot.fit(weights, 0)
            if _effective(weights) > _FEW:
                break
        if not pilot.shares[-1]:
            pilot.shares[-1] = 0.5
            life = earlier


def _follow_aims(pilot: _Pilot) -> None:
    """Fit components to the failures by each usage, until most of their points count."""
    for aim in range(len(pilot.chances)):
        for fits in range(1, _MOST_FITS + 1):
            if not (weights := pilot.weights(pilot.chances[aim])).any():
                break
            settled = fits == _MOST_FITS or (fits > 1 and _effective(weights) > pilot.size / 3)
            # Squared weights single out the ways to fail that the components so far seldom meet.
            pilot.fit(weights if settled or fits % 3 else weights**2, (6 if aim else 10) if settled else 0.5)
            if settled:
                break


@quiet
def adapted(task: Task, rng: np.random.Generator) -> Points | None:
    """About `task.samples` points in all runs. None if failure is rare, and comes in more ways than they cover."""
    pilot = _Pilot(task, rng)
    is_searched = pilot.is_rare and task.dimensions <= _MOST_CUT_VARIABLES and task.kinds <= _MOST_KINDS
    if pilot.is_rare and task.kinds and not is_searched:
        return None
    cuts = pilot.minimal_cuts() if is_searched else np.zeros((task.dimensions, 0), np.intp)
    probes, cuts = np.split(cuts, [min(_PROBES, cuts.shape[1] // 2)], axis=1)
    _follow_curve(pilot, task)
    # Fitting alone may follow one cut and lose the others.
    if boxes := pilot.boxes(cuts)[0][:_MOST_BOXES]:
        pilot.add(boxes, [min(0.5, 6 / len(boxes))] * len(boxes))
    _follow_aims(pilot)
    if task.kinds and pilot.has_missed_failure():
        return None
    components = [masses for masses, share in zip(pilot.components, pilot.shares, strict=True) if share]
    wanted = array([share for share in pilot.shares if share]) / sum(pilot.shares) * task.samples / REPLICATES
    counts = array(2 ** np.round(np.log2(np.maximum(wanted, 8))))
    doubt = pilot.foretold_error(probes, components, counts * REPLICATES) if task.kinds else 0.0
    if doubt > least_error(pilot.probability, task.samples):
        return None
    drawn = [_drawn(masses, int(count), REPLICATES, rng) for masses, count in zip(components, counts, strict=True)]
    weights = [1 / _density(components, counts, bins) for _, bins in drawn]
    return interleaved([strengths for strengths, _ in drawn], weights, doubt, rng)
