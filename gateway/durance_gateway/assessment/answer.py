"""Puts the results of the steps together as the assessment that the caller gets."""

from durance_gateway.assessment.advise import Advice
from durance_gateway.assessment.evaluate import Evaluated
from durance_gateway.assessment.forecast import forecast, forecast_warnings
from durance_gateway.assessment.headline import headline
from durance_gateway.assessment.judge import Judgement
from durance_gateway.assessment.load import Loaded
from durance_gateway.assessment.margin import Margin, overall_margin
from durance_gateway.assessment.stage import planned_lives
from durance_gateway.documents import Json
from durance_gateway.schemas.assessment import AssessedNode, Assessment, Fix
from durance_shared.core.numerics import array, check_defined, finite
from durance_shared.core.results import Method
from durance_shared.schemas.system_rollup.findings import Chances, Findings

_METHOD = Method(name="Allocation, prediction and roll-up", source="GOST 27.301-83 §4; Manshin and Manshina 2019")


def answer(evaluated: Evaluated, margin: Margin, advice: Advice, details: Json, when_new: Chances | None) -> Assessment:
    """`details` holds the fields that the document's `details` asks for."""
    loaded = evaluated.loaded
    checked = evaluated.checked
    judgement = evaluated.judgement
    tree = checked.tree
    product = tree.product
    assert product.target is not None
    parts = [verdict for verdict, members in zip(judgement.verdicts, tree.members, strict=True) if not members]
    rough = forecast(tree, judgement.risk_shares)
    caveats = forecast_warnings(rough, has_bounds=product.bounds is not None)
    fields = {
        "method": _METHOD,
        "steps": {
            "allocation_method": judgement.budgets.method.name,
            "allotted_cumulative_hazard": product.target.hazard,
            "parts": len(parts),
            "parts_that_miss": parts.count("misses"),
            "parts_without_life": len(tree.lacking()),
            "parts_screened_out": len(tree.screened),
            "parts_replaced_on_schedule": sum(bool(tree.nodes[index].replacement_interval) for index in tree.adjusted),
        },
        "warnings": caveats + loaded.warnings + judgement.warnings + margin.warnings + advice.warnings,
        "name": product.name,
        "stage": product.stage,
        "headline": headline(evaluated, margin),
        "target": evaluated.aim.stated or product.target,
        "safety_target": product.safety_target,
        "verdict": judgement.verdicts[0],
        "safety_verdict": judgement.safety_verdict,
        "system": _system(evaluated, margin, when_new),
        "nodes": _nodes(loaded, judgement, advice.fixes),
        "drives": loaded.drives or None,
        "forecast": rough,
        "plan": advice.plan,
        "redundancy": advice.redundancy,
    }
    findings = {name: getattr(judgement.predicted, name) for name in Findings.model_fields}
    return Assessment.model_validate(fields | findings | details)


def _system(evaluated: Evaluated, margin: Margin, when_new: Chances | None) -> Json:
    judgement = evaluated.judgement
    predicted = judgement.predicted
    overall = overall_margin(evaluated)
    at_target, *curve = predicted.points
    whole_life = {"lives": predicted.lives, "mean_life": predicted.mean_life, "curve": curve}
    return {
        "reliability": at_target.reliability,
        "unreliability": at_target.unreliability,
        "margin": margin.times,
        "margin_set_by": margin.set_by,
        "overall_margin": None if overall is None else finite(overall),
        "when_new": when_new,
        "steady_state": evaluated.aim.availability,
        "sampling": predicted.sampling,
        **(dict.fromkeys(whole_life) if judgement.tree.lacking() else whole_life),
    }


def _nodes(loaded: Loaded, judgement: Judgement, fixes: dict[int, Fix]) -> list[AssessedNode]:
    tree = judgement.tree
    check_defined(array(judgement.risk_shares))
    planned = planned_lives(judgement)
    rows = zip(tree.nodes, judgement.budgets.nodes, judgement.predicted.nodes, strict=True)
    return [
        AssessedNode(
            id=node.id,
            parent=figures.parent,
            name=node.name,
            part_number=node.part_number,
            quantity=node.quantity,
            is_part=not node.children,
            safety_critical=node.safety_critical,
            criterion=node.criterion,
            copy_of=loaded.copy_of.get(node.id),
            origin=figures.origin if node.life else node.origin,
            correction_factor=figures.correction_factor,
            reliability=figures.reliability,
            unreliability=figures.unreliability,
            standard_error=figures.standard_error,
            importance=figures.importance,
            required_reliability=budget.reliability,
            required_unreliability=budget.unreliability,
            budget_used=finite(judgement.budget_used[index]),
            risk_share=judgement.risk_shares[index],
            verdict=judgement.verdicts[index],
            screened_out=index in tree.screened,
            required_by_plan=index in planned or None,
            fix=fixes.get(index),
        )
        for index, (node, budget, figures) in enumerate(rows)
    ]
