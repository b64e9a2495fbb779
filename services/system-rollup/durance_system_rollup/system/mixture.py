"""Averages over the shared variables, given which the parts are independent (Dyko 2019).

A support that can fail is two branches: it has lasted so far, or it failed at a usage that is one more variable.
"""

import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import special

from durance_shared.core.limits import MAX_WORK, check_work
from durance_shared.core.numerics import Array, array, hazard_from, quiet, unreliability
from durance_system_rollup.numerics.life_span import lives_at
from durance_system_rollup.numerics.points import REPLICATES, Points, standard_error, worst_error
from durance_system_rollup.system.model import Model
from durance_system_rollup.system.sampler import Sampler, aims
from durance_system_rollup.system.variables import CHUNK_ELEMENTS, Scenario, in_chunks

Figure = Callable[[Array, Scenario], Array]
"""Rows of figures, with a column for each usage and its scenario."""

_LOOSEST = 1e-4
_HIGHEST = 20
"""Of the H at which a rule is checked."""
ROUGH = 0.01
"""The relative error from which a figure other than the product's own is warned of."""
_NEGLIGIBLE = 1e-15
"""An H whose failures may lie outside a grid's ball."""
_MOST_POINTS = 60_000
_MOST_SAMPLES = 2**14
_FEWEST_POINTS = 256
_MOST_GRID_VARIABLES = 3


@dataclass(frozen=True)
class Mixture:
    model: Model
    scores: Array
    """Normal: a row for each variable, then one for each support that can fail."""
    weights: Array
    failing: list[int]
    """The supports that can fail."""
    error: float = 0.0
    """Relative, of the product's H."""
    points: Points | None = None
    """If the rule is a sample."""
    histories: Scenario | None = None
    """Of a sample: when its supports fail, and the lives of the modules that are sampled with it."""

    @property
    def size(self) -> int:
        return len(self.weights) << len(self.failing)

    @cached_property
    def _logs(self) -> Array | None:
        return self.model.variables.logs(self.scores)

    @quiet
    def _columns(self, usage: Array, places: NDArray[np.intp]) -> tuple[Scenario, Array]:
        branches, points = np.divmod(places, len(self.weights))
        weights = self.weights[points]
        if self.histories:
            return self.histories.columns(points), weights
        logs = None if self._logs is None else self._logs[:, points]
        variables = len(self.model.variables.names)
        changes = self.model.changes(np.ones((len(self.failing), 1))).repeat(len(usage), axis=1)
        for bit, support in enumerate(self.failing):
            law = self.model.supports[support]
            broken = (branches >> bit) & 1 == 1
            hazard = law.cumulative_hazard(usage)
            share = special.ndtr(self.scores[variables + bit, points]) * unreliability(hazard)
            changes[support] = np.where(broken, np.minimum(law.inverse_hazard(-np.log1p(-share)), usage), np.inf)
            weights = weights * np.where(broken, unreliability(hazard), np.exp(-hazard))
        return Scenario(logs, changes), weights

    @quiet
    def mean(self, figure: Figure, usage: Array) -> Array:
        width = max(1, CHUNK_ELEMENTS // len(self.model.graph.counts))
        total = np.zeros(0)
        for start in range(0, len(usage) * self.size, width):
            owners, places = np.divmod(np.arange(start, min(start + width, len(usage) * self.size)), self.size)
            scenario, weights = self._columns(usage[owners], places)
            values = figure(usage[owners], scenario)
            total = total if start else np.zeros((len(values), len(usage)))
            if self.size > 1:
                values = np.where(weights > 0, values * weights, 0.0)
                values = np.add.reduceat(values, np.flatnonzero(np.diff(owners, prepend=-1)), axis=1)
            total[:, owners[0] : owners[-1] + 1] += values
        return total

    def hazards(self, figure: Figure, usage: Array) -> Array:
        """The H of the averaged probabilities, for a figure whose rows are H."""
        if self.size == 1:
            return self.mean(figure, usage)

        def both(columns: Array, scenario: Scenario) -> Array:
            hazards = figure(columns, scenario)
            return np.vstack([unreliability(hazards), np.exp(-hazards)])

        return hazard_from(*np.split(self.mean(both, usage), 2))

    def runs(self, first: int, count: int = 1) -> "Mixture":
        """Some of the independent runs of a sampled rule."""
        size = len(self.weights) // REPLICATES
        chosen = slice(first * size, (first + count) * size)
        weights = self.weights[chosen] / self.weights[chosen].sum()
        points = self.points and self.points.columns(chosen)
        histories = self.histories and self.histories.columns(chosen)
        return replace(self, scores=self.scores[:, chosen], weights=weights, points=points, histories=histories)

    @quiet
    def standard_errors(self, figure: Figure, usage: Array) -> Array:
        """Of `hazards`. A grid has none."""
        if not self.points:
            return np.zeros(1)
        found = array([self.runs(run).hazards(figure, usage) for run in range(REPLICATES)])
        return array(np.maximum(standard_error(found), self.points.doubt * found.mean(axis=0)))

    @quiet
    def checked(self, figure: Figure, usage: float) -> Array:
        """Two rows: `hazards` at one usage, and about how far each may be out."""
        at = array([usage])
        hazards = self.hazards(figure, at)
        if self.points:
            doubt = self.standard_errors(figure, at)
        elif self.size > 1:
            finer = next(grid for grid in _grids(self, len(self.scores), math.inf) if grid.size > self.size)
            doubt = np.abs(finer.hazards(figure, at) - hazards)
        else:
            doubt = np.zeros_like(hazards)
        return np.hstack([hazards, np.where((hazards + doubt > _NEGLIGIBLE) & (hazards < _HIGHEST), doubt, 0.0)]).T


def _at_medians(model: Model) -> Mixture:
    failing = model.uncertain_supports
    return Mixture(model, np.zeros((len(model.variables.names) + len(failing), 1)), np.ones(1), failing)


def _grids(base: Mixture, dimensions: int, most: float) -> Iterator[Mixture]:
    """Ever finer and wider trapezoid rules on a ball. For a smooth integrand their error falls very fast."""
    for level in itertools.count():
        step = 0.9 / (2 if dimensions == 1 else 1.35) ** level
        radius = min(8 + level / 2, 10) + 4 * (dimensions == 1)
        half = np.arange(0, radius, step)
        if (2 * len(half)) ** dimensions > 2 * most:
            return
        line = np.concatenate([-half[:0:-1], half])
        scores = line[np.indices([len(line)] * dimensions).reshape(dimensions, -1)]
        squares = (scores**2).sum(axis=0)
        weights = np.exp(-squares[squares < radius**2] / 2)
        yield replace(base, scores=scores[:, squares < radius**2], weights=weights / weights.sum())


def finest(rule: Mixture) -> Mixture:
    """The finest grid that is cheap at one usage, if that beats `rule`.

    A rule is chosen for the product's figure, and may be too coarse for a part that matters little to it.
    """
    base = _at_medians(rule.model)
    dimensions = len(base.scores)
    most = min(int(MAX_WORK / 400) // len(rule.model.graph.counts) >> len(base.failing), 4000**dimensions, _MOST_POINTS)
    grids = list(_grids(base, dimensions, most)) if 0 < dimensions < 3 else []
    return grids[-1] if grids and (grids[-1].size > rule.size or rule.histories) else rule


def of_histories(sampler: Sampler, points: Points) -> Mixture:
    histories = sampler.histories(points)
    weights = points.weights / points.weights.sum()
    return Mixture(sampler.model, histories.scores, weights, [], points=points, histories=histories.scenario)


def sampled(sampler: Sampler, figure: Figure, usage: Array, samples: int, *, whole: bool) -> Mixture:
    """A sample that is aimed at where `figure`, the product's H, fails."""

    def chances(usages: Array, scenario: Scenario) -> Array:
        return unreliability(in_chunks(figure, usages, scenario, len(sampler.model.graph.counts))[0])

    usage = aims(usage)
    rule = of_histories(sampler, sampler.points(usage, samples, chances, whole=whole))
    errors = rule.standard_errors(figure, usage)
    return replace(rule, error=worst_error(errors, rule.hazards(figure, usage), _HIGHEST))


def _grid(base: Mixture, figure: Figure, usage: Array, most: int, *, tolerance: float, whole: bool) -> Mixture:
    """The coarsest on which `figure` has converged, or else the finest of up to about `most` points."""
    lives = np.zeros(0)
    if whole:
        lives = lives_at(lambda columns: base.hazards(figure, columns)[0], array([0.1, 0.7, 3]), tolerance=0.1)
    spread = np.quantile(usage, np.linspace(0, 1, 5), method="nearest")
    probes = np.concatenate([usage[:1], np.unique(spread), lives[np.isfinite(lives)]])
    best = base
    coarse = None
    error = math.inf
    for rule in _grids(base, len(base.scores), most):
        fine = rule.hazards(figure, probes)[0]
        if coarse is not None and (error := worst_error(fine - coarse, fine, _HIGHEST)) < tolerance:
            break
        best = rule
        coarse = fine
    return replace(best, error=error)


@quiet
def choose(sampler: Sampler, figure: Figure, usage: Array, work: float, *, tolerance: float, whole: bool) -> Mixture:
    """A rule for `figure`, the product's H: at `usage`, and with `whole` all along. `work` is that of one scenario.

    It is a grid, unless the `sampler` of the shared variables does better.
    """
    base = _at_medians(sampler.model)
    if not len(base.scores):
        return base
    is_line = len(base.scores) == 1 and not base.failing
    branches = 2 ** len(base.failing) if len(base.scores) <= _MOST_GRID_VARIABLES else 0
    check_work(
        work * max(branches, 1) * (64 if is_line else _FEWEST_POINTS), "/factors", "ask for fewer points, or simulate"
    )
    affordable = MAX_WORK / 20 / work
    grid = replace(base, error=math.inf)
    if branches:
        most = int(np.clip(affordable / branches, _FEWEST_POINTS, _MOST_POINTS))
        grid = _grid(base, figure, usage, most, tolerance=tolerance, whole=whole)
    if grid.error < max(_LOOSEST, tolerance) or (is_line and grid.error < math.inf):
        return grid
    sample = sampled(sampler, figure, usage, int(np.clip(affordable, _FEWEST_POINTS, _MOST_SAMPLES)), whole=whole)
    return sample if sample.error < grid.error else grid
