"""The margin: how many times its target a product can be asked for before its verdict turns.

The roll-up gives that of the product's own figure. Safety-critical nodes, their class and screening checks with a
`growth` may turn the verdict sooner, so where there are any it is searched for, over the logarithm of the margin.
"""

import math
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from starlette.concurrency import run_in_threadpool

from durance_gateway.assessment.evaluate import Evaluated, evaluate
from durance_gateway.assessment.judge import ROUNDING, Judgement
from durance_gateway.assessment.narrowing import Outcome, least_step
from durance_gateway.assessment.variants import Variants
from durance_gateway.documents import Json, essentials, rebuilt
from durance_gateway.schemas.assessment import MarginSetter
from durance_gateway.upstream.services import Services
from durance_shared.core.duty import usage_on
from durance_shared.core.errors import InputError, ProblemError
from durance_shared.core.quantities import Quantity
from durance_shared.core.results import Notice
from durance_shared.core.targets import Target
from durance_shared.methods.sizing.search import excess
from durance_shared.methods.structure.causes import causes_of
from durance_shared.methods.structure.classes import held_by, holders_of, safety_class
from durance_shared.product.tree import Tree

_SPACING = 5e-4
_SAMPLED_SPACING = 1e-2
"""A simulation is dearer, and tells no finer."""
_NO_GUIDE = 200
"""An excess beyond this stands for an H of 0 or infinity."""
_FARTHEST = 1e6
"""A margin above this counts as infinite, and one below its inverse as 0."""
_USUAL_TRIALS = 8
_TARGET = MarginSetter(requirement="target")
_NOT_FOUND = "No margin is given, since the verdict cannot be followed to where it turns. {}"


@dataclass(frozen=True)
class Margin:
    times: float | None = None
    """None if it is unknown or infinite."""
    set_by: MarginSetter | None = None
    warnings: list[Notice] = field(default_factory=list)


class _Strain(NamedTuple):
    """The requirement that is missed, or else the one that is nearest to it."""

    excess: float
    """ln(H / what is allowed)."""
    setter: MarginSetter


_Trial = Callable[[float], Awaitable[_Strain]]
"""At a margin."""


def with_margin(target: Target, margin: float, posted: Json) -> Json:
    """The target that asks for `margin` times the usage, the mean life, or the uptime per downtime."""
    longer = {
        name: _times(usage, margin).model_dump()
        for name, usage in (("at", target.at), ("mean_life", target.mean_life))
        if usage and posted.get(name) is not None
    }
    if target.availability is None:
        return posted | longer
    return posted | longer | {"availability": 1 / (1 + (1 - target.availability) / target.availability / margin)}


def overall_margin(evaluated: Evaluated) -> float | None:
    """Of the product's own figure alone. It may be infinite, and is None if it is unknown."""
    return evaluated.aim.margin if evaluated.aim.stated else evaluated.judgement.usage_margin


async def find_margin(services: Services, evaluated: Evaluated, searches: int = 1) -> Margin:
    """`searches` is how many like it share the request's work."""
    overall = overall_margin(evaluated)
    if overall is None:
        return Margin()
    tree = evaluated.checked.tree
    critical = any(node.safety_critical for node in tree.nodes)
    screening_moves = _screening_moves(evaluated, min(overall, _FARTHEST), anywhere=critical)
    if overall < 1 / _FARTHEST or not (critical or screening_moves):
        return _margin(overall, _TARGET)
    spacing = _SAMPLED_SPACING if evaluated.judgement.predicted.sampling else _SPACING
    try:
        if screening_moves:
            trial = _whole_product(services, evaluated, searches, own_figure=True)
            return await _turn(trial, _strain(evaluated.judgement, overall), math.inf, spacing)
        if evaluated.checked.budgets_need_lives:
            trial = _whole_product(services, evaluated, searches, own_figure=False)
        else:
            trial = await run_in_threadpool(_safety_class_alone, services, evaluated)
        return await _turn(trial, _strain(evaluated.judgement), overall, spacing)
    except InputError as error:
        if error.code != "too_much_work":
            raise
        reason = "That is too much work for one request: submit the product as a job."
    except ProblemError as error:
        if error.problem.status != 422:
            raise
        reason = error.problem.detail
    return Margin(warnings=[Notice(code="margin_not_found", message=_NOT_FOUND.format(reason))])


def _margin(times: float, setter: MarginSetter) -> Margin:
    return Margin(times, setter) if math.isfinite(times) else Margin()


def _times(usage: Quantity, margin: float) -> Quantity:
    return Quantity(value=usage.value * margin, unit=usage.unit)


async def _turn(trial: _Trial, start: _Strain, overall: float, spacing: float) -> Margin:
    """The lesser of `overall` and the margin at which the trials begin to miss. `start` is the trial at 1.

    The margins that are tried lie `spacing` apart in their logarithm, and fall from step 0.
    """
    # Just inside, since a budget that follows the lives is reached together with the product's.
    inside = math.floor(math.log(min(overall, _FARTHEST)) / spacing - 0.1)
    at_one = max(inside, 0)
    last = at_one + math.ceil(math.log(_FARTHEST) / spacing)
    tried = {at_one: start}

    def margin_at(step: int) -> float:
        return math.exp((at_one - step) * spacing)

    async def outcome(step: int) -> Outcome:
        if step not in tried:
            tried[step] = await trial(margin_at(step))
        over = tried[step].excess
        return Outcome(over <= 0, over if abs(over) < _NO_GUIDE else None)

    meets = start.excess <= 0
    if (meets and inside <= 0) or ((meets or inside < 0) and (await outcome(at_one - inside)).passes):
        return _margin(overall, _TARGET)
    # At a constant rate, H is in proportion to the usage. Most lives are steeper, so that step meets.
    guess = min(at_one + math.ceil(start.excess / spacing), last)
    if not (meets or (await outcome(guess)).passes or (await outcome(last)).passes):
        return Margin(0.0, tried[last].setter)
    step = await least_step(range(last + 1), outcome, list(tried))
    return Margin(margin_at(step), tried[step - 1].setter)


def _strain(judgement: Judgement, overall: float | None = None) -> _Strain:
    """Of the safety-critical nodes and their class, and with its `overall` margin of the product's own figure too."""
    tree = judgement.tree
    used = [
        (judgement.budget_used[index], MarginSetter(requirement="safety_critical", id=node.id))
        for index, node in enumerate(tree.nodes)
        if node.safety_critical and index
    ]
    figure = judgement.predicted.safety_critical
    # A class of one node reaches its target together with that node, whose name says more.
    if figure and tree.product.safety_target and all(share <= 1 + ROUNDING for share, _ in used):
        share = figure.cumulative_hazard / tree.product.safety_target.hazard
        used.append((share, MarginSetter(requirement="safety_target")))
    if overall is not None:
        used.append((1 / overall if overall else math.inf, _TARGET))
    most, setter = max(used, key=lambda each: each[0], default=(0.0, _TARGET))
    return _Strain(excess(most, 1 + ROUNDING), setter)


def _screening_moves(evaluated: Evaluated, margin: float, *, anywhere: bool) -> bool:
    """Whether other parts are screened out at this margin, or with `anywhere` at some margin that may be tried."""
    tree = evaluated.checked.tree
    growing = [
        (node.screening, index)
        for index, node in enumerate(tree.nodes)
        if node.screening and any(check.growth for check in node.screening.checks)
    ]
    usages = [_times(evaluated.checked.usage, each) for each in ([margin, 1 / _FARTHEST] if anywhere else [margin])]
    return any(
        screening.passes(partial(usage_on, usage, duty=tree.product.duty, node_duty=tree.duties[index]))
        != (index in tree.screened)
        for screening, index in growing
        for usage in usages
    )


def _whole_product(services: Services, evaluated: Evaluated, searches: int, *, own_figure: bool) -> _Trial:
    """Each trial shares the target out anew."""
    document = evaluated.resolved.document
    variants = Variants(services, document, evaluated)
    variants.check_room(_USUAL_TRIALS * searches)
    stated = evaluated.aim.stated
    target = stated or evaluated.checked.tree.product.target
    assert target is not None

    async def trial(margin: float) -> _Strain:
        variant = await variants.assess({"/target": with_margin(target, margin, target.model_dump())})
        judgement = variant.judgement
        tree = judgement.tree
        if lacking := tree.lacking():
            return _Strain(excess(math.inf, 1), MarginSetter(requirement="screening", id=tree.nodes[lacking[0]].id))
        if not own_figure:
            return _strain(judgement)
        used = judgement.budget_used[0]
        return _strain(judgement, variant.aim.margin if stated else 1 / used if used else math.inf)

    return trial


def _safety_class_alone(services: Services, evaluated: Evaluated) -> _Trial:
    """The budgets are the same at any margin, so each trial rolls up only what the safety-critical nodes rest on."""
    tree = evaluated.checked.tree
    kept = _bearing_on_safety(tree)

    def pruned(node: Json) -> Json:
        children = [child for child in node.get("children") or () if "ref" in child or tree.index[child["id"]] in kept]
        return {**node, "children": children} if children else node

    document = essentials(evaluated.resolved.document)
    document["root"] = rebuilt(document["root"], pruned)
    budgets = evaluated.judgement.budgets
    budgets = budgets.model_copy(update={"nodes": [budgets.nodes[index] for index in sorted(kept)]})

    async def trial(margin: float) -> _Strain:
        target = {**document["target"], "at": _times(evaluated.checked.usage, margin).model_dump()}
        variant = await evaluate(services, {**document, "target": target}, curve=False, budgets=budgets)
        return _strain(variant.judgement)

    return trial


def _bearing_on_safety(tree: Tree) -> set[int]:
    """The safety class in a valid product: with whatever a reference or a cause names, and with every group whole."""
    struck = [part for cause in causes_of(tree) for part in cause.parts]
    kept = held_by(tree, [*safety_class(tree), *struck, *tree.shared])
    while True:
        holders = holders_of(tree, list(kept))
        groups = [index for index in holders if tree.nodes[index].structure != "series"]
        wider = holders | held_by(tree, groups)
        if wider == kept:
            return kept
        kept = wider
