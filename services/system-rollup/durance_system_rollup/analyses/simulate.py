"""Monte Carlo simulation of a product document, with standard errors."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from durance_shared.core.errors import InputError
from durance_shared.core.limits import check_work
from durance_shared.core.numerics import Array, array, hazard_from, quiet, unreliability
from durance_shared.core.quantities import Quantity
from durance_shared.core.results import Method, Notice, Sampling
from durance_shared.methods.structure.classes import safety_class
from durance_shared.parts.lives import make_lives, make_mean_life
from durance_shared.product.document import Product
from durance_shared.product.options import Simulation
from durance_shared.product.tree import Tree
from durance_shared.schemas.system_rollup.evaluate import SimulatedLife, SimulatedNode, SimulatedPoint, SimulationResult
from durance_shared.schemas.system_rollup.findings import ClassChances
from durance_system_rollup.analyses.node_figures import node_figures, node_notices, table_notices
from durance_system_rollup.numerics.points import ROUNDING
from durance_system_rollup.system.histories import Histories
from durance_system_rollup.system.model import Model
from durance_system_rollup.system.modules import Modules, Subsystem
from durance_system_rollup.system.system import usages_of

_METHOD = Method(name="Monte Carlo simulation", source="GOST 27.301-83, appendix 2 §1.5")
_CHUNK_ELEMENTS = 4_000_000
_MOST_SAMPLES = 20_000_000
# A life's response to its load stands for no failure by a multiplier far above this.
_ENDLESS = 1e40
_FEW = 10
_EXACT_ONLY = ("cut_sets", "bounds", "maintenance", "mission", "supports")


def _strengths(rng: np.random.Generator, count: int) -> Array:
    return rng.standard_exponential(count)


def _chunks(model: Model, plan: Simulation, usage: float) -> Iterator[Histories]:
    tree = model.tree
    copies = [1]
    for node, parent in zip(tree.nodes[1:], tree.parents[1:], strict=True):
        copies.append(copies[parent] * node.quantity)
    links = sum(n * len(getattr(node.structure, "links", ())) for n, node in zip(copies, tree.nodes, strict=True))
    items = sum(copies) + links + sum(2**cause.size for cause in model.graph.causes if len(cause.shocks) > 1)
    size = min(max(_CHUNK_ELEMENTS // items, 200), 100_000)
    check_work(4.0 * items * plan.samples * (1 + 1000 / size), "/simulation/samples", "ask for fewer samples")
    law_of = Modules(model, array([usage])).law_of
    for number, first in enumerate(range(0, plan.samples, size)):
        rng = np.random.default_rng([plan.seed, plan.stream, number])
        count = min(size, plan.samples - first)
        yield Histories(model, partial(_strengths, rng, count), count, law_of, variables=True)


def _counted(failures: Array, samples: Array | int) -> tuple[Array, Array]:
    """H and the standard error. With no failures or no survivors, the error is that of one."""
    smaller = np.maximum(np.minimum(failures, samples - failures), 1) / samples
    return hazard_from(failures / samples, (samples - failures) / samples), np.sqrt(smaller * (1 - smaller) / samples)


def _run(model: Model, plan: Simulation, usage: float) -> tuple[Array, Array, Array]:
    """The product's lives, sorted; and each node's H and standard error. A part's need no counting."""
    size = len(model.tree.nodes)
    own = Subsystem(Modules(model, array([usage])), 0).own_modes
    assemblies = [node for node, members in enumerate(model.tree.members) if members]
    lives = []
    failures = np.zeros(size)
    moments = np.zeros((3, size))
    for histories in _chunks(model, plan, usage):
        lives.append(histories.life(0))
        failures[assemblies] += [np.sum(histories.life(node) <= usage * ROUNDING) for node in assemblies]
        drawn = len(lives[-1]) if model.variables.terms or model.supported else 1
        hazards = own(np.full(drawn, usage), histories.scenario)[:size]
        failed = unreliability(hazards)
        moments += array([failed, np.exp(-hazards), failed**2]).mean(axis=2) * len(lives[-1]) / plan.samples
    hazard, error = _counted(failures, plan.samples)
    parts = np.array([not members for members in model.tree.members])
    spread = np.sqrt(np.maximum(moments[2] - moments[0] ** 2, 0) / plan.samples) * (drawn > 1)
    hazard = np.where(parts, hazard_from(moments[0], moments[1]), hazard)
    return np.sort(np.concatenate(lives)), hazard, np.where(parts, spread, error)


def _point(at: Quantity, failures: int, samples: int) -> SimulatedPoint:
    return SimulatedPoint(
        at=at,
        reliability=(samples - failures) / samples,
        unreliability=failures / samples,
        density=None,
        hazard=None,
        standard_error=float(_counted(array(failures), samples)[1]),
        failures=failures,
        samples=samples,
    )


def _lives(lives: Array, survival: list[float], unit: str, warnings: list[Notice]) -> list[SimulatedLife]:
    """A life's error is half the gap between the order statistics one binomial deviation to each side."""
    ranks = len(lives) * (1 - array(survival))
    spread = np.sqrt(ranks * survival)
    if np.any(np.minimum(ranks, len(lives) - ranks).round(6) < _FEW):
        raise InputError(
            "/survival", f"Fewer than {_FEW} samples lie beyond one of these shares. Ask for more samples."
        )
    low, middle, high = (lives[(ranks + side * spread).astype(np.intp)] for side in (-1, 0, 1))
    errors = [Quantity(value=error, unit=unit) if math.isfinite(error) else None for error in (high - low) / 2]
    found = zip(make_lives(survival, middle, unit, warnings), errors, strict=True)
    return [SimulatedLife(survival=life.survival, life=life.life, standard_error=error) for life, error in found]


def _notices(request: Product, points: list[SimulatedPoint]) -> Iterator[Notice]:
    yield Notice(code="simulated", message="A simulation gives no density, hazard or importance: they are null.")
    if rare := [point for point in points if min(point.failures, point.samples - point.failures) < _FEW]:
        message = f"At {rare[0].at}, fewer than {_FEW} samples failed or fewer survived. Ask for more samples."
        yield Notice(code="few_failures", message=message)
    if asked := [name for name in _EXACT_ONLY if getattr(request, name)]:
        yield Notice(code="not_simulated", message=f"A simulation's result has no {', '.join(asked)}.")


@quiet
def calculate(request: Product) -> SimulationResult:
    tree = Tree.of(request)
    at = usages_of(request)
    plan = request.simulation or Simulation()
    if plan.samples > _MOST_SAMPLES:
        detail = f"One simulation takes up to {_MOST_SAMPLES:,} samples. For more, submit a job with `chunk_samples`."
        raise InputError("/simulation/samples", detail, code="too_much_work")
    unit = at[0].unit
    model = Model.of(tree, unit)
    age = model.clock.span(request.age) if request.age else 0.0
    usages = [model.clock.span(usage) for usage in at]
    lives, hazards, errors = _run(model, plan, age + usages[0])
    if model.variables.has_responses():
        lives[lives > _ENDLESS] = np.inf
    lives = lives[lives > age] - age if request.age else lives
    if len(lives) < _FEW:
        raise InputError("/age", f"Fewer than {_FEW} samples survive to this age. Lower it, or ask for more samples.")
    failures = np.searchsorted(lives, array(usages) * ROUNDING, "right").tolist()
    points = [_point(usage, count, len(lives)) for usage, count in zip(at, failures, strict=True)]
    warnings = [*model.notices(), *_notices(request, points), *node_notices(tree, hazards)]
    warnings += table_notices(model, max(age + max(usages), age + float(np.median(lives))))
    critical = None
    if chosen := frozenset(safety_class(tree)):
        chunks = _chunks(replace(model, failing=chosen), plan, age + usages[0])
        failed = sum(int(np.sum(each.life(0) <= (age + usages[0]) * ROUNDING)) for each in chunks)
        hazard, error = _counted(array(failed), plan.samples)
        critical = ClassChances.of(float(hazard), standard_error=float(error))
    nodes = node_figures(SimulatedNode, tree, hazards, np.full((len(hazards), 4), np.nan), errors.tolist())
    mean_life = make_mean_life(float(lives.mean()), unit, warnings)
    figures = {
        "points": points,
        "lives": _lives(lives, request.survival, unit, warnings),
        "mean_life": mean_life,
        "mean_life_standard_error": mean_life and Quantity(value=lives.std(ddof=1) / len(lives) ** 0.5, unit=unit),
        "sampling": Sampling(standard_error=points[0].standard_error, samples=plan.samples, seed=plan.seed),
        "nodes": nodes,
        "safety_critical": critical,
    }
    return SimulationResult.model_validate({"method": _METHOD, "warnings": warnings, **figures})
