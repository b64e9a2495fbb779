"""Columns whose headings leave a doubt that their cells settle: `Item` may hold positions, part numbers or names."""

from durance_gateway.imports.bom.contents import are_links, are_names, are_nested_positions, are_positions, variety
from durance_gateway.imports.bom.quantity_column import with_quantity_settled
from durance_gateway.imports.bom.words import LABELS, WORDS, mentions
from durance_shared.core.results import Notice
from durance_shared.tables import Columns, Dated
from durance_shared.tables.folding import fold, folded_words
from durance_shared.tables.header import name_and_unit

_MOST_COLUMNS = 100
# Without those that are as likely to be a tick or a type.
_UNITS = (WORDS["amount"] | WORDS["pieces"]) - {"no", "x", "part", "item"}


def _headed(columns: Columns, meaning: str, among: list[int]) -> list[int]:
    return [column for column in among if fold(name_and_unit(columns.title(column))[0]) in WORDS[meaning]]


def _is_free(columns: Columns, key: str) -> bool:
    return key not in columns and key not in columns.chosen


def _lacks_names(columns: Columns, rival: int) -> bool:
    """A description that does not tell each of the rival column's rows apart in words only adds details."""
    if "name" in columns.chosen or "name" not in columns:
        return "name" not in columns.chosen
    if fold(columns.title("name")) not in WORDS["description_heading"]:
        return False
    descriptions = columns.sample("name")
    described = [columns.text(row, "name") for row in columns.rows if row.text(rival)]
    is_complete = all(described) and len(set(descriptions)) >= len(set(columns.sample(rival)))
    return not (is_complete and are_names(descriptions))


def _with_item_settled(columns: Columns) -> Columns:
    if "item" not in columns or "item" in columns.chosen or "parent" in columns:
        return columns
    for match in columns.matches["item"]:
        heading = fold(columns.title(match.column))
        may_be_names = heading in WORDS["item_heading"]
        cells = columns.sample(match.column)
        if any(isinstance(cell, Dated) for cell in cells):
            continue
        if not (may_be_names or heading in WORDS["item_number_heading"]) or are_positions(cells):
            continue
        if may_be_names and are_names(cells):
            # `Bearing 608` is no step under `Bearing`.
            seem_nested = not set(cells).isdisjoint(cell.rpartition(" ")[0] for cell in cells)
            if _lacks_names(columns, match.column) or (seem_nested and "name" not in columns.chosen):
                columns = columns.reassigned(name=match.column)
        elif _is_free(columns, "part_number"):
            columns = columns.reassigned(part_number=match.column)
    others = [match.column for match in columns.matches["item"] if match.column in columns.unread]
    return columns.reassigned(item=others[0]) if others and "item" not in columns else columns


def _with_part_settled(columns: Columns) -> Columns:
    """`Part` beside `Description` has the names or the part numbers."""
    if "name" not in columns:
        return columns
    # A table's own title may head its names, as `Mechanical components` does.
    titled = [
        at for at in columns.unread[:2] if not WORDS["part_heading"].isdisjoint(folded_words(columns.title(at))[-1:])
    ]
    for column in [*_headed(columns, "part_heading", columns.unread), *titled][:1]:
        if not _lacks_names(columns, column):
            return columns
        cells = columns.sample(column)
        if are_names(cells) and len(cells) >= len(columns.sample("name")):
            return columns.reassigned(name=column)
        if cells and _is_free(columns, "part_number") and _headed(columns, "part_heading", [column]):
            return columns.reassigned(part_number=column)
    return columns


def _without_false_names(columns: Columns) -> Columns:
    """A description may hold only links to a shop, or nothing."""
    if "name" not in columns or "name" in columns.chosen:
        return columns
    cells = columns.sample("name")
    if cells and not are_links(cells):
        return columns
    others = [match.column for match in columns.matches.get("name", []) if match.column in columns.unread]
    named = [column for column in others if variety(columns.sample(column))]
    return columns.reassigned(name=named[0] if named else None) if named or cells else columns


def _with_positions(columns: Columns) -> Columns:
    """Item numbers with steps give the tree, under any heading. After the names, 1.1 may be an issue."""
    if "item" in columns.chosen or "level" in columns or "parent" in columns:
        return columns
    if "item" in columns and any("." in cell for cell in columns.sample("item")):
        return columns
    last = max((columns.indices[key] for key in LABELS if key in columns), default=_MOST_COLUMNS)
    headed = [match.column for match in columns.matches.get("item", [])]
    for column in (at for at in columns.unread[:_MOST_COLUMNS] if at < last or at in headed):
        if not mentions(columns.title(column), WORDS["measure"]) and are_nested_positions(columns.sample(column)):
            return columns.reassigned(item=column)
    return columns


def _with_units(columns: Columns) -> Columns:
    """A column of `pcs` and `m` right after the quantities has their units, whatever its heading."""
    if "quantity" not in columns or not _is_free(columns, "quantity_unit"):
        return columns
    column = columns.indices["quantity"] + 1
    cells = columns.sample(column) if column in columns.unread else []
    units = [cell for cell in map(fold, cells) if cell in _UNITS]
    return columns.reassigned(quantity_unit=column) if 4 * len(units) > 3 * len(cells) else columns


def _likeliest_names(columns: Columns, among: list[int]) -> int | None:
    """The first column that tells the rows apart about as well as any, and of those one that is headed as names."""
    varieties = {at: variety(columns.sample(at)) for at in among if not mentions(columns.title(at), WORDS["trade"])}
    most = max(varieties.values(), default=0)
    telling = [column for column, count in varieties.items() if count and 3 * count >= 2 * most]
    headed = [column for column in telling if mentions(columns.title(column), WORDS["naming"])]
    if not headed and "quantity" not in columns and columns.header.number:
        return None
    return next(iter(headed or telling), None)


def _with_last_name(columns: Columns) -> Columns:
    """Where nothing else names every row: a vague heading, or else the column whose cells are most like names."""
    if not _is_free(columns, "name"):
        return columns
    numbered = len(columns.sample("part_number")) if "part_number" in columns else 0
    fuller = [column for column in columns.unread[:_MOST_COLUMNS] if len(columns.sample(column)) > numbered]
    likeliest = _likeliest_names(columns, fuller)
    for column in _headed(columns, "last_name_heading", fuller):
        # `Type` and `Material` may only sort the parts.
        if likeliest is None or 2 * variety(columns.sample(column)) > variety(columns.sample(likeliest)):
            return columns.reassigned(name=column)
    if likeliest is None or 2 * variety(columns.sample(likeliest)) < numbered:
        return columns
    if "item" in columns and not are_positions(columns.sample("item")):
        return columns
    message = f"Column {columns.shown(likeliest)} was read as the names. To read another, set `column`: `name=…`."
    columns.notices.append(Notice(code="name_guessed", message=message))
    return columns.reassigned(name=likeliest)


def with_roles_settled(columns: Columns) -> Columns:
    labels = (_without_false_names, _with_item_settled, _with_part_settled, _with_positions)
    for settle in (*labels, with_quantity_settled, _with_units, _with_last_name):
        columns = settle(columns)
    return columns


def has_labels(columns: Columns) -> bool:
    return any(key in columns for key in LABELS)
