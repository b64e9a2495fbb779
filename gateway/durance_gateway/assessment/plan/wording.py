"""A plan's changes and obstacles, in a designer's words."""

import math

from durance_gateway.assessment.amounts import field_name, from_to, life_from_to
from durance_gateway.assessment.plan.levers import REACH, Lever
from durance_gateway.assessment.plan.sources import relabelled
from durance_gateway.assessment.plan.standing import Bench, Requirement, Standing
from durance_gateway.assessment.slow_models import slow_modes
from durance_gateway.assessment.wording import figure, named, percent, usage_text
from durance_gateway.documents import Json, type_of
from durance_gateway.schemas.assessment import Option, PlannedChange
from durance_shared.core.errors import first_few, pointer_keys
from durance_shared.core.quantities import Quantity
from durance_shared.core.results import Notice
from durance_shared.product.tree import Tree

_MOST_NAMED = 3

TOO_LARGE = Notice(
    code="too_much_work",
    message="A plan for this product is too much work for one request. Submit it as a job, or plan one assembly.",
)
ONLY_AT_MARGIN = Notice(
    code="margin_does_not_carry",
    message="What meets the target with this margin does not meet it without one. Ask for a margin of 1.",
)


def too_many(most: int) -> Notice:
    message = (
        f"The risk is spread so widely that more than {most} parts would have to change. "
        "Reconsider the target, or what the parts have in common: their loads, their duty or their number."
    )
    return Notice(code="too_many_changes", message=message)


def _lacking(tree: Tree) -> str:
    return first_few([named(tree.nodes[index]) for index in tree.lacking()], str)


def lives_missing(tree: Tree) -> Notice:
    message = f"No change can show that the target is met until these parts have lives: {_lacking(tree)}."
    return Notice(code="lives_missing", message=message)


def screening_fails(tree: Tree) -> Notice:
    message = f"With the margin, these parts no longer pass their screening, so they need lives: {_lacking(tree)}."
    return Notice(code="lives_missing", message=message)


def _every(interval: Quantity) -> str:
    return interval.unit if interval.value == 1 and interval.axis == "calendar_time" else usage_text(interval)


def _posted_name(bench: Bench, part: str) -> str:
    """Copies that fill different places in a drive are one part in the document."""
    node = bench.unchanged.checked.tree.nodes[bench.indices[part]]
    return named(node.model_copy(update={"id": part}))


def _what_was_tried(node: Json, *, changed: bool) -> str:
    if slow_modes(node):
        return "but its model is too slow to search in one request, and a job may find a change to its design"
    return "even when changed as far as a plan goes" if changed else "and no change to it would be enough"


def obstructing(bench: Bench, standing: Standing, requirement: Requirement) -> dict[str, float]:
    """The few parts that carry over a tenth of its risk, with their shares of it, the riskiest first."""
    shares = standing.risk_shares
    parts = sorted(requirement.parts & bench.parts.keys(), key=lambda part: (-shares[part], bench.indices[part]))
    total = sum(shares[part] for part in parts)
    return {part: shares[part] / total for part in parts[:_MOST_NAMED] if shares[part] > 0.1 * total}


def _schedule(bench: Bench, lever: Lever, step: int) -> str:
    interval = lever.intervals[step - 1]
    times = math.ceil(bench.assessed.checked.usage.si / interval.si - 1e-9) - 1
    return (
        f" It would take replacing {_posted_name(bench, lever.part.id)} every {_every(interval)}, {times} times "
        "within the target. If that can be kept, give it as the part's replacement interval."
    )


def out_of_reach(
    bench: Bench, best: Standing, unmet: Requirement, changed: set[str], schedule: tuple[Lever, int] | None
) -> Notice:
    """Names the parts that carry most of the risk that is left, and any `schedule` that would make up for it."""
    nodes = bench.unchanged.checked.tree.nodes
    subject = "The product cannot meet its target"
    if unmet.index is None:
        subject = "The safety-critical parts cannot meet the safety target"
    elif unmet.index:
        subject = f"The safety-critical {named(nodes[unmet.index])} cannot meet its budget"
    if best.budget_used(unmet) <= 1:
        message = f"{subject} beyond the error of its roll-up. Simulate it with more samples."
        return Notice(code="verdict_undecided", message=message, id=unmet.name)
    parts = obstructing(bench, best, unmet)
    causes = [
        f"{_posted_name(bench, part)} carries {percent(share)} of what is left, "
        + _what_was_tried(bench.parts[part].node, changed=part in changed)
        for part, share in parts.items()
    ]
    limits = f"up to {REACH['life']:g} times a life, {REACH['design']:g} times a design value, or one more replacement"
    choose = f"{_schedule(bench, *schedule)} Otherwise choose" if schedule else " Choose"
    cure = f"{choose} another kind of part, add a spare, or reconsider the target."
    reasons = f" {'; '.join(causes)}." if causes else ""
    message = f"{subject} by the changes that a plan makes ({limits}).{reasons}{cure}"
    return Notice(code="out_of_reach", message=message, id=unmet.name or next(iter(parts), None))


def _in_mode(lever: Lever) -> str:
    """Which of a part's several failure modes it is: by its model, or else by its place."""
    life = lever.part.posted_at(lever.part.origins.posted(lever.part.pointer) + "/life")
    if not (life and isinstance(life.value, list) and len(life.value) > 1 and lever.pointer.startswith(life.pointer)):
        return ""
    position = int(pointer_keys(lever.pointer.removeprefix(life.pointer))[0])
    kinds = [type_of(mode) or "" for mode in life.value]
    if lever.kind == "design" and kinds.count(kinds[position]) == 1:
        return f" ({kinds[position].replace('_', ' ')})"
    return f" in failure mode {position + 1}"


def _instruction(lever: Lever, step: int) -> str:
    factor = lever.factors[step - 1]
    value = lever.value(step)
    if lever.kind == "interval":
        return f"replace it every {_every(lever.intervals[step - 1])}"
    if lever.kind == "design":
        whose = "its stage's" if lever.pointer.startswith("/drives/") else "its"
        amounts = from_to(lever.current, value, factor)
        return f"{'raise' if factor > 1 else 'lower'} {whose} {field_name(lever.pattern)}{_in_mode(lever)} {amounts}"
    if type_of(value) == "fixed":
        return f"lower its probability of failure to {figure(value['unreliability'])}{_in_mode(lever)}"
    longer = f"{figure(factor)} times as long" if factor >= 1.1 else f"{percent(factor - 1)} longer"
    return f"make it last {longer}{_in_mode(lever)} ({life_from_to(lever.current, value, factor)})"


def _option(lever: Lever, step: int) -> Option:
    return Option(
        pointer=lever.pointer,
        current=lever.current,
        value=lever.value(step),
        message=_instruction(lever, step),
        relabel=relabelled(lever),
    )


def change(lever: Lever, step: int, alternatives: list[tuple[Lever, int]]) -> PlannedChange:
    chosen = _option(lever, step)
    others = [_option(*alternative) for alternative in alternatives]
    sentence = ", or ".join(option.message for option in (chosen, *others))
    message = f"{sentence[0].upper()}{sentence[1:]}."
    return PlannedChange(**dict(chosen) | {"message": message}, id=lever.part.id, alternatives=others)
