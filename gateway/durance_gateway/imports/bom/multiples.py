"""Assemblies of a hand-made list that are there several times, by a title such as `Leg (x4)` or by a column."""

from durance_gateway.imports.bom.line import Line, Notes
from durance_gateway.imports.bom.quantities import quantity
from durance_gateway.imports.bom.sections import name_and_count, sections
from durance_gateway.imports.bom.words import WORDS
from durance_shared.core.errors import InputError
from durance_shared.core.limits import MAX_QUANTITY
from durance_shared.tables import Columns, Row
from durance_shared.tables.folding import fold

_MOST_COLUMNS = 100
_COUNT = "assembly_quantity"


def _may_be_totals(columns: Columns, lines: list[Line], count: int) -> bool:
    """Under `Leg (x4)`, 4 feet and 8 pins may be those of all four legs. 1 foot cannot be."""
    return all(quantity(columns, line, Notes(), sole_top=False) % count == 0 for line in lines)


def counted_sections(columns: Columns, lines: list[Line]) -> list[tuple[Row, Line]]:
    """Each title that gives a count, with the assembly that it stands for."""
    found = []
    for section in sections(columns, lines):
        for row in section.titles:
            name, count = name_and_count(row.texts()[0])
            if count > 1:
                found.append((row, Line(columns.header, "", "", name, section.lines, count=count)))
                break
    return found


def by_counted_sections(columns: Columns, lines: list[Line], notes: Notes, *, is_asked: bool) -> list[Line]:
    """The top lines of a flat list. Quantities that may be totals stay as they are, unless that `is_asked` for."""
    owners: dict[Line, Line] = {}
    for row, assembly in counted_sections(columns, lines):
        if not is_asked and _may_be_totals(columns, assembly.children, assembly.count):
            notes.add("title_count_ignored", row)
        else:
            notes.add("title_count_applied", row)
            owners |= dict.fromkeys(assembly.children, assembly)
    return list(dict.fromkeys(owners.get(line, line) for line in lines))


def count_column(columns: Columns) -> int | None:
    """The user's choice, or else one that is headed like `Assembly qty`."""
    if _COUNT in columns.chosen:
        return columns.indices.get(_COUNT)
    headed = (at for at in columns.unread[:_MOST_COLUMNS] if fold(columns.title(at)) in WORDS["assembly_count"])
    return next((column for column in headed if columns.sample(column)), None)


def _count_by_name(columns: Columns, assembly: Line, notes: Notes) -> None:
    name, count = name_and_count(assembly.name)
    if count == 1:
        return
    if _may_be_totals(columns, assembly.children, count):
        notes.add("title_count_ignored", assembly.children[0].row)
    else:
        assembly.name = name
        assembly.count = count
        notes.add("title_count_applied", assembly.children[0].row)


def _count_in(columns: Columns, column: int, assembly: Line) -> int | None:
    """None if the column differs within the assembly, or has no count, and so means something else."""
    cells = {line.row.text(column) for line in assembly.children} - {""} or {"1"}
    figures = {figure for cell in cells for figure in columns.table.values(cell, column) or [0.0]}
    count = figures.pop()
    return int(count) if not figures and count.is_integer() and 1 <= count <= MAX_QUANTITY else None


def count_assemblies(columns: Columns, tops: list[Line], notes: Notes) -> None:
    """Gives its count to each assembly that has no row of its own."""
    assemblies = [line for line in tops if line.row is columns.header and line.children]
    column = count_column(columns)
    counts = [] if column is None else [_count_in(columns, column, assembly) for assembly in assemblies]
    if column is not None and counts and all(counts):
        if _COUNT not in columns:
            columns.read_as(column, _COUNT)
        for assembly, count in zip(assemblies, counts, strict=True):
            assembly.count = count or 1
    elif _COUNT in columns:
        detail = f"{columns.shown(_COUNT)} must give one whole number for each assembly that another column names."
        raise InputError("/column", f"{detail} Correct it, or set `column` to `parent=` and that column's heading.")
    else:
        for assembly in assemblies:
            _count_by_name(columns, assembly, notes)
