"""Which sheets of a workbook make up the product. Others repeat it, price it, or hold what was left out of it."""

import re
from dataclasses import replace
from itertools import islice

from durance_gateway.imports.bom.headings import bom_columns
from durance_gateway.imports.bom.line import Notes
from durance_gateway.imports.bom.lines import NoItemsError
from durance_gateway.imports.bom.quantities import quantity
from durance_gateway.imports.bom.quantity_column import has_headed_quantity
from durance_gateway.imports.bom.sheet import Sheet, in_table, place_of, read_sheet
from durance_gateway.imports.bom.sheet_overlap import adding_sheets, is_laid_out_alike
from durance_gateway.imports.bom.side_by_side import side_by_side
from durance_gateway.imports.bom.words import HEADINGS, WORDS, mentions
from durance_gateway.schemas.bom import BomOptions, Levels
from durance_shared.core.errors import InputError, quoted
from durance_shared.core.results import Notice
from durance_shared.tables import Columns, Table, read_columns
from durance_shared.tables.folding import fold
from durance_shared.tables.table import MAX_CELLS, too_many_cells
from durance_shared.tables.workbook import is_workbook, visible_sheets

_MOST_SHEETS = 40
_ESSENTIAL = ("name", "quantity")

_Reading = tuple[list[Sheet], list[Notice]]


def _tables(body: bytes, options: BomOptions) -> tuple[list[Table], list[str]]:
    """The sheets that hold something, and the names of any beyond the limit."""
    readers = visible_sheets(body)
    tables = []
    cells = 0
    for name, read in islice(readers.items(), _MOST_SHEETS):
        if rows := read():
            tables.append(Table(rows, sheet=name, decimal_mark=options.decimal_mark))
        cells += sum(len(row.cells) for row in rows)
        if cells > MAX_CELLS:
            raise too_many_cells()
    return tables, list(readers)[_MOST_SHEETS:]


def _key(table: Table) -> tuple[str | None, str]:
    return table.sheet, table.part


def _is_no_list(error: InputError) -> bool:
    return error.code == "column_missing" or isinstance(error, NoItemsError)


def _is_aside(table: Table) -> bool:
    name = table.sheet or ""
    is_for_buying = mentions(name, WORDS["sheet_of_buying"]) and not mentions(name, WORDS["group"])
    return is_for_buying or mentions(name, WORDS["sheet_aside"])


def _by_likelihood(tables: list[Table]) -> list[Table]:
    return sorted(tables, key=lambda table: (fold(table.sheet or "") not in WORDS["sheet"], _is_aside(table)))


def _main_sheet(tables: list[Table], chosen: dict[str, str], levels: Levels | None) -> Sheet:
    """A workbook that opens with an export has its product there, unless a likelier sheet is as good an export."""
    likeliest = _first_list(_by_likelihood(tables), chosen, levels)
    if _key(likeliest.columns.table) == _key(tables[0]):
        return likeliest
    try:
        first = _first_list(tables[:1], chosen, levels)
    except InputError:
        return likeliest
    is_fuller = first.levels != "flat" and likeliest.levels == "flat" and not _is_aside(tables[0])
    is_named = mentions(likeliest.name, WORDS["sheet"] | WORDS["group"])
    return first if first.is_export and (is_fuller or not (likeliest.is_export or is_named)) else likeliest


def _first_list(tables: list[Table], chosen: dict[str, str], levels: Levels | None) -> Sheet:
    """The first with quantities, or else the first that is a list at all."""
    uncounted: list[Columns] = []
    refusals = []
    for table in tables:
        if uncounted and _is_aside(table):
            break
        try:
            columns = bom_columns(table, chosen)
            if len(tables) > 1 and not has_headed_quantity(columns):
                uncounted.append(columns)
                continue
            return read_sheet(columns, levels)
        except InputError as error:
            refusals.append(error if len(tables) == 1 else in_table(table, error))
            if not _is_no_list(error):
                raise refusals[-1] from None
    for columns in sorted(uncounted, key=lambda columns: "quantity" not in columns):
        try:
            return read_sheet(columns, levels)
        except InputError as error:
            refusals.append(in_table(columns.table, error))
    raise refusals[0] if refusals else InputError("", "The file has no rows. Send a table or a workbook as the body.")


def _further_sheet(table: Table, main: Sheet, chosen: dict[str, str], levels: Levels | None) -> Sheet | None:
    """The options are for the main sheet, and for those with the same header."""
    header = list(map(fold, main.columns.header.cells))
    if any(header) and any(list(map(fold, row.cells)) == header for row in table.rows[:100]):
        columns = bom_columns(table, chosen)
        # A short list may have too few cells to show what its columns are.
        missed = {key: at for key, at in main.columns.indices.items() if key in _ESSENTIAL and key not in columns}
        sheet = read_sheet(columns.reassigned(**missed) if missed else columns, levels)
    elif has_headed_quantity(columns := bom_columns(table, {})) or is_laid_out_alike(columns, main.columns):
        sheet = read_sheet(columns, None)
    else:
        return None
    # What is no list at all may show only in its quantities.
    for line in sheet.lines:
        quantity(sheet.columns, line, Notes(), sole_top=False)
    return sheet


def _what_was_read(read: list[Sheet], tables: list[Table], beyond: list[str]) -> list[Notice]:
    used = {_key(sheet.columns.table) for sheet in read}
    sheets = dict.fromkeys(quoted(sheet.columns.table.sheet or "") for sheet in read)
    names = ", ".join(sheets)
    notices = []
    if len(sheets) > 1:
        message = f"Sheets {names} were read as one product, each as an assembly. Set `sheet` to read one alone."
        notices.append(Notice(code="sheets_joined", message=message))
    if unread := [table.sheet or "" for table in tables if quoted(table.sheet or "") not in sheets] + beyond:
        said = "Not every sheet was read." if len(sheets) > 1 else f"Sheet {names} was read."
        others = " or ".join(map(quoted, list(dict.fromkeys(unread))[:_MOST_SHEETS]))
        notices.append(Notice(code="other_sheets", message=f"{said} Set `sheet` to read {others}."))
    if parts := [table for table in tables if table.part and quoted(table.sheet or "") in sheets]:
        fates = (f"{quoted(each.part)} was {'' if _key(each) in used else 'not '}read" for each in parts)
        message = f"Lists stand side by side: {', '.join(fates)}. To read one alone, set `column`: `quantity=#…`."
        notices.append(Notice(code="side_by_side", message=message))
    return notices


def _lists_on(table: Table, chosen: dict[str, str]) -> list[Table]:
    """Whoever chooses the quantities has chosen among lists that stand side by side."""
    lists = side_by_side(table)
    if "quantity" not in chosen or len(lists) == 1:
        return lists
    if by_number := re.fullmatch(r"#([1-9]\d{0,2})", chosen["quantity"], re.ASCII):
        for each in lists:
            if any(row.text(int(by_number[1]) - 1) for row in each.rows):
                return [replace(each, part="")]
    return [table]


def _joined(main: Sheet, tables: list[Table], chosen: dict[str, str], levels: Levels | None) -> _Reading:
    others: list[Sheet] = []
    refused = []
    for table in tables:
        if _key(table) == _key(main.columns.table):
            continue
        try:
            if table.sheet == main.columns.table.sheet or not _is_aside(table):
                others += filter(None, [_further_sheet(table, main, chosen, levels)])
        except InputError as error:
            if not _is_no_list(error):
                message = f"{place_of(table)} seems to list parts too, but was left out. {error.detail}"
                refused.append(Notice(code="sheet_refused", message=message))
    return adding_sheets(main, others), refused


def read_sheets(body: bytes, options: BomOptions) -> _Reading:
    """The tables of the product, the main one first, and warnings of what was chosen."""
    chosen = options.chosen_columns(HEADINGS)
    tables: list[Table] = []
    beyond: list[str] = []

    def leftmost(table: Table) -> Columns:
        tables[:] = _lists_on(table, chosen)
        return bom_columns(tables[0], chosen)

    if options.sheet is None and is_workbook(body):
        whole, beyond = _tables(body, options)
        tables = [each for table in whole for each in _lists_on(table, chosen)]
        main = _main_sheet(tables, chosen, options.levels)
        main.columns.notices.extend(options.workbook_warnings())
        tables = _by_likelihood(tables)
    else:
        main = read_sheet(read_columns(body, options, leftmost), options.levels)
    sheets, refused = _joined(main, tables, chosen, options.levels)
    return sheets, _what_was_read(sheets, tables, beyond) + refused
