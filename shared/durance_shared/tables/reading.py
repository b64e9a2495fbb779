"""From the bytes of an upload to its columns, whatever its format."""

from collections.abc import Callable, Collection, Iterator
from itertools import islice
from typing import Annotated

from pydantic import Field

from durance_shared.core.base import Name, Options
from durance_shared.core.errors import InputError, quoted
from durance_shared.core.results import Notice
from durance_shared.core.unused import unused_warnings
from durance_shared.tables.columns import Columns
from durance_shared.tables.delimited import read_delimited, read_spaced
from durance_shared.tables.table import DecimalMark, Table, readings
from durance_shared.tables.workbook import is_workbook, read_sheets

_MOST_SHEETS_TRIED = 4


class TableOptions(Options):
    """The query parameters of every upload. They are needed only where the file leaves a doubt."""

    sheet: Name | None = None
    """The worksheet's name; the first that is visible and not empty, if absent."""
    encoding: Annotated[str, Field(max_length=40)] | None = None
    """Of a text file, such as `cp1250`; detected if absent."""
    decimal_mark: DecimalMark | None = None
    """Settles whether `1,500` is 1.5 or 1500."""
    column: Annotated[list[Name], Field(max_length=50)] = Field(default_factory=list)
    """`field=Heading`, or by number `field=#3`, for a column that is not read rightly. `field=` reads no column."""

    def workbook_warnings(self) -> list[Notice]:
        """Of the options that only a text file needs."""
        return unused_warnings([("encoding", "a workbook states its own. Leave it out.")] if self.encoding else [])

    def chosen_columns(self, fields: Collection[str]) -> dict[str, str]:
        """The heading that `column` gives to each field, or that an option such as `usage_column` does."""
        named = {field: heading for field in fields if (heading := getattr(self, f"{field}_column", None))}
        chosen = dict(named)
        for entry in self.column:
            field, sign, heading = (part.strip() for part in entry.partition("="))
            if not sign or field not in fields:
                detail = f"Write {quoted(entry)} as `field=Heading`, with one of {', '.join(fields)}."
                raise InputError("/column", detail)
            if named.get(field, heading) != heading:
                raise InputError("/column", f"`column` and `{field}_column` name different columns. Keep one of them.")
            chosen[field] = heading
        return chosen


def _tables(body: bytes, options: TableOptions) -> Iterator[Table]:
    """Each table that the file may be meant as, the likeliest first. Its format is told from its content."""
    if is_workbook(body):
        yield from islice(read_sheets(body, options.sheet), _MOST_SHEETS_TRIED)
    elif options.sheet is not None:
        raise InputError("/sheet", "This is a text file, which has no sheets. Leave out `sheet`.")
    else:
        table = read_delimited(body, options.encoding)
        yield table
        if table.rows and any(len(row.cells) == 1 for row in table.rows[:10]):
            yield read_spaced(body, options.encoding)


def read_columns(body: bytes, options: TableOptions, find: Callable[[Table], Columns]) -> Columns:
    """The first table in which `find` finds its header. A workbook may open with a cover sheet."""
    refusals = []
    for table in _tables(body, options):
        if not table.rows:
            break
        table.decimal_mark = options.decimal_mark
        try:
            columns = find(table)
        except InputError as error:
            if error.code != "column_missing":
                raise
            refusals.append(error)
            continue
        if is_workbook(body):
            columns.notices.extend(options.workbook_warnings())
        # Any sentence splits at its spaces, and one of its words may be a heading.
        if table.separator != " " or _has_figures(columns):
            return columns
    raise refusals[0] if refusals else InputError("", "The file has no rows. Send a table or a workbook as the body.")


def _has_figures(columns: Columns) -> bool:
    return any(readings(cell) for row in columns.rows[:10] for cell in row.cells)
