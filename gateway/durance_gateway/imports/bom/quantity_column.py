"""Which column has the quantities, where a list has several counts or none that is plainly headed."""

import math
import re
from enum import IntEnum
from itertools import pairwise, permutations

from durance_gateway.imports.bom.contents import are_nested_positions
from durance_gateway.imports.bom.words import WORDS, mentions
from durance_shared.core.errors import InputError
from durance_shared.core.results import Notice
from durance_shared.tables import Columns, Row
from durance_shared.tables.counts import holds_counts, is_headed_as_count
from durance_shared.tables.folding import fold, folded_words
from durance_shared.tables.header import name_and_unit, twice_headed
from durance_shared.tables.table import readings
from durance_shared.tables.words import WORDS as COMMON_WORDS

_MOST_COLUMNS = 100
_MOST_FIGURE_COLUMNS = 12
_SAMPLE_ROWS = 100
_FEWEST_TO_GUESS = 3
_COUNT = re.compile(r"[~x×]? ?(\d{1,4})(?: ?[^\W\d_]{1,8}\.?)?", re.IGNORECASE)


class _Meaning(IntEnum):
    """What a heading says of its counts, from the surest to be the quantity in one parent."""

    NEEDED = 0
    PLAIN = 1
    QUALIFIED = 2
    TOTAL = 3
    VAGUE = 4
    BOUGHT = 5
    UNKNOWN = 6
    OTHER = 7


def _meaning(title: str) -> _Meaning:
    is_needed = mentions(title, WORDS["needed"])
    is_count = is_headed_as_count(title) or mentions(title, WORDS["counting"]) or (is_needed and title.startswith("#"))
    is_vague = fold(name_and_unit(title)[0]) in WORDS["last_quantity_heading"]
    if any(mentions(title, WORDS[meaning]) for meaning in ("measure", "pack", "stock")):
        return _Meaning.OTHER
    if not is_count and mentions(title, WORDS["sorting"]):
        return _Meaning.OTHER
    if mentions(title, WORDS["bought"]):
        return _Meaning.BOUGHT if is_count else _Meaning.OTHER
    if mentions(title, COMMON_WORDS["total"] | WORDS["in_all"]):
        return _Meaning.TOTAL if is_count or is_needed else _Meaning.OTHER
    if is_vague:
        return _Meaning.VAGUE
    if is_needed:
        return _Meaning.NEEDED if is_count else _Meaning.VAGUE
    return _Meaning.QUALIFIED if is_count else _Meaning.UNKNOWN


def _counts(columns: Columns, column: int) -> list[str]:
    """The column's first cells, with `4 pcs` as `4`. Among counts, an amount such as `300 mm` is one piece."""
    cells = columns.sample(column)
    amounts = {cell for cell in cells if cell[0].isdigit() and not WORDS["amount"].isdisjoint(folded_words(cell)[-1:])}
    counts = {cell: found[1] for cell in set(cells) - amounts if (found := _COUNT.fullmatch(cell))}
    figures = {cell: min(values) for cell in set(cells) if len(values := set(readings(cell).values())) == 1}
    counts |= {cell: f"{figure:.0f}" for cell, figure in figures.items() if figure.is_integer() and cell[0] != "0"}
    if counts:
        counts |= dict.fromkeys(amounts, "1")
    return [counts.get(cell, cell) for cell in cells]


def _has_figures(columns: Columns, column: int) -> bool:
    cells = _counts(columns, column)
    return 2 * sum(cell[0].isdigit() for cell in cells) > len(cells)


def _is_mostly_whole(columns: Columns, column: int) -> bool:
    """Unlike prices. Some rows may be lengths or remarks."""
    cells = _counts(columns, column)
    whole = [cell for cell in cells if cell.isdecimal()]
    return 3 * len(whole) >= 2 * len(cells) and holds_counts(whole)


def _figure(row: Row, column: int) -> float:
    """NaN if the cell is no number or price."""
    return min(readings(row.text(column).strip("$€£¥₽₹ ")).values(), default=math.nan)


def _multiplies_a_price(columns: Columns, column: int) -> bool:
    """Whether, in most rows where it is above 1, this column times a second one gives a third, to 1 %."""
    rows = [row for row in columns.rows[:_SAMPLE_ROWS] if _figure(row, column) > 1]
    others = [at for at in columns.unread[:_MOST_COLUMNS] if at != column]
    figures = [[_figure(row, at) for row in rows] for at in others]
    figures = [cells for cells in figures if any(cell > 0 for cell in cells)][:_MOST_FIGURE_COLUMNS]
    counts = [_figure(row, column) for row in rows]
    for prices, sums in permutations(figures, 2):
        lines = zip(counts, prices, sums, strict=True)
        agreeing = sum(total > 0 and math.isclose(count * price, total, rel_tol=0.01) for count, price, total in lines)
        if agreeing >= _FEWEST_TO_GUESS and 2 * agreeing > len(rows):
            return True
    return False


def _which_quantity(columns: Columns, candidates: list[int]) -> InputError:
    """Reading every quantity as 1, or totals as per parent, would look right."""
    shown = " or ".join(map(columns.shown, candidates[:5]))
    detail = f"{shown} may not be the quantity per parent."
    detail = f"Row {columns.header.number}: {detail}" if columns.header.number else f"Column {detail}"
    cure = f"Set `column` to `quantity=Heading` or `quantity=#{candidates[0] + 1}` to read one"
    return InputError("", f"{detail} {cure}, or `quantity=` to read none.")


def _guessed(columns: Columns, column: int) -> Columns:
    message = f"Column {columns.shown(column)} was read as the quantity. If it is not, set `column`: `quantity=…`."
    columns.notices.append(Notice(code="quantity_guessed", message=message))
    return columns.reassigned(quantity=column)


def _are_no_labels(columns: Columns, column: int) -> bool:
    """Whether its numbers repeat or follow the names, and do not count up as positions do."""
    cells = columns.sample(column)
    steps = sum(above.isdecimal() and below == str(int(above[:9]) + 1) for above, below in pairwise(cells))
    repeats = 5 * len(set(cells)) <= 4 * len(cells)
    return 2 * steps < len(cells) and (repeats or (column > columns.indices["name"] and "1" in cells))


def _is_for_an_order(columns: Columns, needed: int, plain: int) -> bool:
    """An ERP's `Required qty` is the plain one times the machines to be built, and in a tree times the assemblies."""
    if (
        "level" in columns
        or "parent" in columns
        or ("item" in columns and are_nested_positions(columns.sample("item")))
    ):
        return True
    rows = [row for row in columns.rows[:_SAMPLE_ROWS] if _figure(row, plain) > 0 and _figure(row, needed) > 0]
    factors = {round(_figure(row, needed) / _figure(row, plain), 6) for row in rows}
    return len(rows) > 1 and len(factors) == 1 and min(factors) > 1


def _meanings(columns: Columns) -> dict[int, _Meaning]:
    """Of each column that could have the quantities."""
    known = columns.matches.get("quantity", [])
    # A column that is read as labels may be the counts, if its numbers repeat and another column names the rows.
    labels = [columns.indices[key] for key in ("item", "part_number") if key in columns and key not in columns.chosen]
    is_flat = "name" in columns and "level" not in columns and "parent" not in columns
    repeating = [at for at in labels if is_flat and _are_no_labels(columns, at)]
    units = [columns.indices[key] for key in ["quantity_unit"] if key in columns and key not in columns.chosen]
    meanings = {at: _Meaning.VAGUE for at in repeating + units if _meaning(columns.title(at)) is _Meaning.VAGUE}
    meanings |= {at: _meaning(columns.title(at)) for at in columns.unread[:_MOST_COLUMNS]}
    # Beside a count of what is at hand, `Needed` is what remains to be bought.
    has_stock = any(mentions(title, WORDS["stock"]) for title in columns.header.texts()[:_MOST_COLUMNS])
    for at, each in meanings.items():
        if known and each is _Meaning.NEEDED and (has_stock or _is_for_an_order(columns, at, known[0].column)):
            meanings[at] = _Meaning.VAGUE
    meanings = {at: each for at, each in meanings.items() if _fits(columns, at, each)}
    best = [match for match in known if match.rank == known[0].rank]
    for match in best:
        meaning = _meaning(columns.title(match.column))
        if not match.unit:
            meaning = _Meaning.NEEDED if meaning is _Meaning.NEEDED else _Meaning.PLAIN
        elif meaning is _Meaning.OTHER and len(best) == 1:
            meaning = _Meaning.BOUGHT
        meanings[match.column] = meaning
    filled = {at: each for at, each in meanings.items() if columns.sample(at)}
    return filled or meanings


def _fits(columns: Columns, column: int, meaning: _Meaning) -> bool:
    """The less the heading says, the more the cells must."""
    if meaning <= _Meaning.TOTAL:
        return _has_figures(columns, column)
    if not _is_mostly_whole(columns, column):
        return False
    if meaning < _Meaning.UNKNOWN:
        return True
    cells = _counts(columns, column)
    is_filled = len(cells) >= _FEWEST_TO_GUESS or not columns.header.number
    return is_filled and 2 * len(cells) > len(columns.rows[:1000])


def _by_cells(columns: Columns, meanings: dict[int, _Meaning]) -> Columns:
    """No heading speaks of a quantity."""
    unpriced = [at for at in meanings if not mentions(columns.title(at), WORDS["measure"])]
    priced = [at for at in unpriced[:_MOST_FIGURE_COLUMNS] if _multiplies_a_price(columns, at)]
    unknown = [at for at, meaning in meanings.items() if meaning is _Meaning.UNKNOWN]
    with_ones = [at for at in unknown if "1" in _counts(columns, at)]
    candidates = priced[:1] or with_ones or (unknown if not columns.header.number else [])
    if len(candidates) > 1:
        raise _which_quantity(columns, candidates)
    return _guessed(columns, candidates[0]) if candidates else columns


def with_quantity_settled(columns: Columns) -> Columns:
    """With the column that says best what one parent needs. Two that say it equally, and differ, are a question."""
    if "quantity" in columns.chosen or not (meanings := _meanings(columns)):
        return columns
    best = min(meanings.values())
    if best >= _Meaning.UNKNOWN and "quantity" not in columns:
        return _by_cells(columns, meanings)
    first, *others = sorted(at for at, meaning in meanings.items() if meaning is best)
    if rivals := [at for at in others if columns.sample(at) != columns.sample(first)]:
        if columns.title(first) == columns.title(rivals[0]):
            raise twice_headed(columns.header, "quantity", first, rivals[0])
        totals = [at for at, meaning in meanings.items() if meaning is _Meaning.TOTAL]
        if best is _Meaning.TOTAL or len(totals) != 1 or not _is_sum(columns, totals[0], [first, *others]):
            raise _which_quantity(columns, [first, *rivals])
        return _guessed(columns, totals[0])
    return _guessed(columns, first) if best >= _Meaning.VAGUE else columns.reassigned(quantity=first)


def has_headed_quantity(columns: Columns) -> bool:
    """Any sheet of figures has a column that could be counts. A list has one that is headed so."""
    if "quantity" not in columns:
        return False
    return "quantity" in columns.matches or _meaning(columns.title("quantity")) < _Meaning.UNKNOWN


def _is_sum(columns: Columns, total: int, terms: list[int]) -> bool:
    """As where each assembly has a column of its own."""
    rows = [row for row in columns.rows[:_SAMPLE_ROWS] if _figure(row, total) > 0]
    sums = [sum(figure for at in terms if (figure := _figure(row, at)) > 0) for row in rows]
    return 5 * sum(each == _figure(row, total) for each, row in zip(sums, rows, strict=True)) >= 4 * len(rows)


def with_totals_settled(columns: Columns, *, has_multiples: bool) -> Columns:
    """Totals suit a list in which no assembly is there several times, and only such a list.

    Where they are differing multiples of the quantities, those are for one of several assemblies that have no rows.
    """
    if "quantity" in columns.chosen or "quantity" not in columns:
        return columns
    own = columns.indices["quantity"]
    if has_multiples:
        if _meaning(columns.title(own)) is _Meaning.TOTAL:
            raise _which_quantity(columns, [own])
        return columns
    titles = columns.header.texts()[:_MOST_COLUMNS]
    # Beside spares or packs, a total is of what is bought.
    if any(mentions(title, WORDS["pack"]) for title in titles):
        return columns
    has_prices = any(mentions(title, WORDS["measure"]) for title in titles)
    for column in columns.unread[:_MOST_COLUMNS]:
        is_bare_total = not has_prices and columns.title(column).casefold() in COMMON_WORDS["total"]
        if (is_bare_total or _meaning(columns.title(column)) is _Meaning.TOTAL) and _is_mostly_whole(columns, column):
            rows = [row for row in columns.rows[:_SAMPLE_ROWS] if _figure(row, own) > 0]
            factors = {_figure(row, column) / _figure(row, own) for row in rows}
            if (
                len(factors) > 1
                and (1 in factors or not is_bare_total)
                and all(factor >= 1 and factor.is_integer() for factor in factors)
            ):
                return _guessed(columns, column)
    return columns
