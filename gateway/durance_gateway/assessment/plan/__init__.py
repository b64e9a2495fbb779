"""One plan: the fewest changes that make a product meet its target, with a margin (GOST 27.301-83 §4.2).

`levers` lists what can be changed in a part, in round figures; `standing` assesses the document with some levers
moved; `probing` finds which way each helps; `search` chooses the parts and the amounts, with `fewest`;
`wording` writes them down; `sources` says what a changed life now rests on.
"""

from durance_gateway.assessment.evaluate import Evaluated
from durance_gateway.assessment.plan import wording
from durance_gateway.assessment.plan.search import NoPlanError, alternatives_to, choose_parts, least_amounts
from durance_gateway.assessment.plan.standing import Bench, values_of
from durance_gateway.assessment.variants import Variants
from durance_gateway.documents import Json
from durance_gateway.schemas.assessment import Plan, PlannedChange
from durance_gateway.upstream.services import Services
from durance_shared.core.errors import InputError, ProblemError
from durance_shared.core.pointers import with_values
from durance_shared.core.results import Notice

_FEWEST_VARIANTS = 20
_MOST_WITH_ALTERNATIVES = 10


async def make_plan(services: Services, document: Json, assessed: Evaluated) -> Plan:
    """`document` is as it was posted."""
    margin = assessed.checked.tree.product.margin
    if assessed.judgement.verdicts[0] == "meets":
        return Plan(margin=margin, changes=[], document=document, obstacles=[])
    try:
        changes, fewest = await _changes(Variants(services, document, assessed), document, assessed)
    except NoPlanError as error:
        obstacle = error.obstacle
    except InputError as error:
        if error.code != "too_much_work":
            raise
        obstacle = wording.TOO_LARGE
    except ProblemError as error:
        if error.problem.status != 422:
            raise
        message = f"The product cannot be assessed with a margin of {margin:g}. {error.problem.detail}"
        obstacle = Notice(code="margin_refused", message=message)
    else:
        changed = with_values(document, {change.pointer: change.value for change in changes})
        changed = with_values(changed, {place: value for change in changes for place, value in change.relabel.items()})
        return Plan(margin=margin, changes=changes, fewest_parts=fewest, document=changed, obstacles=[])
    return Plan(margin=margin, changes=[], document=None, obstacles=[obstacle])


async def _changes(variants: Variants, document: Json, assessed: Evaluated) -> tuple[list[PlannedChange], bool]:
    if assessed.checked.tree.lacking():
        raise NoPlanError(wording.lives_missing(assessed.checked.tree))
    variants.check_room(_FEWEST_VARIANTS)
    bench = await Bench.at_margin(variants, document, assessed)
    if bench.unchanged.checked.tree.lacking():
        raise NoPlanError(wording.screening_fails(bench.unchanged.checked.tree))
    farthest, fewest = await choose_parts(bench)
    setting = await least_amounts(bench, farthest)
    # Where budgets follow the lives, to meet the target with a margin is not always to meet it without.
    as_posted = await variants.attempt(values_of(setting))
    if not setting or as_posted is None or as_posted.judgement.verdicts[0] != "meets":
        raise NoPlanError(wording.ONLY_AT_MARGIN)
    wanted = len(setting) <= _MOST_WITH_ALTERNATIVES
    changes = [
        wording.change(lever, step, await alternatives_to(bench, setting, lever) if wanted else [])
        for lever, step in setting.items()
    ]
    return changes, fewest
