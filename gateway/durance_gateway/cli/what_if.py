"""`durance sensitivity` and `durance sweep`."""

import argparse
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

from durance_gateway.assessment.sensitivity import sensitivity
from durance_gateway.assessment.sweep import sweep
from durance_gateway.assessment.wording import apart, figure, usage_text
from durance_gateway.cli.assess import add_source_options, calculate, check_outputs, read_product, run_command
from durance_gateway.cli.product_options import json_needs_escapes
from durance_gateway.cli.summary import warning_lines
from durance_gateway.cli.tables import bar, paragraph, table
from durance_gateway.cli.terminal import Commands, plot_path
from durance_gateway.reports.figures import chance, text_of
from durance_gateway.reports.sweep_plot import sweep_plot
from durance_gateway.schemas.what_if import RankedInput, Sensitivity, Sweep
from durance_shared.core.results import Result

_MOST_SHOWN = 15
_WEAKEST_SHOWN = 0.01
"""Of the strongest input's effect."""


def _value_text(ranked: RankedInput) -> str:
    is_law = isinstance(ranked.current, dict) and "type" in ranked.current
    return "" if is_law else text_of(ranked.current).replace("\u202f", "")


def _ranking(result: Sensitivity) -> Iterator[str]:
    if not result.inputs:
        yield "The risk follows none of the inputs."
        return
    strongest = abs(result.inputs[0].elasticity)
    shown = [each for each in result.inputs[:_MOST_SHOWN] if abs(each.elasticity) >= _WEAKEST_SHOWN * strongest]
    rows = [
        [
            each.id or ("(drive)" if each.field.startswith("/drives/") else "(product)"),
            each.field[1:],
            _value_text(each),
            f"{'+' * (each.elasticity > 0)}{figure(each.elasticity, 2)} %",
            bar(abs(each.elasticity) / strongest / 2),
        ]
        for each in shown
    ]
    yield "How the product's risk changes when one input grows by 1 %"
    yield table(["Part", "Input", "Now"], ["Risk"], rows, bars=True)
    if weaker := len(result.inputs) - len(shown):
        yield f" {weaker} weaker {'input is' if weaker == 1 else 'inputs are'} in --json."


def _sweep_table(result: Sweep) -> Iterator[str]:
    assert result.target.at is not None
    highest = max(point.unreliability for point in result.points) or 1
    rows = [
        [
            f"{figure(point.value, 6)} {result.unit or ''}".strip()
            + (" (now)" if point.value == result.current else ""),
            point.verdict,
            "" if point.margin is None else apart(point.margin, 1)[0],
            chance(point.unreliability),
            bar(point.unreliability / highest),
        ]
        for point in result.points
    ]
    yield paragraph(f"{result.name or 'The product'}, over {result.label}")
    yield table(["Value", "Verdict"], ["Margin", f"Fails by {usage_text(result.target.at)}"], rows, bars=True)


def _text(result: Result, lines: Iterator[str], options: argparse.Namespace) -> tuple[str, int]:
    if options.json:
        return result.model_dump_json(ensure_ascii=json_needs_escapes()), 0
    return "\n\n".join(filter(None, ["\n".join(lines), "\n".join(warning_lines(result.warnings))])), 0


def _sensitivity(path: Path, options: argparse.Namespace) -> tuple[str, int]:
    document, warnings = read_product(path, options)
    result = Sensitivity.model_validate_json(calculate(sensitivity, document))
    result = result.model_copy(update={"warnings": warnings + result.warnings})
    return _text(result, _ranking(result), options)


def _sweep(path: Path, options: argparse.Namespace) -> tuple[str, int]:
    check_outputs(path, [options.plot])
    document, warnings = read_product(path, options)
    vary = "/" + options.vary.removeprefix("/")
    request = {"document": document, "id": options.part, "vary": vary, "values": options.values}
    result = Sweep.model_validate_json(calculate(sweep, request))
    result = result.model_copy(update={"warnings": warnings + result.warnings})
    if options.plot:
        options.plot.write_bytes(sweep_plot(result))
    return _text(result, _sweep_table(result), options)


def _value(text: str) -> float | str:
    with suppress(ValueError):
        return float(text)
    return text


def add_commands(commands: Commands) -> None:
    ranking = commands.add_parser("sensitivity")
    add_source_options(ranking)
    ranking.set_defaults(run=partial(run_command, _sensitivity))

    parser = commands.add_parser("sweep")
    parser.add_argument("--part", metavar="ID", help="the node that holds the input; omit it for the product's own")
    parser.add_argument("--vary", required=True, metavar="INPUT", help="such as life/dynamic_rating")
    parser.add_argument("--values", nargs="+", type=_value, help='such as "30 kN" "40 kN"; by default a half to twice')
    parser.add_argument("--plot", type=plot_path, metavar="FILE", help="write a plot: .svg")
    add_source_options(parser)
    parser.set_defaults(run=partial(run_command, _sweep))
