"""Answers a roll-up request from the system's cumulative hazard."""

import math
from typing import Any

import numpy as np

from durance_shared.core.errors import InputError, quoted
from durance_shared.core.numerics import Array, array, finite
from durance_shared.core.quantities import Quantity
from durance_shared.core.results import Method, Notice, Sampling
from durance_shared.methods.structure.notices import capped
from durance_shared.parts.lives import make_lives, make_mean_life, make_points
from durance_shared.product.document import Product
from durance_shared.product.tree import Tree
from durance_shared.schemas.system_rollup.evaluate import LIMITED_ACCURACY, NodeFigures, RollupResult
from durance_system_rollup.analyses.findings import findings
from durance_system_rollup.analyses.node_figures import importances, node_figures, node_notices, table_notices
from durance_system_rollup.numerics.life_span import Curve, lives_at, mean_life
from durance_system_rollup.system.model import Model
from durance_system_rollup.system.system import System, usages_of

_INDEPENDENT = Method(name="Exact roll-up of independent parts", source="GOST 27.301-83, appendix 2 §1")
_LINKED = Method(name="Roll-up of linked parts", source="GOST 27.301-83, appendix 2 §1 and §2; Dyko 2019")
_SAMPLED = Method(name="Roll-up with simulated modules", source="GOST 27.301-83, appendix 2 §1, §1.5 and §2")
_RAREST = 1e-10
# The life models' tables are accurate up to this H, a reliability of 1e-11, and end soon after.
_TABLED_HAZARD = 25.0


def method_of(system: System) -> Method:
    return _SAMPLED if system.is_sampled else _LINKED if system.linked else _INDEPENDENT


def worst_error(system: System) -> float:
    """Relative, of the product's H or of the safety-critical class's."""
    return max(system.error, (system.safety or system).error)


def method_notices(system: System) -> list[Notice]:
    """What the model leaves out, which modules are sampled, and whether an error remains."""
    nodes = system.tree.nodes
    notices = system.model.notices()
    for node in system.modules.sampled_nodes():
        message = f"No exact method takes {quoted(nodes[node].id)}, so it is simulated. See each `standard_error`."
        notices.append(Notice(code="module_sampled", message=message, id=nodes[node].id))
    for row in system.modules.dependence_lost:
        message = "This simulated member of a `together` group keeps its own law, but shares no variable with others."
        notices.append(
            Notice(code="dependence_ignored", message=message, id=nodes[system.model.graph.nodes_of(row)[0]].id)
        )
    if (error := worst_error(system)) >= LIMITED_ACCURACY:
        source = "The samples" if system.is_sampled else "The integrals over shared variables or shared loads"
        message = f"{source} leave a relative error of about {error:.1g} in −ln R at the worst of the usages checked."
        notices.append(Notice(code="limited_accuracy", message=message))
    return capped(notices, 50)


def _errors_of_chances(hazards: Array, errors: Array) -> list[float | None]:
    """From those of H. None for a figure that is not sampled."""
    return [error or None for error in (errors * np.exp(-hazards)).tolist()]


def _nodes(system: System, usage: float, hazards: Array, warnings: list[Notice]) -> list[NodeFigures]:
    measures = importances(system.effects(usage), -math.expm1(-hazards[0]), warnings)
    errors = _errors_of_chances(hazards, system.node_errors(usage)) if system.is_sampled else [None] * len(hazards)
    return node_figures(NodeFigures, system.tree, hazards, measures, errors)


def _mean_life(system: System, age: float, spent: float) -> float:
    def curve(usage: Array) -> Array:
        return np.maximum(system.hazard_for_means(age + usage) - spent, 0)

    noise = 1e-3 if system.modules.linked else 1e-4 * system.is_sampled
    # Scheduled replacement puts a ripple on the curve, whose every wave need not be followed.
    tolerance = max(1e-6 if system.model.replaced else 1e-8, min(system.error / 10, 1e-3), noise)
    evaluations = system.evaluations_for_means
    steps = [step - age for step in system.parts.modes.steps]
    if not system.model.variables.near_zero():
        return mean_life(curve, steps, tolerance, evaluations)
    # The rarest draws of such a factor would swamp the mean. They are left out, provided that the next rarest do not.
    last = float(lives_at(curve, array([-math.log(_RAREST)]), tolerance=0.1)[0])
    if last > 1e40:
        return math.inf
    mean = mean_life(lambda usage: np.where(usage > last, np.inf, curve(usage)), [*steps, last], tolerance, evaluations)
    return mean if last * _RAREST <= 1e-3 * mean else math.inf


def _tail_notices(tree: Tree, curve: Curve, mean: float) -> list[Notice]:
    """If products that outlast the tables hold a thousandth of the mean life."""
    far = 1e-3 * mean * math.exp(_TABLED_HAZARD)
    if not 0 < far < math.inf or curve(array([far]))[0] > _TABLED_HAZARD:
        return []
    if all(law.type != "tabulated" for _, law, _ in tree.lives()):
        return []
    message = "The mean life leans on the far tail of a tabulated life, and may be wrong. Use a percent life instead."
    return [Notice(code="mean_life_uncertain", message=message)]


def calculate(request: Product) -> RollupResult:
    tree = Tree.of(request)
    at = usages_of(request)
    unit = at[0].unit
    model = Model.of(tree, unit)
    age = model.clock.span(request.age) if request.age else 0.0
    sizes = array([model.clock.span(Quantity(value=1, unit=usage.unit)) for usage in at])
    usages = age + sizes * [usage.value for usage in at]
    system = System(model, usages, 2 * len(at) + 15 * len(request.survival) + 300)
    warnings = method_notices(system)
    spent = float(system.cumulative_hazard(array([age]))[0]) if request.age else 0.0
    if math.isinf(spent):
        raise InputError("/age", "No product survives to this age. Lower it.")
    if request.age:
        message = "`nodes` are not conditional: they are for a new product, at `age` plus the first `at`."
        warnings.append(Notice(code="nodes_unconditional", message=message))

    def further(usage: Array) -> Array:
        return np.maximum(system.cumulative_hazard(age + usage) - spent, 0)

    first = float(usages[0])
    hazard, rate = system.curve(usages)
    further_hazard = np.maximum(hazard - spent, 0)
    tolerance = float(np.clip(system.mixture.error / 1000, 1e-12, 1e-5))
    lives = lives_at(further, -np.log(request.survival), tolerance) if request.survival else np.zeros(0)
    hazards = system.node_hazards(first, warnings, importances=True)
    mean = _mean_life(system, age, spent)
    warnings += _tail_notices(tree, further, mean)
    figures: dict[str, Any] = {
        "points": [vars(point) for point in make_points(at, further_hazard, rate * sizes, warnings)],
        "lives": make_lives(request.survival, lives, unit, warnings),
        "mean_life": make_mean_life(mean, unit, warnings),
        "nodes": _nodes(system, first, hazards, warnings),
        **findings(system, first, warnings),
    }
    if system.is_sampled:
        errors = system.standard_errors(np.append(usages, age))
        errors = np.hypot(errors[:-1], errors[-1] * bool(request.age))
        for point, error in zip(figures["points"], _errors_of_chances(further_hazard, errors), strict=True):
            point["standard_error"] = error
        error = figures["points"][0]["standard_error"] or 0
        figures["sampling"] = Sampling(standard_error=error, samples=system.samples, seed=request.seed)
    steps = {"cumulative_hazard": finite(hazard[0])}
    if system.linked:
        steps |= {"scenarios": system.mixture.size, "integration_error": worst_error(system)}
    warnings += node_notices(tree, hazards)
    reached = age + np.append(lives, mean)
    warnings += table_notices(model, float(np.append(usages, reached[np.isfinite(reached)]).max()))
    return RollupResult.model_validate({"method": method_of(system), "steps": steps, "warnings": warnings, **figures})
