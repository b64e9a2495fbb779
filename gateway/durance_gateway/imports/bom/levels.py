"""Puts each line under its parent. Each way of doing so fills in `children` and returns the top lines."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise

from durance_gateway.imports.bom.groups import by_groups, has_evident_groups, has_groups, typed_assemblies
from durance_gateway.imports.bom.item_numbers import DOTTED, by_item, by_path, delimiter, item_number, restore_items
from durance_gateway.imports.bom.line import Line, Notes
from durance_gateway.imports.bom.lists import captions, under_captions
from durance_gateway.imports.bom.multiples import by_counted_sections, count_assemblies, counted_sections
from durance_gateway.imports.bom.parents import by_parent, nested_lists
from durance_gateway.imports.bom.words import LABELS, WORDS, given
from durance_gateway.schemas.bom import Levels
from durance_shared.core.errors import InputError, quoted
from durance_shared.tables import Columns
from durance_shared.tables.folding import fold

_SAMPLE_ROWS = 200
_ROWS_FOR_A_SLIP = 8
_BULLET = re.compile(r"\.\.|[-–>•]+ |[└├│↳]")
_LEVEL = re.compile(r"(?:[.…_*> ]*|[Ll](?:evel)? ?)(\d{1,9})(?:[.,]0+)?", re.ASCII)


def _nest(lines: list[Line], depths: Iterable[int]) -> list[Line]:
    """Each line goes under the nearest line above it that is one level shallower."""
    open_lists: list[list[Line]] = [[]]
    for line, depth in zip(lines, depths, strict=True):
        if depth < 0:
            raise line.error("its level is above the first row's. List each assembly before its parts.")
        if depth >= len(open_lists):
            raise line.error("it is more than one level below the row above. Correct its level, or add its assembly.")
        open_lists[depth].append(line)
        open_lists[depth + 1 :] = [line.children]
    return open_lists[0]


def _by_level(columns: Columns, lines: list[Line], notes: Notes) -> list[Line]:
    cells = [item_number(columns.text(line.row, "level")) for line in lines]
    matches = [_LEVEL.fullmatch(cell) for cell in cells]
    if not all(matches) and all(map(DOTTED.fullmatch, cells)):
        # A column headed Level may hold 1, 1.1, 1.2.
        return by_path(columns, lines, cells, notes)[0]
    levels = []
    for line, cell, match in zip(lines, cells, matches, strict=True):
        if match is None:
            raise line.error(f"the level {quoted(cell)} is not a whole number. Correct it.")
        levels.append(int(match[1]))
    restore_items(lines, notes)
    return _nest(lines, (level - levels[0] for level in levels))


def _check_agreement(columns: Columns, lines: list[Line]) -> None:
    """A file that gives its levels twice must give the same ones."""
    items = {line.item for line in lines}
    labels = {label.casefold() for line in lines for label in (line.item, line.part_number, line.name)} - {""}
    parents = {child: line for line in lines for child in line.children}
    for line in lines:
        parent = parents.get(line)
        own = [label.casefold() for label in (parent.item, parent.part_number, parent.name)] if parent else []
        above = line.item.rpartition(".")[0]
        for other in (above if above in items else "", columns.text(line.row, "parent")):
            if other.casefold() in labels and other.casefold() not in own:
                raise line.error(f"its level does not put it under {quoted(other)}. Correct it, or set `levels`.")


def _by_parent(columns: Columns, lines: list[Line], notes: Notes) -> list[Line]:
    if "parent" not in columns and not captions(columns):
        return by_groups(columns, lines, notes) if has_groups(columns, lines) else lines
    if "parent" not in columns:
        return nested_lists(columns, under_captions(captions(columns), lines), lines, notes)
    tops = by_parent(columns, lines, notes)
    restore_items(lines, notes)
    return tops


def _indents(columns: Columns, lines: list[Line]) -> list[int]:
    """Of the first naming column that is indented. Spaces that a row's quantity has too are only padding."""
    padding = [line.row.indent(columns.indices["quantity"]) if "quantity" in columns else 0 for line in lines]
    for key in ("part_number", "name", "item"):
        if key in columns and all(columns.text(line.row, key) for line in lines):
            indents = [line.row.indent(columns.indices[key]) for line in lines]
            if len(set(indents)) > 1 and len({a - b for a, b in zip(indents, padding, strict=True)}) > 1:
                return indents
    keys = [key for key in reversed(LABELS) if key in columns]
    labelled = [next((key for key in keys if getattr(line, key)), keys[0]) for line in lines]
    indents = [line.row.indent(columns.indices[key]) for line, key in zip(lines, labelled, strict=True)]
    return indents if len({a - b for a, b in zip(indents, padding, strict=True)}) > 1 else [0] * len(lines)


def _by_indent(columns: Columns, lines: list[Line], notes: Notes) -> list[Line]:
    indents = _indents(columns, lines)
    depths = []
    stops = indents[:1]
    for line, indent in zip(lines, indents, strict=True):
        if indent > stops[-1]:
            stops.append(indent)
        elif indent in stops:
            del stops[stops.index(indent) + 1 :]
        else:
            raise line.error("its indent matches no level above it. Correct its leading spaces, or set `levels`.")
        depths.append(len(stops) - 1)
        if depths[-1]:
            notes.add("indented", line.row)
    return _nest(lines, depths)


def _has_siblings(indents: list[int]) -> bool:
    return any(indent == below > indents[0] for indent, below in pairwise(indents))


def _is_untidy(lines: list[Line], indents: list[int]) -> bool:
    """Whether hardly a row is indented, or most that are have a stray space in another cell, as pasted text does."""
    if _ROWS_FOR_A_SLIP * sum(indent > indents[0] for indent in indents) < len(lines) and not _has_siblings(indents):
        return True
    sample = list(zip(lines[:_SAMPLE_ROWS], indents, strict=False))
    columns = range(min(max(len(line.row.cells) for line, _ in sample), 100))
    least = {at: min((line.row.indent(at) for line, _ in sample if line.row.text(at)), default=0) for at in columns}
    indented = [(line.row, indent - indents[0]) for line, indent in sample if indent > indents[0]]
    untidy = [row for row, own in indented if any(0 < row.indent(at) - least[at] < min(own, 2) for at in columns)]
    return 2 * len(untidy) > len(indented)


def _signs_of_levels(columns: Columns, lines: list[Line]) -> Iterator[Line]:
    """Flattening a tree would lose the quantities of its assemblies."""
    if not _BULLET.match(lines[0].name):
        yield from (line for line in lines if _BULLET.match(line.name) or _BULLET.match(line.part_number))
    # CAD may number only the top level.
    unnumbered = [line for line in lines if not line.item]
    if lines[0].item.isdecimal() and _ROWS_FOR_A_SLIP * len(unnumbered) > len(lines):
        yield from unnumbered
    yield from typed_assemblies(columns, lines)
    for column in columns.unread[:100]:
        title = columns.title(column)
        if re.search("level|уровень|parent", title, re.IGNORECASE) or fold(title) in WORDS["assembly_heading"]:
            yield from (line for line in lines if line.row.text(column))
        elif all(DOTTED.fullmatch(line.row.text(column)) for line in lines):
            cells = {line.row.text(column): line for line in lines}
            if all(cell.rpartition(".")[0] in cells for cell in cells if "." in cell):
                yield from (line for cell, line in cells.items() if cell.endswith(".1"))


def _detect(columns: Columns, lines: list[Line], notes: Notes) -> Levels:
    """What gives this file its levels."""
    if any(columns.text(line.row, "level") for line in lines):
        return "level"
    if "parent" in columns and any(given(columns, row, "parent") for row in columns.rows):
        return "parent"
    if "parent" not in columns and captions(columns):
        return "parent"
    if delimiter([line.item for line in lines]):
        return "item"
    indents = _indents(columns, lines)
    # One space alone is likelier a slip than a level, and so are spaces that are the same on both sides.
    cells = (cell for line, indent in zip(lines, indents, strict=True) if indent for cell in line.row.cells)
    one_sided = any(len(cell.lstrip()) < len(cell) and len(cell.lstrip()) != len(cell.rstrip()) for cell in cells)
    if indents[0] == min(indents) and max(indents) > indents[0] + 1 and one_sided and not _is_untidy(lines, indents):
        return "indent"
    for line, indent in zip(lines, indents, strict=True):
        if indent != indents[0]:
            notes.add("indent_ignored", line.row)
    if "parent" not in columns and has_evident_groups(columns, lines):
        return "parent"
    for line in _signs_of_levels(columns, lines):
        notes.add("levels_unread", line.row)
    return "flat"


_WAYS: dict[Levels, Callable[[Columns, list[Line], Notes], list[Line]]] = {
    "level": _by_level,
    "parent": _by_parent,
    "item": by_item,
    "indent": _by_indent,
    "flat": lambda columns, lines, notes: lines,
}


def arrange(columns: Columns, lines: list[Line], levels: Levels | None, notes: Notes) -> tuple[list[Line], Levels]:
    """The top lines, and the way by which the rest were put under them. With no `levels`, it is detected."""
    is_implied = levels == "parent" and (
        captions(columns) or has_groups(columns, lines) or counted_sections(columns, lines)
    )
    if levels in ("level", "parent", "item") and levels not in columns and not is_implied:
        raise InputError("/levels", f"The file has no {levels} column. Name it with `column`: `{levels}=Heading`.")
    way = levels or _detect(columns, lines, notes)
    tops = _WAYS[way](columns, lines, notes)
    if way == "level" and levels is None:
        _check_agreement(columns, lines)
    count_assemblies(columns, tops, notes)
    if tops == lines and levels in (None, "parent"):
        tops = by_counted_sections(columns, lines, notes, is_asked=levels is not None)
        return tops, way if tops == lines else "parent"
    for row, _ in counted_sections(columns, lines):
        notes.add("title_count_ignored", row)
    return tops, way
