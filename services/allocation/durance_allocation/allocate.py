"""Answers an allocation request."""

import math
from collections.abc import Iterator
from statistics import median_low

import numpy as np

from durance_allocation.adjustments import agree_importance, pins_of, reallocate, with_safety_target
from durance_allocation.budgets import Budgets
from durance_allocation.region import Region
from durance_allocation.shares import SLACK
from durance_allocation.unused import unused_on_nodes
from durance_shared.core.errors import InputError, first_few
from durance_shared.core.numerics import check_defined, unreliability
from durance_shared.core.results import Method, Notice, Steps
from durance_shared.methods.structure.classes import held_by
from durance_shared.methods.structure.evaluation import Logic
from durance_shared.methods.structure.graph import logic_of
from durance_shared.methods.structure.notices import capped
from durance_shared.product.document import Product
from durance_shared.product.options import AllocationMethod
from durance_shared.product.tree import Tree
from durance_shared.schemas.allocation.allocate import AllocationResult, Budget

_MOST_ALIKE = 20
_MANSHIN = "Manshin and Manshina 2019, eq. 14–23"
_SOURCES: dict[AllocationMethod, str] = {
    "arinc": "MIL-HDBK-338B §6.3.3, ARINC apportionment",
    "agree": "AGREE 1957, apportionment by complexity and importance",
    "feasibility_of_objectives": "MIL-HDBK-338B, feasibility of objectives",
    "minimum_effort": "MIL-HDBK-338B §6.3.5, minimisation of effort",
    "least_cost": "Mettas 2000",
}


def _notices(graph: Logic) -> Iterator[Notice]:
    tree = graph.tree
    for index, logic in graph.logic.items():
        if logic == "load_sharing":
            message = (
                "These members' budgets add up as if the survivors took no extra load. Each can meet its own while "
                "the group misses: go by the group's verdict."
            )
            yield Notice(code="load_sharing_budget", message=message, id=tree.nodes[index].id)
    if tree.product.factors or tree.product.supports:
        message = "Budgets add up for independent parts. Shared variables can make a redundant group miss all the same."
        yield Notice(code="dependence_ignored", message=message)


def allocate(tree: Tree, target: float) -> Budgets:
    """Every node's budget, for a product that may have H = `target`."""
    graph = Logic(tree)
    root_budget = tree.product.root.pinned_hazard or target
    if root_budget > target * SLACK:
        raise InputError("/root/required_reliability", "The root is pinned below the target. Remove the pin.")
    budgets = Budgets(graph, pins_of(graph), root_budget)
    if tree.product.safety_target:
        budgets = with_safety_target(budgets, tree.product.safety_target.hazard, root_budget)
    if tree.product.reallocate:
        reallocate(budgets, float(budgets.whole[0]))
    return budgets


def _control_sums(budgets: Budgets) -> Steps:
    steps: Steps = {"sum_of_weights": max(budgets.weight_sums, key=lambda total: abs(total - 1))}
    if not any(notice.code == "budgets_unchecked" for notice in budgets.weights.warnings):
        hazard = Region(budgets.graph).hazard(budgets.own)
        steps |= {"rolled_up_reliability": math.exp(-hazard), "rolled_up_unreliability": -math.expm1(-hazard)}
    return steps


def _loose_safety_budgets(tree: Tree, budgets: Budgets) -> list[Notice]:
    """Parts whose failure endangers people must have the stricter requirements (GOST 27.301-83 §2.4)."""
    flagged = [index for index, node in enumerate(tree.nodes) if node.safety_critical]
    if tree.product.safety_target or not flagged:
        return []
    critical = held_by(tree, flagged)
    others = [index for index, members in enumerate(tree.members) if not members and index not in critical]
    ordinary = [float(budgets.whole[index]) for index in others if index not in tree.screened]
    if not ordinary:
        return []
    usual = median_low(ordinary) * (1 + 1e-9)
    unpinned = (index for index in flagged if tree.nodes[index].pinned_hazard is None)
    # A member of a redundant group may be allowed more, and an assembly is the sum of many parts.
    parts = (index for index in unpinned if not tree.members[index] and _in_series(tree, index))
    loose = [tree.nodes[index].id for index in parts if budgets.whole[index] > usual]
    message = (
        f"These safety-critical parts are allowed to fail more often than the usual part: {first_few(loose)}. The "
        "allocation takes no account of danger, so a cheap part gets a loose budget. Give the product a "
        "`safety_target`, or each of these parts a `required_reliability` (GOST 27.301-83 §2.4)."
    )
    return (
        [Notice(code="safety_budget_loose", message=message, id=loose[0] if len(loose) == 1 else None)] if loose else []
    )


def _in_series(tree: Tree, index: int) -> bool:
    return all(logic_of(tree, above) == "series" for above in tree.lineage(index)[1:])


def calculate(request: Product) -> AllocationResult:
    if request.target is None:
        raise InputError("/target", 'Give a `target`, such as {"reliability": 0.9}.')
    tree = Tree.of(request)
    budgets = allocate(tree, request.target.hazard)
    warnings = [*agree_importance(budgets), *budgets.weights.warnings, *_notices(budgets.graph)]
    warnings += _loose_safety_budgets(tree, budgets) + unused_on_nodes(tree, budgets.weights.methods)
    check_defined(budgets.whole[: len(tree.nodes)])
    rows = zip(
        tree.nodes, budgets.shares, np.exp(-budgets.whole).tolist(), unreliability(budgets.whole).tolist(), strict=False
    )
    nodes = [
        Budget(node.id, tree.parent_id(index), weight, reliability=working, unreliability=failed)
        for index, (node, weight, working, failed) in enumerate(rows)
    ]
    name = budgets.weights.methods[0]
    method = Method(name=name, source=_SOURCES.get(name, _MANSHIN))
    steps = _control_sums(budgets)
    return AllocationResult(method=method, steps=steps, warnings=capped(warnings, _MOST_ALIKE), nodes=nodes)
