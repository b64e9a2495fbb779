"""Step 5: compares each node's prediction with its budget. Both are cumulative hazards, H = −ln R."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from durance_gateway.assessment.roll_up import RolledUp
from durance_gateway.assessment.wording import apart, named, usage_text
from durance_gateway.schemas.assessment import Verdict
from durance_shared.core.base import hazard_of
from durance_shared.core.errors import first_few
from durance_shared.core.results import Notice
from durance_shared.methods.structure.causes import causes_of, struck_with
from durance_shared.methods.structure.classes import holders_of, safety_class
from durance_shared.methods.structure.graph import logic_of
from durance_shared.product.tree import Tree
from durance_shared.schemas.allocation.allocate import AllocationResult
from durance_shared.schemas.system_rollup.evaluate import LIMITED_ACCURACY, NodeFigures, RollupResult
from durance_shared.schemas.system_rollup.findings import ClassChances

# A part that is sized to its budget exactly must not miss it by rounding.
ROUNDING = 1e-9
_STANDARD_ERRORS = 3
_WHOLE_LIFE_WARNINGS = ("life_", "mean_life_", "hazard_")
_INCOMPLETE = (
    "No `life` is given for {}: each is rolled up at its budget. A budget holds at the target's usage only, so "
    "`lives`, `mean_life`, `curve` and what else needs a whole life are left out."
)
_UNDECIDED = "The roll-up's error is too large to tell {}. Ask for a `simulation` with more samples."
_INFINITE = "`budget_used` is infinite, and so null, for {}."
_UNSAFE = "The product misses because these safety-critical nodes miss their budgets: {}."


class Miss(NamedTuple):
    """A part, by its index in the tree, whose H is above its budget."""

    part: int
    predicted: float
    allotted: float


@dataclass(frozen=True)
class Judgement:
    """The verdicts, with the figures that they rest on. Its lists are indexed as the tree's are."""

    tree: Tree
    budgets: AllocationResult
    predicted: RollupResult
    risk_shares: list[float]
    allotted: list[float]
    budget_used: list[float]
    verdicts: list[Verdict]
    """The root's is the product's, which also follows the safety-critical nodes and their class."""
    overall_verdict: Verdict
    """Of the product's own figure alone."""
    usage_margin: float | None
    safety_verdict: Verdict | None
    warnings: list[Notice]

    def parts_that_miss(self) -> list[Miss]:
        """Those with a life, worst first."""
        over = (index for index, used in enumerate(self.budget_used) if used > 1 + ROUNDING)
        parts = [index for index in over if not self.tree.members[index] and self.tree.nodes[index].life]
        parts.sort(key=lambda index: -self.budget_used[index])
        return [Miss(index, self.predicted.nodes[index].cumulative_hazard, self.allotted[index]) for index in parts]


def judge(tree: Tree, budgets: AllocationResult, figures: RolledUp, margin: float | None) -> Judgement:
    """`margin` is that on a target which is a mean life or an availability."""
    predicted = figures.predicted
    allotted = [hazard_of(budget.reliability, budget.unreliability) for budget in budgets.nodes]
    used = [_share_used(node.cumulative_hazard, limit) for node, limit in zip(predicted.nodes, allotted, strict=True)]
    rough = _rough_nodes(tree, figures.best_case)
    verdicts, undecided = _judge_nodes(tree, figures, allotted, rough)
    if margin is not None and not (verdicts[0] == "incomplete" and 0 < margin < math.inf):
        # A curve with steps, or none at all, may hide a shortfall from the budget.
        verdicts[0] = "misses" if margin < 1 - ROUNDING else "meets"
    overall_verdict = verdicts[0]
    safety_verdict, safety_warnings = _judge_safety_class(tree, figures, rough)
    critical = [index for index, node in enumerate(tree.nodes) if node.safety_critical]
    unsafe = [index for index in critical if verdicts[index] == "misses"]
    verdicts[0] = _worst({verdicts[0], safety_verdict, *(verdicts[index] for index in critical)})

    # Both services warn of some inputs.
    of_roll_up = [warning for warning in predicted.warnings if warning not in budgets.warnings]
    warnings = budgets.warnings + of_roll_up + figures.warnings
    if lacking := tree.lacking():
        # The lives that these warnings speak of rest on stand-ins, and are not returned.
        warnings = [warning for warning in warnings if not warning.code.startswith(_WHOLE_LIFE_WARNINGS)]
    infinite = [index for index, share in enumerate(used) if math.isinf(share)]
    warnings += _warning(tree, "incomplete", _INCOMPLETE, lacking)
    warnings += _warning(tree, "verdict_undecided", _UNDECIDED.format("{} from their budgets"), undecided)
    warnings += _warning(tree, "budget_used_infinite", _INFINITE, infinite)
    if unsafe:
        names = first_few([named(tree.nodes[index]) for index in unsafe], str)
        warnings.append(Notice(code="safety_critical_misses", message=_UNSAFE.format(names)))
    warnings += safety_warnings
    if tree.product.age is not None:
        warnings.append(Notice(code="age_ignored", message="An assessment is of a new product; `age` has no effect."))
    return Judgement(
        tree,
        budgets,
        predicted,
        figures.risk_shares,
        allotted,
        used,
        verdicts,
        overall_verdict,
        figures.usage_margin,
        safety_verdict,
        warnings,
    )


def _judge_nodes(
    tree: Tree, figures: RolledUp, allotted: list[float], rough: dict[int, float]
) -> tuple[list[Verdict], list[int]]:
    """Each node's verdict, and the nodes that are too near their budgets to tell."""
    incomplete = _incomplete_nodes(tree, set(tree.lacking()))
    verdicts: list[Verdict] = []
    undecided = []
    for index, limit in enumerate(allotted):
        figure = (figures.best_case if index in incomplete else figures.predicted).nodes[index]
        if (figure.standard_error or index in rough) and _undecided(figure, limit, rough.get(index, 0)):
            undecided.append(index)
            verdicts.append("incomplete")
        else:
            verdicts.append(_verdict(figure, limit, index in incomplete))
    return verdicts, undecided


def _judge_safety_class(tree: Tree, figures: RolledUp, rough: dict[int, float]) -> tuple[Verdict | None, list[Notice]]:
    """The verdict of the safety-critical nodes together, if they have a target of their own."""
    target = tree.product.safety_target
    best_case = figures.best_case
    figure = best_case.safety_critical
    if not target or not figure:
        return None, []
    members = set(safety_class(tree))
    inexact = best_case.sampling or not members.isdisjoint(rough)
    if _undecided(figure, target.hazard, rough.get(0, 0) if inexact else 0):
        message = _UNDECIDED.format(f"whether {product_name(tree)} meets its `safety_target`")
        return "incomplete", [Notice(code="verdict_undecided", message=message)]
    verdict = _verdict(figure, target.hazard, not members.isdisjoint(tree.lacking()))
    if verdict == "misses":
        return verdict, [_safety_target_missed(tree, figure, members, figures.risk_shares)]
    return verdict, []


def product_name(tree: Tree) -> str:
    return tree.product.name or tree.nodes[0].name or tree.nodes[0].id


def _safety_target_missed(tree: Tree, figure: ClassChances, members: set[int], shares: list[float]) -> Notice:
    product = tree.product
    assert product.safety_target
    assert product.target
    assert product.target.at
    predicted, allowed = apart(figure.unreliability, -math.expm1(-product.safety_target.hazard))
    at_least = "" if members.isdisjoint(tree.lacking()) else "at least "
    with_lives = [index for index in sorted(members) if tree.nodes[index].life]
    riskiest = max(with_lives, key=lambda index: shares[index] - sum(shares[child] for child in tree.children[index]))
    message = (
        f"{product_name(tree)} misses its `safety_target`: the probability of a safety-critical failure by "
        f"{usage_text(product.target.at)} is {at_least}{predicted}, and {allowed} is allowed. "
        f"{named(tree.nodes[riskiest])} carries the most of it, so improve that first."
    )
    return Notice(code="safety_target_missed", message=message)


def _warning(tree: Tree, code: str, message: str, nodes: list[int]) -> list[Notice]:
    """Nothing if `nodes` is empty. Their ids stand for `{}` in the message."""
    ids = [tree.nodes[index].id for index in nodes]
    return [Notice(code=code, message=message.format(first_few(ids)))] if ids else []


def _worst(verdicts: set[Verdict | None]) -> Verdict:
    return "misses" if "misses" in verdicts else "incomplete" if "incomplete" in verdicts else "meets"


def _share_used(predicted: float, allotted: float) -> float:
    if math.isinf(allotted) or predicted == 0:
        return 0.0
    return predicted / allotted if allotted else math.inf


def _undecided(figure: NodeFigures | ClassChances, allotted: float, relative_error: float = 0) -> bool:
    """Whether a simulated or roughly integrated figure is too near its budget to tell."""
    if not 0 < allotted < math.inf:
        return False
    if not (error := figure.standard_error or relative_error * figure.unreliability):
        return False
    allowed = -math.expm1(-allotted)
    # A count that comes out low understates its error too, so the error is that of a figure at the budget.
    error *= math.sqrt(max(allowed / max(figure.unreliability, error), 1))
    return abs(figure.unreliability - allowed) < _STANDARD_ERRORS * error


def _rough_nodes(tree: Tree, result: RollupResult) -> dict[int, float]:
    """The assemblies whose figures rest on a rough integral, each with its relative error."""
    error = result.steps.get("integration_error")
    if not isinstance(error, float) or error < LIMITED_ACCURACY:
        return {}
    groups = [
        index for index, members in enumerate(tree.members) if members and logic_of(tree, index) == "load_sharing"
    ]
    return dict.fromkeys(holders_of(tree, [0, *groups]), error)


def _incomplete_nodes(tree: Tree, lacking: set[int]) -> set[int]:
    """Those whose figures depend on a part with no life. A cause's shocks do, if the part is one of its members."""
    struck = struck_with(causes_of(tree) if lacking else (), lacking)
    return holders_of(tree, [*lacking, *struck]) - (struck - lacking)


def _verdict(figure: NodeFigures | ClassChances, allotted: float, incomplete: bool) -> Verdict:
    misses = _share_used(figure.cumulative_hazard, allotted) > 1 + ROUNDING
    return "misses" if misses else "incomplete" if incomplete else "meets"
