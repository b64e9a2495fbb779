"""Several lists that stand side by side on one sheet, each as a table of its own."""

from dataclasses import replace
from itertools import pairwise

from durance_gateway.imports.bom.words import HEADINGS
from durance_shared.tables import Row, Table
from durance_shared.tables.folding import fold

_MOST_TITLE_ROWS = 20
_MOST_COLUMNS = 100
_QUANTITY = frozenset(map(fold, HEADINGS["quantity"]))


def _starts(header: Row) -> list[int]:
    """The first column of each list, if the row has a quantity for each of several."""
    titles = [fold(cell[:200]) for cell in header.cells[:_MOST_COLUMNS]]
    heading = next((title for title in titles if title in _QUANTITY), None)
    quantities = [column for column, title in enumerate(titles) if title == heading]
    if len(quantities) < 2:
        return []
    first = next(column for column, title in enumerate(titles) if title)
    starts = [column - quantities[0] + first for column in quantities]
    for before, start in zip(quantities, starts[1:], strict=False):
        is_set_off = titles[start] == titles[first] or not titles[start - 1]
        if start <= before + 1 - (first < quantities[0]) or not titles[start] or not is_set_off:
            return []
    return starts


def _part(table: Table, header: Row, start: int, end: int) -> Table:
    """The other lists' cells are emptied, so that each column keeps its number."""
    rows = [Row(row.number, [""] * start + list(row.cells[start:end])) for row in table.rows]
    rows = [row for row in rows if row.texts()]
    titles = [row.texts()[0] for row in rows if row.number == header.number - 1]
    heading = next(filter(None, map(header.text, range(start, end))))
    name = titles[0][:100] if titles else f"{heading[:100]} (column {start + 1})"
    return replace(table, rows=rows, part=name, warnings=[] if start else table.warnings, _marks={})


def side_by_side(table: Table) -> list[Table]:
    """Each list from the left, or else only the table itself."""
    for header in table.rows[:_MOST_TITLE_ROWS]:
        if starts := _starts(header):
            edges = [0, *starts[1:], max(len(row.cells) for row in table.rows)]
            return [_part(table, header, start, end) for start, end in pairwise(edges)]
    return [table]
