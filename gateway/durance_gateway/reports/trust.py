"""How far the forecast can be trusted: by method, by the source of its inputs, and by how far it extrapolates.

These are the factors of GOST 27.301-83 §5.1. The standard sets no scale for them, so each is weighed by its share of
the product's risk.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from durance_gateway.assessment.wording import apart, percent, set_by
from durance_gateway.reports import figures
from durance_gateway.reports.covered import RANGE_WARNINGS
from durance_gateway.reports.findings import Cell, Finding, parts_text
from durance_gateway.reports.prose import amount, labels_of
from durance_gateway.reports.remarks import Remark
from durance_gateway.schemas.assessment import Assessment
from durance_gateway.schemas.details import Coverage

_NO_LIFE = "No life yet: counted at its budget"
_ESTIMATED = "Rough estimate for the kind of part"
_PLANNED = "Required by a plan: no source gives it yet"
_ORIGINS = {
    "test": "Tests or service data of the part",
    "calculation": "Calculation from stated loads and strengths",
    "analogue": "An analogue",
    "expert": "Experts' judgement",
    "assigned": "Assigned, with no source stated",
}
_OUT_OF_RANGE = re.compile(
    r"out_of_range|outside_|beyond_handbook|extrapolated|far_from|load_above|low_cycle|short_stroke|notch_yields"
)


def margin_note(result: Assessment) -> str:
    """By how much the lives may be wrong before the verdict turns."""
    system = result.system
    margin = system.margin
    # An older stored margin is of the product's own figure alone.
    partial = system.margin_set_by is None and any(node.safety_critical for node in result.nodes)
    if not margin or partial or result.target.availability:
        return ""
    turn = f"The verdict turns at {apart(margin, 1)[0]} times the target{set_by(system.margin_set_by, result.nodes)}."
    if result.steps.get("parts_replaced_on_schedule"):
        return f"{turn} The life of a part that is replaced on schedule may have less to spare than that."
    if system.margin_set_by and system.margin_set_by.requirement == "screening":
        return turn
    times = apart(max(margin, 1 / margin), 1)[0]
    return f"{turn} Lives that are all about {times} times {'shorter' if margin >= 1 else 'longer'} would turn it too."


def _weighed(groups: dict[str, list[str]], shares: dict[str, float]) -> list[tuple[Cell, ...]]:
    totals = {name: sum(shares.get(part, 0) for part in parts) for name, parts in groups.items()}
    ranked = sorted(groups, key=lambda name: -totals[name])
    return [(name, len(groups[name]), percent(totals[name])) for name in ranked]


def _groups(result: Assessment, shares: dict[str, float]) -> tuple[dict[str, list[str]], dict[str, list[str]]]:
    """The ids of the nodes with a life, by method and by source."""
    methods: dict[str, dict[str, None]] = defaultdict(dict)
    for each in result.calculations or ():
        for part in each.nodes:
            methods[part][f"{each.method.name} ({each.method.source})"] = None
    estimated = {part for group in (result.forecast.estimates if result.forecast else ()) for part in group.ids}
    predicted = figures.predicted_ids(result)
    by_method = defaultdict(list)
    by_source = defaultdict(list)
    for node in result.nodes:
        if node.screened_out or not (node.is_part or node.id in shares):
            continue
        method = "; ".join(methods.get(node.id, ())) or "A law of life, taken as stated"
        source = _ORIGINS[node.origin or "assigned"]
        if node.id in estimated:
            method = source = _ESTIMATED
        elif node.required_by_plan:
            source = _PLANNED
        elif node.is_part and node.id not in predicted:
            method = source = _NO_LIFE
        by_method[method].append(node.id)
        by_source[source].append(node.id)
    return by_method, by_source


def _beyond_source(result: Assessment, coverage: Coverage) -> Iterator[str]:
    at = result.target.at
    assert at
    if coverage.end is not None and coverage.end < at.value * (1 - 1e-9):
        yield (
            f"Its data end at {amount(coverage.end, at.unit)}, and the target's usage is "
            f"{figures.number(at.value / coverage.end, 2)} times that."
        )
    if coverage.highest_reliability and coverage.unreliability < 1 - coverage.highest_reliability:
        least = 1 - coverage.highest_reliability
        ratio = least / coverage.unreliability if coverage.unreliability else None
        claim = f"{figures.number(ratio, 2)} times lower" if ratio and ratio < 1e6 else "far lower"
        yield f"Its source ends at a risk of {figures.number(least, 2)}. The forecast is {claim}."


def _extrapolations(result: Assessment, remarks: Iterable[Remark]) -> dict[str, dict[str, None]]:
    """The ids of the parts, by what is to be said of them."""
    found: dict[str, dict[str, None]] = defaultdict(dict)
    for coverage in result.coverage or ():
        for text in _beyond_source(result, coverage):
            found[text][coverage.id] = None
    for place, remark in enumerate(remarks, 1):
        unmeasured = result.coverage is None and remark.code in RANGE_WARNINGS
        if remark.ids and (unmeasured or _OUT_OF_RANGE.search(remark.code)):
            found[f"It is outside its method's range: see warning {place}."] |= remark.ids
    return found


def trust_tables(result: Assessment, shares: dict[str, float], remarks: list[Remark]) -> list[Finding]:
    """`shares` are the nodes' own shares of the risk, and `remarks` the warnings in the order of their numbers."""
    by_method, by_source = _groups(result, shares)
    extrapolations = _extrapolations(result, remarks)
    totals = {text: sum(shares.get(part, 0) for part in parts) for text, parts in extrapolations.items()}
    beyond = sum(shares.get(part, 0) for part in {part for parts in extrapolations.values() for part in parts})
    ranked = sorted(totals, key=lambda text: -totals[text])
    labels = labels_of(result) if ranked else {}
    rows = [
        (text, parts_text([labels.get(id, id) for id in extrapolations[text]]), percent(totals[text]))
        for text in ranked
    ]
    note = f"Lives beyond their source or their data carry {percent(beyond)} of the risk." if rows else ""
    unknown = "At the target, no life is known to go beyond its source or its data. A stated law has no range to check."
    tables = [
        Finding("By method", "", ("Method", "Parts", "Share of the risk"), _weighed(by_method, shares)),
        Finding("By source of the inputs", "", ("Source", "Parts", "Share of the risk"), _weighed(by_source, shares)),
        Finding("By how far it extrapolates", note or unknown, ("How far", "Parts", "Share of the risk"), rows),
    ]
    # Without the calculations, a life model cannot be told from a stated law.
    return tables if result.calculations is not None else tables[1:]
