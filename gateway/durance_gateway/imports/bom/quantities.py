"""A row's quantity as a number of pieces."""

import re

from durance_gateway.imports.bom.line import Line, Notes
from durance_gateway.imports.bom.words import WORDS, given, mentions
from durance_shared.core.errors import quoted
from durance_shared.core.limits import MAX_QUANTITY
from durance_shared.tables import Columns
from durance_shared.tables.folding import fold
from durance_shared.tables.words import split_number

_COUNTS = WORDS["pieces"] | {""}
_AMOUNTS = WORDS["as_needed"] | WORDS["amount"]
_WORDS_IN_A_REMARK = 4
_CHINESE_DIGITS = dict(zip("一二三四五六七八九十", range(1, 11), strict=True)) | {"两": 2}
_FEET_AND_INCHES = re.compile(r"""\d[\d.,/ -]{0,20}(?:in|["″]|['′][\d/ -]{0,20}["″]?)""")
# The sizes of a piece of stock, or a share of one.
_SIZE = re.compile(r"\d[\d.,]{0,9}(?: ?[x×*] ?\d[\d.,]{0,9}){1,2} ?(?:mm|cm|m|in)|1/[234]|3/4", re.IGNORECASE)
_TIMES = re.compile(r"[x×х] ?(\d+)|(\d+) ?[x×х]", re.IGNORECASE)
_ROUGH = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        r"(?:[~≈>≥]|ca\.?|approx\.?|about|min\.?|at least) ?(.+)",
        r"\d+ ?(?:[-–~]|to|or) ?(\d+(?: ?[^\W\d_]{1,8})?)",
        r"(\d+) ?(?:[+*?]+|\(.*\))",
        r"[\d .,+x×*]{3,60}= ?(.+)",
        # Pieces of a length, as in 2 x 500 mm.
        r"(\d+) ?[x×*] ?[\d.,]+ ?(?:mm|cm|m|in|ft)",
    )
]


def _plain(text: str, line: Line, notes: Notes) -> str:
    """The quantity without what is written around it."""
    if text.isdecimal():
        return text
    # As 一卷, one roll.
    if text[:1] in _CHINESE_DIGITS and not any(map(str.isnumeric, text[1:])):
        return f"{_CHINESE_DIGITS[text[0]]}{text[1:]}"
    if times := _TIMES.fullmatch(text):
        return times[1] or times[2]
    for pattern in _ROUGH:
        if rough := pattern.fullmatch(text):
            notes.add("quantity_rough", line.row)
            return rough[1]
    return text


def _is_remark(text: str) -> bool:
    """As nothing, `?` or `see drawing`. Not a spreadsheet's error or formula, and not a number in words."""
    if text[:1].isalpha() and len(text.split()) >= _WORDS_IN_A_REMARK:
        return True
    if text.startswith(("#", "=")) or mentions(text, WORDS["numeral"]):
        return False
    return not any(map(str.isnumeric, text))


def _counts_pieces(columns: Columns) -> bool:
    """Among whole numbers, a fraction is a length or part of a pack. Many fractions are a sign of the wrong column."""
    cells = [text for row in columns.rows[:100] if (text := columns.text(row, "quantity"))]
    return 4 * sum(map(str.isdecimal, cells)) >= 3 * len(cells) > 0


def quantity(columns: Columns, line: Line, notes: Notes, *, sole_top: bool) -> int:
    """How many pieces the line stands for: 1 for an amount of material, 0 for what is not part of the product."""
    row = line.row
    if row is columns.header:
        return line.count
    text = _plain(given(columns, row, "quantity"), line, notes)
    number, suffix = split_number(text)
    own = fold(suffix)
    unit = own or fold(columns.text(row, "quantity_unit") or columns.units.get("quantity", ""))
    if own in WORDS["reference"] or fold(columns.text(row, "bom_structure")) in WORDS["reference"]:
        return 0
    is_amount = unit in _AMOUNTS or _FEET_AND_INCHES.fullmatch(text) or _SIZE.fullmatch(text)
    if unit in WORDS["as_needed"] or (is_amount and number.strip("0.,")):
        notes.add("bulk_quantity", row)
        return 1
    if not text.isdecimal() and _is_remark(text):
        if "quantity" in columns and not sole_top:
            notes.add("quantity_missing", row)
        return 1
    # As in `1 pack` or `2 bags of 50`, but not `2x4` or `2k`.
    has_unit = own in _COUNTS or own in _AMOUNTS or bool(re.match(r"[^\W\d_]{2}|[^\x00-\u2fff]", suffix))
    count = columns.number(row, "quantity", number if has_unit and number else text) / line.batch
    is_fraction = count > 0 and not count.is_integer()
    if is_fraction and (line.is_material or unit not in _COUNTS or (line.batch == 1 and _counts_pieces(columns))):
        notes.add("bulk_quantity", row)
        return 1
    if count == 0 and sole_top and line.children:
        notes.add("top_quantity_zero", row)
        return 1
    if not (count.is_integer() and 0 <= count <= MAX_QUANTITY):
        shown = quoted(text) if line.batch == 1 else f"{quoted(text)} for {line.batch:g} of the parent"
        detail = f"{shown} is not a count. Give a whole number, or for material its unit, as in 2.5 m."
        raise columns.error(row, "quantity", detail)
    if count and unit not in _COUNTS:
        notes.add("quantity_unit_unknown", row)
    return int(count)
