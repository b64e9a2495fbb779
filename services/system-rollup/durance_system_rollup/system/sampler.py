"""Samples the modules that no exact method takes: the simulator, run on strengths that are aimed at failure."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from durance_shared.core.limits import MAX_WORK, check_work
from durance_shared.core.numerics import Array, array
from durance_shared.methods.structure.classes import held_by
from durance_system_rollup.numerics.importance_sampling import adapted
from durance_system_rollup.numerics.points import ROUNDING, Points, Task
from durance_system_rollup.numerics.splitting import split
from durance_system_rollup.system.histories import Histories, LawOf
from durance_system_rollup.system.model import Model
from durance_system_rollup.system.variables import Scenario

_FEWEST_SAMPLES = 4096
_MOST_SAMPLES = 2**18
_RAREST = 1e-8
_WORK = 4e6
"""The steps of the simulator times the samples, for an effort of 1."""
_STEP_WORK = 20

Chances = Callable[[Array, Scenario], Array]
"""The probability of failure by a usage, in each column."""


def aims(usage: Array) -> Array:
    """The first usage, and the two least of the others that are well apart from it."""
    others = np.unique(usage[(usage > 0) & (np.abs(usage - usage[0]) > 0.2 * usage[0])])
    return np.append(usage[:1], others[:2] if len(others) < 5 else [])


@dataclass(frozen=True, eq=False)
class Sampler:
    """`tops` are modules, and `rows` are all the assemblies in them that need a figure, they included."""

    model: Model
    law_of: LawOf
    tops: list[int]
    rows: list[int]
    variables: bool
    """Whether the shared variables are drawn too."""

    def _histories(self, draw: Callable[[], Array], size: int, rows: list[int]) -> Histories:
        histories = Histories(self.model, draw, size, self.law_of, variables=self.variables)
        lives = {row: histories.life(row) for row in (*self.tops, *rows)}
        histories.scenario = histories.scenario._replace(lives=lives)
        return histories

    def histories(self, points: Points) -> Histories:
        """Its `scenario` has the lives of the `rows`."""
        return self._histories(iter(points.strengths).__next__, len(points.weights), self.rows)

    @cached_property
    def size(self) -> tuple[int, int]:
        """How many strengths one history needs, and how many steps."""
        histories = self._histories(lambda: np.ones(1), 1, self.rows)
        return max(histories.drawn, 1), histories.steps + histories.drawn

    def samples(self, effort: float) -> int:
        """A large module gets more than its share of the work, as far as the bound allows, to keep its error useful."""
        steps = self.size[1]
        pointer = self.model.tree.pointer(self.model.graph.nodes_of(self.tops[0])[0])
        check_work(4 * _STEP_WORK * steps * _FEWEST_SAMPLES, pointer, "use fewer parts where they must be sampled")
        samples = np.clip(_WORK / steps, min(2**14, MAX_WORK / 4 / _STEP_WORK / steps), _MOST_SAMPLES)
        return int(max(samples * effort, _FEWEST_SAMPLES))

    def points(self, usages: Array, samples: int, chances: Chances | None = None, *, whole: bool) -> Points:
        """Aimed at the failure of the tops by these usages, or at `chances` if they are given. With `whole`, the tops'
        curves are wanted at other usages too."""

        def respond(strengths: Array) -> tuple[Array, Array]:
            size = strengths.shape[1]
            scenario = self._histories(iter(strengths).__next__, size, []).scenario
            first = reduce(np.minimum, (scenario.lives or {}).values(), np.full(size, np.inf))
            if chances is None:
                return first, array(first <= usages[:, None] * ROUNDING)
            return first, array([chances(np.full(size, usage), scenario) for usage in usages])

        shared = len(self.model.variables.names) * self.variables
        tree = self.model.tree
        held = held_by(tree, [node for top in self.tops for node in self.model.graph.nodes_of(top)])
        kinds = sum(not tree.members[node] for node in held)
        task = Task(respond, self.size[0], shared, kinds, usages, _RAREST if whole else 1.0, samples)
        rng = np.random.default_rng([self.model.tree.product.seed, *self.tops])
        return adapted(task, rng) or split(task, rng)
