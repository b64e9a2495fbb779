"""The result of an import: the tree, and all that was decided on the way to it."""

from typing import Any

from durance_gateway.imports.bom.sheet import Sheet, place_of
from durance_gateway.imports.bom.sheets import read_sheets
from durance_gateway.imports.bom.tree import root_of
from durance_gateway.schemas.bom import BomOptions
from durance_shared.core.results import Method, Notice, Result
from durance_shared.tables import Columns
from durance_shared.tables.counts import ignored_counts

_METHOD = Method(name="Import of a bill of materials", source="The uploaded table")
_NO_QUANTITY = Notice(
    code="no_quantity_column",
    message="No quantity column was found, so every quantity is 1. If there is one, set `column`: `quantity=Heading`.",
)


def _warnings(sheet: Sheet, *, is_alone: bool) -> list[Notice]:
    columns = sheet.columns
    warnings = columns.warnings + sheet.notes.warnings() + ([] if "quantity" in columns else [_NO_QUANTITY])
    if "quantity" not in columns.chosen:
        warnings += ignored_counts(columns, "quantity", has_counts="quantity" in columns)
    if is_alone:
        return warnings
    return [Notice(code=each.code, message=f"{place_of(columns.table)}: {each.message}") for each in warnings]


def _title(columns: Columns) -> str | None:
    first = columns.table.rows[0]
    if first.number >= columns.header.number:
        return None
    title = (columns.table.separator or " ").join(filter(str.strip, first.cells))
    return " ".join(title.split())[:200] or None


def import_bom(body: bytes, options: BomOptions) -> dict[str, Any]:
    """A `BomImport` as plain data, whose nodes have only the fields that the file gives."""
    sheets, warnings = read_sheets(body, options)
    root = root_of(sheets)
    main, *others = sheets
    columns = main.columns
    for sheet in sheets:
        warnings += _warnings(sheet, is_alone=not others)
    rows = sum(len(sheet.lines) for sheet in sheets)
    common = Result(method=_METHOD, steps={"header_row": columns.header.number, "item_rows": rows}, warnings=warnings)
    result = common.model_dump() | {
        "title": _title(columns),
        "root": root,
        "levels": main.levels,
        "columns": {key: columns.title(key) for key in columns.indices},
        "unread_columns": [text for column in columns.unread if (text := columns.title(column))],
        "table": columns.report().model_dump(),
    }
    if others:
        result["further_tables"] = [sheet.columns.report().model_dump() for sheet in others]
    return result
