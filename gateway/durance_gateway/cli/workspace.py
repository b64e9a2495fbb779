"""`durance workspace`."""

import argparse
import sys
from pathlib import Path

from durance_gateway import storage
from durance_gateway.cli.database_commands import add_workspace_option, set_database_command
from durance_gateway.cli.product_options import warn
from durance_gateway.cli.progress import showing_progress
from durance_gateway.cli.terminal import Commands
from durance_gateway.storage.database import Database
from durance_shared.web.faults import parse_json


def _export(database: Database, options: argparse.Namespace) -> None:
    if not database.exists():
        raise ValueError("There is no database yet. Check DURANCE_DATABASE_URL.")
    if options.file.exists():
        raise ValueError(f"{options.file} exists, and a backup is never overwritten. Give a new name.")
    with showing_progress("Exporting"), database.read() as session, options.file.open("xb") as file:
        records = storage.archive.export(session, options.workspace, file)
    if not records:
        print(f"Warning: the workspace {options.workspace} is empty. Check --workspace.", file=sys.stderr)


def _import(database: Database, options: argparse.Namespace) -> None:
    with (
        showing_progress("Importing"),
        options.file.open("rb") as file,
        database.write_to(options.workspace) as session,
    ):
        # A stored assessment may be larger than any request, and must still come back.
        outcome = storage.archive.restore(session, options.workspace, file, parse_json)
    warn(outcome.warnings or [])
    counts = outcome.model_dump(exclude={"warnings"})
    print(", ".join(f"{name.replace('_', ' ')}: {count}" for name, count in counts.items()))


def add_commands(commands: Commands) -> None:
    workspace = commands.add_parser("workspace")
    actions = workspace.add_subparsers(dest="action", required=True)
    for name, command, meaning in (
        ("export", _export, "write a new file"),
        ("import", _import, "add a file's records"),
    ):
        action = actions.add_parser(name, help=meaning)
        action.add_argument("file", type=Path)
        add_workspace_option(action)
        set_database_command(action, command)
