"""Which parts carry the risk and which miss their budgets, in the order that every format leads with."""

from durance_gateway.reports import figures
from durance_gateway.schemas.assessment import AssessedNode, Assessment

_MOST_RISKS = 8
_MOST_OF_THE_RISK = 0.9
_NEARLY_ALL = 0.99
"""Of the risk of a product whose parts would all fit in the list."""


def own_shares(result: Assessment) -> dict[str, float]:
    """By id. An assembly's is that of its own failure modes."""
    shares = {node.id: node.risk_share or 0.0 for node in result.nodes}
    for node in result.nodes:
        if node.parent is not None:
            shares[node.parent] -= node.risk_share or 0.0
    return {node.id: shares[node.id] for node in result.nodes if shares[node.id] > (0 if node.is_part else 1e-9)}


def largest_risks(result: Assessment, shares: dict[str, float]) -> tuple[list[AssessedNode], list[AssessedNode]]:
    """The few that carry most of the risk, and the others. A part with no life is in neither."""
    predicted = figures.predicted_ids(result)
    ranked = [node for node in result.nodes if node.id in shares and (node.id in predicted or not node.is_part)]
    ranked.sort(key=lambda node: -shares[node.id])
    wanted = (_MOST_OF_THE_RISK if len(ranked) > _MOST_RISKS else _NEARLY_ALL) * sum(shares[node.id] for node in ranked)
    covered = 0.0
    count = 0
    while count < min(_MOST_RISKS, len(ranked)) and covered < wanted:
        covered += shares[ranked[count].id]
        count += 1
    # One part takes no more room than a line that counts it.
    count += len(ranked) == count + 1
    return ranked[:count], ranked[count:]


def over_budget(result: Assessment) -> list[AssessedNode]:
    """The safety-critical first, since they decide the verdict."""
    judged = (node for node in result.nodes if node.is_part or (node.safety_critical and node.parent))
    missed = [node for node in judged if node.verdict == "misses"]
    return sorted(missed, key=lambda node: (not node.safety_critical, figures.worst_first(node)))
