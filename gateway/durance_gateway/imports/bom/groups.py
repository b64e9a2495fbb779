"""Levels in a list made by hand: a type that marks each assembly's row, or a column that names the assembly."""

from collections.abc import Iterator
from itertools import pairwise

from durance_gateway.imports.bom.contents import variety
from durance_gateway.imports.bom.line import Line, Notes
from durance_gateway.imports.bom.multiples import count_column
from durance_gateway.imports.bom.words import WORDS, mentions
from durance_shared.tables import Columns
from durance_shared.tables.folding import fold, folded_words
from durance_shared.tables.words import NO, YES

_MOST_COLUMNS = 100
_MOST_TYPES = 12


def _after_gaps(columns: Columns, lines: list[Line]) -> list[Line]:
    """The lines that follow an empty row."""
    written = {row.number for row in columns.table.rows}
    return [line for line in lines[1:] if line.row.number - 1 not in written]


def _type_columns(columns: Columns) -> Iterator[int]:
    """Those that call some rows assemblies."""
    for column in columns.unread[:_MOST_COLUMNS]:
        types = set(columns.sample(column))
        has_types = len(types) <= _MOST_TYPES or mentions(columns.title(column), WORDS["type_heading"])
        if has_types and not WORDS["assembly_type"].isdisjoint(map(fold, types)):
            yield column


def typed_assemblies(columns: Columns, lines: list[Line]) -> list[Line]:
    """The lines that a column of types calls assemblies, or else those named so that open a block of rows."""
    for column in _type_columns(columns):
        return [line for line in lines if fold(line.row.text(column)) in WORDS["assembly_type"]]
    openers = [lines[0], *_after_gaps(columns, lines)]
    named = [line for line in openers if not WORDS["assembly_type"].isdisjoint(folded_words(line.name)[-1:])]
    return named if len(named) > 1 else []


def _opening_assemblies(columns: Columns, lines: list[Line]) -> list[Line]:
    """The typed assemblies, if each stands over its parts. A list of one level has them anywhere, with no contents."""
    assemblies = typed_assemblies(columns, lines)
    marked = set(assemblies)
    if lines[0] not in marked or lines[-1] in marked:
        return []
    if any(below in marked for line, below in pairwise(lines[1:]) if line in marked):
        return []
    # CAD may list a level's assemblies first.
    is_product = columns.text(lines[0].row, "quantity") in ("", "1")
    if lines[1] in marked:
        return assemblies if is_product and len(assemblies) > 2 else []
    return assemblies if is_product or len(assemblies) > 1 else []


def _stand_out(columns: Columns, lines: list[Line], assemblies: list[Line]) -> bool:
    """Whether more than their type says that the rows below are their parts. CAD types a list of one level too."""
    if not any(columns.text(line.row, "quantity") for line in assemblies) and "quantity" in columns:
        return True
    if any(line.item for line in lines):
        return not any(line.item for line in assemblies)
    is_set_off = set(assemblies[1:]) <= {lines[1], *_after_gaps(columns, lines)}
    are_alone_typed = any(len(columns.sample(at)) == len(assemblies) for at in _type_columns(columns))
    if len(assemblies) > 1 and (is_set_off or are_alone_typed):
        return True
    # A list of one level would have each part once.
    return len({(line.part_number, line.name) for line in lines}) < len(lines)


def _by_type(lines: list[Line], assemblies: list[Line], notes: Notes) -> list[Line]:
    marked = set(assemblies)
    contents: list[Line] = []
    for line in lines:
        if line in marked:
            contents = line.children
            notes.add("assembly_typed", line.row)
        else:
            contents.append(line)
    if lines[0].children:
        return assemblies
    # One assembly right above another is the product.
    lines[0].children = assemblies[1:]
    return lines[:1]


def _assembly_column(columns: Columns, lines: list[Line]) -> int | None:
    """One that is headed so, and sorts the lines into several groups."""
    for column in columns.unread[:_MOST_COLUMNS]:
        if fold(columns.title(column)) in WORDS["assembly_heading"] and "parent" not in columns.chosen:
            names = set(columns.sample(column))
            is_grouping = 1 < len(names) < len(lines) and variety(list(names)) > 0
            if is_grouping and not set(map(fold, names)) <= YES | NO:
                return column
    return None


def _assembly_names(columns: Columns, lines: list[Line], column: int) -> list[str]:
    """That of each line. Where a name is written only once, as in a merged cell, it holds for the rows below."""
    cells = {row.number: row.text(column) for row in columns.rows}
    if not any(name and name == below for name, below in pairwise(cells.values())):
        name = ""
        for number, cell in cells.items():
            name = cell or name
            cells[number] = name
    return [cells[line.row.number] for line in lines]


def _by_column(columns: Columns, lines: list[Line], column: int, notes: Notes) -> list[Line]:
    """A group goes under the row of its name, if that is in no group or in the first. Any other is there once."""
    names = _assembly_names(columns, lines, column)
    outer = [line for line, name in zip(lines, names, strict=True) if name in ("", names[0])]
    assemblies = {label.casefold(): line for line in outer for label in (line.name, line.part_number) if label}
    assemblies.pop(names[0].casefold(), None)
    tops = []
    for line, name in zip(lines, names, strict=True):
        if not name:
            tops.append(line)
            continue
        if name.casefold() not in assemblies and line.name == name and not columns.text(line.row, "name"):
            # A row that names only the assembly is its own, and has its quantity.
            assemblies[name.casefold()] = line
            tops.append(line)
            continue
        if name.casefold() not in assemblies:
            assemblies[name.casefold()] = Line(columns.header, "", "", name)
            tops.append(assemblies[name.casefold()])
            notes.add("assembly_unlisted", line.row)
        assemblies[name.casefold()].children.append(line)
    return tops


def _only_sorts(columns: Columns, lines: list[Line], column: int) -> bool:
    """Whether CAD numbered the rows as one level, and no assembly in the column has a row or a count."""
    items = {line.item for line in lines}
    is_exported = "part_number" in columns and "" not in items and len(items) == len(lines)
    labels = {label.casefold() for line in lines for label in (line.name, line.part_number)}
    is_listed = not labels.isdisjoint(map(str.casefold, columns.sample(column)))
    return is_exported and not is_listed and count_column(columns) is None


def has_evident_groups(columns: Columns, lines: list[Line]) -> bool:
    """Such as may be read without the user's word."""
    if assemblies := _opening_assemblies(columns, lines):
        return _stand_out(columns, lines, assemblies)
    column = _assembly_column(columns, lines)
    return column is not None and not _only_sorts(columns, lines, column)


def has_groups(columns: Columns, lines: list[Line]) -> bool:
    return bool(_opening_assemblies(columns, lines)) or _assembly_column(columns, lines) is not None


def by_groups(columns: Columns, lines: list[Line], notes: Notes) -> list[Line]:
    """The top lines of a list that `has_groups`."""
    column = _assembly_column(columns, lines)
    if (assemblies := _opening_assemblies(columns, lines)) or column is None:
        return _by_type(lines, assemblies, notes)
    columns.read_as(column, "parent")
    return _by_column(columns, lines, column, notes)
