"""A whole product: its curve, and each node's figure and effects. Usage is in the unit of the first `at`."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from durance_shared.core.errors import InputError, first_few
from durance_shared.core.limits import MAX_WORK, check_work
from durance_shared.core.numerics import Array, array, hazard_from, quiet, unreliability
from durance_shared.core.quantities import Quantity
from durance_shared.core.results import Notice
from durance_shared.methods.structure.classes import safety_class
from durance_shared.methods.structure.evaluation import pass_down
from durance_shared.methods.structure.gates import Effects
from durance_shared.methods.structure.modes import Modes
from durance_shared.probability.integration import Expectation
from durance_shared.probability.laws import NormalLaw
from durance_shared.product.document import Product
from durance_system_rollup.numerics.curves import NoExactMethodError
from durance_system_rollup.numerics.points import REPLICATES, worst_error
from durance_system_rollup.system.mixture import ROUGH, Figure, Mixture, choose, finest, sampled
from durance_system_rollup.system.model import Model
from durance_system_rollup.system.modules import Modules, Subsystem
from durance_system_rollup.system.sampler import Sampler, aims
from durance_system_rollup.system.variables import Scenario, pace

_STEP = 1e-4
_KINKED_STEP = 1e-3
_WIDE_STEP = 0.02
_ROUGH_IMPORTANCE = 0.1
_TOLERANCE = 3e-7
# A life's tabulated response to its load is known no better than this.
_RESPONSE_TOLERANCE = 5e-5
_MEAN_WORK = 2e5
_NOISY_TOLERANCE = 3e-4
_SPARE_RULES = 8
_RULES_A_FIGURE = 3
_SMALL_COST = 1000


def rough(found: Array) -> NDArray[np.bool_]:
    """Which of the figures from `Mixture.checked` may be too far out."""
    return array(found[1]) > ROUGH * array(found[0])


def warn_rough(names: list[str], warnings: list[Notice]) -> None:
    message = (
        f"An integral over the shared variables, or a sample, leaves an error above {ROUGH:.0%} in {first_few(names)}. "
        "A rare failure may read far too low, or 0. Roll up a smaller assembly for a better figure."
    )
    if names and (notice := Notice(code="limited_accuracy", message=message)) not in warnings:
        warnings.append(notice)


def usages_of(product: Product) -> list[Quantity]:
    at = product.at or ([product.target.at] if product.target and product.target.at else [])
    if not at:
        raise InputError("/at", 'Give `at`, such as ["1000 h"], or a `target` with its `at`.')
    return at


class System:
    def __init__(self, model: Model, usage: Array, evaluations: int, base: "System | None" = None) -> None:
        """`usage` holds the points that matter most, and `evaluations` is how many will be asked for in all.

        With `base`, this is a variant of that system, and is asked at the first usage only.
        """
        self.model = model
        self.tree = model.tree
        self.usage = usage
        self.modules: Modules = Modules(model, aims(usage), base.modules if base else None).plan()
        self.parts = Subsystem(self.modules, 0)
        lookups = len(self.parts.groups) + sum(len(module.sampler.rows) for module in self.modules.sampled)
        self.cost = self.parts.structure.cost + 100 * len(self.parts.timed) + 30 * lookups
        """The work of one usage in one scenario."""
        check_work(self.cost * evaluations, "/at", "ask for fewer points")
        self._work = (self.cost + 10) * evaluations
        tolerance = _RESPONSE_TOLERANCE if model.variables.has_responses() else _TOLERANCE
        self._tolerance = _NOISY_TOLERANCE if any(module.powers for module in self.modules.sampled) else tolerance
        linked = self.modules.linked
        self.sampler = linked or Sampler(model, self.modules.law_of, [], [], variables=True)
        """Of the shared variables, and of the modules that must be drawn with them."""
        self._spare_rules = _SPARE_RULES * (self.cost < _SMALL_COST and not linked)
        whole = base is None
        if linked:
            # Each history is rolled up at every usage, so a large product gets fewer.
            effort = min(0.2, 10 / self.cost, 5 / len(usage)) * (1 if whole else 0.5)
            self.mixture = sampled(linked, self._hazard, usage, linked.samples(effort), whole=whole)
        else:
            work = (base or self)._work
            self.mixture = choose(self.sampler, self._hazard, usage, work, tolerance=self._tolerance, whole=whole)
        self.is_sampled = bool(self.mixture.points or self.modules.sampled)
        one_variable = len(self.mixture.scores) == 1 and not self.mixture.failing and not self.is_sampled
        self._is_kinked = one_variable and self.mixture.error >= self._tolerance
        """If steps or kinks keep a grid from converging, the product's curve takes adaptive panels."""
        errors = [group.error for _, group in self.parts.groups.values()]
        self.error = max([_TOLERANCE if self._is_kinked else self.mixture.error, *errors])
        """Relative, of H: what the integrals and samples leave."""
        if self.is_sampled:
            at = np.union1d(usage[:1], np.quantile(usage, [0, 0.5, 1], method="nearest"))
            self.error = max(self.error, min(worst_error(self.standard_errors(at), self.cumulative_hazard(at), 3), 1))
        self.linked = bool(self.mixture.size > 1 or self.parts.groups or model.graph.causes or self.is_sampled)
        """Whether one part's life depends on another's, or on a variable that they share."""

    @property
    def samples(self) -> int:
        """The histories of the module that has the most."""
        samples = (self.mixture.points, *(module.points for module in self.modules.sampled))
        return max(len(points.weights) for points in samples if points)

    def _hazard(self, usage: Array, scenario: Scenario) -> Array:
        return self.parts.whole(usage, scenario)[None]

    def variant(self, **changes: Any) -> "System":
        """Of the model with these fields changed."""
        return System(replace(self.model, **changes), self.usage[:1], 30, self)

    @cached_property
    def safety(self) -> "System | None":
        """In which only the safety-critical class fails. It is often far rarer, and so gets points of its own."""
        nodes = safety_class(self.tree)
        return None if not nodes else self.variant(failing=frozenset(nodes)) if nodes[0] else self

    @quiet
    def _sampling_errors(self, figure: Figure, usage: Array) -> Array:
        """The standard error of each row's H. Those of the sampled modules are added up, which is on the safe side."""
        rule = self.mixture
        errors = rule.standard_errors(figure, usage)
        if self.modules.sampled:
            raised = rule.hazards(lambda at, scenario: figure(at, scenario._replace(margin=1.0)), usage)
            errors = np.hypot(errors, raised - rule.hazards(figure, usage))
        if np.isfinite(errors).all():
            return errors
        # An error that cannot be told is not zero, unless failure is certain.
        whole = np.nan_to_num(rule.hazards(figure, usage), posinf=0)
        return array(np.where(np.isfinite(errors), errors, whole))

    def standard_errors(self, usage: Array) -> Array:
        """Of the product's H."""
        return array(self._sampling_errors(self._hazard, usage)[0])

    def node_errors(self, usage: float) -> Array:
        """Of each node's H. A part's own figure needs no sample."""
        return self._sampling_errors(self._nodes, array([usage]))[:, 0] * [bool(each) for each in self.tree.members]

    def cumulative_hazard(self, usage: Array) -> Array:
        if self._is_kinked:
            return self._adaptive(usage)
        return array(self.mixture.hazards(self._hazard, usage)[0])

    @cached_property
    def for_means(self) -> Mixture:
        """A rule for integrals along the whole curve, which average its noise out: a few runs of a sampled one."""
        runs = int(np.clip(_MEAN_WORK * REPLICATES / (self.cost + 10) / self.mixture.size, 1, REPLICATES))
        return self.mixture.runs(0, runs) if self.mixture.points else self.mixture

    def hazard_for_means(self, usage: Array) -> Array:
        return self._adaptive(usage, 1e-5) if self._is_kinked else array(self.for_means.hazards(self._hazard, usage)[0])

    @property
    def evaluations_for_means(self) -> float:
        """How many usages of `hazard_for_means` take about half a second."""
        return 2e7 / (self.cost + 10) / (1000 if self._is_kinked else self.for_means.size)

    def _adaptive(self, usage: Array, tolerance: float = _TOLERANCE) -> Array:
        def given(scores: Array, usages: Array) -> Array:
            scores, usages = np.broadcast_arrays(scores, usages)
            changes = self.model.changes(np.ones((0, scores.size)))
            scenario = Scenario(self.model.variables.logs(scores.reshape(1, -1)), changes)
            return self.parts.whole_in_chunks(usages.ravel(), scenario).reshape(scores.shape)

        return Expectation(NormalLaw(0.0, 1.0), tolerance=tolerance).hazard(given, usage)

    @quiet
    def curve(self, usage: Array) -> tuple[Array, Array]:
        """The product's H and its rate."""
        if self.parts.timed or self.modules.linked or self._is_kinked:
            # H then has steps in each scenario, which no part's rate shows.
            is_noisy = self.is_sampled or self.error > _NOISY_TOLERANCE
            step = _WIDE_STEP if is_noisy else _KINKED_STEP if self._is_kinked else _STEP
            before, hazard = (self.cumulative_hazard(usage * (1 - shift)) for shift in (step, 0))
            after = self.cumulative_hazard(usage * (1 + step))
            return hazard, np.maximum(after - before, 0) / (2 * step * usage)

        def figure(columns: Array, scenario: Scenario) -> Array:
            rates = np.zeros((len(self.model.graph.counts), len(columns)))
            hazard = self.parts.rolled_up(self.parts.own(columns, scenario, rates), rates)
            if self.mixture.size == 1:
                return np.stack([hazard, rates[0]])
            working = np.exp(-hazard)
            return np.stack([unreliability(hazard), working, np.where(working > 0, rates[0] * working, 0.0)])

        if self.mixture.size == 1:
            hazard, rate = self.mixture.mean(figure, usage)
            return hazard, rate
        failed, working, density = self.mixture.mean(figure, usage)
        # The failures of a life whose whole scatter is shared are steps in each scenario, and have no rate there.
        stepped = any(map(math.isnan, self.parts.modes.steps))
        return hazard_from(failed, working), density / working * (np.nan if stepped else 1)

    def _refine(self, found: Array, figure: Figure, usage: float) -> None:
        """Give the first few rough rows of `Mixture.checked` rules of their own. Each may serve other rows too."""
        untried = np.ones(found.shape[1], bool)
        for _ in range(min(self._spare_rules, _RULES_A_FIGURE)):
            if not (rows := np.flatnonzero(rough(found) & untried)[:1]).size:
                return
            self._spare_rules -= 1
            untried[rows] = False
            rule = choose(
                self.sampler,
                lambda *columns: figure(*columns)[rows],
                array([usage]),
                self._work,
                tolerance=self._tolerance,
                whole=False,
            )
            again = rule.checked(figure, usage)
            better = rough(found) & (again[1] * found[0] < found[1] * again[0])
            found[:, better] = again[:, better]

    def settled(self, figure: Figure, usage: float, names: list[str], warnings: list[Notice]) -> list[float]:
        """The H of each row of a figure that the product's rule was not chosen for."""
        found = self.mixture.checked(figure, usage)
        self._refine(found, figure, usage)
        warn_rough([names[row] for row in np.flatnonzero(rough(found))], warnings)
        return list(map(float, found[0]))

    def _nodes(self, usage: Array, scenario: Scenario) -> Array:
        return self.parts.every_row(usage, scenario)[1][: len(self.tree.nodes)]

    def _ids(self, chosen: NDArray[np.bool_]) -> list[str]:
        return [self.tree.nodes[index].id for index in np.flatnonzero(chosen).tolist()]

    @quiet
    def node_hazards(self, usage: float, warnings: list[Notice], *, importances: bool = False) -> Array:
        """With `importances`, also warns of the `effects` that the product's rule leaves rough."""
        at = array([usage])
        found = self.mixture.checked(self._nodes, usage)
        if importances and (ids := self._ids(found[1] > _ROUGH_IMPORTANCE * found[0])):
            message = (
                f"The product's integral seldom meets a failure of {first_few(ids)}. Their `criticality`, and any "
                "other importance that rests on their failing, may be far out."
            )
            warnings.append(Notice(code="limited_accuracy", message=message))
        if self.safety and self.safety is not self and self.safety.mixture.size > 1 and not self.modules.linked:
            critical = sorted(self.safety.model.failing or ())
            if not self.safety.modules.linked:
                found[:, critical] = self.safety.mixture.checked(self._nodes, usage)[:, critical]
        linked = sorted({*self.model.variables.powers, *self.model.supported} - {0})
        parts = [index for index in linked if not self.tree.members[index]]
        if parts and (grid := finest(self.mixture)) is not self.mixture:
            finer = grid.hazards(self.parts.own_modes, at)[parts, 0]
            if rough(np.stack([finer, found[1, parts] + np.abs(finer - found[0, parts])])).any():
                found[:, parts] = grid.checked(self.parts.own_modes, usage)[:, parts]
            else:
                found[0, parts] = finer
        # A shared load or batch leaves a part's own law unchanged, and that needs no integral.
        if parts := self.model.variables.unchanged():
            lives = ((index, life, None) for index, life, _ in self.tree.lives(parts))
            found[0, parts] = Modes(self.model.clock, lives).own(found.shape[1], at)[parts, 0]
            found[1, parts] = 0
        # The root keeps the product's figure.
        if self._is_kinked:
            found[:, 0] = self._adaptive(at)[0], 0
        self._refine(found[:, 1:], lambda *columns: self._nodes(*columns)[1:], usage)
        warn_rough(self._ids(rough(found)), warnings)
        return array(found[0])

    def _group_effects(self, found: Effects, usage: Array, scenario: Scenario) -> None:
        """Each takes the group's integral twice more, so only the first few groups get them."""
        own = self.parts.modes.own(len(found.improvement), usage, logs=scenario.logs)
        spare = MAX_WORK / 6
        # A group inside another gets effects below, but matters by when it fails, so it cannot pass them on.
        outermost = {index for index in self.parts.groups if not np.isnan(found.birnbaum[index]).any()}
        for index, (powers, group) in self.parts.groups.items():
            members = self.tree.members[index]
            cost = 2 * len(members) * self.modules.repeat_work(index)
            wanted = index in outermost and index not in self.model.graph.cores
            if wanted and cost < spare and group.error < 1e-4:
                spare -= cost
                with suppress(InputError, NoExactMethodError):
                    pass_down(found, own, index, members, group.effects(usage * pace(powers, scenario.logs)))

    def effects(self, usage: float) -> Effects:
        def figure(columns: Array, scenario: Scenario) -> Array:
            found = self.parts.structure.effects(*self.parts.every_row(columns, scenario), inner=True)
            if self.parts.groups:
                self._group_effects(found, columns, scenario)
            return np.vstack(found)

        return Effects(*self.mixture.mean(figure, array([usage])).reshape(3, -1)[:, : len(self.tree.nodes)])
