"""Levels from item numbers with steps, such as 1.2.1."""

import re
from collections import defaultdict
from itertools import count, islice, pairwise

from durance_gateway.imports.bom.line import Line, Notes
from durance_shared.core.limits import MAX_LEVELS
from durance_shared.tables import Columns, Numeric

DOTTED = re.compile(r"\d{1,9}(?:[.,]\d{1,9})*\.?", re.ASCII)
_TWO_STEPS = re.compile(r"(\d{1,9})[.,]([1-9]\d{0,8})", re.ASCII)
_SAVED_AS_FLOAT = re.compile(r"\d(?:[.,]\d+)?[Ee]\+0\d|\d{1,3}\.\d{12,20}", re.ASCII)


def item_number(text: str) -> str:
    """Without what a program added that saved it as a float.

    >>> item_number("1.1E+00"), item_number("2.2999999999999998"), item_number("1.10")
    ('1.1', '2.3', '1.10')
    """
    if len(text) > 4 and _SAVED_AS_FLOAT.fullmatch(text):
        return Numeric(f"{float(text.replace(',', '.')):.12g}")
    return text


def delimiter(items: list[str]) -> str | None:
    """What joins the steps of item numbers, if they have steps."""
    known = set(items) - {""}
    # A row that was put in between 7 and 8 may be numbered 7.5.
    if all(re.fullmatch(r"\d+(?:\.5)?", item) for item in known):
        return None
    for mark in ".,-:/\\_;| ":
        steps = (item.rpartition(mark) for item in items)
        if any(above in known and (mark == "." or step.isdecimal()) for above, _, step in steps):
            return mark
    return "." if any(re.fullmatch(r"\d{1,3}(\.[1-9]\d{0,2})+", item) for item in items) else None


def _with_zeros(lines: list[Line], cells: list[str], notes: Notes) -> list[str]:
    """A spreadsheet turns 1.10 into 1.1. It shows where a zero puts the siblings back in ascending order."""
    siblings: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for index, cell in enumerate(cells):
        if match := _TWO_STEPS.fullmatch(cell):
            siblings[match[1]].append((index, int(match[2])))
    restored = list(cells)
    for above, steps in siblings.items():
        seen = set[int]()
        last = 0
        for (index, step), (_, following) in pairwise([*steps, (0, 0)]):
            if step <= last and (step in seen or isinstance(cells[index], Numeric)):
                longer = next(step * 10**zeros for zeros in count(1) if step * 10**zeros > last)
                last_repeat = not following and step in seen and isinstance(cells[index], Numeric)
                if longer == last + 1 or longer < following or last_repeat:
                    step = longer
                    restored[index] = f"{above}.{step}"
                    notes.add("item_number_restored", lines[index].row)
            seen.add(step)
            last = step
    return restored


def restore_items(lines: list[Line], notes: Notes) -> None:
    for line, item in zip(lines, _with_zeros(lines, [line.item for line in lines], notes), strict=True):
        line.item = item


class _Paths:
    """Finds the assembly of each number: the nearest row above that has the number's first steps, or else any."""

    def __init__(self, columns: Columns, mark: str, first: dict[str, Line], notes: Notes) -> None:
        self.columns = columns
        self.mark = mark
        self.latest = first
        self.notes = notes
        self.tops: list[Line] = []

    def siblings(self, path: str, line: Line) -> list[Line]:
        """The list to which a number belongs. An assembly that has no row is made."""
        above = path.rpartition(self.mark)[0]
        if not above:
            return self.tops
        if above not in self.latest:
            if path.count(self.mark) > MAX_LEVELS:
                raise line.error(f"it is more than {MAX_LEVELS} levels deep. Correct its item number.")
            self.notes.add("assembly_unlisted", line.row)
            self.latest[above] = Line(self.columns.header, above, "", "")
            self.siblings(above, line).append(self.latest[above])
        return self.latest[above].children


def by_path(columns: Columns, lines: list[Line], cells: list[str], notes: Notes) -> tuple[list[Line], list[str]]:
    """The top lines, and the item numbers with what a spreadsheet did to them undone."""
    cells = _with_zeros(lines, cells, notes)
    items = [cell.replace(",", ".").rstrip(".") if DOTTED.fullmatch(cell) else cell for cell in cells]
    mark = delimiter(items) or "."
    paths = [item.removesuffix(f"{mark}0") for item in items]
    assemblies = {path.rpartition(mark)[0] for path in paths}
    tree = _Paths(columns, mark, dict(zip(paths[::-1], lines[::-1], strict=True)), notes)
    has_root = not paths[0] and all(paths[1:])
    # Where a row with no number goes: into the assembly that the row above opens, or else beside that row.
    current = tree.tops
    seen = set()
    for line, path in islice(zip(lines, paths, strict=True), has_root, None):
        if not path:
            notes.add("item_number_missing", line.row)
            current.append(line)
            continue
        if path in seen:
            notes.add("item_number_repeated", line.row)
        seen.add(path)
        siblings = tree.siblings(path, line)
        siblings.append(line)
        tree.latest[path] = line
        current = line.children if path in assemblies else siblings
    if not has_root:
        return tree.tops, items
    notes.add("first_row_is_root", lines[0].row)
    lines[0].children = tree.tops
    return lines[:1], items


def by_item(columns: Columns, lines: list[Line], notes: Notes) -> list[Line]:
    tops, items = by_path(columns, lines, [line.item for line in lines], notes)
    for line, item in zip(lines, items, strict=True):
        line.item = item
    return tops
