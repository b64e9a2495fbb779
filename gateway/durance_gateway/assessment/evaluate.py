"""The steps from a product document to its verdicts."""

from dataclasses import dataclass, replace
from typing import Any

from starlette.concurrency import run_in_threadpool

from durance_gateway.assessment.aim import Aim, aim
from durance_gateway.assessment.allocate import allocate, with_marginal_lives
from durance_gateway.assessment.check import Checked, check
from durance_gateway.assessment.judge import Judgement, judge
from durance_gateway.assessment.load import Loaded, load_parts
from durance_gateway.assessment.resolve import Resolved, resolve
from durance_gateway.assessment.roll_up import roll_up
from durance_gateway.documents import Json
from durance_gateway.upstream.services import Services, together
from durance_shared.schemas.allocation.allocate import AllocationResult


@dataclass(frozen=True)
class Evaluated:
    loaded: Loaded
    aim: Aim
    checked: Checked
    resolved: Resolved
    judgement: Judgement

    def posted_id(self, index: int) -> str:
        """The id that a node of the tree has in the posted document."""
        name = self.checked.tree.nodes[index].id
        return self.loaded.copy_of.get(name, name)


async def evaluate(
    services: Services, document: Json, *, curve: bool = True, budgets: AllocationResult | None = None
) -> Evaluated:
    """Without `curve`, there are figures at the target's usage only. `budgets` are known to hold for it."""
    loaded = await load_parts(services, document)
    with loaded.origins.refusals():
        aimed = await aim(services, loaded.document)
        checked = await run_in_threadpool(check, replace(loaded, document=aimed.document))
        if budgets is None:
            resolved, budgets = await _resolve_and_allocate(services, checked)
        else:
            resolved = await resolve(services, checked.document)
        figures = await roll_up(services, checked, resolved, budgets, curve=curve)
        judgement = await run_in_threadpool(judge, checked.tree, budgets, figures, aimed.margin)
    return Evaluated(loaded, aimed, checked, resolved, judgement)


async def _resolve_and_allocate(services: Services, checked: Checked) -> tuple[Resolved, AllocationResult]:
    """Side by side, unless the budgets depend on the lives."""
    if checked.budgets_need_lives:
        resolved = await resolve(services, checked.document)
        return resolved, await allocate(services, await with_marginal_lives(services, resolved))
    outcomes: list[Any] = await together(allocate(services, checked.document), resolve(services, checked.document))
    budgets, resolved = outcomes
    return resolved, budgets
