"""Answers a roll-up request from the system's cumulative hazard."""

import math

import numpy as np

from durance_shared.duty import usage_ratio
from durance_shared.errors import InputError
from durance_shared.limits import check_work
from durance_shared.lives import beyond_range, make_lives, make_mean_life, make_points
from durance_shared.numerics import Array, array, quiet, unreliability
from durance_shared.product import Product
from durance_shared.quantities import Quantity
from durance_shared.results import Method, Notice
from durance_shared.schemas.system_rollup.evaluate import Importance, NodeFigures, RollupResult
from durance_shared.tree import Tree
from durance_shared.units import parse_unit
from durance_system_rollup.life_span import lives_at, mean_life
from durance_system_rollup.system import System

_METHOD = Method(name="Exact roll-up of independent parts", source="GOST 27.301-83, appendix 2 §1")


@quiet
def _node_figures(system: System, usage: float, warnings: list[Notice]) -> list[NodeFigures]:
    tree = system.tree
    hazards, log_birnbaum, perfect = system.importances(usage)
    failed, birnbaum = unreliability(hazards), np.exp(log_birnbaum)
    ratios = np.stack([birnbaum * failed / failed[0], (perfect + birnbaum) / failed[0], failed[0] / perfect], axis=1)
    if not np.isfinite(ratios).all():
        message = (
            "An importance is null where the product cannot fail, or could not with that node (the root, say) perfect."
        )
        warnings.append(Notice(code="importance_undefined", message=message))
    for index, _, resolved in tree.lives():
        if resolved is not None:
            node = tree.nodes[index].id
            warnings += [notice.model_copy(update={"id": node}) for notice in resolved.warnings]
            if resolved.highest_reliability and math.exp(-hazards[index]) > resolved.highest_reliability:
                warnings.append(beyond_range(resolved.highest_reliability, node))
    rows = np.column_stack([np.exp(-hazards), failed, birnbaum, ratios]).tolist()
    return [
        NodeFigures(
            id=node.id,
            parent=tree.parent_id(index),
            reliability=row[0],
            unreliability=row[1],
            importance=Importance(
                birnbaum=row[2],
                criticality=row[3] if math.isfinite(row[3]) else None,
                risk_achievement_worth=row[4] if math.isfinite(row[4]) else None,
                risk_reduction_worth=row[5] if math.isfinite(row[5]) else None,
            ),
        )
        for index, (node, row) in enumerate(zip(tree.nodes, rows, strict=True))
    ]


def calculate(request: Product) -> RollupResult:
    tree = Tree.of(request)
    at = request.at or ([request.target.at] if request.target and request.target.at else [])
    if not at:
        raise InputError("/at", 'Give `at`, such as ["1000 h"], or a `target` with its `at`.')
    unit = at[0].unit
    check_work(len(tree.nodes) * (2 * len(at) + 15 * len(request.survival) + 300), "/at", "ask for fewer points")

    def size(usage: Quantity) -> float:
        ratio = usage_ratio(usage.axis, at[0].axis, request.duty)
        return ratio * parse_unit(usage.unit).factor / parse_unit(unit).factor

    system, warnings = System(tree, request.duty, unit), list[Notice]()
    age = request.age.value * size(request.age) if request.age else 0.0
    spent = float(system.cumulative_hazard(array([age]))[0]) if request.age else 0.0
    if math.isinf(spent):
        raise InputError("/age", "No product survives to this age. Lower it.")
    if request.age:
        message = "`nodes` are not conditional: they are for a new product, at `age` plus the first `at`."
        warnings.append(Notice(code="nodes_unconditional", message=message))

    def further(usage: Array) -> Array:
        return np.maximum(system.cumulative_hazard(age + usage) - spent, 0)

    sizes = array([size(usage) for usage in at])
    usages = sizes * [usage.value for usage in at]
    hazard, rate = system.curve(age + usages)
    lives = lives_at(further, -np.log(request.survival)) if request.survival else np.zeros(0)
    figures = {
        "points": make_points(at, np.maximum(hazard - spent, 0), rate * sizes, warnings),
        "lives": make_lives(request.survival, lives, unit, warnings),
        "mean_life": make_mean_life(mean_life(further, [step - age for step in system.steps]), unit, warnings),
        "nodes": _node_figures(system, age + float(usages[0]), warnings),
    }
    steps = {"cumulative_hazard": float(hazard[0]) if math.isfinite(hazard[0]) else None}
    return RollupResult.model_validate({"method": _METHOD, "steps": steps, "warnings": warnings, **figures})
