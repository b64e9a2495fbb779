"""One table of a product, with its lines read and nested."""

from dataclasses import dataclass
from functools import cached_property

from durance_gateway.imports.bom.levels import arrange
from durance_gateway.imports.bom.line import Line, Notes
from durance_gateway.imports.bom.lines import read_lines
from durance_gateway.imports.bom.quantities import quantity
from durance_gateway.imports.bom.quantity_column import with_totals_settled
from durance_gateway.schemas.bom import Levels
from durance_shared.core.errors import InputError, quoted
from durance_shared.core.limits import MAX_NODES
from durance_shared.tables import Columns, Table
from durance_shared.tables.folding import fold


@dataclass(eq=False)
class Sheet:
    columns: Columns
    lines: list[Line]
    tops: list[Line]
    levels: Levels
    notes: Notes

    @property
    def name(self) -> str:
        return self.columns.table.part or self.columns.table.sheet or ""

    @property
    def is_export(self) -> bool:
        """Whether it has the form in which CAD or an ERP lists a whole product."""
        is_tree = any(line.children for line in self.lines) and self.levels in ("level", "item")
        return is_tree or ("part_number" in self.columns and all(line.item for line in self.lines))

    @cached_property
    def labels(self) -> set[str]:
        """The names and the part numbers, folded."""
        return {fold(label) for line in self.lines for label in (line.name, line.part_number)} - {""}


def too_many_nodes() -> InputError:
    return InputError("", f"The tree has more than {MAX_NODES:,} nodes. Split the file.", code="too_large")


def read_sheet(columns: Columns, levels: Levels | None) -> Sheet:
    if len(columns.rows) > MAX_NODES:
        raise too_many_nodes()
    notes = Notes()
    lines = read_lines(columns, notes)
    tops, levels = arrange(columns, lines, levels, notes)
    assemblies = (line for line in lines if line.children)
    has_multiples = any(quantity(columns, line, Notes(), sole_top=False) > 1 for line in assemblies)
    return Sheet(with_totals_settled(columns, has_multiples=has_multiples), lines, tops, levels, notes)


def place_of(table: Table) -> str:
    """For a message, where a file has several tables."""
    return f"Table {quoted(table.part)}" if table.part else f"Sheet {quoted(table.sheet or '')}"


def in_table(table: Table, error: InputError) -> InputError:
    return InputError(error.pointer, f"{place_of(table)}: {error.detail}", code=error.code)
