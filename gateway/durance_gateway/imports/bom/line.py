"""One item of a list, and a record of every row that is left out or reread."""

from collections import defaultdict
from dataclasses import dataclass, field

from durance_shared.core.errors import InputError, quoted
from durance_shared.core.results import Notice
from durance_shared.tables import Row
from durance_shared.tables.columns import rows_named

_MESSAGES = {
    "heading_left_out": "Headings, totals and notes were left out",
    "name_borrowed": "A row with a quantity and no name was named after its other cells",
    "rows_joined": "A row with no item number was read as the end of the entry above it",
    "document_left_out": "Documents were left out",
    "not_in_product": "Reference items, items with a quantity of 0 and everything under them were left out",
    "quantity_missing": "A quantity that is empty, or only a remark, was read as 1",
    "top_quantity_zero": "The product's own quantity of 0 was read as 1",
    "bulk_quantity": "An amount of material was read as one piece",
    "quantity_unit_unknown": "A quantity in an unknown unit was read as a count",
    "quantity_rough": "A quantity with a remark was read as its number, and a range as its upper end",
    "zero_cost": "A repair cost of 0 was read as not given",
    "item_number_restored": "An item number that lost its last zero, as 1.10 does to become 1.1, was restored",
    "first_row_is_root": "The first row has no item number, and was read as the product",
    "indented": "Leading spaces were read as levels (`levels=flat` ignores them)",
    "indent_ignored": "Leading spaces were read as stray ones (`levels=indent` reads them as levels)",
    "levels_unread": "The list was read as flat, but seems to have levels (set `levels=parent`, or `column`)",
    "reliability_fixed": "A reliability was read as that at the target's usage, whatever its heading says",
    "children_copied": "An assembly that recurs has its children listed once, and they were copied",
    "parent_continued": "An empty parent was read as the one above it",
    "assembly_unlisted": "An assembly that has no row of its own was read as there once, unless it has a count",
    "assembly_typed": "The rows below one whose type is an assembly were read as its parts (`levels=flat` does not)",
    "contents_on_sheet": "The sheet that has a row's name was read as the contents of one of it",
    "item_number_repeated": "An item number repeats, and a part was put under the nearest row above with its number",
    "item_number_missing": "A row with no item number was put in the same assembly as the rows around it",
    "title_count_applied": "A title gives a count, and the quantities under it were read as those in one of them",
    "title_count_ignored": "A title gives a count, but the quantities under it may be totals, and were not multiplied",
    "section_left_out": "Tools, spares, options or purchases were left out (to keep them, reword their title)",
    "root_added": "The one top row has a quantity above 1, so a root was put above it",
    "id_changed": "An item number that is not unique was made so in the node's `id`",
    "ball_bearing_assumed": "A bearing was read as a ball bearing (a column `Bearing kind` may say `roller`)",
    "deep_groove_assumed": "A ball bearing with f₀ was read as a deep-groove one",
    "ratings_left_out": "Bearing ratings were not kept, as the row has no C or gives a life of its own",
    "linear_ratings_left_out": "The ratings of a guide or a screw were not kept (give it a `linear_guide` or "
    "`ball_screw` life; a column `Bearing kind` makes it a bearing)",
    "constant_rate_assumed": "A mean life with no Weibull shape was read as a constant failure rate",
}


class Notes:
    """One warning for each kind of decision, with the rows that it touched."""

    def __init__(self) -> None:
        self._rows: dict[str, set[int]] = defaultdict(set)

    def add(self, code: str, row: Row) -> None:
        self._rows[code].add(row.number)

    def warnings(self) -> list[Notice]:
        return [
            Notice(code=code, message=f"{_MESSAGES[code]}: {rows_named(sorted(rows))}.")
            for code, rows in self._rows.items()
        ]


@dataclass(eq=False, slots=True)
class Line:
    """One item of the list."""

    row: Row
    item: str
    part_number: str
    name: str
    children: list["Line"] = field(default_factory=list)
    is_material: bool = False
    batch: float = 1
    """The number of parents that the quantity is for."""
    count: int = 1
    """The quantity of an assembly that has no row of its own. Its `row` is the header."""

    def error(self, detail: str) -> InputError:
        labels = ", ".join(quoted(label) for label in (self.item, self.part_number, self.name) if label)
        return InputError("", f"Row {self.row.number}{f' ({labels})' if labels else ''}: {detail}")
