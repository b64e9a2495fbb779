"""Step 6: says what to change, as far as the document asks."""

from dataclasses import dataclass

from durance_gateway.assessment.allocate import with_marginal_lives
from durance_gateway.assessment.calls import ask
from durance_gateway.assessment.evaluate import Evaluated
from durance_gateway.assessment.fixes import find_fixes
from durance_gateway.assessment.idle_replacements import idle_replacements
from durance_gateway.assessment.plan import make_plan
from durance_gateway.assessment.slow_models import not_searched
from durance_gateway.assessment.stage import stage_warnings
from durance_gateway.assessment.variants import Remembering
from durance_gateway.documents import Json
from durance_gateway.schemas.assessment import Fix, Plan
from durance_gateway.upstream.services import Services
from durance_shared.core.results import Notice
from durance_shared.schemas.allocation.redundancy import RedundancyResult

MOST_PARTS = 100


@dataclass(frozen=True)
class Advice:
    plan: Plan | None
    fixes: dict[int, Fix]
    """By the node's index in the tree."""
    redundancy: RedundancyResult | None
    warnings: list[Notice]


async def advise(services: Services, document: Json, evaluated: Evaluated) -> Advice:
    """`document` is as it was posted."""
    checked = evaluated.checked
    judgement = evaluated.judgement
    product = checked.tree.product
    misses = judgement.parts_that_miss() if product.suggest else []
    warnings = stage_warnings(judgement) + idle_replacements(evaluated)
    if len(misses) > MOST_PARTS:
        message = f"{len(misses)} parts miss their budgets. Only the worst {MOST_PARTS} get a `fix`."
        warnings.append(Notice(code="suggestions_limited", message=message))
    if misses or (product.suggest and judgement.verdicts[0] == "misses"):
        warnings += not_searched(checked.document)
    remembering = Remembering(services)
    fixes = await find_fixes(remembering, checked, misses[:MOST_PARTS]) if misses else {}
    redundancy = None
    if product.redundancy:
        request = await with_marginal_lives(services, evaluated.resolved)
        redundancy = await ask(services, "allocation", "redundancy", request, RedundancyResult)
    plan = await make_plan(remembering, document, evaluated) if product.suggest else None
    return Advice(plan, fixes, redundancy, warnings)
