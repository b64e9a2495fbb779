"""The report as a workbook or as CSV. Figures are numbers, and users' text never becomes a formula."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from typing import Any

from durance_gateway.documents import Json
from durance_gateway.reports import figures
from durance_gateway.reports.findings import Finding, Reliability, findings, safety_class
from durance_gateway.reports.forecast import forecast_tables
from durance_gateway.reports.outline import levels_of
from durance_gateway.reports.sheets import plan_table, screening_table, wear_table
from durance_gateway.schemas.assessment import AssessedNode, Assessment
from durance_gateway.workbook import add_product_sheets
from durance_shared.core.quantities import Quantity
from durance_shared.core.stopping import stop_if_abandoned, while_wanted

Rows = Iterator[Sequence[str | float | None]]

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
# In xlsx, `_x1250_` stands for the character U+1250 unless its first underscore is itself written so.
_CHARACTER_CODE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
# A spreadsheet that splits at semicolons or tabs starts a cell there too, whatever the quotes say.
_FORMULA_START = re.compile(r"(^|[;\t\r\n])(?=[ \"]*+[=+\-@＝＋－＠])")
_LONGEST_CELL = 32_767
_MOST_ROWS = 1_048_576
_MOST_LISTED = 1000
_NODE_HEADINGS = (
    *("ID", "Level", "Parent", "Name", "Part number", "Quantity", "Kind", "Safety critical", "Criterion", "Verdict"),
    *("Budget used", "Required reliability", "Required unreliability"),
    *("Predicted reliability", "Predicted unreliability", "Criticality importance"),
    *("Standard error", "Origin", "Model"),
)


def _nodes(assessment: Assessment, models: dict[str, str], nodes: list[AssessedNode]) -> Rows:
    yield _NODE_HEADINGS
    levels = levels_of(assessment.nodes)
    predicted = figures.predicted_ids(assessment)
    for node in nodes:
        known = node.id in predicted
        yield (
            *(node.id, levels[node.id], node.parent, node.name, node.part_number, node.quantity),
            *("part" if node.is_part else "assembly", "yes" if node.safety_critical else "no", node.criterion),
            figures.verdict(node),
            None if not known else "infinite" if node.budget_used is None else node.budget_used,
            *((None, None) if node.screened_out else (node.required_reliability, node.required_unreliability)),
            *((node.reliability, node.unreliability, node.importance.criticality) if known else (None, None, None)),
            *(node.standard_error, node.origin, models[node.id] or None),
        )


def _amount(quantity: Quantity | None) -> tuple[float | str, str | None]:
    return (quantity.value, quantity.unit) if quantity else ("infinite", None)


def _values(nested: Any) -> Iterator[tuple[str, str, float | None, str | None]]:
    """Rows of a name, its value as text, and the value's number and unit if it has them."""
    for name, value in figures.flattened(nested, _MOST_LISTED):
        number, unit = (value["value"], value["unit"]) if figures.is_quantity(value) else (value, None)
        yield name, figures.text_of(value), number if type(number) in (int, float) else None, unit


def _summary(assessment: Assessment, title: dict[str, str]) -> Rows:
    system = assessment.system
    root = assessment.nodes[0]
    yield "Figure", "Value", "Unit"
    yield from ((name, value) for name, value in title.items() if name != "Engine")
    yield "Verdict", assessment.verdict
    if assessment.headline:
        yield "In one sentence", assessment.headline
    if system.margin is not None:
        yield "Margin", system.margin
    if assessment.target.mean_life:
        yield "Required mean life", *_amount(assessment.target.mean_life)
    if system.steady_state:
        yield "Required availability", assessment.target.availability
        yield "Predicted availability", system.steady_state.availability
    yield from (("Rough forecast", each.message) for each in assessment.warnings if each.code == "rough_forecast")
    yield "Target usage", *_amount(assessment.target.at)
    yield "Required reliability", root.required_reliability
    yield "Required unreliability", root.required_unreliability
    if not figures.lacks_lives(assessment):
        yield "Predicted reliability", system.reliability
        yield "Predicted unreliability", system.unreliability
    if system.lives is not None:
        for life in system.lives:
            yield f"Life at survival {life.survival}", *_amount(life.life)
        yield "Mean life", *_amount(system.mean_life)
    for name, text, number, unit in [
        *(_values(system.sampling) if system.sampling else ()),
        *_values(assessment.steps),
    ]:
        yield name, text if number is None else number, unit
    yield "Method", assessment.method.name
    yield "Source", assessment.method.source
    yield "Engine version", assessment.engine_version


def _fixes(assessment: Assessment) -> Rows:
    yield "ID", "Name", "Field", "Factor", "Change that would meet the budget"
    for node in sorted((node for node in assessment.nodes if node.fix), key=figures.worst_first):
        suggestions = node.fix.suggestions if node.fix else []
        for suggestion in [each for each in suggestions if each.changes] or suggestions:
            yield node.id, node.name, suggestion.field, suggestion.factor, suggestion.message
        if node.fix and (interval := node.fix.replacement_interval):
            yield node.id, node.name, "replacement_interval", None, figures.replacement_line(interval)


def _finding(finding: Finding) -> Rows:
    yield *finding.headings, finding.note
    yield from ([cell.value if isinstance(cell, Reliability) else cell for cell in row] for row in finding.rows)


def _curve(assessment: Assessment) -> Rows:
    yield "Usage", "Unit", "Reliability", "Unreliability", "Hazard per unit"
    for point in assessment.system.curve or ():
        yield point.at.value, point.at.unit, point.reliability, point.unreliability, point.hazard


def _calculations(assessment: Assessment) -> Rows:
    yield "Calculation", "Kind", "Name", "Value", "Number", "Unit"
    for number, each in enumerate(assessment.calculations or (), 1):
        yield from ((number, "node", None, node) for node in each.nodes)
        yield number, "method", each.method.name, each.method.source
        yield from ((number, "input", *row) for row in _values(each.inputs))
        yield from ((number, "step", *row) for row in _values(each.steps))
        yield from ((number, "warning", notice.code, notice.message) for notice in each.warnings)


def _warnings(assessment: Assessment) -> Rows:
    yield "ID", "Code", "Message"
    yield from ((notice.id, notice.code, notice.message) for notice in assessment.warnings)


def _add_sheet(book: Any, title: str, rows: list[Sequence[str | float | None]]) -> None:
    """The first of `rows` is the heading."""
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"
    for column in range(len(rows[0])):
        texts = (text for row in rows[:200] if column < len(row) and isinstance(text := row[column], str))
        sheet.column_dimensions[get_column_letter(column + 1)].width = min(max([10, *map(len, texts)]) + 3, 80)

    def cell(value: str | float | None, heading: bool = False) -> Any:
        if not isinstance(value, str):
            return value
        text = _CHARACTER_CODE.sub("_x005F_", _NOT_XML.sub(" ", value))[:_LONGEST_CELL]
        if not heading and text[:1].isalnum():
            return text
        marked = WriteOnlyCell(sheet, text)
        # The prefix keeps it text even after the user edits the cell.
        marked.data_type = "s"
        marked.quotePrefix = not heading
        if heading:
            marked.font = Font(bold=True)
        return marked

    for index, row in enumerate(while_wanted(rows)):
        sheet.append([cell(value, heading=index == 0) for value in row])


def render_xlsx(assessment: Assessment, models: dict[str, str], title: dict[str, str], document: Json) -> bytes:
    """A sheet for each section that has rows, and then the sheets of the product, so that it reads back."""
    from openpyxl import Workbook

    critical = sorted((node for node in assessment.nodes if node.safety_critical), key=figures.worst_first)
    tables = (plan_table(assessment), wear_table(assessment), screening_table(assessment))
    sheets = {
        "Summary": _summary(assessment, title),
        **{each.title: _finding(each) for each in tables if each},
        **{each.title: _finding(each) for each in forecast_tables(assessment)},
        "Nodes": _nodes(assessment, models, assessment.nodes),
        "Safety-critical": _nodes(assessment, models, critical),
        "Fixes": _fixes(assessment),
        **{each.title: _finding(each) for each in [safety_class(assessment), *findings(assessment)] if each},
        "Curve": _curve(assessment),
        "Calculations": _calculations(assessment),
        "Warnings": _warnings(assessment),
    }
    book = Workbook(write_only=True)
    file = io.BytesIO()
    for name, (headings, *rows) in sheets.items():
        # A sheet that is full goes on in another, which openpyxl numbers.
        for first in range(0, len(rows), _MOST_ROWS - 1):
            _add_sheet(book, name, [headings, *rows[first : first + _MOST_ROWS - 1]])
    add_product_sheets(book, document)
    # Saving also removes the temporary files of the sheets.
    book.save(file)
    stop_if_abandoned()
    return file.getvalue()


def render_csv(assessment: Assessment, models: dict[str, str]) -> bytes:
    """One row a node. The byte-order mark tells Excel that it is UTF-8."""
    file = io.StringIO()
    writer = csv.writer(file)
    for row in _nodes(assessment, models, assessment.nodes):
        writer.writerow(_FORMULA_START.sub(r"\1'", cell) if isinstance(cell, str) else cell for cell in row)
    return file.getvalue().encode("utf-8-sig")
