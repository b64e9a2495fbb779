"""What the design stage asks of a forecast's sources (GOST 27.301-83 §1.8 to §1.12)."""

from durance_gateway.assessment.judge import Judgement
from durance_gateway.assessment.wording import named, percent
from durance_shared.core.errors import first_few
from durance_shared.core.results import Notice
from durance_shared.methods.structure.classes import held_by
from durance_shared.parts.lives import LifeModel, ResolvedLife
from durance_shared.product.document import Node

_APPROXIMATE = ("expert", "analogue")
_LARGE_SHARE = 0.2
_CURE = "At the technical stage, calculate or test them (GOST 27.301-83 §1.9)."

REQUIRED_BY_PLAN = Notice(
    code="required_by_plan",
    message="This life is what a plan requires, and no source gives it. Confirm it by calculation, test or a supplier, "
    "and then replace the whole `life`.",
)


def _is_required_by_plan(node: Node) -> bool:
    resolved = (mode for mode in node.modes if isinstance(mode, ResolvedLife))
    return any(warning.code == REQUIRED_BY_PLAN.code for mode in resolved for warning in mode.warnings)


def planned_lives(judgement: Judgement) -> set[int]:
    """The nodes whose lives a plan demands. The warnings name only the first few, but see inside a model."""
    tree = judgement.tree
    warned = {warning.id for warning in judgement.warnings if warning.code == REQUIRED_BY_PLAN.code}
    if not warned:
        return set()
    planned = {index for index, node in enumerate(tree.nodes) if node.id in warned or _is_required_by_plan(node)}
    return planned - tree.screened


def _is_approximate(node: Node) -> bool:
    """Whether any of its modes rests on experts, an analogue or an estimate."""
    if any(isinstance(mode, ResolvedLife) and mode.estimate for mode in node.modes):
        return True
    if node.origin:
        return node.origin in _APPROXIMATE
    return any(isinstance(mode, LifeModel | ResolvedLife) and mode.origin in _APPROXIMATE for mode in node.modes)


def stage_warnings(judgement: Judgement) -> list[Notice]:
    """Such lives will do for a proposal or a preliminary design, and later only for parts that matter little."""
    tree = judgement.tree
    if tree.product.stage != "technical":
        return []
    lives = [index for index, node in enumerate(tree.nodes) if node.life and index not in tree.screened]
    planned = planned_lives(judgement)
    approximate = [index for index in lives if index in planned or _is_approximate(tree.nodes[index])]
    critical = held_by(tree, [index for index, node in enumerate(tree.nodes) if node.safety_critical])
    shares = judgement.risk_shares
    own = {index: shares[index] - sum(shares[child] for child in tree.children[index]) for index in approximate}
    approximate.sort(key=lambda index: -own[index])

    def warning(code: str, subject: str, nodes: list[int]) -> Notice:
        names = first_few([named(tree.nodes[index]) for index in nodes], str)
        message = f"{subject} on experts, analogues, estimates or a plan: {names}. {_CURE}"
        return Notice(code=code, message=message, id=tree.nodes[nodes[0]].id if len(nodes) == 1 else None)

    warnings = []
    if unproven := [index for index in approximate if index in critical]:
        warnings.append(warning("stage_safety_critical", "The lives of these safety-critical parts rest", unproven))
    if (share := sum(own.values())) >= _LARGE_SHARE:
        warnings.append(warning("stage_risk_share", f"Of the product's risk, {percent(share)} rests", approximate))
    return warnings
