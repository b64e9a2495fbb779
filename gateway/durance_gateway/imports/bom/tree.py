"""Turns the nested lines of a bill of materials into nodes with lasting ids."""

from collections import Counter
from typing import Any

from durance_gateway.imports.bom.fields import optional_fields
from durance_gateway.imports.bom.line import Line
from durance_gateway.imports.bom.quantities import quantity
from durance_gateway.imports.bom.sheet import Sheet, in_table, too_many_nodes
from durance_gateway.imports.ids import Ids
from durance_shared.core.errors import InputError
from durance_shared.core.limits import MAX_LEVELS, MAX_NODES
from durance_shared.tables.folding import fold

_LONGEST_TEXT = 10_000

Node = dict[str, Any]


class _Builder:
    def __init__(self, sheets: list[Sheet]) -> None:
        self.items = Counter(line.item for sheet in sheets for line in sheet.lines)
        self.ids = Ids()
        self.count = 0
        self.is_one_sheet = len(sheets) == 1
        self.listed_on = _listed_on(sheets)

    def _id(self, sheet: Sheet, line: Line, parent: str | None) -> str:
        """From the row's own text and not from its place, so that it outlasts a new export."""
        label = line.item or line.part_number or line.name
        if parent and line.item and self.items[line.item] > 1:
            label = f"{parent}.{label}"
        elif parent and not line.item and label in self.ids:
            label = f"{parent}/{label}"
        label = self.ids.unique(label)
        if line.item and label != line.item and self.is_one_sheet:
            sheet.notes.add("id_changed", line.row)
        return label

    def _visit(self, line: Line, level: int) -> None:
        """Counts the line against the limits on depth and size."""
        if level > MAX_LEVELS:
            raise line.error(f"it is more than {MAX_LEVELS} levels deep, or inside itself. Correct its parent.")
        self.count += 1
        if self.count >= MAX_NODES:
            raise too_many_nodes()

    def _leave_out(self, sheet: Sheet, line: Line, level: int) -> None:
        self._visit(line, level)
        sheet.notes.add("not_in_product", line.row)
        sheet.columns.leave_out(line.row, "not_in_product")
        for child in line.children:
            self._leave_out(sheet, child, level + 1)

    def _children(self, sheet: Sheet, line: Line, parent: str | None, level: int) -> list[Node]:
        if other := self.listed_on.get(line):
            return self.sheet_nodes(other, parent, level)
        return self.nodes(sheet, line.children, parent, level)

    def nodes(self, sheet: Sheet, lines: list[Line], parent: str | None, level: int) -> list[Node]:
        """The nodes of these lines, with all under them."""
        columns = sheet.columns
        nodes = []
        for line in lines:
            count = quantity(columns, line, sheet.notes, sole_top=level == 1)
            if not count:
                self._leave_out(sheet, line, level)
                continue
            self._visit(line, level)
            if max(len(line.name), len(line.part_number)) > _LONGEST_TEXT:
                raise line.error(f"a cell is longer than {_LONGEST_TEXT:,} characters. Shorten it.")
            node: Node = {"id": self._id(sheet, line, parent), "name": line.name, "part_number": line.part_number}
            node = {key: text for key, text in node.items() if text} | {"quantity": count}
            if level == 1 and count > 1:
                sheet.notes.add("root_added", line.row)
                level = 2
            children = self._children(sheet, line, node["id"] if level > 1 else None, level + 1)
            # An assembly that is only named as a parent has no cells of its own.
            if line.row is not columns.header:
                node |= optional_fields(columns, line.row, children, sheet.notes)
            nodes.append(node | {"children": children} if children else node)
        return nodes

    def sheet_nodes(self, sheet: Sheet, parent: str | None, level: int) -> list[Node]:
        try:
            return self.nodes(sheet, sheet.tops, parent, level)
        except InputError as error:
            raise error if self.is_one_sheet else in_table(sheet.columns.table, error) from None

    def assembly(self, sheet: Sheet) -> list[Node]:
        """A sheet as an assembly, unless nothing is left of it."""
        label = self.ids.unique(sheet.name)
        children = self.sheet_nodes(sheet, label, 3)
        return [{"id": label, "name": sheet.name, "quantity": 1, "children": children}] if children else []


def _listed_on(sheets: list[Sheet]) -> dict[Line, Sheet]:
    """The lines whose contents are on a later sheet of their name."""
    found = {}
    for index, sheet in enumerate(sheets[:-1]):
        later = {fold(other.name): other for other in sheets[index + 1 :] if fold(other.name)}
        for line in sheet.lines:
            if not line.children and (other := later.get(fold(line.name)) or later.get(fold(line.part_number))):
                found[line] = other
                sheet.notes.add("contents_on_sheet", line.row)
    return found


def root_of(sheets: list[Sheet]) -> Node:
    """The one top node, or a root above several. Each of several sheets is an assembly."""
    builder = _Builder(sheets)
    first, *others = (sheet for sheet in sheets if sheet not in builder.listed_on.values())
    is_single = not others and len(first.tops) == 1
    if others:
        nodes = [node for sheet in (first, *others) for node in builder.assembly(sheet)]
    else:
        nodes = builder.sheet_nodes(first, None, 1 if is_single else 2)
    if not nodes:
        raise first.tops[0].error("every top row is a reference or has a quantity of 0, so nothing is left.")
    if is_single and nodes[0]["quantity"] == 1:
        return nodes[0]
    return {"id": builder.ids.unique("product"), "quantity": 1, "children": nodes}
