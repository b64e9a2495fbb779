"""Compares each node's prediction with its budget."""

import math

from durance_shared.base import hazard_of
from durance_shared.errors import quoted
from durance_shared.product import Product, Target
from durance_shared.results import Method, Notice
from durance_shared.schemas.allocation.allocate import AllocationResult
from durance_shared.schemas.assessment import AssessedNode, Assessment, SystemFigures, Verdict
from durance_shared.schemas.system_rollup.evaluate import RollupResult
from durance_shared.tree import Tree

_METHOD = Method(name="Allocation, prediction and roll-up", source="GOST 27.301-83 §4; Manshin and Manshina 2019")
# A part that is sized to its budget exactly must not miss it by rounding.
_ROUNDING = 1e-9
_MOST_NAMED = 10


def _named(ids: list[str]) -> str:
    more = f" and {len(ids) - _MOST_NAMED} more" if len(ids) > _MOST_NAMED else ""
    return ", ".join(quoted(node) for node in ids[:_MOST_NAMED]) + more


def _share_used(predicted: float, allotted: float) -> float:
    if math.isinf(allotted) or predicted == 0:
        return 0.0
    return predicted / allotted if allotted else math.inf


def _verdicts(tree: Tree, allotted: list[float], best_case: RollupResult) -> list[Verdict]:
    incomplete = [not node.children and node.life is None for node in tree.nodes]
    for index in range(len(tree.nodes) - 1, 0, -1):
        incomplete[tree.parents[index]] |= incomplete[index]
    verdicts: list[Verdict] = []
    for best, budget, unknown in zip(best_case.nodes, allotted, incomplete, strict=True):
        misses = _share_used(hazard_of(best.reliability, best.unreliability), budget) > 1 + _ROUNDING
        verdicts.append("misses" if misses else "incomplete" if unknown else "meets")
    return verdicts


def judge(
    product: Product,
    target: Target,
    tree: Tree,
    budgets: AllocationResult,
    predicted: RollupResult,
    best_case: RollupResult,
) -> Assessment:
    """`predicted` has the parts with no life at their budgets; `best_case` has them never failing.

    The first of the roll-up's points is the target's usage, and the rest are the curve.
    """
    allotted = [hazard_of(budget.reliability, budget.unreliability) for budget in budgets.nodes]
    verdicts = _verdicts(tree, allotted, best_case)
    missing = [node.id for node in tree.nodes if not node.children and node.life is None]
    warnings = budgets.warnings + predicted.warnings
    if missing:
        # The lives that these warnings speak of rest on stand-ins, and are not returned.
        warnings = [notice for notice in warnings if not notice.code.startswith(("life_", "mean_life_", "hazard_"))]
        message = (
            f"No `life` is given for {_named(missing)}: each is rolled up at its budget. A budget holds at the "
            "target's usage only, so `lives`, `mean_life` and `curve` are null."
        )
        warnings.append(Notice(code="incomplete", message=message))
    pairs = zip(tree.nodes, verdicts, strict=True)
    if unsafe := [node.id for node, verdict in pairs if node.safety_critical and verdict == "misses"]:
        verdicts[0] = "misses"
        message = f"The product misses because these safety-critical nodes miss their budgets: {_named(unsafe)}."
        warnings.append(Notice(code="safety_critical_misses", message=message))
    if product.age is not None:
        warnings.append(Notice(code="age_ignored", message="An assessment is of a new product; `age` has no effect."))

    nodes = []
    for index, (node, budget, figures) in enumerate(zip(tree.nodes, budgets.nodes, predicted.nodes, strict=True)):
        used = _share_used(hazard_of(figures.reliability, figures.unreliability), allotted[index])
        nodes.append(
            AssessedNode(
                id=node.id,
                name=node.name,
                part_number=node.part_number,
                parent=tree.parent_id(index),
                quantity=node.quantity,
                is_part=not node.children,
                safety_critical=node.safety_critical,
                criterion=node.criterion,
                required_reliability=budget.reliability,
                required_unreliability=budget.unreliability,
                reliability=figures.reliability,
                unreliability=figures.unreliability,
                budget_used=used if math.isfinite(used) else None,
                importance=figures.importance,
                verdict=verdicts[index],
            )
        )
    if infinite := [node.id for node in nodes if node.budget_used is None]:
        message = f"`budget_used` is infinite, and so null, for {_named(infinite)}."
        warnings.append(Notice(code="budget_used_infinite", message=message))

    at_target, *curve = predicted.points
    parts = [node for node in nodes if node.is_part]
    return Assessment(
        method=_METHOD,
        steps={
            "allocation_method": budgets.method.name,
            "allotted_cumulative_hazard": target.hazard,
            "parts": len(parts),
            "parts_that_miss": sum(part.verdict == "misses" for part in parts),
            "parts_without_life": len(missing),
        },
        warnings=warnings,
        name=product.name,
        target=target,
        verdict=verdicts[0],
        system=SystemFigures(
            reliability=at_target.reliability,
            unreliability=at_target.unreliability,
            lives=None if missing else predicted.lives,
            mean_life=None if missing else predicted.mean_life,
            curve=None if missing else curve,
        ),
        nodes=nodes,
    )
