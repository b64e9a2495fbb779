"""`durance import`."""

import argparse
import sys
from pathlib import Path

from durance_gateway.cli.product_options import (
    add_product_options,
    document_path,
    read_export,
    warn,
    write_document,
)
from durance_gateway.cli.refusals import refuse
from durance_gateway.cli.terminal import Commands, plain
from durance_shared.core.errors import ProblemError


def _import(options: argparse.Namespace) -> int:
    try:
        document, warnings = read_export(options.file, options)
        document["root"] = document.pop("root")
        write_document(document, options.output)
    except ProblemError as error:
        return refuse(options.file, error.problem)
    except OSError as error:
        return refuse(options.file, error)
    warn(warnings)
    if options.output:
        print(plain(f"Wrote {options.output}. Edit it, and give it to `durance assess`."), file=sys.stderr)
    return 0


def add_commands(commands: Commands) -> None:
    parser = commands.add_parser("import")
    parser.add_argument("file", type=Path, help="a spreadsheet, CSV, TSV, STEP, or a workbook that `export` wrote")
    parser.add_argument("--output", type=document_path, metavar="FILE", help=".json or .yaml; else JSON is printed")
    add_product_options(parser)
    parser.set_defaults(run=_import)
