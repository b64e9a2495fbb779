"""Finds the column of each field of a bill of materials."""

import re
from collections.abc import Mapping
from dataclasses import replace

from durance_gateway.imports.bom.lists import without_recapitulation
from durance_gateway.imports.bom.ratings import RATINGS, with_ratings_settled
from durance_gateway.imports.bom.roles import has_labels, with_roles_settled
from durance_gateway.imports.bom.stacked import joined_tables
from durance_gateway.imports.bom.staircase import with_staircase_read
from durance_gateway.imports.bom.words import HEADINGS, LABELS, WORDS, mentions
from durance_shared.core.errors import InputError
from durance_shared.tables import Columns, Row, Table, find_columns
from durance_shared.tables.counts import is_headed_as_count
from durance_shared.tables.folding import fold

_MOST_TITLE_ROWS = 20
_LONGEST_HEADING = 40
_MARK_FIRST = re.compile(r"(?P<mark>[^/]+)/(?P<name>.+)")
_MARK_LAST = re.compile(r"(?P<name>.+) \((?P<mark>.+)\)")
_FEWEST_IN_A_TABLE = 2


def _line_field(title: str) -> str | None:
    """The field of a heading such as `BoM Lines/Quantity`."""
    parts = _MARK_FIRST.fullmatch(title[:200]) or _MARK_LAST.fullmatch(title[:200])
    if parts is None or fold(parts["mark"]) not in WORDS["lines_mark"]:
        return None
    keys = ("name", "part_number", "quantity", "quantity_unit")
    return next((key for key in keys if fold(parts["name"]) in WORDS[f"lines_{key}"]), None)


def _erp_headings(table: Table) -> dict[str, str]:
    """The heading of each field, if the table has an ERP's products with their lines beside them."""
    for row in table.rows[:_MOST_TITLE_ROWS]:
        titles = row.texts()[::-1]
        lines = {key: title for title in titles if (key := _line_field(title))}
        if "quantity" in lines and lines.keys() & LABELS:
            meanings = {"parent": WORDS["lines_product"], "parent_quantity": WORDS["lines_quantity"]}
            product = {key: title for key, words in meanings.items() for title in titles if fold(title) in words}
            # Any other heading is of the product, and not of a line.
            return dict.fromkeys([*LABELS, "quantity_unit"], "") | product | lines
    return {}


def _is_like_heading(text: str) -> bool:
    is_worded = any(mentions(text, WORDS[meaning]) for meaning in ("naming", "trade", "measure"))
    return len(text) <= _LONGEST_HEADING and "://" not in text and (is_worded or is_headed_as_count(text))


def _anchor(indices: Mapping[str, int]) -> int | None:
    """The quantity's column, unless a shift after it would change more than a label."""
    column = indices.get("quantity")
    later = {key for key, index in indices.items() if column is not None and index > column}
    return column if later <= {"name", "part_number", "quantity_unit"} else None


def _with_subheadings(columns: Columns) -> Table | None:
    """The table with one header, if a heading such as `Quantity` spans several in the row below it."""
    header = columns.header
    if not header.number or not columns.rows or "quantity" not in columns:
        return None
    below = columns.rows[0]
    start = columns.indices["quantity"]
    spans = below.text(start) and below.text(start + 1) and not header.text(start + 1)
    if not spans or any(text[0].isdigit() for text in below.texts()) or any(columns.text(below, key) for key in LABELS):
        return None
    titles = []
    above = ""
    for column in range(max(len(header.cells), len(below.cells))):
        above = header.text(column) or (above if below.text(column) else "")
        titles.append(f"{above} {below.text(column)}".strip())
    rows = [Row(header.number, titles) if row.number == header.number else row for row in columns.table.rows]
    return replace(columns.table, rows=[row for row in rows if row.number != below.number])


def _headed(table: Table, chosen: dict[str, str]) -> Columns:
    repeatable = ("item", "name", "part_number", "quantity", "quantity_unit", *RATINGS)
    return find_columns(
        table, HEADINGS, chosen, naming=LABELS, repeatable=repeatable, is_like_heading=_is_like_heading, anchor=_anchor
    )


def _columns(table: Table, chosen: dict[str, str]) -> Columns:
    columns = _headed(table, chosen)
    if merged := _with_subheadings(columns):
        columns = _headed(merged, chosen)
    columns = with_roles_settled(with_ratings_settled(with_staircase_read(columns)))
    if not has_labels(columns):
        place = f"Row {columns.header.number}" if columns.header.number else "The table"
        detail = f"{place} has no heading for an item number, a part number or a name."
        raise InputError("", detail, code="column_missing")
    return columns


def _first_table(columns: Columns, chosen: dict[str, str]) -> Columns:
    """The fullest header may be that of a later table, under which the earlier ones would be lost."""
    table = columns.table
    above = [row for row in table.rows[:100] if row.number < columns.header.number]
    if len(above) <= _FEWEST_IN_A_TABLE or "level" in columns or "parent" in columns:
        return columns
    try:
        earlier = _columns(replace(table, rows=above), chosen)
    except InputError:
        return columns
    if not earlier.header.number or "quantity" not in earlier:
        return columns
    if sum(cell[0].isdigit() for cell in earlier.sample("quantity")) < _FEWEST_IN_A_TABLE:
        return columns
    earlier = _first_table(earlier, chosen)
    rows = [*earlier.rows, columns.header, *columns.rows]
    return replace(earlier, table=table, rows=rows, notices=earlier.notices + columns.notices)


def bom_columns(table: Table, chosen: dict[str, str]) -> Columns:
    """`chosen` has the user's own heading for some fields."""
    table, recapitulation = without_recapitulation(table)
    chosen = _erp_headings(table) | chosen
    try:
        columns = joined_tables(_first_table(_columns(table, chosen), chosen))
    except InputError as error:
        if error.code == "column_missing":
            cure = "To use your own headings, set `column`, as in `name=Item text` or, by number, `name=#2`."
            raise InputError("", f"{error.detail} {cure}", code=error.code) from None
        raise
    for row in recapitulation:
        columns.leave_out(row, "total")
    return columns
