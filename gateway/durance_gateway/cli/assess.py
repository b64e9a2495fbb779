"""`durance assess`, and how every command that assesses reads its product and ends."""

import argparse
import asyncio
import errno
import os
import sys
from collections.abc import Callable, Coroutine
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any

from durance_gateway.assessment.pipeline import assess
from durance_gateway.cli.database_commands import add_workspace_option
from durance_gateway.cli.forecast import add_estimate_options, estimated
from durance_gateway.cli.product_options import (
    add_library_options,
    add_product_options,
    document_path,
    library_options,
    printed_json,
    read_document,
    write_document,
)
from durance_gateway.cli.progress import showing_progress
from durance_gateway.cli.refusals import refuse
from durance_gateway.cli.summary import summary
from durance_gateway.cli.terminal import Commands, plain
from durance_gateway.documents import Json
from durance_gateway.imports.product_files import examples
from durance_gateway.library.applying import apply_stored, reported
from durance_gateway.reports import MEDIA_TYPES, WANTED, read_assessment, render
from durance_gateway.schemas.assessment import Plan
from durance_gateway.settings import Settings
from durance_gateway.storage.database import Database
from durance_gateway.upstream.services import Services
from durance_shared.core.errors import Fault, Problem, ProblemError
from durance_shared.core.json_text import to_json
from durance_shared.core.results import Notice
from durance_shared.web.faults import refusal

_EXIT_STATUS = {"meets": 0, "misses": 1, "incomplete": 3}


def print_result(text: str) -> None:
    try:
        print(text, flush=True)
    except OSError as error:
        # Windows reports a closed pipe as an invalid argument.
        if error.errno not in (errno.EPIPE, errno.EINVAL):
            raise
        # A reader such as `head` has had enough. The exit status must still be the verdict's.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def read_product(path: Path, options: argparse.Namespace) -> tuple[Json, list[Notice]]:
    """The document to assess, with the options and the library applied, and the warnings so far."""
    document, warnings = read_document(path, options)
    target = document.get("target") or {}
    if isinstance(target, dict) and len(target) < 2 and not target.keys() & {"mean_life", "availability"}:
        example = '--reliability 0.9 --at "2000 h"'
        detail = f"A target and its usage are needed. Give them in the file, or as in {example}."
        raise refusal([Fault(pointer="/target", detail=detail)])
    return filled_in(document, warnings, options)


def filled_in(document: Json, warnings: list[Notice], options: argparse.Namespace) -> tuple[Json, list[Notice]]:
    """With the library and the estimates that the options ask for, and their warnings added."""
    if options.estimate:
        document, of_estimates = estimated(document, options)
        return document, warnings + of_estimates
    if options.defaults:
        raise ValueError("--defaults goes with --estimate. Add it.")
    if not options.library:
        if options.prefer or options.collapse:
            raise ValueError("--prefer and --collapse go with --library. Add it.")
        return document, warnings
    with closing(Database()) as database:
        applied = apply_stored(database, options.workspace, document, library_options(options))
    if not applied.entries:
        message = f"The library of the workspace {options.workspace} has none of this product's part numbers."
        warnings.append(Notice(code="library_no_match", message=message))
    return applied.document, warnings + reported(applied)


def calculate(calculation: Callable[[Services, bytes], Coroutine[Any, Any, bytes]], request: Json) -> bytes:
    """Called directly: the routes, the keys and the rate limit of a server do not concern a local command."""
    with showing_progress("Calculating"):
        return asyncio.run(calculation(Services(Settings()), to_json(request)))


def check_outputs(path: Path, outputs: list[Path | None]) -> None:
    if any(output and output.exists() and output.samefile(path) for output in outputs):
        raise ValueError("the output would overwrite this file. Give it another name.")


def refuse_problem(path: Path, problem: Problem, options: argparse.Namespace) -> int:
    """In terms of the file that was read with these options."""
    problem = options.explain(problem) if "explain" in options else problem
    if options.json:
        print(printed_json(problem))
    return refuse(path, problem)


def run_command(command: Callable[[Path, argparse.Namespace], tuple[str, int]], options: argparse.Namespace) -> int:
    """`command` takes the product's file, and returns what to print and the exit status."""
    path = options.file or examples()[options.example]
    try:
        text, status = command(path, options)
    except ProblemError as error:
        return refuse_problem(path, error.problem, options)
    except (OSError, ValueError) as error:
        return refuse(path, error)
    print_result(text)
    return status


def _assess(path: Path, options: argparse.Namespace) -> tuple[str, int]:
    check_outputs(path, [*options.report, options.plan])
    document, warnings = read_product(path, options)
    if options.margin is not None:
        document |= {"margin": options.margin}
    request = (WANTED if options.report else {}) | document
    if options.suggest or options.plan or options.margin is not None:
        request |= {"suggest": True}
    result = read_assessment(calculate(assess, request), warnings)
    for report in options.report:
        with showing_progress(plain(f"Writing {report}")):
            report.write_bytes(render(result, document, report.suffix[1:].lower()))
    text = printed_json(result) if options.json else summary(result)
    if options.plan:
        assert result.plan is not None
        print(plain(_save_plan(result.plan, document, options.plan)), file=sys.stderr)
    return text, _EXIT_STATUS[result.verdict]


def _save_plan(plan: Plan, document: Json, path: Path) -> str:
    """Without what this command added to the request. Returns what to tell the user."""
    if plan.document is None:
        return f"There is no plan, so {path} was not written."
    write_document({name: plan.document[name] for name in document}, path)
    return f"Wrote the product{' with the changes made' if plan.changes else ', unchanged,'} to {path}."


def _report_path(name: str) -> Path:
    if Path(name).suffix[1:].lower() not in MEDIA_TYPES:
        raise argparse.ArgumentTypeError("the name must end in .html, .xlsx or .csv")
    return Path(name)


def add_source_options(parser: argparse.ArgumentParser) -> None:
    """Those that `read_product` and `run_command` read."""
    add_file_options(parser)
    parser.add_argument("--json", action="store_true", help="print the whole result as JSON")
    add_reading_options(parser)


def add_file_options(parser: argparse.ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    kinds = "a product document (JSON, YAML or its workbook), a bill of materials or a STEP assembly"
    source.add_argument("file", nargs="?", type=Path, help=kinds)
    source.add_argument("--example", choices=list(examples()))


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--library", action="store_true", help="fill in lives and costs from the part library")
    add_workspace_option(parser)
    add_estimate_options(parser)
    add_library_options(parser)
    add_product_options(parser)


def add_commands(commands: Commands) -> None:
    statuses = "Exit status: 0 meets, 1 misses, 2 error, 3 incomplete."
    parser = commands.add_parser("assess", epilog=statuses)
    parser.add_argument("--suggest", action="store_true", help="give the fewest changes that meet the target")
    saved = "also write the product with those changes made: .yaml or .json"
    parser.add_argument("--plan", type=document_path, metavar="FILE", help=saved)
    parser.add_argument("--margin", type=float, help="the plan meets the target at this many times its usage; 1.2")
    written = "write a report: .html, .xlsx or .csv; repeatable"
    parser.add_argument("--report", type=_report_path, action="append", default=[], metavar="FILE", help=written)
    add_source_options(parser)
    parser.set_defaults(run=partial(run_command, _assess))
