"""Several tables on one sheet, each under a header of its own, as one table."""

from dataclasses import replace

from durance_gateway.imports.bom.words import HEADINGS, LABELS, WORDS
from durance_shared.core.results import Notice
from durance_shared.tables import Columns, Row
from durance_shared.tables.columns import rows_named
from durance_shared.tables.folding import fold
from durance_shared.tables.header import name_and_unit
from durance_shared.tables.table import readings

_FIELDS = {fold(heading): key for key, headings in HEADINGS.items() for heading in headings}
_UNITS_AND_HEADINGS = WORDS["pieces"] & _FIELDS.keys()
_RANKS = {heading: rank for rank, heading in enumerate(_FIELDS)}
_FIELDS |= dict.fromkeys(WORDS["last_quantity_heading"] - _FIELDS.keys(), "quantity")


def _sources(columns: Columns, row: Row) -> dict[int, int] | None:
    """If the row is a header: for each column of the first header, the one that has its content from here on."""
    if columns.text(row, "quantity").isdecimal() or len(texts := row.texts()) < 2 or any(map(readings, texts)):
        return None
    # `pcs` may head the quantities, or be the unit of a part that has none.
    if fold(columns.text(row, "quantity_unit")) in _UNITS_AND_HEADINGS and not columns.text(row, "quantity"):
        return None
    titles = [row.text(column) for column in range(len(row.cells))]
    folded = [fold(title) for title in titles]
    fields = [_FIELDS.get(fold(name_and_unit(title[:200])[0])) for title in titles]
    own = {index: fold(columns.title(index)) for index in range(len(columns.header.cells))}
    same = {index: folded.index(title) for index, title in own.items() if title and title in folded}
    sources = same | {index: index for index in same if folded[index : index + 1] == [own[index]]}
    for key, index in columns.indices.items():
        fitting = [at for at, field in enumerate(fields) if field == key and at not in sources.values()]
        if index not in sources and fitting:
            sources[index] = min(fitting, key=lambda at: _RANKS.get(folded[at], len(_RANKS)))
    if columns.indices["quantity"] not in sources:
        return None
    # The heading over the names is often the table's own title.
    for index in (columns.indices[key] for key in LABELS if key in columns):
        if index not in sources and index not in sources.values():
            sources[index] = index
    return sources


def joined_tables(columns: Columns) -> Columns:
    """With the later headers left out, and the cells under them moved to the columns of the first."""
    if "quantity" not in columns:
        return columns
    rows = []
    headers = []
    moves: dict[int, int] = {}
    for row in columns.rows:
        if (sources := _sources(columns, row)) is not None:
            headers.append(row)
            is_same = all(sources.get(index) == index for index in columns.indices.values())
            moves = {} if is_same else sources
        elif moves and len(row.texts()) > 1:
            cells = dict(enumerate(row.cells))
            rows.append(Row(row.number, [cells.get(moves.get(at, -1), "") for at in range(len(columns.header.cells))]))
        else:
            rows.append(row)
    if not headers:
        return columns
    for row in headers:
        columns.leave_out(row, "heading")
    message = (
        f"The tables under further headers were read as part of the first: {rows_named([r.number for r in headers])}."
    )
    return replace(columns, rows=rows, notices=[*columns.notices, Notice(code="tables_joined", message=message)])
