"""The usages in which a product's curve rests on its lives' sources, and not on their extrapolation."""

import math
from typing import NamedTuple

from durance_gateway.reports.findings import parts_text
from durance_gateway.reports.prose import amount, labels_of
from durance_gateway.schemas.assessment import Assessment
from durance_shared.core.units import parse_unit

RANGE_WARNINGS = ("beyond_method_range", "life_ends_with_ageing_data", "outlasts_experiment", "stress_ratio_held")


class Covered(NamedTuple):
    """In the target's unit."""

    start: float
    end: float


def _start(result: Assessment) -> float:
    """Early on a life is more reliable than its source can tell, which may hide more risk than the curve shows."""
    at = result.target.at
    assert at
    copies: dict[str | None, int] = {None: 1}
    for node in result.nodes:
        copies[node.id] = copies[node.parent] * node.quantity
    floors = [
        (math.inf if each.start is None else each.start, min(copies[each.id], 1e9) * (1 - each.highest_reliability))
        for each in result.coverage or ()
        if each.highest_reliability
    ]
    curve = [point for point in result.system.curve or () if point.at.axis == at.axis]
    points = [(point.at.si / parse_unit(at.unit).factor, point.unreliability) for point in curve]
    start = 0.0
    for usage, unreliability in [*points, (at.value, result.system.unreliability)]:
        hidden = sum(floor for until, floor in floors if usage < until)
        if hidden > unreliability:
            start = max(start, usage)
    return start


def covered_usage(result: Assessment) -> Covered:
    ends = [each.end for each in result.coverage or () if each.end is not None]
    return Covered(_start(result), min(ends, default=math.inf))


def range_note(result: Assessment) -> str:
    """What the shading of the curves means; empty if there is nothing to say."""
    at = result.target.at
    assert at
    if result.coverage is None:
        warned = any(notice.code in RANGE_WARNINGS for notice in result.warnings)
        return "Part of these curves is beyond the range of a life model: see the warnings." if warned else ""
    start, end = covered_usage(result)
    notes = []
    if start:
        notes.append(
            f"Shaded up to {amount(start, at.unit, 2)}: so small a risk is below what the lives' sources cover."
        )
    if end < math.inf:
        labels = labels_of(result)
        parts = parts_text({labels[each.id]: None for each in result.coverage if each.end == end})
        notes.append(f"Past {amount(end, at.unit)} the data of {parts} end, and the shaded curve extrapolates them.")
    return " ".join(notes)
