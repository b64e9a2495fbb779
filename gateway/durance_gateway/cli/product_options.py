"""What `assess`, `import` and `library` share: a product document from a file and the options."""

import argparse
import io
import json
import re
import sys
from functools import partial
from pathlib import Path
from typing import IO, Any, get_args

from pydantic import BaseModel

from durance_gateway.cli.messages import in_words
from durance_gateway.cli.progress import showing_progress
from durance_gateway.cli.refusals import explained, explained_by_cells
from durance_gateway.cli.terminal import plain
from durance_gateway.cli.yaml_text import to_yaml
from durance_gateway.imports.bom import import_bom
from durance_gateway.imports.document import read_product_file
from durance_gateway.imports.product_files import is_json, is_table
from durance_gateway.imports.step import import_step_file, is_step
from durance_gateway.schemas.bom import BomOptions, Levels
from durance_gateway.schemas.library import ApplyOptions, Prefer
from durance_gateway.schemas.step import StepOptions
from durance_gateway.workbook import is_product_workbook, read_workbook
from durance_shared.core.duty import Duty
from durance_shared.core.errors import InputError
from durance_shared.core.json_text import to_json
from durance_shared.core.results import Notice
from durance_shared.product.options import AllocationMethod
from durance_shared.tables.table import DecimalMark
from durance_shared.web.faults import refusals, validate

_TARGET_KINDS = ("reliability", "unreliability", "mean_life", "availability")


def add_product_options(parser: argparse.ArgumentParser) -> None:
    product = parser.add_argument_group("the product", "These replace what a product document says.")
    product.add_argument("--name")
    probability = product.add_mutually_exclusive_group()
    probability.add_argument("--reliability", type=float, help="the target, such as 0.9")
    probability.add_argument("--unreliability", type=float, help="or its complement, such as 1e-6")
    probability.add_argument("--mean-life", metavar="USAGE", help='or a mean life, such as "20000 h"')
    probability.add_argument("--availability", type=float, help="or an availability, such as 0.99")
    product.add_argument("--at", metavar="USAGE", help='when the target holds, such as "2000 h"')
    product.add_argument("--method", choices=get_args(AllocationMethod), help="how the target is shared out")
    for name in ("--days-per-year", "--hours-per-day", "--on-fraction"):
        product.add_argument(name, type=float, metavar="NUMBER")
    product.add_argument("--speed", help='such as "60 km/h"')
    product.add_argument("--cycle-rate", help='such as "900 rpm"')
    table = parser.add_argument_group("a bill of materials", "These are needed only where the file leaves a doubt.")
    table.add_argument("--column", action="append", metavar="FIELD=HEADING", help="such as name=#2; repeatable")
    table.add_argument("--levels", choices=get_args(Levels), help="what gives the tree its levels")
    table.add_argument("--sheet")
    table.add_argument("--encoding")
    table.add_argument("--decimal-mark", choices=get_args(DecimalMark))


def add_library_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the part library")
    group.add_argument("--prefer", choices=get_args(Prefer), help="where both have a value; by default the document")
    group.add_argument("--collapse", action="append", metavar="ID", help="make one part of this assembly; repeatable")


def library_options(options: argparse.Namespace) -> ApplyOptions:
    return validate(ApplyOptions, _given(options, *ApplyOptions.model_fields))


def _given(options: argparse.Namespace, *names: str) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(options, name, None)) is not None}


def _with_options(document: dict[str, Any], options: argparse.Namespace) -> dict[str, Any]:
    """The document, with the target, duty, name and method of the command line in place of its own."""
    for key, names in (("target", (*_TARGET_KINDS, "at")), ("duty", tuple(Duty.model_fields))):
        stated = document.get(key) or {}
        if (given := _given(options, *names)) and isinstance(stated, dict):
            if given.keys() & _TARGET_KINDS:
                stated = {name: value for name, value in stated.items() if name not in _TARGET_KINDS}
            if given.keys() & {"mean_life", "availability"}:
                stated.pop("at", None)
            document[key] = stated | given
    return document | _given(options, "name", "method")


def _opened(path: Path) -> IO[bytes]:
    """A STEP file may be larger than memory, so only a pipe is read whole."""
    return path.open("rb") if path.is_file() else io.BytesIO(path.read_bytes())


def _read_step(path: Path, file: IO[bytes], options: argparse.Namespace) -> tuple[dict[str, Any], list[Notice]]:
    given = _given(options, *BomOptions.model_fields)
    with refusals(None):
        if foreign := [name for name in given if name not in StepOptions.model_fields]:
            raise InputError(
                "", f"--{foreign[0].replace('_', '-')} is for tables, and this is a STEP file. Leave it out."
            )
        imported = import_step_file(path, file, validate(StepOptions, given))
    document = {"name": imported["title"] or plain(path.stem), "root": imported["root"]}
    return _with_options(document, options), [Notice(**notice) for notice in imported["warnings"]]


def _read_bom(data: bytes, options: argparse.Namespace) -> tuple[dict[str, Any], list[Notice]]:
    """A bill of materials as a product document, and the warnings of its import."""
    with refusals(None):
        imported = import_bom(data, validate(BomOptions, _given(options, *BomOptions.model_fields)))
    warnings = [Notice(**notice) for notice in imported["warnings"]]
    read = [column for column in imported["table"]["columns"] if column["field"]]
    used = ", ".join(f"{column['field']}={column['heading'] or '#' + str(column['number'])}" for column in read)
    print(plain(f"Columns read: {used}."), file=sys.stderr)
    if unread := imported["unread_columns"]:
        warnings.append(Notice(code="unread_columns", message=f"These columns were not read: {', '.join(unread)}."))
    name = imported["root"].get("name") or imported["title"] or plain(options.file.stem)
    return _with_options({"name": name, "root": imported["root"]}, options), warnings


def _is_workbook_of_product(data: bytes, options: argparse.Namespace) -> bool:
    """An option for tables asks for one sheet as a bill of materials, such as a report's Nodes."""
    return not _given(options, "column", "levels", "sheet", "encoding", "decimal_mark") and is_product_workbook(data)


def read_export(path: Path, options: argparse.Namespace) -> tuple[dict[str, Any], list[Notice]]:
    """A product document from a STEP file, a bill of materials or a workbook. Raises OSError or ProblemError."""
    with showing_progress(plain(f"Reading {path}")), _opened(path) as file:
        if is_step(path.name, file):
            return _read_step(path, file, options)
        data = file.read()
    if _is_workbook_of_product(data, options):
        return _with_options(read_workbook(data).checked(), options), []
    return _read_bom(data, options)


def read_document(path: Path, options: argparse.Namespace) -> tuple[dict[str, Any], list[Notice]]:
    """A product document from JSON, YAML, STEP or a bill of materials. Raises OSError, ValueError or ProblemError.

    For JSON, YAML and a product's workbook it sets `options.explain`, which gives a later refusal its lines or cells.
    """
    with showing_progress(plain(f"Reading {path}")), _opened(path) as file:
        if is_step(path.name, file):
            return _read_step(path, file, options)
        data = file.read()
    if _is_workbook_of_product(data, options):
        workbook = read_workbook(data)
        document = _with_options(dict(workbook.document), options)
        options.explain = partial(explained_by_cells, workbook, document)
        return document, []
    if is_table(path.name, data):
        return _read_bom(data, options)
    written = read_product_file(data, is_json(path.name))
    if not isinstance(written.document, dict):
        raise InputError("", "this is not a product document. Give a bill of materials the suffix .csv or .xlsx.")
    document = _with_options(dict(written.document), options)
    options.explain = partial(explained, written, document)
    return document, written.warnings


def warning_line(notice: Notice) -> str:
    return plain(f"Warning{f' ({notice.id})' if notice.id else ''}: {in_words(notice.message)}")


def warn(warnings: list[Notice]) -> None:
    for notice in warnings:
        print(warning_line(notice), file=sys.stderr)


def document_path(name: str) -> Path:
    """The argument type of an output file."""
    if not name.lower().endswith((".json", ".yaml", ".yml")):
        raise argparse.ArgumentTypeError("the name must end in .json or .yaml")
    return Path(name)


def json_needs_escapes() -> bool:
    """Whether the terminal or the pipe could not take every letter."""
    return sys.stdout.encoding.lower() != "utf-8"


def printed_json(result: BaseModel) -> str:
    """Of any depth, and in letters that the terminal or the pipe can take."""
    text = to_json(result).decode()
    return re.sub(r"[^\0-\x7f]+", lambda found: json.dumps(found[0])[1:-1], text) if json_needs_escapes() else text


def write_document(document: dict[str, Any], path: Path | None = None) -> None:
    """As JSON or YAML by the suffix; with no `path`, JSON is printed."""
    if path is None:
        print(json.dumps(document, indent=2, ensure_ascii=json_needs_escapes()))
    elif path.suffix.lower() == ".json":
        path.write_text(json.dumps(document, indent=2, ensure_ascii=False) + "\n", encoding="utf-8")
    else:
        path.write_text(to_yaml(document), encoding="utf-8")
