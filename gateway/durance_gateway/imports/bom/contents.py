"""What a column holds, told from its cells."""

import re
from itertools import pairwise

from durance_gateway.imports.bom.item_numbers import item_number

_POSITION = re.compile(r"(?:[A-Za-z]\d\d?|0*\d{1,3})(?:[.,:/\\_;| -]\d{1,3})*\.?[a-z]?|[A-Za-z]", re.ASCII)
_LAST_STEP = re.compile(r"(.+)([.,:/\\_;|-])(\w+)")
_WORD = re.compile(r"[^\W\d_]{4}|[^\W\d_][a-zа-я]{2}|[\u3040-\u9fff\uac00-\ud7af]")
_LINK = re.compile(r"https?://|www\.", re.IGNORECASE)
_STEPS = re.compile(r"\d{1,3}(?:\.\d{1,3})*\.?", re.ASCII)


def are_positions(cells: list[str]) -> bool:
    """Short numbers, or numbers with steps such as 1.2 whose assemblies are listed too. 7300-114-00 is neither."""
    cells = list(map(item_number, cells))
    if any(cell.endswith(".1") for cell in cells) and all(map(_STEPS.fullmatch, cells)):
        return True
    known = set(cells)
    stepped = [steps for cell in cells if (steps := _LAST_STEP.fullmatch(cell))]
    nested = [steps for steps in stepped if steps[1] in known or f"{steps[1]}{steps[2]}0" in known - {steps[0]}]
    starts_at_one = any(steps[2] == "." or steps[3].lstrip("0") in ("1", "10") for steps in nested)
    are_steps = all(steps[2] == "." or steps[3].isdecimal() for steps in nested)
    if starts_at_one and are_steps and len(nested) == len(stepped):
        return True
    is_numbered = 2 * sum(bool(_POSITION.fullmatch(cell)) for cell in cells) >= len(cells)
    return is_numbered and (bool(nested) or len(stepped) < len(cells) or not cells)


def are_names(cells: list[str]) -> bool:
    """Words, as against codes such as `BRG-6204`."""
    names = [cell for cell in cells if _WORD.search(cell) and (" " in cell or not any(map(str.isdigit, cell)))]
    return 2 * len(names) > len(cells) and not are_links(cells)


def are_nested_positions(cells: list[str]) -> bool:
    """As 1, 1.1, 1.2, 2. Prices and lengths have points too, but no first step right after its assembly."""
    cells = list(map(item_number, cells))
    if not all(map(_STEPS.fullmatch, cells)):
        return False
    starts = sum(below == f"{above.rstrip('.')}.1" for above, below in pairwise(cells))
    known = {cell.rstrip(".") for cell in cells}
    has_assemblies = {cell.rpartition(".")[0] for cell in known} <= known | {""}
    return starts > 0 and has_assemblies and 5 * len(set(cells)) >= 4 * len(cells)


def are_links(cells: list[str]) -> bool:
    return 2 * sum(bool(_LINK.search(cell)) for cell in cells) > len(cells)


def variety(cells: list[str]) -> int:
    """The number of different texts with words. A column of names has more than one of suppliers or categories."""
    return len({cell for cell in cells if _WORD.search(cell) and not _LINK.match(cell)})
