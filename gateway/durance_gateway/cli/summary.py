"""An assessment as the terminal shows it: the verdict, the risk, the budgets, the plan and the warnings."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from durance_gateway.assessment.wording import apart, figure, named, percent, usage_text
from durance_gateway.cli.forecast import forecast_lines
from durance_gateway.cli.messages import in_words
from durance_gateway.cli.tables import bar, paragraph, table
from durance_gateway.reports import figures
from durance_gateway.reports.risks import largest_risks, over_budget, own_shares
from durance_gateway.reports.sheets import MAYBE_FEWER, no_change
from durance_gateway.schemas.assessment import AssessedNode, Assessment, Plan
from durance_shared.core.errors import first_few
from durance_shared.core.results import Notice

_WHICH = ["Part", "Name", "Safety"]
_MOST_MISSED = 5
_MOST_LISTED = 20
_SAID_OTHERWISE = ("incomplete", "safety_critical_misses", "importance_not_computed", "suggestions_limited")


def summary(result: Assessment) -> str:
    sections = (
        [paragraph(result.headline or result.verdict)],
        _risks(result),
        _missed_budgets(result),
        _without_lives(result),
        ["\n".join(forecast_lines(result)).lstrip("\n")],
        _plan(result, result.plan) if result.plan else _hint(result),
        warning_lines([notice for notice in result.warnings if notice.code not in _SAID_OTHERWISE]),
    )
    return "\n\n".join(filter(None, map("\n".join, sections)))


def _chance(probability: float) -> str:
    if probability < figures.VANISHING:
        return figures.chance(probability)
    return percent(probability) if probability >= 1e-4 else f"{figure(100 * probability, 2)} %"


def _which(node: AssessedNode) -> list[str]:
    """The cells with which each row begins."""
    quantity = str(node.quantity) if node.quantity > 1 else ""
    return [node.id, node.name or "", "critical" if node.safety_critical else "", quantity]


def _risks(result: Assessment) -> Iterator[str]:
    shares = own_shares(result)
    largest, others = largest_risks(result, shares)
    rows = []
    for node in largest:
        share = shares[node.id]
        rows.append([*_which(node), _chance(node.unreliability) if node.is_part else "", percent(share), bar(share)])
    if not rows or result.target.at is None:
        return
    yield "Most of the risk" + (
        ", with the parts that have no life at their budgets" if figures.lacks_lives(result) else ""
    )
    yield table(_WHICH, ["Qty", f"Fails by {usage_text(result.target.at)}", "Share"], rows, bars=True)
    if others:
        rest = percent(sum(shares[node.id] for node in others))
        yield f" {len(others):,} more parts carry {rest}."


def _more(count: int) -> Iterator[str]:
    if count > 0:
        yield f" and {count:,} more. --report parts.xlsx lists them all."


def _missed_budgets(result: Assessment) -> Iterator[str]:
    missed = over_budget(result)
    if not missed:
        return
    most = min(max(sum(node.safety_critical for node in missed), _MOST_MISSED), _MOST_LISTED)
    yield "Over their budgets" + (", which the other parts make up for" if result.verdict == "meets" else "")
    rows = [
        [
            *_which(node),
            "no budget" if node.budget_used is None else f"{apart(node.budget_used, 1)[0]} x",
            percent(node.risk_share or 0),
        ]
        for node in missed[:most]
    ]
    yield table(_WHICH, ["Qty", "Budget used", "Share of the risk"], rows)
    yield from _more(len(missed) - most)


def _without_lives(result: Assessment) -> Iterator[str]:
    predicted = figures.predicted_ids(result)
    parts = [node for node in result.nodes if node.is_part and node.id not in predicted and not node.screened_out]
    # A forecast lists them by kind.
    if not parts or result.forecast or result.target.at is None:
        return
    parts.sort(key=lambda node: not node.safety_critical)
    yield "Still to be given a life"
    rows = [[*_which(node), _chance(node.required_unreliability)] for node in parts[:_MOST_LISTED]]
    yield table(_WHICH, ["Qty", f"May fail by {usage_text(result.target.at)}"], rows)
    yield from _more(len(parts) - _MOST_LISTED)


def _hint(result: Assessment) -> list[str]:
    can_plan = result.verdict == "misses" and not figures.lacks_lives(result)
    return ["--suggest gives a plan that meets the target."] if can_plan else []


def _plan(result: Assessment, plan: Plan) -> Iterator[str]:
    if plan.obstacles:
        yield from (paragraph(f"There is no plan. {in_words(obstacle.message)}") for obstacle in plan.obstacles)
    elif not plan.changes:
        yield paragraph(no_change(result))
    else:
        count = "1 change" if len(plan.changes) == 1 else f"{len(plan.changes)} changes"
        yield f"Plan: {count} to meet the target with a margin of {plan.margin:g}"
    nodes = {node.copy_of or node.id: node for node in result.nodes}
    for number, change in enumerate(plan.changes, 1):
        name = named(replace(nodes[change.id], id=change.id))
        yield paragraph(f"{name}: {change.message[0].lower()}{change.message[1:]}", f" {number}. ")
    if plan.fewest_parts is False:
        yield paragraph(MAYBE_FEWER)


def warning_lines(warnings: list[Notice]) -> Iterator[str]:
    """Each once, with its parts."""
    parts: dict[tuple[str, str], list[str]] = defaultdict(list)
    for notice in warnings:
        ids = parts[notice.code, notice.message]
        if notice.id is not None and notice.id not in ids[-1:]:
            ids.append(notice.id)
    shown, more = figures.first_warnings([Notice(code=code, message=message) for code, message in parts])
    for notice in shown:
        ids = parts[notice.code, notice.message]
        yield paragraph(f"Warning{f' ({first_few(ids, str)})' if ids else ''}: {in_words(notice.message)}")
    if more:
        yield f"and {more:,} more warnings of these kinds. --json lists them all."
