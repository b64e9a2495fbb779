"""The tables of a product as xlsx sheets. Users' text never becomes a formula."""

import io
from collections.abc import Iterable, Sequence
from typing import Any

from durance_gateway.documents import Json, checked_product
from durance_gateway.workbook.cells import Cell, cell_of
from durance_gateway.workbook.flattening import Record, flatten
from durance_gateway.workbook.layout import (
    FORMS,
    GUIDE,
    GUIDE_HEADINGS,
    MARK,
    MODE,
    PARENT,
    PART_ID,
    Layout,
    heading,
    layout_of,
)
from durance_gateway.workbook.offers import Column, columns_of, layouts_of
from durance_gateway.workbook.shapes import text_shape
from durance_gateway.workbook.styling import MOST_ROWS, Book, Field
from durance_shared.core.stopping import stop_if_abandoned
from durance_shared.parts.life_models import LIFE_OPERATIONS

MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_OF_THE_TARGET = ("target", "safety_target", "duty")
_USAGE_UNITS = ("h", "year", "km", "cycle")
_ADVICE = (
    "Edit these sheets, save, and assess the file again.",
    "A number takes the unit in its heading. For another unit, type it in the cell: 2800 N.",
    "An empty cell means that the value is not given. Grey headings are not in use yet. Select a cell for its help.",
    "To add a part, add a row to Parts, with the ID of its Parent.",
    "To give it a life, type a figure such as MTBF 50000 h under Life, or add a row to the sheet of a life model.",
    "To show a hidden sheet, right-click any tab and choose Unhide (Excel) or Show Sheet (LibreOffice).",
    "Separate several values in one cell by semicolons. Columns headed Note, and sheets not listed here, are not read.",
)
_LIFE_HELP = (
    "A figure such as MTBF 50000 h, 500 FIT or B10 20000 h, shape 1.5. Or a life model, with a row for this part on "
    "that model's sheet. Separate competing failure modes by semicolons."
)
_KEY_HELP = {
    PART_ID: "The ID of a row of Parts.",
    MODE: "Tells apart several failure modes of one part that use this model. Empty means 1.",
    PARENT: "The ID of the assembly that holds it. Empty for the product itself.",
}


def _field(layout: Layout, column: Column) -> Field:
    shape = column.shape
    choices = ["yes", "no"] if shape.takes_flag else shape.choices + shape.tags
    is_closed = not (shape.takes_number or shape.takes_words or shape.unit or shape.tags)
    advice = shape.help
    if layout.kind == "parts" and column.path == ("life",):
        advice = _LIFE_HELP
        choices = sorted(layout.shape.fields["life"].tags)
    elif layout.kind == "life" and column.path == ("unit",):
        choices = list(_USAGE_UNITS)
    is_text = shape.takes_words and not shape.takes_number
    return Field(heading(column.path, column.unit), advice, choices, is_closed, is_text, column.is_spare)


def _key_field(key: str) -> Field:
    advice = _KEY_HELP.get(
        key, "Links this row with those of other sheets that have the same value under this heading."
    )
    return Field(key, advice, is_text=not key.endswith("no."), names_part=key in (PART_ID, PARENT))


def _label(label: str | int | None) -> Cell | None:
    return cell_of(label, text_shape()) if isinstance(label, str) else label


def _cells(record: Record, columns: list[Column]) -> list[Cell | None]:
    values = record.values
    return [cell_of(values[each.path], each.shape, each.unit) if each.path in values else None for each in columns]


def _add_table(book: Book, name: str, layout: Layout, records: Sequence[Record], keys: int, is_shown: bool) -> None:
    """`keys` is how many of the table's key columns are written."""
    columns = columns_of(layout, list(records))
    fields = [*map(_key_field, layout.key_columns[:keys]), *(_field(layout, column) for column in columns)]
    rows = [[*map(_label, record.labels[:keys]), *_cells(record, columns)] for record in records]
    if layout.kind == "parts":
        fields.insert(1, _key_field(PARENT))
        for row, record in zip(rows, records, strict=True):
            row.insert(1, _label(record.parent))
    bold = {number for number, record in enumerate(records) if record.is_assembly}
    book.add_table(name, fields, rows, bold=bold, is_shown=is_shown)


def _add_forms(book: Book, names: Iterable[str], record: Record) -> None:
    layout = layout_of(())
    columns = columns_of(layout, [record])
    of_target = sorted(
        (each for each in columns if each.path[0] in _OF_THE_TARGET),
        key=lambda each: _OF_THE_TARGET.index(each.path[0]),
    )
    others = [each for each in columns if each not in of_target]
    for name, own in zip(names, (others, of_target), strict=True):
        book.add_form(name, [_field(layout, column) for column in own], _cells(record, own))


def _about(layout: Layout) -> str:
    if layout.kind == "parts":
        return "A row for each part and assembly."
    if layout.kind == "life":
        operation = LIFE_OPERATIONS.get(layout.steps[0][0])
        return f"{operation.summary}." if operation else "A row for each part whose life is given so."
    assert layout.parent is not None
    shape = layout.parent.shape.at(layout.steps[-1])
    return shape.help.partition(". ")[0].removesuffix(".") + "." if shape.help else ""


def _add_sheets(workbook: Any, document: Json, spares: bool) -> None:
    tables = flatten(document)
    layouts = layouts_of(tables, spares)
    book = Book(workbook, part_count=len(tables[next(iter(layouts))]))
    guide = book.reserve(GUIDE)
    forms = [book.reserve(form) for form in FORMS]
    listed = [(name, form, "A row for each field.", True) for name, form in zip(forms, FORMS, strict=True)]
    sheets = []
    for layout, is_shown in layouts.items():
        records = tables.get(layout, [])
        # A table that fills its sheet goes on in another.
        for first in range(0, len(records) or 1, MOST_ROWS):
            name = book.reserve(layout.name)
            sheets.append((name, layout, records[first : first + MOST_ROWS], is_shown))
            listed.append((name, layout.title, _about(layout), is_shown))
    book.add_guide(guide, MARK, _ADVICE, GUIDE_HEADINGS, listed)
    _add_forms(book, forms, tables[layout_of(())][0])
    parents = {layout.parent for layout in layouts}
    for name, layout, records, is_shown in sheets:
        is_number_idle = layout.kind == "list" and not layout.has_ids and layout not in parents
        _add_table(book, name, layout, records, len(layout.key_columns) - is_number_idle, is_shown)
    book.add_lists()


def add_product_sheets(workbook: Any, document: Json) -> None:
    """Adds the sheets that a valid document fills to a write-only openpyxl workbook."""
    _add_sheets(workbook, document, spares=False)


def export_workbook(document: Any) -> bytes:
    """With hidden, empty sheets for all that the product does not use yet. Raises ProblemError."""
    from openpyxl import Workbook

    checked_product(document)
    workbook = Workbook(write_only=True)
    _add_sheets(workbook, document, spares=True)
    file = io.BytesIO()
    workbook.save(file)
    stop_if_abandoned()
    return file.getvalue()
