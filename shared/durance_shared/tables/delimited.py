"""Text tables: the encoding, the separator and the quotes."""

import csv
import io
import json
import re
from collections.abc import Iterator
from itertools import islice

from durance_shared.core.errors import InputError, quoted
from durance_shared.core.results import Notice
from durance_shared.tables.code_pages import code_page
from durance_shared.tables.table import MAX_CELLS, Row, Table, readings, too_many_cells

# In order of preference: a comma is the likeliest to be there for another reason.
_SEPARATORS = "\t;|,"
_SAMPLE = 100_000
# How an export stops a spreadsheet from turning 1.10 into 1.1.
_AS_TEXT = re.compile(r'^="([^"]*)"$')
# A quoted cell, a number with its unit, or a word with the unit in brackets that follows it.
_SPACED = re.compile(r'"[^"]*"|[\d.,]+ (?:h|km|mi|cycles?|[mµu]m)(?!\S)|\S+(?: [(\[][^()\[\]]{1,30}[)\]])?')
# Some programs fill a cell or a file to a fixed length with NUL.
_PADDING = re.compile(r'(?<!\x00)\x00++(?=[\t;|,"\r\n\x1a]|$)')


def _mostly_utf_8(body: bytes) -> bool:
    """Then it is damaged or mixed, which no code page would cure."""
    text = body.decode(errors="replace")
    return len(text) - len(text.encode("ascii", "ignore")) > 2 * text.count("\ufffd")


def decode_text(body: bytes, encoding: str | None) -> tuple[str, list[Notice]]:
    """The text with plain line ends, and a warning if its encoding was guessed."""
    name = encoding or json.detect_encoding(body)
    warnings = []
    try:
        try:
            text = body.decode(name)
        except UnicodeDecodeError:
            if encoding or name != "utf-8" or _mostly_utf_8(body):
                raise
            name = code_page(body)
            text = body.decode(name)
            message = f"The file is not UTF-8, and was read as {name}. If its text looks wrong, set `encoding`."
            warnings.append(Notice(code="encoding_guessed", message=message))
        text.encode()
    except (LookupError, ValueError) as error:
        if not isinstance(error, UnicodeDecodeError):
            raise InputError("/encoding", f"{quoted(name)} is not a text encoding. Use one such as cp1251.") from None
        line = body.count(b"\n", 0, error.start) + 1
        raise InputError("", f"Line {line} is not {name} text. Save the file as UTF-8, or set `encoding`.") from None
    text = text.lstrip("\ufeff")
    if "\x00" in text or "\x1a" in text:
        text = _PADDING.sub("", text).rstrip("\x00\x1a")
    if "\x00" in text:
        raise InputError("", "This is not a text table or a workbook. Save it as CSV in UTF-8, or as xlsx.")
    return text.replace("\r\n", "\n").replace("\r", "\n"), warnings


def _records(text: str, separator: str) -> Iterator[list[str]]:
    """The cells of each row."""
    # The csv module takes a quote for one only if no space stands between it and the separator.
    padded = rf'(?<![^{separator}\n])( *+)"((?:[^"]|"")*+)" *+(?![^{separator}\n])'
    return csv.reader(io.StringIO(re.sub(padded, r'"\1\2"', text) if '"' in text else text), delimiter=separator)


def _separator(text: str) -> str:
    """The one that splits the most rows."""

    def split(separator: str) -> list[list[str]]:
        return [cells for cells in islice(_records(text[:_SAMPLE], separator), 500) if len(cells) > 1]

    separator = max(_SEPARATORS, key=lambda separator: len(split(separator)))
    # A heading with no comma, over numbers with one, is one column with decimal commas.
    numbers = all(re.fullmatch(r"[+-]?[\d\s.]+,\d+([eE][+-]?\d+)?\s*", ",".join(cells)) for cells in split(","))
    return ";" if separator == "," and numbers and text.lstrip('" \n')[:1].isalpha() else separator


def read_delimited(body: bytes, encoding: str | None) -> Table:
    """A CSV or TSV file. The separator is detected, and so is the encoding unless it is given."""
    text, warnings = decode_text(body, encoding)
    if declared := re.match(r'"?sep=([\t;|,])"?[\t;|,]*(?=\n)', text, re.IGNORECASE):
        text = text[declared.end() :]
    separator = declared[1] if declared else _separator(text)
    if text.count(separator) + text.count("\n") > MAX_CELLS:
        raise too_many_cells()
    rows = []
    number = 0
    try:
        for number, cells in enumerate(_records(text + "\n", separator), 1):
            if (joined := "".join(cells)).strip():
                rows.append(Row(number, [_AS_TEXT.sub(r"\1", cell) for cell in cells] if '="' in joined else cells))
                if "\n" in joined:
                    _check_quotes(rows, separator, text)
    except csv.Error:
        raise _open_quote(number + 1) from None
    return Table(rows, separator, warnings)


def read_spaced(body: bytes, encoding: str | None) -> Table:
    """A text file whose columns are set apart by spaces: by two or more, if most rows have such gaps throughout."""
    text, warnings = decode_text(body, encoding)
    if text.count(" ") + text.count("\n") > MAX_CELLS:
        raise too_many_cells()
    lines = {number: line.removeprefix("# ").strip() for number, line in enumerate(text.split("\n"), 1)}
    wide = [Row(number, re.split(r"\s{2,}|\t", line)) for number, line in lines.items() if line]
    if len({len(row.cells) for row in wide[len(wide) // 3 :]}) == 1 and all(len(row.cells) > 1 for row in wide[-1:]):
        width = len(wide[-1].cells)
        if any(len(row.cells) == width and not any(map(readings, row.cells)) for row in wide):
            return Table(wide, " ", warnings)
    rows = [Row(row.number, [cell.strip('"') for cell in _SPACED.findall(lines[row.number])]) for row in wide]
    return Table(rows, " ", warnings)


def _open_quote(number: int) -> InputError:
    detail = 'a cell opens a quote and runs on into the next rows. Close it, and write a quote inside a cell as "".'
    return InputError("", f"Row {number}: {detail}")


def _check_quotes(rows: list[Row], separator: str, text: str) -> None:
    """A line break in a cell is fine, but not a stray quote that swallows rows."""
    row = rows[-1]
    width = max(len(recent.cells) for recent in rows[-3:])
    for cell in row.cells:
        if "\n" in cell:
            # A comma and a space is punctuation.
            swallowed = len(re.findall(rf"[{separator}](?![ \n])", cell)) >= max(width - 1, 1)
            if swallowed or (cell.endswith("\n") and text.endswith(cell[:-1])):
                raise _open_quote(row.number)
