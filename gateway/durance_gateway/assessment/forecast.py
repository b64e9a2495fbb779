"""What an assessment says when it rests on estimated lives: how far, and which parts to calculate next."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

from durance_gateway.assessment.stubs import stub_for
from durance_gateway.assessment.wording import percent
from durance_gateway.schemas.estimates import EstimateGroup, Forecast, LackingKind, NextPart
from durance_shared.core.errors import InputError, first_few
from durance_shared.core.results import Notice
from durance_shared.methods.structure.classes import held_by
from durance_shared.parts.estimates import PartKind
from durance_shared.parts.handbook.disclaimer import DISCLAIMER
from durance_shared.parts.lives import ResolvedLife
from durance_shared.product.tree import Tree

_MOST_NEXT = 10
_HANDBOOK = f"The bare rates of NSWC-11 are pessimistic, hide wear-out, and serve to rank parts. {DISCLAIMER}"

Shares = Sequence[float]
"""Each node's share of the product's risk."""


def safety_critical_parts(tree: Tree) -> set[int]:
    """The nodes that are marked, and all that they hold or refer to."""
    marked = [index for index, node in enumerate(tree.nodes) if node.safety_critical]
    return held_by(tree, marked) if marked else set()


def check_estimates(tree: Tree) -> None:
    """A part may have been marked safety-critical after it was estimated."""
    if tree.estimated and (unsafe := safety_critical_parts(tree) & tree.estimated.keys()):
        detail = "A safety-critical part cannot rest on an estimate. Calculate this life, or remove it."
        raise InputError(f"{tree.pointer(min(unsafe))}/life", detail)


def forecast(tree: Tree, shares: Shares) -> Forecast | None:
    """None unless a life is estimated, or a part with no life has a kind."""
    lacking = tree.lacking()
    kinds = {tree.nodes[index].id: tree.nodes[index].kind for index in lacking}
    if not tree.estimated and not any(kinds.values()):
        return None
    return Forecast(
        risk_share=_total(shares, list(tree.estimated)),
        estimates=_groups(tree, shares),
        calculate_next=_next_parts(tree, shares),
        without_life=lacking_by_kind(tree, lacking, kinds),
    )


def lacking_by_kind(tree: Tree, lacking: list[int], kinds: Mapping[str, PartKind | None]) -> list[LackingKind]:
    """`kinds` is by id."""
    critical = safety_critical_parts(tree)
    groups = defaultdict(list)
    for index in lacking:
        groups[kinds[tree.nodes[index].id], index in critical].append(index)
    return [
        LackingKind(
            kind=kind,
            safety_critical=is_critical,
            ids=[tree.nodes[index].id for index in parts],
            copies=sum(map(tree.in_product, parts)),
            stub=stub_for(kind, tree.nodes[parts[0]].name) if kind else None,
        )
        for (kind, is_critical), parts in sorted(groups.items(), key=lambda group: -len(group[1]))
    ]


def _total(shares: Shares, parts: list[int]) -> float:
    return min(math.fsum(shares[index] for index in parts), 1.0)


def _groups(tree: Tree, shares: Shares) -> list[EstimateGroup]:
    alike = defaultdict(list)
    for index, life in tree.estimated.items():
        alike[life.estimate, life.origin, life.method, _is_uncertain(life)].append(index)
    groups = [
        EstimateGroup(
            basis=basis,
            origin=origin,
            method=method,
            ids=[tree.nodes[index].id for index in parts],
            copies=sum(map(tree.in_product, parts)),
            risk_share=_total(shares, parts),
            in_bounds=uncertain,
        )
        for (basis, origin, method, uncertain), parts in alike.items()
        if basis
    ]
    return sorted(groups, key=lambda group: (group.basis == "negligible", -group.risk_share))


def _is_uncertain(life: ResolvedLife) -> bool:
    return vars(life.law).get("uncertainty") is not None


def _next_parts(tree: Tree, shares: Shares) -> list[NextPart]:
    at_risk = [index for index in tree.estimated if index not in tree.screened]
    at_risk.sort(key=lambda index: -shares[index])
    nodes = ((tree.nodes[index], shares[index]) for index in at_risk[:_MOST_NEXT])
    return [
        NextPart(id=node.id, name=node.name, kind=node.kind, risk_share=share, stub=stub_for(node.kind, node.name))
        for node, share in nodes
    ]


def forecast_warnings(found: Forecast | None, has_bounds: bool) -> list[Notice]:
    if not found or not found.estimates:
        return []
    estimated = [group for group in found.estimates if group.basis != "negligible"]
    negligible = [part for group in found.estimates if group.basis == "negligible" for part in group.ids]
    messages = {}
    if estimated:
        share = percent(found.risk_share)
        caveat = ", with the parts that have no life at their budgets" if found.without_life else ""
        messages["rough_forecast"] = (
            f"This is a rough forecast, not a calculation: {share} of the risk rests on estimated lives{caveat}."
        )
    if negligible:
        messages["negligible_parts"] = f"Left out as negligible, and so taken never to fail: {first_few(negligible)}."
    if exact := [part for group in estimated if not group.in_bounds for part in group.ids] if has_bounds else []:
        messages["bounds_leave_out_estimates"] = (
            f"The bounds are too narrow: they leave out the uncertainty of the estimates for {first_few(exact)}. "
            "Give those kinds a default with an `error_factor`."
        )
    if any(group.origin == "analogue" for group in found.estimates):
        messages["handbook_rates"] = _HANDBOOK
    return [Notice(code=code, message=message) for code, message in messages.items()]
