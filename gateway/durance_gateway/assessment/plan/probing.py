"""Finds which of a part's fields help, which way, and how far."""

from collections.abc import AsyncIterator

from durance_gateway.assessment.plan.levers import REACH, Lever, Part, interval_lever, modes_levers
from durance_gateway.assessment.plan.rounding import MOST_OFTEN
from durance_gateway.assessment.plan.standing import Bench, Setting
from durance_shared.core.duty import usage_in
from durance_shared.core.quantities import Quantity

_OUTWARD = (1.1, 1.5, 3, REACH["design"])
_HELPS = 0.999
_CURED = 0.011
"""The share of a part's H that is left when no other field need be tried."""
_NEGLIGIBLE = 1e-4
"""The share of the tightest budget that is left to a part when its field need go no further."""
_CERTAIN = 30


async def part_hazard(bench: Bench, part: Part, setting: Setting) -> float:
    standing = await bench.standing(setting)
    return standing.part_hazards[part.id] if standing else float("inf")


def outward_steps(lever: Lever) -> list[int]:
    """Those at which a design field is probed."""
    return [lever.step_for(times) for times in _OUTWARD]


async def _farthest(bench: Bench, ways: list[Lever], given: Setting, enough: float) -> Lever | None:
    """The way that helps, as far as it goes on helping and the model takes it, or until the part's H is `enough`."""
    if ways[0].kind == "life":
        return ways[0]
    part = ways[0].part
    start = await part_hazard(bench, part, given)
    for way in ways:
        least = start
        best = 0
        for step in outward_steps(way):
            hazard = await part_hazard(bench, part, given | {way: step})
            if hazard < _HELPS * least:
                least = hazard
                best = step
                if hazard <= enough:
                    break
            # A part that is all but certain to fail shows no gain at first.
            elif not _CERTAIN < least == hazard:
                break
        if best:
            return way.up_to(best)
    return None


def service_of(bench: Bench, part: Part) -> Quantity:
    """How long one copy now stays in: its replacement interval, or else the target's usage."""
    checked = bench.assessed.checked
    present = checked.tree.nodes[bench.indices[part.id]].replacement_interval
    usage = checked.usage
    own = usage_in(present, usage.unit, checked.tree.product.duty) if present else usage.value
    return Quantity(value=min(own, usage.value), unit=usage.unit)


async def helpful_interval(bench: Bench, part: Part, given: Setting, most_often: float = MOST_OFTEN) -> Lever | None:
    tree = bench.assessed.checked.tree
    index = bench.indices[part.id]
    if not tree.can_be_replaced(index) or tree.members[index]:
        return None
    lever = interval_lever(part, service_of(bench, part), most_often)
    if lever is None:
        return None
    replaced = await part_hazard(bench, part, given | {lever: lever.last})
    return lever if replaced < _HELPS * await part_hazard(bench, part, given) else None


async def best_levers(bench: Bench, part: Part) -> Setting:
    """The best that can be done for a part: a lever for each of its modes, and an interval if they are not enough."""
    modes = list(modes_levers(part))
    if all(fields and fields[0][0].kind == "life" for fields in modes):
        return {fields[0][0]: fields[0][0].last for fields in modes}
    cured = _CURED * min(bench.start.part_hazards[part.id], _CERTAIN)
    setting: Setting = {}
    for fields in modes:
        setting |= await _best_field(bench, fields, setting, cured)
    if await part_hazard(bench, part, setting) > cured and (interval := await helpful_interval(bench, part, setting)):
        setting[interval] = interval.last
    return setting


async def _best_field(bench: Bench, fields: list[list[Lever]], given: Setting, cured: float) -> Setting:
    """The first that takes away nearly all that any of them can."""
    negligible = _NEGLIGIBLE * min(map(bench.start.budget, bench.requirements))
    hazards = {}
    for ways in fields:
        if lever := await _farthest(bench, ways, given, min(negligible, cured)):
            hazards[lever] = await part_hazard(bench, lever.part, given | {lever: lever.last})
            if hazards[lever] <= cured:
                break
    enough = min(hazards.values(), default=0) + cured
    return next(({lever: lever.last} for lever, hazard in hazards.items() if hazard <= enough), {})


async def other_levers(bench: Bench, chosen: Lever, given: Setting, enough: float) -> AsyncIterator[Lever]:
    """Those of the same part that help, and that are not `given` already."""
    taken = {lever.pattern for lever in (chosen, *given) if lever.part is chosen.part}
    for fields in modes_levers(chosen.part):
        for ways in fields:
            if ways[0].pattern not in taken and (lever := await _farthest(bench, ways, given, enough)):
                yield lever
    if "/replacement_interval" not in taken and (interval := await helpful_interval(bench, chosen.part, given)):
        yield interval
