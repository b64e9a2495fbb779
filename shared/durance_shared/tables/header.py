"""Finds the header row under any titles, and its columns by their synonyms."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import zip_longest
from statistics import median_high

from durance_shared.core.errors import InputError, quoted
from durance_shared.core.quantities import FORCE, LENGTH, USAGE
from durance_shared.tables.alignment import aligned
from durance_shared.tables.columns import Columns, Match
from durance_shared.tables.folding import fold
from durance_shared.tables.table import Row, Table, readings, tidy
from durance_shared.tables.words import split_multiple, unit_named, usage_unit

_MOST_TITLE_ROWS = 100
_MOST_COLUMNS = 1000
_LONGEST_TITLE = 200
_WITH_UNIT = re.compile(r"(.+?) ?(?:\((.+)\)|\[(.+)\]|, ?(.+))")
_POWER_OF_TEN = r"10\^-?\d+|10[³⁶]|1e-?\d+|1[ ,0]*|0[.,]0*1|(?:тыс|млн)\.?|(?:thousand|million)s?(?: of)?"
_MULTIPLE = re.compile(rf"(?:per |[x×/] ?)?(?:{_POWER_OF_TEN})?[ /]*", re.IGNORECASE)
FULL_WIDTH = str.maketrans("（）［］【】，", "()[][],")
# SolidWorks writes the formatting of a heading into a text file.
_FONT = re.compile(r"</?(?:FONT|PARA)\b[^<>]*>")
_FIGURE = re.compile(r"[x×]\d+|\d+ ?(?:[x×]|pcs?)", re.IGNORECASE)
_BY_NUMBER = re.compile(r"#([1-9]\d{0,2})", re.ASCII)


def _is_usage_or_length(text: str) -> bool:
    return bool(unit_named(text, USAGE) or unit_named(text, LENGTH))


def name_and_unit(title: str, underscored: bool = False) -> tuple[str, str]:
    """`Life (h)` as `Life` and `h`. The unit is empty if there is none."""
    if parts := _WITH_UNIT.fullmatch(title.translate(FULL_WIDTH)):
        return parts[1], (parts[2] or parts[3] or parts[4]).strip()
    name, _, unit = title.rpartition("_")
    return (name, unit) if underscored and name and _is_usage_or_length(unit) else (title, "")


def _is_surely_a_unit(text: str) -> bool:
    """As `h`, `1/h` or `1000 km`. Not a remark, as `at 50 kN`, nor what may be a size, a place or a minimum."""
    unit = _MULTIPLE.sub("", text, count=1)
    doubtful = text in ("in", "m", "min") or (len(text) == 1 and text.isupper())
    factor, rest = split_multiple(text)
    if factor > 1 and (not rest or usage_unit(text)):
        return True
    return text == "%" or (bool(_is_usage_or_length(unit) or unit_named(unit, FORCE)) and not doubtful)


def _matches(row: Row, known: Mapping[str, tuple[str, int]], underscored: bool) -> dict[str, list[Match]]:
    """For each key, the cells of `row` that could head its column."""
    found: dict[str, list[Match]] = {}
    for column, cell in enumerate(row.cells[:_MOST_COLUMNS]):
        title = _FONT.sub("", tidy(cell)[:_LONGEST_TITLE])
        name, unit = name_and_unit(title, underscored)
        if fold(title) in known:
            # What follows is part of the name, as in `Part (no)` or a user's `Qty (M)`, but not in `L10 (h)`.
            name = title
            unit = unit if _is_surely_a_unit(unit) else ""
        if fold(name) in known:
            key, rank = known[fold(name)]
            found.setdefault(key, []).append(Match(rank, column, unit))
    return found


def _with_units(header: Row, rows: list[Row]) -> tuple[Row, list[Row]]:
    """A row of nothing but units, right under the header, is part of it."""
    # A dash or a currency stands under a column that has no unit to read.
    units = [cell.strip(" ()[]-–$€£¥₽") for cell in rows[0].cells] if rows else []
    stated = list(filter(None, units))
    # One letter alone may be a name or a status, unless it is in brackets or is the hour.
    is_clear = len(stated) > 1 or any(len(unit) > 1 or unit == "h" or unit not in rows[0].cells for unit in stated)
    if not is_clear or not all(_is_usage_or_length(unit) or unit_named(unit, FORCE) for unit in stated):
        return header, rows
    pairs = zip_longest(header.cells, units, fillvalue="")
    titles = [title if unit in ("", name_and_unit(title)[1]) else f"{title} ({unit})" for title, unit in pairs]
    return Row(header.number, titles), rows[1:]


def _numbered(table: Table, chosen: Mapping[str, str]) -> dict[str, int]:
    """The columns that were chosen by number, as `#3`, where that is no heading."""
    numbers = {key: found for key, title in chosen.items() if (found := _BY_NUMBER.fullmatch(title))}
    if not numbers:
        return {}
    top = table.rows[:_MOST_TITLE_ROWS]
    width = max(len(row.cells) for row in top)
    headings = {text for row in top for text in row.texts()}
    columns = {key: int(found[1]) - 1 for key, found in numbers.items() if found[0] not in headings}
    for key, column in columns.items():
        if column >= width:
            raise InputError("/column", f"There is no column {chosen[key]}. Choose from #1 to #{width}.")
    return columns


def _has_figures(row: Row) -> bool:
    return any(readings(text) or _FIGURE.fullmatch(text) for text in row.texts()[:_MOST_COLUMNS])


def _is_lone_title(row: Row, top: list[Row]) -> bool:
    """As `Parts` over a wider table."""
    return len(row.texts()) == 1 and 2 * sum(len(other.texts()) > 1 for other in top) > len(top)


def _is_data(row: Row, found: Mapping[str, list[Match]], top: list[Row]) -> bool:
    """Whether the likeliest header is a row of data, such as one whose unit is `pcs`."""
    columns = [match.column for matches in found.values() for match in matches]
    others = [other for other in top if other is not row and _has_figures(other)]
    if all(any(fold(other.text(at)) == fold(row.text(at)) for other in others) for at in columns):
        return True
    follows_data = any(other.number < row.number and len(other.texts()) >= len(row.texts()) for other in others)
    return _has_figures(row) and len(found) < 2 and follows_data


def _no_header(table: Table) -> tuple[Row, list[Row]]:
    return Row(0, [""] * max(len(row.cells) for row in table.rows[:_MOST_TITLE_ROWS])), table.rows


def _unknown_header(table: Table) -> tuple[Row, list[Row]]:
    """The header and the data of a table with no known heading. If its first full row has figures, it has no header."""
    top = table.rows[:_MOST_TITLE_ROWS]
    usual = median_high(len(row.texts()) for row in top)
    start = next(index for index, row in enumerate(top) if 2 * len(row.texts()) > usual)
    if _has_figures(top[start]):
        return _no_header(table)
    return _with_units(top[start], table.rows[start + 1 :])


def _missing(header: Row, wanted: Sequence[str]) -> InputError:
    seen = ", ".join(quoted(text, 30) for text in header.texts()[:20])
    detail = f"No column is headed {' or '.join(map(quoted, wanted[:3]))}. Row {header.number} has {seen}."
    return InputError("", f"{detail} Add or rename the heading.", code="column_missing")


def twice_headed(header: Row, key: str, first: int, second: int) -> InputError:
    """The question of which of two columns with one heading is meant."""
    detail = f"Row {header.number}: columns {first + 1} and {second + 1} are both {quoted(header.text(first))}."
    return InputError("", f"{detail} Which is meant? Set `column` to `{key}=#{first + 1}` or `{key}=#{second + 1}`.")


def find_columns(
    table: Table,
    synonyms: Mapping[str, Iterable[str]],
    chosen: Mapping[str, str] | None = None,
    *,
    underscored: bool = False,
    naming: Sequence[str] = (),
    repeatable: Collection[str] = (),
    is_like_heading: Callable[[str], bool] | None = None,
    anchor: Callable[[Mapping[str, int]], int | None] = lambda indices: None,
) -> Columns:
    """The header is the row, near the top, that names the most keys.

    Case, spaces and punctuation do not count. If two columns fit a key, the earlier synonym wins; two with the same
    one are refused, unless the key is `repeatable`. `chosen` gives a key the user's own title or a number such as `#3`
    in place of its synonyms, and such a column must be there; an empty title gives it none. `underscored` reads
    `wear_um` as `wear (um)`; it does not suit lives, where `life_min` is a minimum and not minutes. A row with text
    under one of the `naming` keys is data, even if all its cells look like units.

    A caller that can tell columns by their cells gives `is_like_heading`. Texts that pass it help to find the header,
    and a table with no known heading, or with no header, is returned with no keys. `anchor` picks, from the columns
    of the keys, the one that shows whether a row of a text file has shifted.
    """
    chosen = chosen or {}
    numbered = _numbered(table, chosen)
    titled = {key: [title] for key, title in chosen.items() if title and key not in numbered}
    # The synonyms of a key that is chosen by number still help to find the header.
    titles = {key: list(names) for key, names in synonyms.items() if key not in chosen or key in numbered} | titled
    known = {fold(name): (key, rank) for key, names in titles.items() for rank, name in enumerate(names) if fold(name)}

    def headed(header: Row, below: list[Row]) -> tuple[Row, list[Row]]:
        """The header and the data, once a row of units under the header has joined it."""
        plain = _matches(header, known, underscored) if naming and below else {}
        named = any(below[0].text(column) for key in naming for _, column, _ in plain.get(key, ()))
        return (header, below) if named else _with_units(header, below)

    top = table.rows[:_MOST_TITLE_ROWS]
    candidates = [
        _matches(headed(row, table.rows[at : at + 1])[0], known, underscored) for at, row in enumerate(top, 1)
    ]

    def likenesses(index: int) -> int:
        if is_like_heading is None or _has_figures(top[index]) or len(top[index].texts()) < 2:
            return 0
        matched = {top[index].text(match.column) for matches in candidates[index].values() for match in matches}
        return sum(map(is_like_heading, set(top[index].texts()[:_MOST_COLUMNS]) - matched))

    def merit(index: int) -> tuple[bool, int, bool, bool]:
        # A title may name as many keys, but beside figures or alone.
        cells = table.rows[index].cells[:_MOST_COLUMNS]
        found = candidates[index]
        several = sum(bool(cell.strip()) for cell in cells) > 1
        return titled.keys() <= found.keys(), 2 * len(found) + likenesses(index), not any(map(readings, cells)), several

    start = max(range(len(candidates)), key=merit)
    # Headings that each span several columns may stand over the header.
    if start + 1 < len(top) and merit(start + 1) == merit(start):
        start += len(top[start + 1].texts()) > len(top[start].texts())
    found = candidates[start]
    missing = [key for key in titled if key not in found]
    may_lack_header = is_like_heading is not None and not titled
    is_data = may_lack_header and bool(found) and _is_data(top[start], found, top)
    if is_data or (may_lack_header and _is_lone_title(top[start], top)):
        found = {}
    if missing or not (found or numbered or is_like_heading):
        likeliest = top[start] if found else max(top, key=lambda row: len(row.cells))
        raise _missing(likeliest, titles[missing[0]] if missing else next(iter(titles.values()), []))
    if is_data:
        header, rows = _no_header(table)
    elif found or likenesses(start) > 1:
        header, rows = headed(top[start], table.rows[start + 1 :])
    else:
        header, rows = _unknown_header(table)
    matches = {key: sorted(m for m in fitting if m.column not in numbered.values()) for key, fitting in found.items()}
    for key, column in numbered.items():
        unit = name_and_unit(header.text(column), underscored)[1]
        matches[key] = [Match(0, column, unit if _is_surely_a_unit(unit) else "")]
    matches = {key: fitting for key, fitting in matches.items() if fitting}
    for key, (best, *others) in matches.items():
        if others and others[0].rank == best.rank and (key not in repeatable or key in chosen):
            raise twice_headed(header, key, best.column, others[0].column)
    indices = {key: fitting[0].column for key, fitting in matches.items()}
    rows, notices = aligned(table.separator, header, rows, anchor(indices)) if table.separator else (rows, [])
    return Columns(
        table,
        header,
        rows,
        indices=indices,
        units={key: fitting[0].unit for key, fitting in matches.items() if fitting[0].unit},
        fields=list(synonyms),
        chosen=frozenset(chosen),
        matches=matches,
        notices=notices,
    )
