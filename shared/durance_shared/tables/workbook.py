"""xlsx, xls and ods workbooks, read by calamine, and the choice of a sheet."""

import io
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from durance_shared.core.errors import InputError, quoted
from durance_shared.core.results import Notice
from durance_shared.tables.cell_formats import Formats, ods_formats, xls_formats
from durance_shared.tables.cells import Sheet, cell_text, plain_texts
from durance_shared.tables.styled_xlsx import needs_styles, styled_sheets
from durance_shared.tables.table import MAX_CELLS, Row, Table, too_many_cells

MAX_UNPACKED_BYTES = 256 * 1024 * 1024
_MOST_SHEETS = 20
_XLS = b"\xd0\xcf\x11\xe0"
_ZIP = b"PK\x03\x04"

SheetReader = Callable[[], list[Row]]


def is_workbook(body: bytes) -> bool:
    return body.startswith((_XLS, _ZIP))


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except PasswordError:
        raise InputError("", "The workbook has a password. Save it without one.") from None
    except BaseException:
        # A damaged file fails in a dozen unrelated ways, and a panic in calamine is no Exception.
        detail = "This is not an xlsx, xls or ods workbook, or it is damaged. Save it again as xlsx or CSV."
        raise InputError("", detail) from None


def _formats(body: bytes, name: str, height: int, width: int) -> Formats:
    if body.startswith(_XLS):
        return xls_formats(body, name)
    if "content.xml" in zipfile.ZipFile(io.BytesIO(body)).namelist():
        return ods_formats(body, name, height, width)
    return {}


def _rows(body: bytes, book: CalamineWorkbook, name: str) -> list[Row]:
    sheet = book.get_sheet_by_name(name)
    if sheet.end is None:
        return []
    height = sheet.end[0] + 1
    width = sheet.end[1] + 1
    if height * width > MAX_CELLS:
        raise too_many_cells()
    values = sheet.to_python(skip_empty_area=False)
    texts = list(map(plain_texts, values))
    # Each look at the formats parses the whole file, and a product's workbook has many sheets of headings alone.
    formats = _formats(body, name, height, width) if height > 1 else {}
    for (row, column), form in formats.items():
        if row < height and column < width:
            texts[row][column] = cell_text(values[row][column], form)
    for cells in texts:
        while cells and not cells[-1]:
            cells.pop()
    return [Row(number, cells) for number, cells in enumerate(texts, 1) if "".join(cells).strip()]


def _open(body: bytes) -> CalamineWorkbook:
    try:
        return CalamineWorkbook.from_filelike(io.BytesIO(body))
    except CalamineError:
        if not body.startswith(_ZIP):
            raise
    # Some office suites write time stamps into the archive that calamine rejects and zipfile passes over.
    archive = zipfile.ZipFile(io.BytesIO(body))
    repacked = io.BytesIO()
    with zipfile.ZipFile(repacked, "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            copy.writestr(name, archive.read(name))
    return CalamineWorkbook.from_filelike(io.BytesIO(repacked.getvalue()))


def _sheets(body: bytes) -> list[Sheet]:
    if body.startswith(_ZIP):
        archive = zipfile.ZipFile(io.BytesIO(body))
        # zipfile never unpacks a member past its declared size, so the sum is a true bound.
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            detail = f"The workbook unpacks to more than {MAX_UNPACKED_BYTES >> 20} MiB. Save the one sheet as CSV."
            raise InputError("", detail, code="too_large")
        if "content.xml" not in archive.namelist() and needs_styles(archive):
            return styled_sheets(body)
    book = _open(body)
    return [
        Sheet(sheet.name, sheet.visible == SheetVisibleEnum.Visible, partial(_rows, body, book, sheet.name))
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    ]


def _reader(sheet: Sheet) -> SheetReader:
    @cache
    def rows() -> list[Row]:
        with _refusing_damage():
            return sheet.read()

    return rows


def open_sheets(body: bytes) -> dict[str, SheetReader]:
    """Every sheet by its name, hidden or not. Each is read when it is first asked for."""
    with _refusing_damage():
        return {sheet.name: _reader(sheet) for sheet in _sheets(body)}


def visible_sheets(body: bytes) -> dict[str, SheetReader]:
    """Like `open_sheets`, without the hidden ones."""
    with _refusing_damage():
        return {sheet.name: _reader(sheet) for sheet in _sheets(body) if sheet.is_visible}


def read_sheets(body: bytes, name: str | None) -> Iterator[Table]:
    """The named sheet, or else each that is visible and not empty, with a warning that names the others."""
    with _refusing_damage():
        sheets = _sheets(body)
    readers = {sheet: _reader(sheet) for sheet in sheets}
    if name is not None:
        named = [sheet for sheet in sheets if sheet.name.strip().casefold() == name.strip().casefold()]
        if not named:
            names = ", ".join(quoted(sheet.name) for sheet in sheets[:_MOST_SHEETS])
            raise InputError("/sheet", f"There is no sheet {quoted(name)}. Choose from {names}.")
        yield Table(readers[named[0]](), sheet=named[0].name)
        return
    visible = [sheet for sheet in sheets if sheet.is_visible][:_MOST_SHEETS]
    filled = [sheet for sheet in visible if readers[sheet]()]
    for sheet in filled:
        others = " or ".join(quoted(other.name) for other in filled if other is not sheet)
        notice = Notice(
            code="other_sheets", message=f"Sheet {quoted(sheet.name)} was read. Set `sheet` to read {others}."
        )
        yield Table(readers[sheet](), warnings=[notice] if others else [], sheet=sheet.name)
