"""The plan, the wear limits and the screening checks, as tables for every format."""

from durance_gateway.assessment.wording import named, says_id
from durance_gateway.reports.figures import number
from durance_gateway.reports.findings import Cell, Finding, parts_text
from durance_gateway.reports.prose import amount, labels_of, names_of, sentence
from durance_gateway.schemas.assessment import Assessment
from durance_gateway.schemas.details import InspectedWear, ScreeningCheck
from durance_shared.core.errors import first_few

MAYBE_FEWER = "Each change is needed, but a plan of fewer other parts may exist: there were too many to try."
_HOW_DERIVED = (
    "Replace a part whose wear is above the permissible at an inspection, and stop at once one that has reached its "
    "limit. Intervals are in the part's own running. The risk is the part's budget, shared evenly between its modes of "
    "failure and over the target's usage. The interval is that usage, or the replacement interval, halved until a new "
    "part keeps to that risk; a part that keeps to it until it is replaced needs no inspection. The permissible wear "
    "is the limit, less the wear that one interval passes only at that risk, rounded down (GOST 30479-97 §5.2 and "
    "§5.13). The manual must add how to measure each wear (§4.2)."
)


def no_change(result: Assessment) -> str:
    """What stands in place of a plan, for a product that meets its target."""
    planned = [named(node) for node in result.nodes if node.required_by_plan]
    if not planned:
        return "No change is needed."
    return f"No further change is needed, once the lives that a plan requires are confirmed: {first_few(planned, str)}."


def plan_table(result: Assessment) -> Finding | None:
    plan = result.plan
    if plan is None or not plan.changes:
        return None
    names = names_of(result)
    posted = {node.copy_of or node.id: names[node.id] for node in result.nodes if names[node.id] != node.id}
    need = "This one change meets" if len(plan.changes) == 1 else f"Together, these {len(plan.changes)} changes meet"
    note = f"{need} the target with a margin of {plan.margin:g}, as an assessment of the changed product confirms."
    note += f" {MAYBE_FEWER}" if plan.fewest_parts is False else ""
    rows = [(change.id, posted.get(change.id), sentence(change.message)) for change in plan.changes]
    return Finding("Plan", note, ("Part", "Name", "Change"), rows)


def _wear_row(line: InspectedWear, name: str) -> tuple[Cell, ...]:
    part = name if says_id(name, line.id) else f"{line.id} {name}"
    limit = amount(line.limit.value, line.limit.unit, 6)
    safety = (
        "No" if not line.safety_of else "Yes" if line.safety_of == [line.id] else f"Yes: {parts_text(line.safety_of)}"
    )
    permissible = line.no_permissible
    if line.interval and not permissible:
        permissible = amount(line.permissible.value, line.permissible.unit) if line.permissible else "None: replace it"
    return part, limit, permissible, _service(line), None if line.risk is None else number(line.risk, 2), safety


def _service(line: InspectedWear) -> str:
    """When to inspect the part, and when to replace it."""
    steps = []
    if line.interval:
        when = "first after" if line.no_permissible else "every"
        steps.append(f"Inspect {when} {amount(line.interval.value, line.interval.unit)}.")
    if replacement := line.replacement_interval:
        steps.append(f"Replace every {amount(replacement.value, replacement.unit)}.")
    if line.risk is None and line.no_interval:
        steps.append(line.no_interval)
    return " ".join(steps)


def wear_table(result: Assessment) -> Finding | None:
    if not result.wear_limits:
        return None
    names = names_of(result)
    headings = (
        "Part",
        "Wear limit",
        "Permissible wear",
        "Service",
        "Risk in one interval",
        "Safety depends on it",
    )
    return Finding(
        "Wear limits", _HOW_DERIVED, headings, [_wear_row(line, names[line.id]) for line in result.wear_limits]
    )


def _screening_row(check: ScreeningCheck, part: str) -> tuple[Cell, ...]:
    unit = check.capacity.unit
    demand = number(check.demand.value, 5)
    if check.growth.value:
        demand = f"({demand} + {number(check.growth.value, 5)})"
    factored = check.safety_factor * (check.demand.value + check.growth.value)
    worst = f"{number(check.safety_factor, 5)} · {demand} = {amount(factored, unit, 5)}"
    return part, check.name, worst, amount(check.capacity.value, unit, 5), "fails" if check.reached else "passes"


def screening_table(result: Assessment) -> Finding | None:
    if not result.screening:
        return None
    note = (
        "A check passes if the safety factor times the worst demand, with its growth by the target's usage, is under "
        "the least capacity. A part that passes all its checks is left out; for any other, its life decides."
    )
    labels = labels_of(result)
    checks = sorted(result.screening, key=lambda check: not check.reached)
    headings = ("Part", "Check", "Worst demand", "Capacity", "Result")
    return Finding("Screening checks", note, headings, [_screening_row(check, labels[check.id]) for check in checks])
