"""The report as one HTML file, with no script and nothing to fetch."""

import base64
import hashlib
import math
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from durance_gateway.assessment import wording
from durance_gateway.reports import charts, drives, figures, findings, prose, sheets
from durance_gateway.reports.covered import covered_usage, range_note
from durance_gateway.reports.forecast import forecast_tables
from durance_gateway.reports.outline import outline
from durance_gateway.reports.remarks import Remark, disclaimer, every_remark, first_remarks
from durance_gateway.reports.risks import largest_risks, over_budget, own_shares
from durance_gateway.reports.trust import margin_note, trust_tables
from durance_gateway.schemas.assessment import Assessment
from durance_gateway.schemas.details import Calculation
from durance_shared.core.quantities import Quantity
from durance_shared.core.working import MOST_TERMS, written

if TYPE_CHECKING:
    from jinja2 import Template

_FOLDER = Path(__file__).parent
_STYLE = (_FOLDER / "report.css").read_text(encoding="utf-8")
STYLE_SOURCE = f"'sha256-{base64.b64encode(hashlib.sha256(_STYLE.encode()).digest()).decode()}'"
POLICY = f"default-src 'none'; style-src {STYLE_SOURCE}; base-uri 'none'; form-action 'none'"

# What is printed. The file folds away more, up to the second figure, and the workbook has everything.
_MOST = {
    "misses": 30,
    "wear": 200,
    "critical": 200,
    "tree": 150,
    "finding": 30,
    "calculations": 40,
    "regimes": 5,
    # A section of no more rows is kept on one page.
    "unbroken": 10,
}
_MOST_FOLDED = {"tree": 25_000, "calculations": 2_000}
_LAWS = {
    "Weibull": "Weibull: 1 − exp(−((t − location)/scale)^shape).",
    "exponential": "Exponential: 1 − exp(−t/mean), where the mean is 1/rate.",
    "lognormal": "Lognormal: Φ(lg(t/median)/sigma lg), or the same with ln.",
    "normal": "Normal: Φ((t − mean)/std).",
}


@cache
def _template(name: str = "document.html") -> "Template":
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    environment = Environment(
        loader=FileSystemLoader(_FOLDER),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(
        figures=figures,
        charts=charts,
        drives=drives,
        cell_text=findings.cell_text,
        parts_text=findings.parts_text,
        prose=prose,
        wording=wording,
        most_terms=MOST_TERMS,
        most=_MOST,
        most_folded=_MOST_FOLDED,
    )
    environment.filters["written"] = written
    return environment.get_template(name)


def _warning_numbers(remarks: list[Remark], calculation: Calculation) -> list[int]:
    codes = {notice.code for notice in calculation.warnings}
    part = calculation.nodes[0]
    return [number for number, remark in enumerate(remarks, 1) if remark.code in codes and part in remark.ids]


def _opening(assessment: Assessment, shares: dict[str, float]) -> dict[str, Any]:
    """What leads: the risk, the plan, the curves and the missed budgets."""
    at = assessment.target.at
    assert at
    largest, others = largest_risks(assessment, shares)
    end = covered_usage(assessment).end
    return {
        "at": prose.amount(at.value, at.unit, 9),
        "data_end": Quantity(value=end, unit=at.unit) if end < math.inf else None,
        "largest": largest,
        "others": len(others),
        "others_share": sum(shares[node.id] for node in others),
        "changes": sheets.plan_table(assessment),
        "no_change": sheets.no_change(assessment),
        "curves": charts.curves(assessment),
        "range_note": range_note(assessment),
        "misses": over_budget(assessment),
    }


def render_html(assessment: Assessment, models: dict[str, str], title: dict[str, str]) -> bytes:
    """`models` describes each node by id, as `models_of` gives it, and `title` is the title block."""
    nodes = assessment.nodes
    shares = own_shares(assessment)
    critical = sorted((node for node in nodes if node.safety_critical), key=figures.worst_first)
    every = every_remark(assessment)
    remarks = first_remarks(every)
    calculations = assessment.calculations or []
    page = _template().render(
        style=_STYLE,
        policy=POLICY,
        title=title,
        result=assessment,
        root=nodes[0],
        by_id={node.id: node for node in nodes},
        names=prose.names_of(assessment),
        models=models,
        shares=shares,
        predicted_ids=figures.predicted_ids(assessment),
        lacking=assessment.steps.get("parts_without_life", 0),
        **_opening(assessment, shares),
        critical=sorted(critical, key=lambda node: node.verdict == "meets"),
        safety_class=findings.safety_class(assessment),
        margin_note=margin_note(assessment),
        trust=trust_tables(assessment, shares, remarks),
        forecast_tables=forecast_tables(assessment),
        remarks=remarks,
        more_remarks=len(every) - len(remarks),
        disclaimer=disclaimer(assessment),
        wear=sheets.wear_table(assessment),
        screening=sheets.screening_table(assessment),
        findings=findings.findings(assessment),
        laws=[formula for law, formula in _LAWS.items() if any(f"life: {law} (" in line for line in models.values())],
        tree=outline(nodes, _MOST["tree"]),
        whole_tree=outline(nodes, _MOST_FOLDED["tree"]) if len(nodes) > _MOST["tree"] else [],
        calculations=sorted(calculations, key=lambda each: -sum(shares.get(part, 0) for part in each.nodes)),
        warning_numbers=partial(_warning_numbers, remarks),
    )
    return page.encode()


def render_drives(assessment: Assessment) -> bytes:
    """Only the report's drawings of the drives."""
    return _template("drives_alone.html").render(style=_STYLE, policy=POLICY, solved=assessment.drives or []).encode()
