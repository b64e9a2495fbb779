"""Reads the rows that are items."""

from dataclasses import replace
from itertools import zip_longest

from durance_gateway.imports.bom.item_numbers import item_number
from durance_gateway.imports.bom.line import Line, Notes
from durance_gateway.imports.bom.non_items import SECTIONS, NonItems
from durance_gateway.imports.bom.sections import without_asides
from durance_gateway.imports.bom.words import WORDS, given
from durance_shared.core.errors import InputError
from durance_shared.tables import Columns, Dated, Row
from durance_shared.tables.folding import fold


class NoItemsError(InputError):
    """A header has nothing under it, as on a sheet that was never filled in."""


def _continues(columns: Columns, above: Line, line: Line) -> bool:
    """A specification wraps a long name, and gives the quantity in its last row."""
    unfinished = above.item and not given(columns, above.row, "quantity")
    return bool(unfinished and given(columns, line.row, "quantity") and not (line.item or line.part_number))


def _joined(above: Line, line: Line) -> Line:
    """An entry that was wrapped over two rows, as one line."""
    cells = [
        upper if upper.strip() else lower for upper, lower in zip_longest(above.row.cells, line.row.cells, fillvalue="")
    ]
    return replace(above, row=Row(above.row.number, cells), name=f"{above.name} {line.name}".strip())


def _borrow_name(columns: Columns, line: Line, notes: Notes) -> None:
    """For a row whose name is left empty, often because it is that of the row above in another size."""
    texts = (line.row.text(column) for column in columns.unread)
    line.name = next((text for text in texts if any(map(str.isalpha, text))), "")
    if line.name:
        notes.add("name_borrowed", line.row)
    elif not line.item:
        raise line.error("it has no item number, part number or name. Give one, or delete the row.")


def read_lines(columns: Columns, notes: Notes) -> list[Line]:
    """The items in the file's order, not yet nested."""
    lines = list[Line]()
    section = ""
    non_items = NonItems(columns)
    for row in columns.rows:
        item = item_number(given(columns, row, "item"))
        line = Line(row, item, given(columns, row, "part_number"), given(columns, row, "name"))
        line.is_material = section in WORDS["materials"]
        among_documents = section in WORDS["documents"]
        if reason := non_items.reason(line):
            notes.add("heading_left_out", row)
            columns.leave_out(row, reason)
            section = next((title for title in map(fold, row.texts()) if title in SECTIONS), section)
        elif among_documents and not line.item and ("item" in columns or not given(columns, row, "quantity")):
            notes.add("document_left_out", row)
            columns.leave_out(row, "document")
        elif section and lines and "level" not in columns and _continues(columns, lines[-1], line):
            lines[-1] = _joined(lines[-1], line)
            notes.add("rows_joined", row)
        elif isinstance(line.item, Dated):
            raise line.error("the spreadsheet has turned the item number into a date. Format it as text and retype it.")
        else:
            if not (line.part_number or line.name) and ("name" in columns or not line.item):
                _borrow_name(columns, line, notes)
            lines.append(line)
            section = "" if among_documents and line.item else section
    if not lines:
        raise NoItemsError("", f"There are no items under the header in row {columns.header.number}.")
    return without_asides(columns, lines, notes)
