"""The look of a sheet: headings, widths, help, and lists to choose from. openpyxl loads only when one is written."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from durance_gateway.workbook.cells import Cell
from durance_shared.core.errors import Fault
from durance_shared.core.stopping import while_wanted
from durance_shared.web.faults import refusal

MOST_ROWS = 1_000_000
_LONGEST_NAME = 31
_LONGEST_CELL = 32_767
_LONGEST_RULE = 255
_ROOM_TO_GROW = 2000
"""Rows under the last, which get the same lists and help."""
_TEXT = "@"
_STYLES = {"heading": ("FFFFFF", "1F4E79"), "spare": ("404040", "E3E6EA"), "bold": ("000000", None)}


class Field(NamedTuple):
    """A column of a table, or a row of a form."""

    heading: str
    help: str = ""
    choices: Sequence[str] = ()
    is_closed: bool = False
    """Only the choices are valid."""
    is_text: bool = False
    is_spare: bool = False
    names_part: bool = False


def _letter(number: int) -> str:
    from openpyxl.utils import get_column_letter

    return get_column_letter(number)


def _width(field: Field, cells: Sequence[Cell | None]) -> int:
    """A heading may take three lines."""
    needs = [
        9,
        len(field.heading) // 3 + 4,
        *map(len, field.heading.split()),
        *(len(str(cell or "")) for cell in cells),
    ]
    return min(max(needs) + 3, 45)


class Book:
    """A write-only openpyxl workbook, whose sheets are written one after another."""

    def __init__(self, workbook: Any, part_count: int) -> None:
        self._workbook = workbook
        self._taken = {name.lower() for name in workbook.sheetnames}
        self._lists: dict[tuple[str, ...], str] = {}
        self._lists_name = self.reserve("Lists")
        self._part_ids = f"Parts!$A$2:$A${min(part_count, MOST_ROWS) + _ROOM_TO_GROW}"
        self._styles: dict[tuple[str | None, bool, bool], Any] = {}

    def reserve(self, wanted: str) -> str:
        """A name that no other sheet has, and that is short enough."""
        name = wanted[:_LONGEST_NAME].strip()
        number = 1
        while name.lower() in self._taken:
            number += 1
            name = f"{wanted[: _LONGEST_NAME - len(str(number)) - 1].strip()} {number}"
        self._taken.add(name.lower())
        return name

    def _sheet(self, name: str, widths: Sequence[int], is_shown: bool = True) -> Any:
        sheet = self._workbook.create_sheet(name)
        sheet.sheet_state = "visible" if is_shown else "hidden"
        sheet.page_setup.orientation = "landscape"
        for number, width in enumerate(widths, 1):
            sheet.column_dimensions[_letter(number)].width = width
        return sheet

    def _cell(self, sheet: Any, value: Cell | None, style: str | None = None, is_text: bool = False) -> Any:
        from openpyxl.cell import WriteOnlyCell

        if isinstance(value, str) and len(value) > _LONGEST_CELL:
            detail = f"A text needs more than the {_LONGEST_CELL:,} characters of a cell. Shorten it: {value[:40]}"
            raise refusal([Fault(pointer="", detail=detail)], "too_large")
        is_risky = isinstance(value, str) and not value[:1].isalnum()
        if not (style or is_risky or (is_text and value is not None)):
            return value
        cell: Any = WriteOnlyCell(sheet, value)
        if isinstance(value, str):
            cell.data_type = "s"
        key = (style, is_text, is_risky)
        if key not in self._styles:
            _set_style(cell, *key)
            self._styles[key] = cell._style
        # Looking a style up for each cell takes several times as long as writing the cell.
        cell._style = self._styles[key]
        return cell

    def _source(self, choices: Sequence[str]) -> str:
        inline = f'"{",".join(choices)}"'
        if len(inline) <= _LONGEST_RULE:
            return inline
        column = self._lists.setdefault(tuple(choices), _letter(len(self._lists) + 1))
        return f"'{self._lists_name}'!${column}$1:${column}${len(choices)}"

    def _add_rule(self, sheet: Any, field: Field, cells: str) -> None:
        from openpyxl.worksheet.datavalidation import DataValidation

        if not (field.choices or field.help):
            return
        rule = DataValidation(sqref=cells, allow_blank=True)
        if field.choices or field.names_part:
            rule.type = "list"
            rule.formula1 = self._part_ids if field.names_part else self._source(field.choices)
            rule.showErrorMessage = field.is_closed
        if field.help:
            rule.prompt = field.help if len(field.help) <= _LONGEST_RULE else field.help[: _LONGEST_RULE - 1] + "…"
            rule.showInputMessage = True
        sheet.data_validations.append(rule)

    def add_table(
        self, name: str, fields: list[Field], rows: list[list[Cell | None]], *, bold: Collection[int], is_shown: bool
    ) -> None:
        widths = [_width(field, [row[place] for row in rows[:200]]) for place, field in enumerate(fields)]
        sheet = self._sheet(name, widths, is_shown)
        sheet.freeze_panes = "B2"
        sheet.row_dimensions[1].height = 48
        for letter, field in zip(map(_letter, range(1, len(fields) + 1)), fields, strict=True):
            self._add_rule(sheet, field, f"{letter}2:{letter}{len(rows) + _ROOM_TO_GROW}")
            if field.is_text:
                # So that a new ID such as 4.10 is neither a number nor a date.
                sheet.column_dimensions[letter].number_format = _TEXT
        sheet.append([self._cell(sheet, field.heading, "spare" if field.is_spare else "heading") for field in fields])
        for number, row in enumerate(while_wanted(rows)):
            style = "bold" if number in bold else None
            pairs = zip(row, fields, strict=True)
            sheet.append(
                [cell if cell is None else self._cell(sheet, cell, style, field.is_text) for cell, field in pairs]
            )

    def add_form(self, name: str, fields: list[Field], cells: list[Cell | None]) -> None:
        sheet = self._sheet(name, (30, 26, 110))
        sheet.freeze_panes = "A2"
        for number, field in enumerate(fields, 2):
            self._add_rule(sheet, field._replace(help=""), f"B{number}")
        sheet.append([self._cell(sheet, heading, "heading") for heading in ("Field", "Value", "Help")])
        for field, cell in zip(fields, cells, strict=True):
            label = self._cell(sheet, field.heading, None if cell is None else "bold")
            sheet.append(
                [label, self._cell(sheet, cell, "value", field.is_text), self._cell(sheet, field.help or None, "help")]
            )

    def add_guide(
        self,
        name: str,
        mark: str,
        advice: Sequence[str],
        headings: Sequence[str],
        sheets: list[tuple[str, str, str, bool]],
    ) -> None:
        """`sheets` has the name of each, what it holds, a remark, and whether it is shown."""
        sheet = self._sheet(name, (32, 40, 80))
        sheet.append([self._cell(sheet, mark, "bold")])
        for line in (*advice, None):
            sheet.append([line])
        sheet.append([self._cell(sheet, heading, "heading") for heading in (*headings, "Note")])
        for title, holds, remark, is_shown in sheets:
            note = self._cell(sheet, (remark if is_shown else f"Hidden. {remark}".strip()) or None, "help")
            sheet.append([self._cell(sheet, title, "bold" if is_shown else None), holds, note])

    def add_lists(self) -> None:
        """The lists that are too long for a rule of their own."""
        sheet = self._sheet(self._lists_name, (), is_shown=False)
        for row in range(max(map(len, self._lists), default=0)):
            sheet.append([choices[row] if row < len(choices) else None for choices in self._lists])


def _set_style(cell: Any, style: str | None, is_text: bool, is_risky: bool) -> None:
    from openpyxl.styles import Alignment, Border, Font, PatternFill, Side

    # The prefix keeps it text even after the user edits the cell.
    cell.quotePrefix = is_risky
    if is_text:
        cell.number_format = _TEXT
    if style == "help":
        cell.font = Font(name="Calibri", size=10, color="595959")
    elif style == "value":
        line = Side(style="thin", color="BFBFBF")
        cell.border = Border(line, line, line, line)
        cell.alignment = Alignment(horizontal="left")
    elif style:
        ink, paper = _STYLES[style]
        cell.font = Font(name="Calibri", size=11, bold=style != "spare", color=ink)
        if paper:
            cell.fill = PatternFill("solid", fgColor=paper)
            cell.alignment = Alignment(wrap_text=True, vertical="center")
