"""A table's rows, and its cells read as numbers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from durance_shared.core.errors import InputError, quoted
from durance_shared.core.results import Notice
from durance_shared.tables.words import split_number, unit_named

MAX_CELLS = 5_000_000
DecimalMark = Literal["point", "comma"]

_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f\u00ad\u200b\u200e\u200f\u2060\ufeff\ufffe\uffff]")
_AS_ASCII = str.maketrans("−－＋．，０１２３４５６７８９", "--+.,0123456789")
_MARKS: dict[DecimalMark, str] = {"point": ".,", "comma": ",."}
_READINGS = {
    mark: (
        re.compile(
            rf"[+-]?(?:[1-9]\d{{0,2}}(?:[ '’{group}]\d{{3}})+|\d+|(?=[{sign}]\d))(?:[{sign}]\d*)?(?:[eE][+-]?\d+)?",
            re.ASCII,
        ),
        str.maketrans(sign, ".", f" '’{group}"),
    )
    for mark, both in _MARKS.items()
    for sign, group in [tuple(both)]
}


class Numeric(str):
    """The text of a workbook's numeric cell. Its decimal mark is a point, and 1.10 has become 1.1."""

    __slots__ = ()


class Dated(str):
    """The ISO text of a workbook's date cell."""


def tidy(cell: str) -> str:
    """Without padding or invisible characters, and with each run of white space as one space."""
    return cell if type(cell) is not str else " ".join(_INVISIBLE.sub("", cell).split())


class Row(NamedTuple):
    number: int
    """As a spreadsheet shows it, from 1."""
    cells: Sequence[str]
    """As written. A workbook cell's indent stands as four leading spaces a step."""

    def text(self, column: int) -> str:
        return tidy(self.cells[column]) if column < len(self.cells) else ""

    def texts(self) -> list[str]:
        """The cells that hold something."""
        return [text for cell in self.cells if cell and (text := tidy(cell))]

    def indent(self, column: int) -> int:
        """The number of spaces that lead the cell."""
        cell = self.cells[column].expandtabs(4) if column < len(self.cells) else ""
        return len(cell) - len(cell.lstrip())


def too_many_cells() -> InputError:
    return InputError("", f"The table has more than {MAX_CELLS:,} cells. Delete what is not needed.", code="too_large")


def readings(text: str) -> dict[DecimalMark, float]:
    """What the text means under each decimal mark that it fits."""
    if not text.isascii():
        text = text.translate(_AS_ASCII)
    return {mark: float(text.translate(plain)) for mark, (form, plain) in _READINGS.items() if form.fullmatch(text)}


@dataclass
class Table:
    rows: list[Row]
    separator: str | None = None
    """None for a workbook, and a space for columns that are set apart by spaces."""
    warnings: list[Notice] = field(default_factory=list)
    sheet: str | None = None
    decimal_mark: DecimalMark | None = None
    part: str = ""
    """The name of one of several tables that stand side by side."""
    _marks: dict[int | None, set[DecimalMark]] = field(default_factory=dict)

    def values(self, text: str, column: int) -> list[float]:
        """What `text`, from this column, can mean: no number, one, or two if its decimal mark stays in doubt."""
        if text.isascii() and text.isdecimal():
            return [float(text)]
        if isinstance(text, Numeric) and text[-1:].isdecimal():
            return [float(text)]
        meanings = readings(text)
        if len(set(meanings.values())) > 1 and (mark := self._mark(column, text)):
            return [meanings[mark]]
        return sorted(set(meanings.values()))

    def _mark(self, column: int, text: str) -> DecimalMark | None:
        """The decimal mark of a number such as 1,500, from the numbers around it."""
        if self.decimal_mark:
            return self.decimal_mark
        if marks := self._marks_in(column):
            return next(iter(marks)) if len(marks) == 1 else None
        # A point in another column proves nothing: it may be in an item number.
        if "comma" in self._marks_in(None):
            return "comma" if "," in text else None
        if "." not in text or self.separator == ";":
            return None
        # Commas separate cells only where the point is the decimal mark. Tabs and workbooks are used everywhere.
        if self.separator != "," and all(notice.code != "decimal_mark_guessed" for notice in self.warnings):
            message = f"The point in {quoted(text)} was read as a decimal mark. If it is not one, set `decimal_mark`."
            self.warnings.append(Notice(code="decimal_mark_guessed", message=message))
        return "point"

    def _marks_in(self, column: int | None) -> set[DecimalMark]:
        """The decimal marks that the unambiguous numbers of a column use; with None, those of the whole table."""
        if column not in self._marks:
            span = slice(None) if column is None else slice(column, column + 1)
            cells = {cell for row in self.rows for cell in row.cells[span] if type(cell) is str}
            texts = [tidy(cell) for cell in cells if "," in cell or "." in cell]
            if column is not None:
                texts += [number for number, unit in map(split_number, texts) if number and unit_named(unit)]
            self._marks[column] = {mark for meanings in map(readings, texts) if len(meanings) == 1 for mark in meanings}
        return self._marks[column]
