"""The `nodes` of a result, and the warnings that belong to nodes."""

import math
from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from durance_shared.core.numerics import Array, array, check_defined, quiet, unreliability
from durance_shared.core.results import Notice
from durance_shared.methods.structure.gates import Effects
from durance_shared.methods.structure.notices import capped
from durance_shared.parts.lives import beyond_range, past_table
from durance_shared.probability.distributions import Tabulated
from durance_shared.product.document import modes_of
from durance_shared.product.tree import Tree, laws_of
from durance_shared.schemas.system_rollup.evaluate import Importance, NodeFigures
from durance_system_rollup.system.model import Model

_MOST_ALIKE = 50
_Figures = TypeVar("_Figures", bound=NodeFigures)


@quiet
def importances(effects: Effects, failed: float, warnings: list[Notice]) -> Array:
    """A row for each node: F₁ − F₀, (F − F₀)/F, F₁/F and F/F₀, where F is `failed`."""
    perfect, birnbaum, improvement = effects
    rows = np.stack([birnbaum, improvement / failed, (perfect + birnbaum) / failed, failed / perfect], axis=1)
    if not np.isfinite(rows).all():
        message = (
            "An importance is null where the product cannot fail, or could not with that node (the root, say) perfect."
        )
        warnings.append(Notice(code="importance_undefined", message=message))
    if missing := int(np.isnan(birnbaum).sum()):
        message = (
            f"The importances of {missing} nodes are null. They are inside a member of a standby or load-sharing "
            "group, or would take too much work: a large group's members, or a large diagram's assemblies."
        )
        warnings.append(Notice(code="importance_not_computed", message=message))
    return rows


def node_figures(
    kind: type[_Figures], tree: Tree, hazards: Array, measures: Array, errors: Sequence[float | None]
) -> list[_Figures]:
    """`measures` has the rows of `importances`, and `errors` each node's standard error."""
    check_defined(hazards)
    known = np.where(np.isfinite(measures), measures, None).tolist()  # type: ignore[call-overload]
    rows = zip(tree.nodes, np.exp(-hazards).tolist(), unreliability(hazards).tolist(), known, errors, strict=True)
    return [
        kind(
            id=node.id,
            parent=tree.parent_id(index),
            reliability=working,
            unreliability=failed,
            importance=Importance(*row),
            origin=tree.origin(index),
            correction_factor=tree.correction(index),
            standard_error=error,
        )
        for index, (node, working, failed, row, error) in enumerate(rows)
    ]


def node_notices(tree: Tree, hazards: Array) -> list[Notice]:
    """What the life models and the screenings warn of."""
    notices = tree.structure_warnings()
    for index, _, resolved in tree.lives():
        if resolved is not None:
            node = tree.nodes[index].id
            notices += [notice.model_copy(update={"id": node}) for notice in resolved.warnings]
            if resolved.highest_reliability and math.exp(-hazards[index]) > resolved.highest_reliability:
                notices.append(beyond_range(resolved.highest_reliability, node))
    for index, part in enumerate(tree.nodes):
        if index in tree.screened and index in tree.estimated:
            # The assessment lists negligible parts together.
            continue
        if index in tree.screened:
            message = "This part reaches no limit state in the worst case, so it is left out at every usage."
            notices.append(Notice(code="screened_out", message=message, id=part.id))
        elif part.screening:
            message = "This part reaches a limit state in the worst case, so its `life` decides."
            notices.append(Notice(code="not_screened_out", message=message, id=part.id))
    return capped(notices, _MOST_ALIKE)


def _ageing(model: Model, index: int) -> float:
    """How many times as fast as the product a node's own life may age, with its factors at two sigmas."""
    tree = model.tree
    pace = 1.0
    for term, power in model.variables.powers.get(index, {}).items():
        _, factor = model.variables.terms[term]
        pace *= float(np.nanmax(np.abs(factor.from_normal(array([-2, 2]))) ** power))
    unsupported = tree.nodes[index].unsupported
    return pace * ((unsupported and unsupported.acceleration) or 1.0) / (tree.correction(index) or 1.0)


@quiet
def table_notices(model: Model, furthest: float) -> list[Notice]:
    """Of the tabulated lives that are read past their ends by the product's usage `furthest`."""
    tree = model.tree
    clock = model.clock
    notices = []
    for support in tree.product.supports:
        for life in laws_of(support.life, str):
            notices += past_table(life, furthest * clock.size(life, None), support.id)
    tables = [(index, life) for index, life, _ in tree.lives() if type(life) is Tabulated]
    for index, node in enumerate(tree.nodes):
        if (node.dormant_life or node.unsupported) and index not in tree.screened:
            others = modes_of(node.dormant_life) + modes_of(node.unsupported.life if node.unsupported else None)
            tables += [(index, life) for life in laws_of(others, str) if type(life) is Tabulated]
    for index, life in tables:
        age = min(furthest, clock.interval(index) or math.inf) * _ageing(model, index)
        notices += past_table(life, age * clock.size(life, tree.duties[index]), tree.nodes[index].id)
    return capped(notices, _MOST_ALIKE)
