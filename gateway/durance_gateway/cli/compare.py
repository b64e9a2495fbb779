"""`durance compare`."""

import argparse
import asyncio
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from durance_gateway.assessment.wording import figure, usage_text
from durance_gateway.cli.assess import add_reading_options, check_outputs, print_result, read_product, refuse_problem
from durance_gateway.cli.product_options import printed_json
from durance_gateway.cli.refusals import refuse
from durance_gateway.cli.summary import warning_lines
from durance_gateway.cli.tables import paragraph, table
from durance_gateway.cli.terminal import Commands, plot_path
from durance_gateway.comparison import compare
from durance_gateway.documents import checked_product
from durance_gateway.reports import figures
from durance_gateway.reports.comparison_plot import comparison_plot, used_text
from durance_gateway.reports.plots import shortened
from durance_gateway.schemas.comparison import Comparison, DesignChange, Edit, Outcome
from durance_gateway.settings import Settings
from durance_gateway.upstream.services import Services
from durance_shared.core.base import hazard_of
from durance_shared.core.errors import ProblemError, first_few
from durance_shared.core.results import Notice
from durance_shared.product.document import Product

_SIDES = ("before", "after")
_MOST_ROWS = 40
_LONGEST_VALUE = 60


def _column(outcome: Outcome, product: Product) -> list[str]:
    target = product.target
    usage = target and (target.at or target.mean_life)
    is_known = outcome.verdict != "incomplete"
    reliability = figures.reliability(outcome.reliability, outcome.unreliability).replace("−", "-")
    return [
        outcome.verdict,
        usage_text(usage) if usage else "",
        reliability if is_known else "",
        figure(outcome.unreliability) if is_known else "",
        used_text(outcome),
    ]


def _side_by_side(result: Comparison, names: list[str], products: list[Product]) -> str:
    labels = ["Verdict", "Target usage", "Reliability", "Probability of failure", "Budget used"]
    columns = map(_column, (result.before, result.after), products)
    return table([""], names, [list(row) for row in zip(labels, *columns, strict=True) if any(row[1:])])


def _value_text(value: Any) -> str:
    if isinstance(value, list):
        return shortened("; ".join(map(_value_text, value)), _LONGEST_VALUE)
    if isinstance(value, dict) and not figures.is_quantity(value):
        listed = ", ".join(f"{name} {_value_text(inner)}" for name, inner in value.items() if name != "type")
        return shortened(f"{value.get('type', '')} {listed}".strip(), _LONGEST_VALUE)
    # All the digits, since two values may differ only in the last.
    text = figure(value, 15) if isinstance(value, float) else figures.text_of(value).replace("\u202f", "")
    return "none" if value is None else shortened(text, _LONGEST_VALUE)


def _edit_rows(edit: Edit) -> list[list[str]]:
    part = edit.id or "(product)"
    if edit.kind != "changed":
        return [[part, edit.kind, "", ""]]
    return [[part, each.pointer[1:], _value_text(each.before), _value_text(each.after)] for each in edit.differences]


def _effect_cells(change: DesignChange, before: Outcome) -> list[str]:
    effect = change.effect
    if effect is None:
        return ["", "not assessed"]
    hazard = hazard_of(before.reliability, before.unreliability)
    if "incomplete" in (before.verdict, effect.verdict) or effect.cumulative_hazard_change is None or not hazard:
        return ["", effect.verdict]
    share = effect.cumulative_hazard_change / hazard
    return [f"{'+' * (share > 0)}{figure(100 * share, 2)} %", effect.verdict]


def _changes(result: Comparison) -> Iterator[str]:
    if not result.changes:
        yield "The two products are the same."
        return
    rows = []
    for change in result.changes:
        first, *others = [row for edit in change.edits for row in _edit_rows(edit)]
        rows += [first + _effect_cells(change, result.before), *([*row, "", ""] for row in others)]
    yield "The changes, and what each does if it is made alone"
    yield table(["Part", "Change", "Before", "After"], ["Risk", "Verdict"], rows[:_MOST_ROWS])
    if len(rows) > _MOST_ROWS:
        yield f" {len(rows) - _MOST_ROWS:,} more are in --json."


def _verdicts(result: Comparison) -> Iterator[str]:
    ids: dict[str, list[str]] = {}
    for each in result.verdict_changes:
        ids.setdefault(f"Budget, from {each.before} to {each.after}: ", []).append(each.id)
    return (paragraph(first_few(nodes, str), label) for label, nodes in ids.items())


def _summary(result: Comparison, names: list[str], products: list[Product]) -> str:
    figures_of_both = [_side_by_side(result, names, products)]
    sections = (figures_of_both, _changes(result), _verdicts(result), warning_lines(result.warnings))
    return "\n\n".join(filter(None, map("\n".join, sections)))


def _compare(options: argparse.Namespace) -> int:
    # Each file is read with options of its own, which keep how to explain a refusal of it.
    sides = {f"/{name}": argparse.Namespace(file=getattr(options, name), **vars(options)) for name in _SIDES}
    names = [options.before.name, options.after.name] if options.before.name != options.after.name else list(_SIDES)
    documents = []
    products = []
    notes: list[Notice] = []
    side = sides["/before"]
    try:
        for side in sides.values():
            check_outputs(side.file, [options.plot])
            document, warnings = read_product(side.file, side)
            documents.append(document)
            products.append(checked_product(document))
            notes += [notice for notice in warnings if notice not in notes]
        result = asyncio.run(compare(Services(Settings()), documents[0], documents[1], _MOST_ROWS, notes))
        if options.plot:
            options.plot.write_bytes(comparison_plot(result, *names))
    except ProblemError as error:
        problem = error.problem
        prefix = next((each for each in sides if problem.errors and problem.errors[0].pointer.startswith(each)), "")
        problem.errors = [
            each.model_copy(update={"pointer": each.pointer.removeprefix(prefix)}) for each in problem.errors
        ]
        side = sides.get(prefix, side)
        return refuse_problem(side.file, problem, side)
    except (OSError, ValueError) as error:
        return refuse(side.file, error)
    print_result(printed_json(result) if options.json else _summary(result, names, products))
    return 0


def add_commands(commands: Commands) -> None:
    parser = commands.add_parser("compare")
    parser.add_argument("before", type=Path, help="any file that `assess` takes")
    parser.add_argument("after", type=Path, help="another")
    parser.add_argument("--plot", type=plot_path, metavar="FILE", help="write a plot: .svg")
    parser.add_argument("--json", action="store_true", help="print the whole result as JSON")
    add_reading_options(parser)
    parser.set_defaults(run=_compare)
