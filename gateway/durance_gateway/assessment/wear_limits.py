"""The sheet of wear limits. Its intervals and risks follow from the target and the budgets, and from nothing else.

A wear mode may use its even share of the part's budget, spread evenly over the target's usage. The interval is that
usage, or the replacement interval, halved until a new part keeps to the risk of one interval. The wear service then
gives the wear that may pass an inspection (GOST 30479-97 §5.2 and §5.13).
"""

import math
from collections import defaultdict
from decimal import ROUND_DOWN, Context
from functools import partial

from pydantic_core import to_json

from durance_gateway.assessment.calls import ask
from durance_gateway.assessment.details import ResolvedMode
from durance_gateway.assessment.evaluate import Evaluated
from durance_gateway.documents import Json, type_of
from durance_gateway.schemas.details import InspectedWear
from durance_gateway.upstream.services import Services
from durance_shared.core.duty import usage_in
from durance_shared.core.errors import ProblemError
from durance_shared.core.quantities import Quantity, read_quantity
from durance_shared.methods.structure.classes import held_by
from durance_shared.parts.lives import LifeModel
from durance_shared.parts.needs import named_parts
from durance_shared.parts.wear.inspection import Permissible
from durance_shared.parts.wear.linear import WearLife
from durance_shared.product.tree import Tree

MOST_DISTINCT = 200
"""Each distinct inspection is a call to the wear service."""
_MOST_HALVINGS = 6
_NO_PERMISSIBLE = {
    "remaining_life": "Its life rests on its own readings. Add the new one, and assess it again.",
    "designed_experiment": "The experiment gives no rate for a part already worn. Assess it by its own readings.",
}
"""The other models that end at a limit. Their laws give the first inspection only."""


def _rounded_down(value: float, digits: int) -> float:
    return float(Context(prec=digits, rounding=ROUND_DOWN).create_decimal(f"{value:.12g}"))


def _safety_of(tree: Tree) -> dict[str, list[str]]:
    """For each part, the safety-critical nodes that hold it, or hold a part whose life its wear shortens."""
    found: dict[str, dict[str, None]] = defaultdict(dict)
    for index, critical in enumerate(tree.nodes):
        for held in held_by(tree, [index]) if critical.safety_critical else ():
            node = tree.nodes[held]
            models = [mode for mode in node.modes if isinstance(mode, LifeModel) and mode.needs]
            named = [place.value for mode in models for place in named_parts(mode.needs, mode.model_dump())]
            for part in filter(None, [node.id, *named]):
                found[part][critical.id] = None
    return {part: list(critical) for part, critical in found.items()}


def _limit(model: Json) -> Quantity:
    """An experiment's may be a plain number, in the unit of its responses."""
    limit = model["limit"]
    if isinstance(limit, int | float):
        return Quantity(value=limit, unit=model.get("response_unit") or "1")
    return read_quantity(limit)


def _obstacle(evaluated: Evaluated, mode: ResolvedMode) -> str | None:
    tree = evaluated.checked.tree
    if mode.node in tree.screened:
        return "It is screened out, so it has no budget."
    if not 0 < evaluated.judgement.allotted[mode.node] < math.inf or not mode.pace:
        return "Its budget or its wear sets no interval."
    if tree.nodes[mode.node].unsupported or any(tree.nodes[above].sensitivity for above in tree.lineage(mode.node)):
        return "Its wear also depends on a shared factor or a support. Set the interval for their worst case."
    return None


def _replacement(evaluated: Evaluated, mode: ResolvedMode) -> Quantity | None:
    """In the part's own usage."""
    tree = evaluated.checked.tree
    stated = tree.nodes[mode.node].replacement_interval
    unit = mode.life.law.unit
    if not (stated and unit and mode.pace):
        return None
    own = Quantity.from_si(usage_in(stated, evaluated.checked.usage.unit, tree.product.duty) * mode.pace, unit)
    return Quantity(value=_rounded_down(own.value, 3), unit=unit)


def _interval(evaluated: Evaluated, mode: ResolvedMode) -> tuple[Quantity, float] | None:
    """In the part's own usage, with the risk of one interval."""
    tree = evaluated.checked.tree
    node = tree.nodes[mode.node]
    usage = evaluated.checked.usage
    unit = mode.life.law.unit
    assert unit
    whole = Quantity.from_si(usage.value * mode.pace, unit).value
    longest = whole
    if node.replacement_interval:
        longest *= min(usage_in(node.replacement_interval, usage.unit, tree.product.duty) / usage.value, 1)
    allotted = evaluated.judgement.allotted[mode.node] / len(node.modes)
    law = mode.life.law.law()
    for halvings in range(_MOST_HALVINGS + 1):
        interval = Quantity(value=_rounded_down(longest / 2**halvings, 3), unit=unit)
        hazard = allotted * interval.value / whole
        if law.cumulative_hazard(interval.si / (tree.correction(mode.node) or 1)) <= hazard:
            # Above one half, more than the mean part would be let run past its limit.
            return interval, min(-math.expm1(-hazard), 0.5)
    return None


def _runs(evaluated: Evaluated, mode: ResolvedMode, model: WearLife, interval: Quantity, risk: float) -> list[Json]:
    """The requests for the runs that wear most: with phases, those after the first inspection and after the last."""
    correction = evaluated.checked.tree.correction(mode.node) or 1
    length = Quantity(value=interval.value / correction, unit=interval.unit)
    run = {"limit": model.limit, "process": mode.posted["process"], "interval": length, "risk": risk}
    if not model.process.run_in and not model.process.acceleration:
        return [run]
    last = Quantity.from_si(evaluated.checked.usage.value * mode.pace / correction, interval.unit)
    return [run | {"age": length}, run | {"age": last}]


async def _permissible(services: Services, runs: list[Json]) -> Quantity | None:
    try:
        answers = [await ask(services, "wear", "permissible", run, Permissible) for run in runs]
    except ProblemError as error:
        if [fault.pointer for fault in error.problem.errors] == ["/interval"]:
            # One run alone wears past the limit.
            return None
        raise
    least = min((answer.permissible for answer in answers), key=lambda wear: wear.si)
    return Quantity(value=_rounded_down(least.value, 2), unit=least.unit) if least.value else None


async def wear_limits(services: Services, evaluated: Evaluated, modes: list[ResolvedMode]) -> list[InspectedWear]:
    """One for each life that ends at a wear limit, those on which safety depends first."""
    tree = evaluated.checked.tree
    wearing = [mode for mode in modes if type_of(mode.posted) in ("wear", *_NO_PERMISSIBLE)]
    safety_of = _safety_of(tree) if wearing else {}
    wearing.sort(key=lambda mode: tree.nodes[mode.node].id not in safety_of)
    known: dict[bytes, Quantity | None] = {}
    lines = []
    for mode in wearing:
        name = tree.nodes[mode.node].id
        replacement = _replacement(evaluated, mode)
        line = partial(
            InspectedWear,
            id=name,
            limit=_limit(mode.posted),
            safety_of=safety_of.get(name, []),
            replacement_interval=replacement,
        )
        obstacle = _obstacle(evaluated, mode)
        found = None if obstacle else _interval(evaluated, mode)
        if found is None:
            lines.append(line(no_interval=obstacle or "Even a new part reaches the limit too often. Redesign it."))
            continue
        interval, risk = found
        if interval == replacement:
            lines.append(line(risk=risk, no_interval="It is replaced before an inspection is due."))
            continue
        if reason := _NO_PERMISSIBLE.get(mode.posted["type"]):
            lines.append(line(interval=interval, risk=risk, no_permissible=reason))
            continue
        runs = _runs(evaluated, mode, WearLife.model_validate(mode.posted), interval, risk)
        key = to_json(runs)
        if key not in known and len(known) >= MOST_DISTINCT:
            lines.append(line(no_interval=f"Only {MOST_DISTINCT} kinds of part get one. Assess this assembly apart."))
            continue
        if key not in known:
            known[key] = await _permissible(services, runs)
        lines.append(line(interval=interval, risk=risk, permissible=known[key]))
    return lines
