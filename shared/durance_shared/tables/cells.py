"""A workbook's sheets, and their cells as text."""

import datetime
import re
from collections.abc import Callable
from typing import Any, NamedTuple

from durance_shared.tables.table import Dated, Numeric, Row

_DEEPEST_INDENT = 64


class Sheet(NamedTuple):
    name: str
    is_visible: bool
    read: Callable[[], list[Row]]
    """Gives the rows that are not empty."""


class CellFormat(NamedTuple):
    """What a cell shows besides its value."""

    indent: int = 0
    """In steps."""
    digits: int = 0
    """To which a whole number is filled with zeros. That is how a sheet keeps the leading zeros of a part number."""
    error: str = ""
    """Such as `#REF!`, which must not be taken for an empty cell."""


PLAIN = CellFormat()


def zeros_in(number_format: str) -> int:
    return 0 if number_format.strip("0") else len(number_format)


def plain_texts(values: list[Any]) -> list[str]:
    """`cell_text` of each value, with no call for the usual kinds, which take a large share of a workbook's time."""
    return [
        Numeric(repr(value).removesuffix(".0"))
        if type(value) is float
        else value
        if type(value) is str and "_x" not in value
        else cell_text(value)
        for value in values
    ]


def cell_text(value: object, form: CellFormat = PLAIN) -> str:
    """The text of a cell.

    >>> cell_text(42.0, CellFormat(digits=4)), cell_text("Shaft", CellFormat(indent=1))
    ('0042', '    Shaft')
    """
    if form.error or value is None:
        return form.error
    if isinstance(value, str):
        text = re.sub("_x000[9AD]_", " ", value) if "_x" in value else value
        return "    " * min(form.indent, _DEEPEST_INDENT) + text if text else ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return Dated(str(value).removesuffix(" 00:00:00"))
    text = str(value).removesuffix(".0")
    return Numeric(text.zfill(form.digits) if form.digits and text.isdecimal() else text)
