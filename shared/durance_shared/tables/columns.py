"""A table under its header: its cells by the field that they give, and a record of what was not read."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import takewhile
from typing import NamedTuple

from durance_shared.core.errors import InputError, first_few, quoted
from durance_shared.core.results import Notice
from durance_shared.tables.folding import fold
from durance_shared.tables.report import ColumnReport, RowLeftOut, TableReport
from durance_shared.tables.table import Row, Table, readings

_SAMPLE_ROWS = 1000


class Match(NamedTuple):
    """A column whose heading fits a key."""

    rank: int
    """The place of that heading among the key's synonyms."""
    column: int
    unit: str


@dataclass(frozen=True)
class Columns:
    """A table under its header. A column is called by its key in the synonyms, or by its index from 0."""

    table: Table
    header: Row
    rows: list[Row]
    """Those below the header."""
    indices: dict[str, int]
    units: dict[str, str]
    """What follows a title: `h` for `Life (h)`, `Life [h]` or `Life, h`. It need not be a known unit."""
    fields: list[str]
    """Every key that could have had a column."""
    chosen: frozenset[str]
    """The keys whose column the user named, or said that there is none."""
    matches: dict[str, list[Match]]
    """For each key, every column whose heading fits it, the best first."""
    notices: list[Notice]
    left_out: dict[int, RowLeftOut] = field(default_factory=dict)

    def __contains__(self, key: str) -> bool:
        return key in self.indices

    @property
    def warnings(self) -> list[Notice]:
        return self.table.warnings + self.notices

    @cached_property
    def unread(self) -> list[int]:
        """The columns that hold something and have no key."""
        rows = [self.header, *self.rows]
        others = set(range(max(len(row.cells) for row in rows))) - set(self.indices.values())
        if not others:
            return []
        filled = {index for row in rows for index, cell in enumerate(row.cells) if cell and cell.strip()}
        return sorted(filled & others)

    def reassigned(self, **columns: int | None) -> "Columns":
        """With these keys on other columns, or with None on none. A column takes its unit along."""
        moved = {key: column for key, column in columns.items() if column is not None}
        kept = {key: index for key, index in self.indices.items() if key not in columns and index not in moved.values()}
        indices = kept | moved
        units = {match.column: match.unit for matches in self.matches.values() for match in matches if match.unit}
        return replace(self, indices=indices, units={key: units[at] for key, at in indices.items() if at in units})

    def sample(self, column: str | int) -> list[str]:
        """The first cells of a column that hold something, from which to tell what it is."""
        index = self._index(column)
        return [text for row in self.rows[:_SAMPLE_ROWS] if (text := row.text(index))]

    def shown(self, column: str | int) -> str:
        """The column for a message: its heading, or else its number."""
        return quoted(title, 40) if (title := self.title(column)) else f"#{self._index(column) + 1}"

    def read_as(self, column: int, key: str) -> None:
        """Gives an unread column to a key, once the rows have shown what it is."""
        self.unread.remove(column)
        self.indices[key] = column

    def leave_out(self, row: Row, reason: str) -> None:
        self.left_out[row.number] = RowLeftOut(number=row.number, reason=reason, text=" | ".join(row.texts())[:100])

    def report(self, also_read: Mapping[int, str] | None = None) -> TableReport:
        """`also_read` gives the field of each column that was read without a key."""
        for row in takewhile(lambda row: row.number < self.header.number, self.table.rows):
            self.leave_out(row, "above_header")
        read = {index: key for key, index in self.indices.items()} | dict(also_read or {})
        indices = sorted({*read, *self.unread})
        return TableReport(
            sheet=self.table.sheet,
            header_row=self.header.number,
            columns=[ColumnReport(number=at + 1, heading=self.title(at), field=read.get(at)) for at in indices],
            fields=self.fields,
            rows_left_out=[self.left_out[number] for number in sorted(self.left_out)],
        )

    def _index(self, column: str | int) -> int:
        return column if isinstance(column, int) else self.indices[column]

    def title(self, column: str | int) -> str:
        return self.header.text(self._index(column))

    def text(self, row: Row, key: str) -> str:
        """Empty if there is no such column."""
        return row.text(self.indices[key]) if key in self.indices else ""

    def word(self, row: Row, key: str) -> str:
        """The cell, for looking up among words: folded, or if it is a number, with its sign and no needless zeros."""
        text = self.text(row, key)
        return f"{min(meanings.values()):g}" if (meanings := readings(text)) else fold(text)

    def number(self, row: Row, column: str | int, text: str | None = None) -> float:
        """The cell, or `text` taken from it, as a finite number."""
        index = self._index(column)
        text = row.text(index) if text is None else text
        values = self.table.values(text, index)
        if len(values) == 1 and math.isfinite(values[0]):
            return values[0]
        if len(values) > 1:
            detail = f"{quoted(text)} could be {values[0]:g} or {values[1]:g}. Set `decimal_mark` to point or comma."
        elif text.startswith("="):
            detail = f"the formula {quoted(text)} has no stored result. Open the file in a spreadsheet and save it."
        else:
            detail = f"{quoted(text)} is not a number. Correct it." if text else "the cell is empty. Give a number."
        raise self.error(row, column, detail)

    def error(self, row: Row, column: str | int, detail: str) -> InputError:
        """A refusal that names the cell."""
        shown = quoted(title) if (title := self.title(column)) else self._index(column) + 1
        return InputError("", f"Row {row.number}, column {shown}: {detail}")


def rows_named(numbers: Sequence[int]) -> str:
    """Such as `rows 3, 4`, for a message."""
    return f"row{'s' if len(numbers) > 1 else ''} {first_few(numbers, str)}"
