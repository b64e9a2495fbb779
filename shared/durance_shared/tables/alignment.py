"""Checks that the cells of a text file stand under their headings."""

import re

from durance_shared.core.errors import InputError, quoted
from durance_shared.core.results import Notice
from durance_shared.tables.columns import rows_named
from durance_shared.tables.table import Row, readings


def _check_spaced(header: Row, rows: list[Row]) -> None:
    """Where spaces set the columns apart, nothing marks an empty cell or a space within one."""
    for row in rows:
        is_note = not any(map(readings, row.cells))
        if len(row.cells) != len(header.cells) and not is_note:
            counts = (
                f"Row {row.number} has {len(row.cells)} cells between spaces and the header has {len(header.cells)}"
            )
            raise InputError("", f"{counts}. Set the columns apart with tabs or commas.")


def _shifts_after(row: Row, anchor: int, width: int) -> bool:
    """Whether the surplus can come from a later column, such as one of remarks."""
    return anchor < width - 1 and row.text(anchor).isdecimal() and bool("".join(row.cells[width:]).strip())


def aligned(separator: str, header: Row, rows: list[Row], anchor: int | None) -> tuple[list[Row], list[Notice]]:
    """A row longer than the header has a separator inside a cell, which shifts the rest.

    `anchor` is a column of whole numbers after which no figure is read. A row that still has one there is kept.
    """
    if separator == " ":
        _check_spaced(header, rows)
        return rows, []
    width = len(header.cells)
    mended = []
    doubtful = []
    warnings = []
    usual = max(width, min((len(row.cells) for row in rows), default=0))
    spaced = any(cell.startswith(" ") for cell in header.cells)
    for index, row in enumerate(rows):
        if len(row.cells) <= width:
            continue
        cells = [row.cells[0]]
        for cell in row.cells[1:]:
            if not spaced and re.match(r" \S", cell) and any(map(str.isalpha, cells[-1][-100:])):
                cells[-1] += separator + cell
            else:
                cells.append(cell)
        if len(row.cells) > len(cells) >= width and not "".join(cells[width:]).strip() and len(cells) <= usual:
            rows[index] = Row(row.number, cells)
            mended.append(row.number)
        elif anchor is not None and _shifts_after(row, anchor, width):
            doubtful.append(row.number)
        elif "".join(row.cells[width:]).strip():
            counts = f"Row {row.number} has {len(row.cells)} cells and the header has {width}"
            raise InputError("", f"{counts}. Put quotes round any cell that holds {quoted(separator)}.")
        elif len(row.cells) > usual:
            doubtful.append(row.number)
    if mended:
        message = f"A separator with a space after it was read as part of a cell's text in {rows_named(mended)}."
        warnings.append(Notice(code="cells_joined", message=message))
    if doubtful:
        message = f"There are more separators than in the header in {rows_named(doubtful)}. Check that no cell shifted."
        warnings.append(Notice(code="long_rows", message=message))
    return rows, warnings
