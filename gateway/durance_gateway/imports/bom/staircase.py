"""A list with a column for each level, in which each row has its name, its number or a mark."""

import re
from dataclasses import replace

from durance_gateway.imports.bom.contents import are_names
from durance_gateway.imports.bom.words import HEADINGS
from durance_shared.core.results import Notice
from durance_shared.tables import Columns, Row
from durance_shared.tables.folding import fold

_MOST_COLUMNS = 100
_LEVEL_WORDS = {"l", *map(fold, HEADINGS["level"])}


def _steps(columns: Columns) -> list[int]:
    """The columns headed `Level 1`, `Level 2` and so on, if no row fills two of them."""
    headings = {at: re.fullmatch(r"(\D+)\d", fold(columns.title(at))) for at in columns.unread[:_MOST_COLUMNS]}
    steps = [column for column, found in headings.items() if found and found[1] in _LEVEL_WORDS]
    if len(steps) < 2 or any(sum(bool(row.text(at)) for at in steps) > 1 for row in columns.rows):
        return []
    return steps


def _as_level(row: Row, steps: list[int]) -> Row:
    """With the depth in the first of the steps, and the text in the second."""
    depth = next((depth for depth, column in enumerate(steps) if row.text(column)), None)
    if depth is None:
        return row
    cells = [*row.cells, *[""] * (steps[-1] + 1 - len(row.cells))]
    for column in steps:
        cells[column] = ""
    cells[steps[0]] = str(depth)
    cells[steps[1]] = row.text(steps[depth])
    return Row(row.number, cells)


def with_staircase_read(columns: Columns) -> Columns:
    if "level" in columns or "level" in columns.chosen or not (steps := _steps(columns)):
        return columns
    message = f"Columns {columns.shown(steps[0])} to {columns.shown(steps[-1])} were read as the levels."
    columns.notices.append(Notice(code="level_columns", message=message))
    columns = replace(columns, rows=[_as_level(row, steps) for row in columns.rows]).reassigned(level=steps[0])
    texts = columns.sample(steps[1])
    key = "name" if are_names(texts) else "part_number"
    is_marks = all(len(text) < 3 for text in texts)
    return columns if is_marks or key in columns or key in columns.chosen else columns.reassigned(**{key: steps[1]})
