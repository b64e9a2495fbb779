"""Step 4: rolls the lives up to every assembly and the product."""

import math
from dataclasses import dataclass
from typing import Any

from starlette.concurrency import run_in_threadpool

from durance_gateway.assessment.calls import ask
from durance_gateway.assessment.check import Checked
from durance_gateway.assessment.resolve import Resolved
from durance_gateway.assessment.risk_shares import risk_shares
from durance_gateway.documents import essentials, with_fixed_lives
from durance_gateway.upstream.services import Services, together
from durance_shared.core.errors import ProblemError
from durance_shared.core.limits import MAX_POINTS
from durance_shared.core.quantities import Quantity
from durance_shared.core.results import Notice
from durance_shared.product.document import Product
from durance_shared.schemas.allocation.allocate import AllocationResult
from durance_shared.schemas.system_rollup.evaluate import NodesResult, RollupResult, SimulationResult
from durance_shared.schemas.system_rollup.findings import Chances

_CURVE_STEPS_PER_TARGET = 20
_DEFAULT_SURVIVAL = [0.9, 0.5]
_FEWEST_BEYOND = 20
_LEAST_SHARE = 1e-12
"""Of a reliability or its complement, that a survival holds to four digits."""
_NEED_EVERY_LIFE = dict.fromkeys(("bounds", "maintenance", "mission"))


@dataclass(frozen=True)
class RolledUp:
    """The first point of each result is at the target's usage, and the rest are the curve."""

    predicted: RollupResult
    """With the parts that have no life at their budgets."""
    best_case: RollupResult
    """With those parts never failing."""
    risk_shares: list[float]
    """Of `predicted`, by the node's index."""
    usage_margin: float | None
    """The usage at which the product's reliability falls to the required one, over the target's. It may be infinite."""
    warnings: list[Notice]


async def roll_up(
    services: Services, checked: Checked, resolved: Resolved, budgets: AllocationResult, *, curve: bool
) -> RolledUp:
    product = checked.tree.product
    route, result = ("simulate", SimulationResult) if product.simulation else ("evaluate", RollupResult)

    async def rolled_up(**changes: Any) -> RollupResult:
        return await ask(services, "system-rollup", route, {**resolved.document, "age": None, **changes}, result)

    async def assuming(chances: dict[str, dict[str, float]]) -> RollupResult:
        root = await run_in_threadpool(with_fixed_lives, resolved.document["root"], chances)
        return await rolled_up(root=root, at=[checked.usage], survival=[], **_NEED_EVERY_LIFE)

    margin = None
    if lacking := [budgets.nodes[index] for index in checked.tree.lacking()]:
        at_budget = {
            node.id: {"reliability": node.reliability, "unreliability": node.unreliability} for node in lacking
        }
        never_failing = {node.id: {"unreliability": 0.0} for node in lacking}
        predicted, best_case = await together(assuming(at_budget), assuming(never_failing))
    elif curve:
        survival = product.survival or _DEFAULT_SURVIVAL
        required = _required_survival(product, budgets) if len(survival) < MAX_POINTS else []
        usages = [checked.usage, *(product.at or _default_curve(checked.usage))]
        predicted = await rolled_up(at=usages, survival=[*survival, *required])
        if required:
            life = predicted.lives[-1].life
            margin = life.value / checked.usage.value if life else math.inf
            predicted = _without_last_life(predicted)
        best_case = predicted
    else:
        predicted = await rolled_up(at=[checked.usage], survival=[])
        best_case = predicted
    shares, warnings = await risk_shares(services, checked.tree, resolved.document, predicted)
    return RolledUp(predicted, best_case, shares, margin, warnings)


async def when_new(services: Services, checked: Checked, resolved: Resolved) -> Chances | None:
    """Where the default curve starts, if there is one. Some products can fail at once, so that is not always at 1."""
    if checked.tree.lacking() or checked.tree.product.at:
        return None
    request = {**essentials(resolved.document), "simulation": None, "at": [Quantity(value=0, unit=checked.usage.unit)]}
    try:
        return (await ask(services, "system-rollup", "nodes", request, NodesResult)).nodes[0]
    except ProblemError as error:
        if error.problem.status != 422:
            raise
        # Only a simulation takes this product, and a second one is too dear for one point.
        return None


def _required_survival(product: Product, budgets: AllocationResult) -> list[float]:
    """The required reliability, if a life can be found for it."""
    required = budgets.nodes[0]
    least = _FEWEST_BEYOND / product.simulation.samples if product.simulation else _LEAST_SHARE
    return [required.reliability] if min(required.reliability, required.unreliability) >= least else []


def _without_last_life(result: RollupResult) -> RollupResult:
    """The caller did not ask for it, so no warning may speak of it alone."""
    lives = result.lives[:-1]
    warnings = result.warnings
    if all(each.life for each in lives):
        warnings = [warning for warning in warnings if warning.code != "life_infinite"]
    return result.model_copy(update={"lives": lives, "warnings": warnings})


def _default_curve(usage: Quantity) -> list[Quantity]:
    """Equal steps up to twice the target's usage."""
    shares = (step / _CURVE_STEPS_PER_TARGET for step in range(1, 2 * _CURVE_STEPS_PER_TARGET + 1))
    return [Quantity(value=usage.value * share, unit=usage.unit) for share in shares]
