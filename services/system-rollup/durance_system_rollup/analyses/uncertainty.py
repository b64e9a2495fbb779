"""Bounds on a product's reliability, from drawing the uncertain parameters of its lives."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
from pydantic import ValidationError
from scipy import special

from durance_shared.core.errors import InputError, pointer_to
from durance_shared.core.json_text import to_json
from durance_shared.core.limits import MAX_WORK, check_work
from durance_shared.core.numerics import Array, array, quiet, unreliability
from durance_shared.core.results import Notice
from durance_shared.methods.structure.modes import Clock
from durance_shared.methods.structure.notices import capped
from durance_shared.parts.lives import ResolvedLife, Variation
from durance_shared.probability.correlations import correlation_root
from durance_shared.probability.distributions import AnyLifeLaw, AnyParametric, Constant, Fixed, Tabulated
from durance_shared.probability.laws import Law
from durance_shared.product.document import Mode, modes_of
from durance_shared.product.tree import Tree, laws_of
from durance_shared.schemas.system_rollup.findings import Bounds, Chances, Driver
from durance_system_rollup.numerics.points import REPLICATES, sobol, standard_error
from durance_system_rollup.numerics.varied_life import drawn_lives
from durance_system_rollup.system.mixture import Figure, Mixture, of_histories
from durance_system_rollup.system.modules import Subsystem
from durance_system_rollup.system.system import System, rough, warn_rough

_MOST_DRAWS = 2048
_FEWEST_DRAWS = 256
_MOST_DRIVERS = 20
_SAMPLE_WORK = 4e4
_MODEL_WORK = 2e4


@dataclass
class _Input:
    """An uncertain law, which stands for every law written exactly like it, or a node's correction factor."""

    pointer: str
    node: int | None
    life: AnyParametric | Fixed | None
    size: int
    models: list[tuple[ResolvedLife, Variation]] = field(default_factory=list)
    """If the law is an input of life models: their lives, each with what it does to that life."""


def _stated_lives(tree: Tree) -> Iterator[tuple[int | None, str, Mode | list[Mode] | None]]:
    for position, support in enumerate(tree.product.supports):
        yield None, f"/supports/{position}/life", support.life
    for index, node in enumerate(tree.nodes):
        if index not in tree.screened:
            yield index, "/life", node.life
            yield index, "/dormant_life", node.dormant_life
            yield index, "/unsupported/life", node.unsupported.life if node.unsupported else None


def _inputs(tree: Tree) -> tuple[list[_Input], dict[int, int]]:
    """The inputs, and the one that each law or factor in the document stands for, by its object's identity."""
    inputs = list[_Input]()
    places = dict[int, int]()
    known = dict[str, int]()
    used = {name for node in tree.nodes for name in node.sensitivity or ()}
    for name, factor in tree.product.factors.items():
        if name in used and factor.uncertainty:
            places[id(factor)] = len(inputs)
            inputs.append(_Input(pointer_to("factors", name), None, factor, len(factor.uncertainty.parameters)))
    for index, place, life in _stated_lives(tree):
        for mode in (each for each in modes_of(life) if isinstance(each, ResolvedLife)):
            for variation in mode.variations or ():
                position = known.setdefault(f"input {variation.input.model_dump_json()}", len(inputs))
                if position == len(inputs):
                    inputs.append(_Input(variation.field, index, variation.input, len(variation.laws)))
                inputs[position].models.append((mode, variation))
        for law in laws_of(life, str):
            if not isinstance(law, Tabulated) and law.uncertainty:
                places[id(law)] = known.setdefault(law.model_dump_json(exclude={"provenance"}), len(inputs))
                if places[id(law)] == len(inputs):
                    pointer = place if index is None else tree.pointer(index) + place
                    inputs.append(_Input(pointer, index, law, len(law.uncertainty.parameters)))
    for index, node in enumerate(tree.nodes):
        if node.correction_factor and not isinstance(node.correction_factor, Constant):
            places[id(node.correction_factor)] = len(inputs)
            inputs.append(_Input(f"{tree.pointer(index)}/correction_factor", index, None, 1))
    return inputs, places


def _correlated(source: _Input, scores: Array) -> Array:
    assert source.life is not None
    uncertainty = source.life.uncertainty
    assert uncertainty is not None
    return array(correlation_root(list(uncertainty.parameters), uncertainty.correlations) @ scores)


def _drawn_models(inputs: list[_Input], blocks: list[Array]) -> dict[int, list[Law]]:
    """By the identity of each model's law. Models that are written alike are drawn once."""
    uses = defaultdict(list)
    for position, source in enumerate(inputs):
        for life, variation in source.models:
            uses[id(life.law)].append((position, life.law, variation))
    drawn = {}
    distinct: dict[bytes, list[Law]] = {}
    for identity, used in uses.items():
        stated = used[0][1]
        key = to_json([stated, [(position, variation.laws) for position, _, variation in used]])
        if key not in distinct:
            varied = [[law.law() for law in laws] for _, _, variation in used for laws in variation.laws]
            scores = np.vstack([_correlated(inputs[position], blocks[position]) for position, _, _ in used])
            distinct[key] = drawn_lives(stated.law(), varied, scores)
        drawn[identity] = distinct[key]
    return drawn


def _drawn_laws(source: _Input, scores: Array) -> list[Law]:
    life = source.life
    assert life is not None
    assert life.uncertainty is not None
    parameters = life.uncertainty.parameters
    linked = _correlated(source, scores)
    values = array([law.law().from_normal(row) for law, row in zip(parameters.values(), linked, strict=True)])
    complements = {"reliability", "unreliability"} if life.type == "fixed" else set()
    fixed = life.model_dump(exclude={"uncertainty", *complements})
    try:
        return [type(life)(**fixed | dict(zip(parameters, draw, strict=True))).law() for draw in values.T.tolist()]
    except ValidationError:
        detail = "Some draws of the parameters make no valid law. Give them laws that keep in range, such as lognormal."
        raise InputError(source.pointer, detail) from None


class _DrawnClock(Clock):
    def __init__(self, clock: Clock, inputs: list[_Input], places: dict[int, int], scores: Array) -> None:
        super().__init__(clock.tree, clock.unit)
        self.draw = 0
        self._places = places
        self.adjusted = range(len(clock.tree.nodes))
        self._laws: dict[int, list[Law]] = {}
        self._factors: dict[int, Array] = {}
        blocks = np.split(scores, np.cumsum([source.size for source in inputs])[:-1])
        self._models = _drawn_models(inputs, blocks)
        for position, (source, block) in enumerate(zip(inputs, blocks, strict=True)):
            if source.life is not None:
                self._laws[position] = _drawn_laws(source, block)
            elif source.node is not None and (factor := self.tree.nodes[source.node].correction_factor):
                self._factors[source.node] = factor.law().from_normal(block[0])
                if self._factors[source.node].min() <= 0:
                    raise InputError(source.pointer, "Some draws are not above zero. Give a law such as lognormal.")

    def law(self, life: AnyLifeLaw) -> Law:
        if id(life) in self._models:
            return self._models[id(life)][self.draw]
        return self._laws[self._places[id(life)]][self.draw] if id(life) in self._places else life.law()

    def correction(self, index: int) -> float | None:
        return float(self._factors[index][self.draw]) if index in self._factors else super().correction(index)

    def factor_laws(self) -> dict[str, Law]:
        return {name: self.law(factor) for name, factor in self.tree.product.factors.items()}

    def severity(self, position: int, source: _Input, usage: float) -> Array:
        """For each draw, a figure that rises or falls with the harm that this input does."""
        if source.life is None:
            return self._factors[source.node or 0]
        if source.models or source.pointer.startswith("/factors/"):
            return array([law.from_normal(1.0) for law in self._laws[position]])
        size = self.size(source.life, None if source.node is None else self.tree.duties[source.node])
        return array([law.cumulative_hazard(usage * size) for law in self._laws[position]])


def _not_drawn(tree: Tree) -> list[Notice]:
    message = "The `bounds` leave out the `uncertainty` of a `correction_factor` or a `screening`. Widen that law."
    notices = []
    for node in tree.nodes:
        checks = node.screening.checks if node.screening else []
        laws = [node.correction_factor, *(law for each in checks for law in (each.demand, each.capacity, each.growth))]
        if any(law and law.uncertainty for law in laws):
            notices.append(Notice(code="uncertainty_ignored", message=message, id=node.id))
    return capped(notices, _MOST_DRIVERS)


@quiet
def _share(severity: Array, hazards: Array) -> float:
    ranks = [np.searchsorted(np.sort(values), values) for values in (severity, hazards)]
    return float(np.nan_to_num(array(np.corrcoef(ranks))[0, 1] ** 2))


@quiet
def bounds(system: System, usage: float, confidence: float, warnings: list[Notice]) -> Bounds | None:
    tree = system.tree
    model = system.model
    inputs, places = _inputs(tree)
    warnings += _not_drawn(tree)
    if not inputs:
        message = "There are no `bounds`: no life has an `uncertainty`, and no `correction_factor` is a law."
        warnings.append(Notice(code="no_uncertainty", message=message))
        return None
    groups = system.parts.groups
    linked = system.modules.linked
    sample = system.mixture.points.few() if linked and system.mixture.points else system.for_means.points
    points = len(sample.weights) if sample else system.for_means.size
    work = 1e5 + 200 * len(tree.nodes) + 3000 * len(inputs) + (system.cost + 1e4 * bool(groups)) * points
    work += _MODEL_WORK * len({id(life) for source in inputs for life, _ in source.models})
    work += sum(map(system.modules.repeat_work, groups))
    work += sum(_SAMPLE_WORK * sampler.size[1] for sampler in system.modules.samplers())
    check_work(work * _FEWEST_DRAWS, "/bounds", "leave out `bounds`, or ask for those of one assembly")
    count = int(min(max(2 ** np.floor(np.log2(MAX_WORK / 8 / work)), _FEWEST_DRAWS), _MOST_DRAWS))
    if (tail := (1 - confidence) / 2) * count < 5:
        raise InputError("/bounds/confidence", f"{count} draws show no more than {1 - 10 / count:.3f}. Lower it.")
    rng = np.random.default_rng(tree.product.seed)
    scores = special.ndtri(sobol(sum(source.size for source in inputs), count // REPLICATES, REPLICATES, rng))
    clock = _DrawnClock(model.clock, inputs, places, scores)
    hazards = np.zeros(count)

    def drawn() -> tuple[Mixture, Figure]:
        redrawn = replace(model, clock=clock, variables=model.variables.with_factors(clock.factor_laws()))
        parts = Subsystem(system.modules.redrawn(redrawn), 0, direct=True)
        if sample:
            mixture = of_histories(replace(system.sampler, model=redrawn, law_of=parts.modules.law_of), sample)
        else:
            mixture = replace(system.for_means, model=redrawn)
        return mixture, lambda *columns: parts.whole(*columns)[None]

    for clock.draw in range(count):
        mixture, figure = drawn()
        hazards[clock.draw] = mixture.hazards(figure, array([usage]))[0, 0]
    # The rule was chosen for the stated parameters, and other modes may decide the lower bound.
    clock.draw = int(np.argsort(hazards)[int((1 - tail) * count)])
    mixture, figure = drawn()
    if rough(mixture.checked(figure, usage))[0]:
        warn_rough(["bounds"], warnings)
    upper, median, lower = map(Chances.of, np.quantile(hazards, [tail, 0.5, 1 - tail], method="inverted_cdf").tolist())
    drivers = [
        Driver(
            pointer=source.pointer,
            id=None if source.node is None else tree.nodes[source.node].id,
            share=_share(clock.severity(position, source, usage), hazards),
        )
        for position, source in enumerate(inputs)
    ]
    runs = np.quantile(unreliability(hazards).reshape(REPLICATES, -1), 1 - tail, axis=1)
    return Bounds(
        confidence=confidence,
        lower=lower,
        median=median,
        upper=upper,
        standard_error=float(standard_error(runs)),
        samples=count,
        seed=tree.product.seed,
        drivers=sorted(drivers, key=lambda driver: -driver.share)[:_MOST_DRIVERS],
    )
