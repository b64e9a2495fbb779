"""`durance assess --estimate`: its options, its step, and the forecast as the terminal shows it."""

import argparse
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

from durance_gateway.assessment.wording import percent
from durance_gateway.cli.product_options import library_options
from durance_gateway.cli.terminal import plain
from durance_gateway.documents import Json
from durance_gateway.imports.document import read_values
from durance_gateway.imports.product_files import is_json
from durance_gateway.reports.figures import reliability
from durance_gateway.reports.forecast import lacking_cure, model_name, stub_text
from durance_gateway.schemas.assessment import Assessment
from durance_gateway.schemas.estimates import Forecast
from durance_gateway.storage.database import Database
from durance_shared.core.base import Schema
from durance_shared.core.errors import ProblemError, first_few
from durance_shared.core.results import Notice
from durance_shared.parts.estimates import Defaults
from durance_shared.web.faults import validate

_LONGEST_LABEL = 45


class _DefaultsFile(Schema):
    defaults: Defaults


def add_estimate_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("a first forecast")
    sources = "give the parts that have no life one from the part library, your defaults or a handbook"
    group.add_argument("--estimate", action="store_true", help=sources)
    group.add_argument("--defaults", type=Path, metavar="FILE", help="your life for each kind of part, in YAML or JSON")


def estimated(document: Json, options: argparse.Namespace) -> tuple[Json, list[Notice]]:
    """The document with its estimates, and the warnings of making them."""
    # Only this option needs the estimates' routes and tables.
    from durance_gateway.routes.estimates import estimate_with_library

    if options.defaults:
        own = document.get("defaults") or {}
        document = {**document, "defaults": own | _read_defaults(options.defaults) if isinstance(own, dict) else own}
    with closing(Database()) as database:
        found = estimate_with_library(database, options.workspace, document, library_options(options))
    return found.document, found.warnings


def _read_defaults(path: Path) -> Any:
    """Checked here, so that a fault names this file and not the product's."""
    try:
        defaults, _ = read_values(path.read_bytes(), is_json(path.name))
        if not isinstance(defaults, dict):
            raise ValueError("write a line for each kind, such as `bearing: B10 40000 h`.")
        validate(_DefaultsFile, {"defaults": defaults})
    except ProblemError as error:
        raise ValueError(f"in the defaults {path}: {error.problem.detail.removeprefix('/defaults')}") from None
    except ValueError as error:
        raise ValueError(f"in the defaults {path}: {error}") from None
    return defaults


def forecast_lines(result: Assessment) -> Iterator[str]:
    """Nothing unless the assessment has a forecast."""
    if not (forecast := result.forecast):
        return
    if forecast.calculate_next:
        yield from _next_lines(forecast)
    if bounds := result.bounds:
        lower, upper = (reliability(end.reliability, end.unreliability) for end in (bounds.lower, bounds.upper))
        span = f"from {lower} to {upper}".replace("−", "-")
        yield f"\nThe stated uncertainties alone put the reliability {span}, at a confidence of {bounds.confidence:g}."
    if forecast.without_life:
        yield "\nStill without a life:"
    for group in forecast.without_life:
        yield plain(f"  {group.kind or 'kind unknown'}, {group.copies:,} in all: {first_few(group.ids, str)}")
        yield f"    {lacking_cure(group)}"


def _next_lines(forecast: Forecast) -> Iterator[str]:
    parts = forecast.calculate_next
    widest_id = max(len(part.id) for part in parts)
    labels = [plain(f"{part.id:{widest_id}}  {part.name or ''}")[:_LONGEST_LABEL] for part in parts]
    yield "\nCalculate these next. Each has its share of the risk, and the life model to use:"
    shares = [percent(part.risk_share) for part in parts]
    for part, label, share in zip(parts, labels, shares, strict=True):
        yield f"  {label:{max(map(len, labels))}}  {share:>{max(map(len, shares))}}  {model_name(part.stub)}"
    yield "\nFill in the blanks, and put this in the product document or the part library:"
    for text in dict.fromkeys(stub_text(part.stub) for part in parts):
        yield f"  {text}"
