"""Tells a sheet that adds parts to a product from one that lists the same parts again, which would double them."""

import re

from durance_gateway.imports.bom.sheet import Sheet
from durance_gateway.imports.bom.words import WORDS, mentions
from durance_shared.core.errors import InputError, quoted
from durance_shared.tables import Columns
from durance_shared.tables.folding import fold

# Lists of different assemblies share their screws. These shares of the labels are more than that.
_SHARE_OF_A_VERSION = 0.6
_SHARE_OF_AN_EXTRACT = 0.85
_SHARE_IN_ANOTHER_LAYOUT = 0.3
_FEWEST_SHARED = 4
_VERSION = re.compile(r"[ _-]?(?<![a-z])(?:(?:v|mk|ver|version)[ .]?\d[\d.]*|rev[ .]?\w{1,2})$", re.IGNORECASE)


def is_laid_out_alike(one: Columns, other: Columns) -> bool:
    """Whether two thirds of the headings are the same, or neither table has any."""
    first, second = (set(map(fold, columns.header.texts())) for columns in (one, other))
    return 3 * len(first & second) >= 2 * max(len(first), len(second))


def _is_unnamed(sheet: Sheet) -> bool:
    return re.sub(r"\d+$", "", fold(sheet.name)) in WORDS["sheet_unnamed"]


def _is_cut_list(sheet: Sheet, main: Sheet) -> bool:
    """The lengths of stock from which an export's parts are made."""
    own, others = ({*map(fold, each.columns.header.texts())} for each in (sheet, main))
    has_lengths = any(mentions(title, WORDS["length"]) for title in own - others)
    return main.is_export and has_lengths and "part_number" not in sheet.columns


def _may_add(sheet: Sheet, main: Sheet) -> bool:
    """Beside what seems the whole list, a table in another layout must say by its name which parts it has."""
    if sheet.columns.table.sheet == main.columns.table.sheet:
        return True
    if main.is_export and len(main.tops) == 1 < len(main.lines):
        return len(sheet.tops) == 1 < len(sheet.lines)
    if is_laid_out_alike(sheet.columns, main.columns) or mentions(sheet.name, WORDS["group"] | WORDS["assembly_type"]):
        return True
    is_whole = mentions(main.name, WORDS["sheet"] - WORDS["group"]) and not mentions(sheet.name, WORDS["sheet"])
    return not (is_whole or main.is_export or _is_unnamed(sheet) or _is_unnamed(main))


def _repeats(sheet: Sheet, other: Sheet) -> bool:
    if _VERSION.search(sheet.name) and _VERSION.sub("", sheet.name) == _VERSION.sub("", other.name):
        return True
    shared = len(sheet.labels & other.labels)
    fewer, more = sorted((len(sheet.labels), len(other.labels)))
    if shared < _FEWEST_SHARED:
        is_extract = other.is_export and all(fold(line.part_number) in other.labels for line in sheet.lines)
        return is_extract or shared == more > 2
    if not is_laid_out_alike(sheet.columns, other.columns):
        return shared >= _SHARE_IN_ANOTHER_LAYOUT * fewer
    return shared >= _SHARE_OF_A_VERSION * more or shared >= _SHARE_OF_AN_EXTRACT * fewer


def _check_no_variants(sheet: Sheet, other: Sheet) -> None:
    """Lists side by side with many parts in common may be two builds of one machine, or two of its assemblies."""
    shared = len(sheet.labels & other.labels)
    is_beside = sheet.columns.table.sheet == other.columns.table.sheet and "quantity" in sheet.columns
    if is_beside and shared >= max(_FEWEST_SHARED, min(len(sheet.labels), len(other.labels)) / 2):
        cures = " or ".join(f"`quantity=#{each.columns.indices.get('quantity', 0) + 1}`" for each in (other, sheet))
        detail = f"{quoted(other.name)} and {quoted(sheet.name)} stand side by side, and may be alternatives."
        raise InputError("", f"{detail} Set `column` to {cures} to read one, or put one below the other.")


def _supersedes(sheet: Sheet, kept: list[Sheet]) -> bool:
    """Whether it has nearly all that those have, and much more."""
    known = set().union(*(each.labels for each in kept))
    has_all = len(known & sheet.labels) >= _SHARE_OF_AN_EXTRACT * len(known)
    return has_all and len(known) < _SHARE_OF_A_VERSION * len(sheet.labels)


def adding_sheets(main: Sheet, others: list[Sheet]) -> list[Sheet]:
    """Those that together list each part once. One that has the name of an earlier row is that row's contents."""
    kept = [main]
    for sheet in others:
        _check_no_variants(sheet, main)
        if _is_cut_list(sheet, main):
            continue
        if any(fold(sheet.name) in each.labels - sheet.labels for each in kept):
            kept.append(sheet)
        elif any(_repeats(sheet, each) for each in kept):
            kept = [sheet] if _supersedes(sheet, kept) else kept
        elif _may_add(sheet, main):
            kept.append(sheet)
    return kept
