"""What would make a part meet its budget: a search along each of its design fields, and its replacement interval."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import ROUND_DOWN, ROUND_UP, Context
from typing import Any

from starlette.concurrency import run_in_threadpool

from durance_gateway.assessment.amounts import field_name, from_to, life_from_to
from durance_gateway.assessment.check import Checked
from durance_gateway.assessment.judge import Miss
from durance_gateway.assessment.slow_models import searched_fields
from durance_gateway.assessment.trials import Trials
from durance_gateway.documents import Json, modes_of, type_of
from durance_gateway.schemas.assessment import Change, Fix, Suggestion
from durance_gateway.upstream.services import Services
from durance_shared.core.pointers import Place, places
from durance_shared.core.progress import tell_progress
from durance_shared.core.quantities import read_quantity
from durance_shared.methods.sizing.search import excess, search
from durance_shared.methods.sizing.values import scaled
from durance_shared.product.options import FROM_PREDICTIONS

_INTERVAL = "/replacement_interval"
_REACH = math.log(100)
_TOLERANCE = 1e-4
_DIGITS = 5
_BEYOND_REACH = f"by a factor of up to {math.exp(_REACH):.0f} meets the budget."
_CURE = "Change several inputs together, choose another kind of part, or add a spare."
NO_FIX = f"No one change {_BEYOND_REACH} {_CURE}"


@dataclass(frozen=True, eq=False)
class _Variable:
    """One design field of a part that misses. The search is over the logarithm of the factor on its values."""

    miss: Miss
    field: str
    current: dict[str, Any]
    """By pointer into the node."""
    span: tuple[float, float] = (-_REACH, _REACH)

    def values(self, log_factor: float) -> dict[str, Any]:
        return {pointer: scaled(value, math.exp(log_factor), _DIGITS) for pointer, value in self.current.items()}

    def excess(self, hazard: float) -> float:
        return excess(hazard, max(self.miss.allotted, 1e-300))


async def find_fixes(services: Services, checked: Checked, misses: list[Miss]) -> dict[int, Fix]:
    """By the part's index in the tree."""
    trials = await run_in_threadpool(Trials, services, checked)
    variables = {miss: list(_variables(checked, miss, trials.posted_nodes[miss.part])) for miss in misses}
    found = await _solve(trials, [variable for own in variables.values() for variable in own])
    return {miss.part: _fix(checked, miss, own, found) for miss, own in variables.items()}


def _variables(checked: Checked, miss: Miss, node: Json) -> Iterator[_Variable]:
    """One posted value may feed several modes of a driven part. It is then varied in all of them together."""
    pointer = checked.tree.pointer(miss.part)
    variables: dict[frozenset[str], _Variable] = {}
    for mode in modes_of(Place(node, "life", "/life")):
        for field in searched_fields(mode):
            if current := {place.pointer: place.value for place in places(node, field)}:
                posted = frozenset(checked.posted(pointer + place) for place in current)
                variables.setdefault(posted, _Variable(miss, field, {})).current.update(current)
    yield from variables.values()
    if checked.tree.can_be_replaced(miss.part):
        longest = node.get("replacement_interval") or checked.document["target"]["at"]
        yield _Variable(miss, _INTERVAL, {_INTERVAL: longest}, span=(-1.5 * _REACH, 0))


async def _solve(trials: Trials, variables: list[_Variable]) -> dict[_Variable, float | None]:
    """The log factor at which each just meets its budget, if any. The searches advance together, a batch a step."""
    searches = {each: search(each.excess(each.miss.predicted), *each.span, _TOLERANCE) for each in variables}
    to_try = {variable: next(steps) for variable, steps in searches.items()}
    found: dict[_Variable, float | None] = {}
    while to_try:
        tell_progress(f"Looking for fixes: {len(found)} of {len(variables)} inputs done")
        hazards = await trials.hazards([(each.miss.part, each.values(step)) for each, step in to_try.items()])
        for variable, hazard in zip(list(to_try), hazards, strict=True):
            try:
                to_try[variable] = searches[variable].send(None if hazard is None else variable.excess(hazard))
            except StopIteration as stop:
                found[variable] = stop.value
                del to_try[variable]
    return found


def _fix(checked: Checked, miss: Miss, variables: list[_Variable], found: dict[_Variable, float | None]) -> Fix:
    pinned = _pin(miss.allotted) if _budget_follows_life(checked, miss.part) else None
    cure = _CURE if all(found[variable] is None for variable in variables) else "Another change does."
    suggestions = []
    interval = None
    for variable in variables:
        log_factor = found[variable]
        if variable.field != _INTERVAL:
            suggestions.append(_suggestion(checked, variable, log_factor, pinned, cure))
        elif log_factor is not None:
            interval = read_quantity(variable.values(log_factor)[_INTERVAL])
    return Fix(suggestions=suggestions, replacement_interval=interval)


def _pin(allotted: float) -> float:
    """Rounded down, by less than the allowance in a trial's H."""
    return float(Context(prec=7, rounding=ROUND_DOWN).create_decimal(-math.expm1(-allotted * (1 - 1e-9))))


def _budget_follows_life(checked: Checked, part: int) -> bool:
    """Whether a better life would only earn the part a tighter budget."""
    tree = checked.tree
    if not checked.budgets_need_lives or tree.nodes[part].pinned_hazard is not None:
        return False
    methods = [tree.product.method, *(tree.nodes[above].method for above in tree.lineage(part)[1:])]
    # A safety target scales the budgets, and those of `minimum_effort` may be the predictions themselves.
    following = set(FROM_PREDICTIONS) if tree.product.safety_target else {"arinc", "least_cost"}
    return not following.isdisjoint(methods)


def _suggestion(
    checked: Checked, variable: _Variable, log_factor: float | None, pinned: float | None, cure: str
) -> Suggestion:
    """`pinned` is the unreliability at which to hold the part's budget, and `cure` what to do if no value works."""
    node = checked.tree.pointer(variable.miss.part)
    field = variable.field.removeprefix("/life")
    name = field_name(variable.field, whole="life")
    if log_factor is None:
        message = f"No change of its {name} {_BEYOND_REACH} {cure}"
        return Suggestion(field=field, factor=None, changes=[], message=message)
    factor = math.exp(log_factor)
    values = variable.values(log_factor)
    posted = {checked.posted(node + place): place for place in values}
    changes = [
        Change(pointer=pointer, current=variable.current[place], value=values[place])
        for pointer, place in posted.items()
    ]
    # Rounded up, and past the rounding of the trial's values, because a reader may apply the factor as it is printed.
    enough = Context(prec=3, rounding=ROUND_UP).create_decimal(math.exp(abs(log_factor) + _TOLERANCE))
    if len(changes) == 1:
        words = life_from_to if name == "life" and type_of(changes[0].value) else from_to
        amounts = words(changes[0].current, changes[0].value, factor)
    else:
        amounts = from_to([change.current for change in changes], [change.value for change in changes], factor)
    message = f"{'Raise' if factor > 1 else 'Lower'} its {name} by a factor of {float(enough):g}: {amounts}."
    if pinned is not None:
        changes.append(Change(pointer=f"{checked.posted(node)}/required_unreliability", current=None, value=pinned))
        message += f" Pin its `required_unreliability` at {pinned!r} too, or its budget would move with the life."
    return Suggestion(field=field, factor=factor, changes=changes, message=message)
